//! The clocks and pads around the videotrunk gateware, for any FPGA family.

mod adc;
mod pads;

pub use adc::AdcPads;
pub use pads::Family;

use pads::{ClockBuffer, ClockOutput, DoubleEdgeInput, Pll};
use rust_hdl::prelude::*;
use videotrunk_hdl::board::{converters::ConverterPins, ds3_video::Gateware};
use videotrunk_hdl::common::crossing::Synchroniser;

/// A dual-rail DS3 line chip, and the 44.736 MHz oscillator.
#[derive(LogicInterface, Default)]
pub struct LinePins {
    pub oscillator: Signal<In, Clock>,
    pub tclk: Signal<Out, Bit>,
    pub tpos: Signal<Out, Bit>,
    pub tneg: Signal<Out, Bit>,
    pub rclk: Signal<In, Clock>,
    pub rpos: Signal<In, Bit>,
    pub rneg: Signal<In, Bit>,
}

/// A clock that stops while `run`, from another domain, is low. Latency: three clocks.
#[derive(LogicBlock)]
struct ClockGate {
    pub source: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub gated: Signal<Out, Clock>,
    stop: Synchroniser<Bit>,
    buffer: ClockBuffer,
}

impl ClockGate {
    fn new(family: &Family) -> Self {
        Self {
            source: Signal::default(),
            run: Signal::default(),
            gated: Signal::default(),
            stop: Synchroniser::default(),
            buffer: ClockBuffer::new(family.clock_buffer),
        }
    }
}

impl Logic for ClockGate {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, source, stop);
        self.stop.level.next = !self.run.val();
        self.buffer.source.next = self.source.val();
        self.buffer.enable.next = !self.stop.synced.val();
        self.gated.next = self.buffer.buffered.val();
    }
}

/// The gateware, with the clock switches that it asks for and the line chip's pads.
///
/// The switches are plain logic, as a clock may be absent, which would hang a
/// glitch-free one. The gateware resets an end whenever its clock is switched.
#[derive(LogicBlock)]
pub struct Shell<const CODERS: usize, const DECODERS: usize, const RING: usize> {
    /// The board's own oscillator, for the PLL.
    pub reference: Signal<In, Clock>,
    pub host_clock: Signal<In, Clock>,
    pub line: LinePins,
    pub converters: ConverterPins,
    pub leds: Signal<Out, Bits<8>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub pipe_in_write: Signal<In, Bit>,
    pub pipe_in_data: Signal<In, Bits<16>>,
    pub pipe_in_ready: Signal<Out, Bit>,
    pub pipe_out_read: Signal<In, Bit>,
    pub pipe_out_data: Signal<Out, Bits<16>>,
    gateware: Gateware<CODERS, DECODERS, RING>,
    pll: Pll,
    tx: ClockGate,
    rx: ClockGate,
    tclk: ClockOutput,
    rpos: DoubleEdgeInput,
    rneg: DoubleEdgeInput,
    tx_source: Signal<Local, Clock>,
}

impl<const CODERS: usize, const DECODERS: usize, const RING: usize> Shell<CODERS, DECODERS, RING> {
    pub fn new(family: &Family, host_clock_hz: u32, uart_baud: u32) -> Self {
        Self {
            reference: Signal::default(),
            host_clock: Signal::default(),
            line: LinePins::default(),
            converters: ConverterPins::default(),
            leds: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            pipe_in_write: Signal::default(),
            pipe_in_data: Signal::default(),
            pipe_in_ready: Signal::default(),
            pipe_out_read: Signal::default(),
            pipe_out_data: Signal::default(),
            gateware: Gateware::new(host_clock_hz, uart_baud),
            pll: Pll::new(family.pll),
            tx: ClockGate::new(family),
            rx: ClockGate::new(family),
            tclk: ClockOutput::new(family.clock_output),
            rpos: DoubleEdgeInput::new(family.double_edge_input),
            rneg: DoubleEdgeInput::new(family.double_edge_input),
            tx_source: Signal::default(),
        }
    }
}

impl<const CODERS: usize, const DECODERS: usize, const RING: usize> Logic
    for Shell<CODERS, DECODERS, RING>
{
    #[hdl_gen]
    fn update(&mut self) {
        ConverterPins::link(&mut self.converters, &mut self.gateware.converters);
        self.leds.next = self.gateware.leds.val();
        self.gateware.host_clock.next = self.host_clock.val();
        self.gateware.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.gateware.uart_tx.val();
        self.gateware.pipe_in_write.next = self.pipe_in_write.val();
        self.gateware.pipe_in_data.next = self.pipe_in_data.val();
        self.pipe_in_ready.next = self.gateware.pipe_in_ready.val();
        self.gateware.pipe_out_read.next = self.pipe_out_read.val();
        self.pipe_out_data.next = self.gateware.pipe_out_data.val();

        self.pll.reference.next = self.reference.val();
        if self.gateware.tx_from_rclk.val() {
            self.tx_source.next = self.line.rclk.val();
        } else if self.gateware.tx_from_oscillator.val() {
            self.tx_source.next = self.line.oscillator.val();
        } else {
            self.tx_source.next = self.pll.line_rate.val();
        }
        self.tx.source.next = self.tx_source.val();
        self.tx.run.next = self.gateware.tx_run.val();
        self.gateware.tx_clock.next = self.tx.gated.val();
        if self.gateware.rx_from_rclk.val() {
            self.rx.source.next = self.line.rclk.val();
        } else {
            self.rx.source.next = self.tx_source.val();
        }
        self.rx.run.next = self.gateware.rx_run.val();
        self.gateware.rx_clock.next = self.rx.gated.val();

        self.tclk.clock.next = self.tx.gated.val();
        self.tclk.invert.next = self.gateware.invert_tclk.val();
        self.line.tclk.next = self.tclk.pin.val();
        self.line.tpos.next = self.gateware.tpos.val();
        self.line.tneg.next = self.gateware.tneg.val();
        self.gateware.rclk.next = self.line.rclk.val();
        self.rpos.clock.next = self.line.rclk.val();
        self.rpos.pin.next = self.line.rpos.val();
        self.rneg.clock.next = self.line.rclk.val();
        self.rneg.pin.next = self.line.rneg.val();
        self.gateware.rails_at_rise.next = (bit_cast::<2, 1>(self.rneg.at_rise.val().into()) << 1)
            | bit_cast::<2, 1>(self.rpos.at_rise.val().into());
        self.gateware.rails_at_fall.next = (bit_cast::<2, 1>(self.rneg.at_fall.val().into()) << 1)
            | bit_cast::<2, 1>(self.rpos.at_fall.val().into());
    }
}
