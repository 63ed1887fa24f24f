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
