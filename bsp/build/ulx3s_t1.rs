//! The top level of the ULX3S as a T1 videoconference terminal.

use videotrunk_hdl::board::h130::H130Gateware;
use videotrunk_hdl::prelude::*;

/// The transmitter runs on `oscillator`, which may be wired to `rclk` for loop timing.
///
/// Every output changes, and every input is sampled, on the rising edge of its clock.
#[derive(LogicBlock, Default)]
pub struct Ulx3sT1 {
    pub clk25: Signal<In, Clock>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub switches: Signal<In, Bits<4>>,
    pub oscillator: Signal<In, Clock>,
    pub tclk: Signal<Out, Clock>,
    pub tpos: Signal<Out, Bit>,
    pub tneg: Signal<Out, Bit>,
    pub rclk: Signal<In, Clock>,
    pub rpos: Signal<In, Bit>,
    pub rneg: Signal<In, Bit>,
    pub speech_in_sync: Signal<Out, Bit>,
    pub speech_in: Signal<In, Bit>,
    pub speech_out_sync: Signal<Out, Bit>,
    pub speech_out: Signal<Out, Bit>,
    pub video_hold_off: Signal<Out, Bit>,
    pub data_in: Signal<In, Bits<4>>,
    pub data_out: Signal<Out, Bits<4>>,
    pub data_hold_off: Signal<Out, Bits<4>>,
    /// The ESP32's GPIO0 and EN. They are ports only so that the pads pull them up.
    pub esp32: Signal<In, Bits<2>>,
    gateware: H130Gateware,
}

impl Logic for Ulx3sT1 {
    #[hdl_gen]
    fn update(&mut self) {
        self.gateware.clock.next = self.clk25.val();
        self.gateware.video_in.next = self.uart_rx.val();
        self.uart_tx.next = self.gateware.video_out.val();
        self.leds.next = self.gateware.leds.val();
        self.gateware.switches.next = self.switches.val();
        self.gateware.tx_clock.next = self.oscillator.val();
        self.tclk.next = self.oscillator.val();
        self.tpos.next = self.gateware.tpos.val();
        self.tneg.next = self.gateware.tneg.val();
        self.gateware.rx_clock.next = self.rclk.val();
        self.gateware.rpos.next = self.rpos.val();
        self.gateware.rneg.next = self.rneg.val();
        self.speech_in_sync.next = self.gateware.speech_in_sync.val();
        self.gateware.speech_in.next = self.speech_in.val();
        self.speech_out_sync.next = self.gateware.speech_out_sync.val();
        self.speech_out.next = self.gateware.speech_out.val();
        self.video_hold_off.next = self.gateware.video_hold_off.val();
        self.gateware.data_in.next = self.data_in.val();
        self.data_out.next = self.gateware.data_out.val();
        self.data_hold_off.next = self.gateware.data_hold_off.val();
    }
}
