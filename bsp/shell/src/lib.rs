//! The clocks and pads around the videotrunk gateware, for any FPGA family.

mod adc;
mod converters;
mod line;
mod pads;

pub use converters::{ConverterPads, ModulePins};
pub use line::{LinePads, LinePins};
pub use pads::Family;

use rust_hdl::prelude::*;
use videotrunk_hdl::board::{
    converters::{AnalogOut, ConverterPins},
    ds3_video::Gateware,
};

/// The gateware of a board with a serial or FrontPanel link, and its line's clocks and pads.
#[derive(LogicBlock)]
pub struct Shell<const CODERS: usize, const DECODERS: usize, const RING: usize> {
    /// The board's own oscillator, for the PLL.
    pub reference: Signal<In, Clock>,
    pub host_clock: Signal<In, Clock>,
    pub line: LinePins,
    pub converters: ConverterPins,
    pub analog: AnalogOut,
    pub rx_clock: Signal<Out, Clock>,
    pub leds: Signal<Out, Bits<8>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub pipe_in_write: Signal<In, Bit>,
    pub pipe_in_data: Signal<In, Bits<16>>,
    pub pipe_in_ready: Signal<Out, Bit>,
    pub pipe_out_read: Signal<In, Bit>,
    pub pipe_out_data: Signal<Out, Bits<16>>,
    gateware: Gateware<CODERS, DECODERS, RING>,
    pads: LinePads,
}

impl<const CODERS: usize, const DECODERS: usize, const RING: usize> Shell<CODERS, DECODERS, RING> {
    pub fn new(family: &Family, host_clock_hz: u32, uart_baud: u32) -> Self {
        Self {
            reference: Signal::default(),
            host_clock: Signal::default(),
            line: LinePins::default(),
            converters: ConverterPins::default(),
            analog: AnalogOut::default(),
            rx_clock: Signal::default(),
            leds: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            pipe_in_write: Signal::default(),
            pipe_in_data: Signal::default(),
            pipe_in_ready: Signal::default(),
            pipe_out_read: Signal::default(),
            pipe_out_data: Signal::default(),
            gateware: Gateware::new(host_clock_hz, uart_baud),
            pads: LinePads::new(family),
        }
    }
}

impl<const CODERS: usize, const DECODERS: usize, const RING: usize> Logic
    for Shell<CODERS, DECODERS, RING>
{
    #[hdl_gen]
    fn update(&mut self) {
        ConverterPins::link(&mut self.converters, &mut self.gateware.converters);
        AnalogOut::link(&mut self.analog, &mut self.gateware.analog);
        self.rx_clock.next = self.pads.rx_clock.val();
        self.leds.next = self.gateware.leds.val();
        self.gateware.host_clock.next = self.host_clock.val();
        self.gateware.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.gateware.uart_tx.val();
        self.gateware.pipe_in_write.next = self.pipe_in_write.val();
        self.gateware.pipe_in_data.next = self.pipe_in_data.val();
        self.pipe_in_ready.next = self.gateware.pipe_in_ready.val();
        self.gateware.pipe_out_read.next = self.pipe_out_read.val();
        self.pipe_out_data.next = self.gateware.pipe_out_data.val();

        self.pads.reference.next = self.reference.val();
        LinePins::link(&mut self.line, &mut self.pads.pins);
        self.gateware.rclk.next = self.line.rclk.val();
        self.gateware.tx_clock.next = self.pads.tx_clock.val();
        self.gateware.rx_clock.next = self.pads.rx_clock.val();
        self.gateware.rails_at_rise.next = self.pads.line.rails_at_rise.val();
        self.gateware.rails_at_fall.next = self.pads.line.rails_at_fall.val();
        self.pads.line.tx_from_rclk.next = self.gateware.tx_from_rclk.val();
        self.pads.line.tx_from_oscillator.next = self.gateware.tx_from_oscillator.val();
        self.pads.line.tx_run.next = self.gateware.tx_run.val();
        self.pads.line.invert_tclk.next = self.gateware.invert_tclk.val();
        self.pads.line.tpos.next = self.gateware.tpos.val();
        self.pads.line.tneg.next = self.gateware.tneg.val();
        self.pads.line.rx_from_rclk.next = self.gateware.rx_from_rclk.val();
        self.pads.line.rx_run.next = self.gateware.rx_run.val();
    }
}

/// For the build that copies the blocks' names and comments into a board's Verilog.
#[doc(hidden)]
pub const SOURCE_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");
