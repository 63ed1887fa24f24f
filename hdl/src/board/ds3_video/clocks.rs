use super::RunControl;
use crate::board::link::SettingsIn;
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use videotrunk_registers::register::{loopback, tx_clock};

/// Chooses the source of each line clock, and stops and resets each end. The outputs are as on
/// [`super::Gateware`]. Latency: two clocks.
#[derive(LogicBlock, Default)]
pub(super) struct Clocks {
    pub clock: Signal<In, Clock>,
    pub settings: SettingsIn,
    pub coder_stream: Signal<In, Bits<2>>,
    pub coder_can_run: Signal<In, Bit>,
    pub decoder_stream: Signal<In, Bits<2>>,
    pub decoder_can_run: Signal<In, Bit>,
    pub tx_clock: Signal<In, Clock>,
    pub rx_clock: Signal<In, Clock>,
    pub tx_from_oscillator: Signal<Out, Bit>,
    pub tx_from_rclk: Signal<Out, Bit>,
    pub rx_from_rclk: Signal<Out, Bit>,
    pub tx_run: Signal<Out, Bit>,
    pub rx_run: Signal<Out, Bit>,
    /// Each is on its end's own clock.
    pub tx_reset: Signal<Out, Bit>,
    pub rx_reset: Signal<Out, Bit>,
    /// The line or its payload is sent back.
    pub looping: Signal<Out, Bit>,
    tx_control: RunControl,
    rx_control: RunControl,
    tx_held: Synchroniser<Bit>,
    rx_held: Synchroniser<Bit>,
    /// From bit 0: transmit from the oscillator, transmit from RCLK, receive from RCLK.
    clock_choice: DFF<Bits<3>>,
    sends_back: DFF<Bit>,
    loop_timed: Signal<Local, Bit>,
    oscillator_timing: Const<2, { tx_clock.code("oscillator") }>,
    loop_timing: Const<2, { tx_clock.code("loop") }>,
    local_loop: Const<2, { loopback.code("local") }>,
    line_loop: Const<2, { loopback.code("line") }>,
}

impl Logic for Clocks {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clock_choice, sends_back);
        clock!(self, clock, tx_control, rx_control);
        clock!(self, tx_clock, tx_held);
        clock!(self, rx_clock, rx_held);
        self.sends_back.d.next = self.settings.loopback.val() >= self.line_loop.val();
        self.looping.next = self.sends_back.q.val();
        self.tx_from_oscillator.next = self.clock_choice.q.val().get_bit(0);
        self.tx_from_rclk.next = self.clock_choice.q.val().get_bit(1);
        self.rx_from_rclk.next = self.clock_choice.q.val().get_bit(2);
        self.loop_timed.next =
            self.settings.tx_clock.val() == self.loop_timing.val() || self.sends_back.q.val();
        self.clock_choice.d.next = bits::<3>(0)
            .replace_bit(
                0,
                self.settings.tx_clock.val() == self.oscillator_timing.val(),
            )
            .replace_bit(1, self.loop_timed.val())
            .replace_bit(2, self.settings.loopback.val() != self.local_loop.val());
        // A stream runs from the PLL, which is always there.
        if self.coder_stream.val().any() || self.decoder_stream.val().any() {
            self.clock_choice.d.next = 0.into();
        }

        self.tx_control.clock_choice.next = self.clock_choice.q.val() & 0b011;
        self.tx_control.stream.next = self.coder_stream.val();
        self.tx_control.rings_can_run.next = self.coder_can_run.val();
        self.tx_run.next = self.tx_control.run.val();
        self.tx_held.level.next = self.tx_control.in_reset.val();
        self.tx_reset.next = self.tx_held.synced.val();

        self.rx_control.clock_choice.next = self.clock_choice.q.val();
        if self.rx_from_rclk.val() {
            self.rx_control.clock_choice.next = 0b100.into();
        }
        self.rx_control.stream.next = self.decoder_stream.val();
        self.rx_control.rings_can_run.next = self.decoder_can_run.val();
        self.rx_run.next = self.rx_control.run.val();
        self.rx_held.level.next = self.rx_control.in_reset.val();
        self.rx_reset.next = self.rx_held.synced.val();
    }
}
