//! The line's clocks and pads.

use crate::pads::{ClockBuffer, ClockOutput, DoubleEdgeInput, Family, Pll};
use rust_hdl::prelude::*;
use videotrunk_hdl::board::ds3_video::LineIn;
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

/// The clock switches that a gateware asks for, and the line chip's pads.
///
/// The switches are plain logic, as a clock may be absent, which would hang a
/// glitch-free one. The gateware resets an end whenever its clock is switched.
#[derive(LogicBlock)]
pub struct LinePads {
    /// The board's own oscillator, for the PLL.
    pub reference: Signal<In, Clock>,
    pub pins: LinePins,
    pub line: LineIn,
    pub tx_clock: Signal<Out, Clock>,
    pub rx_clock: Signal<Out, Clock>,
    pll: Pll,
    tx: ClockGate,
    rx: ClockGate,
    tclk: ClockOutput,
    rpos: DoubleEdgeInput,
    rneg: DoubleEdgeInput,
    tx_source: Signal<Local, Clock>,
}

impl LinePads {
    pub fn new(family: &Family) -> Self {
        Self {
            reference: Signal::default(),
            pins: LinePins::default(),
            line: LineIn::default(),
            tx_clock: Signal::default(),
            rx_clock: Signal::default(),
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

impl Logic for LinePads {
    #[hdl_gen]
    fn update(&mut self) {
        self.pll.reference.next = self.reference.val();
        if self.line.tx_from_rclk.val() {
            self.tx_source.next = self.pins.rclk.val();
        } else if self.line.tx_from_oscillator.val() {
            self.tx_source.next = self.pins.oscillator.val();
        } else {
            self.tx_source.next = self.pll.line_rate.val();
        }
        self.tx.source.next = self.tx_source.val();
        self.tx.run.next = self.line.tx_run.val();
        self.tx_clock.next = self.tx.gated.val();
        if self.line.rx_from_rclk.val() {
            self.rx.source.next = self.pins.rclk.val();
        } else {
            self.rx.source.next = self.tx_source.val();
        }
        self.rx.run.next = self.line.rx_run.val();
        self.rx_clock.next = self.rx.gated.val();

        self.tclk.clock.next = self.tx.gated.val();
        self.tclk.while_high.next = !self.line.invert_tclk.val();
        self.tclk.while_low.next = self.line.invert_tclk.val();
        self.pins.tclk.next = self.tclk.pin.val();
        self.pins.tpos.next = self.line.tpos.val();
        self.pins.tneg.next = self.line.tneg.val();
        self.rpos.clock.next = self.pins.rclk.val();
        self.rpos.pin.next = self.pins.rpos.val();
        self.rneg.clock.next = self.pins.rclk.val();
        self.rneg.pin.next = self.pins.rneg.val();
        self.line.rails_at_rise.next = (bit_cast::<2, 1>(self.rneg.at_rise.val().into()) << 1)
            | bit_cast::<2, 1>(self.rpos.at_rise.val().into());
        self.line.rails_at_fall.next = (bit_cast::<2, 1>(self.rneg.at_fall.val().into()) << 1)
            | bit_cast::<2, 1>(self.rpos.at_fall.val().into());
    }
}
