use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use videotrunk_registers::register::coder_stream;

/// Decides, on the host's clock, when one end's clock runs and when it is in reset.
///
/// Switching a clock can leave a runt pulse, so the end is reset for 255 clocks
/// after `clock_choice` changes. A streaming end stays in reset until its rings
/// first let it run. Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct RunControl {
    pub clock: Signal<In, Clock>,
    pub clock_choice: Signal<In, Bits<3>>,
    /// The `coder_stream` or `decoder_stream` register.
    pub stream: Signal<In, Bits<2>>,
    pub rings_can_run: Signal<In, Bit>,
    pub holding: Signal<Out, Bit>,
    pub in_reset: Signal<Out, Bit>,
    pub run: Signal<Out, Bit>,
    last_choice: DFF<Bits<3>>,
    last_stream: DFF<Bits<2>>,
    settled: DFF<Bits<8>>,
    released: DFF<Bit>,
    stopped: DFF<Bit>,
    off: Const<2, { coder_stream.code("off") }>,
    hold: Const<2, { coder_stream.code("hold") }>,
}

impl Logic for RunControl {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, last_choice, last_stream, settled, released);
        dff_setup!(self, clock, stopped);
        self.holding.next = self.stream.val() == self.hold.val();
        self.in_reset.next = !self.released.q.val();
        self.run.next = !self.stopped.q.val();

        self.last_choice.d.next = self.clock_choice.val();
        self.last_stream.d.next = self.stream.val();
        self.stopped.d.next = false;
        if self.clock_choice.val() != self.last_choice.q.val()
            || self.stream.val() != self.last_stream.q.val()
        {
            self.settled.d.next = 0.into();
            self.released.d.next = false;
        } else if !self.settled.q.val().all() {
            self.settled.d.next = self.settled.q.val() + 1;
        } else if self.stream.val() == self.off.val() {
            self.released.d.next = true;
        } else if self.holding.val() {
            self.stopped.d.next = true;
        } else {
            self.stopped.d.next = self.released.q.val() && !self.rings_can_run.val();
            if self.rings_can_run.val() {
                self.released.d.next = true;
            }
        }
    }
}

/// Takes an end off the line while it streams, on the end's own clock. Its streamer leaves reset
/// first, and says when the core may follow. Latency: four clocks from `stream`.
#[derive(LogicBlock, Default)]
pub(super) struct StreamMode {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The `coder_stream` or `decoder_stream` register, and the same on this clock.
    pub stream: Signal<In, Bits<2>>,
    pub synced: Signal<Out, Bits<2>>,
    pub going: Signal<In, Bit>,
    pub streaming: Signal<Out, Bit>,
    pub streamer_reset: Signal<Out, Bit>,
    pub core_reset: Signal<Out, Bit>,
    mode: Synchroniser<Bits<2>>,
    is_on: DFF<Bit>,
    streamer_held: DFF<Bit>,
    core_held: DFF<Bit>,
    off: Const<2, { coder_stream.code("off") }>,
}

impl Logic for StreamMode {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_on, streamer_held, core_held);
        clock!(self, clock, mode);
        self.mode.level.next = self.stream.val();
        self.synced.next = self.mode.synced.val();
        self.streaming.next = self.is_on.q.val();
        self.streamer_reset.next = self.streamer_held.q.val();
        self.core_reset.next = self.core_held.q.val();
        self.is_on.d.next = self.mode.synced.val() != self.off.val();
        self.streamer_held.d.next = self.reset.val() || !self.is_on.q.val();
        self.core_held.d.next = self.reset.val() || (self.is_on.q.val() && !self.going.val());
    }
}
