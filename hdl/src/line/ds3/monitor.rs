use super::M23Deframer;
use crate::common::EventCounter;
use crate::line::B3zsDecoder;
use crate::prelude::*;

/// DS3 line monitor: every alarm, and counters for F, M, P and code errors.
///
/// It is a B3ZS decoder and an M23 deframer, whose headers give the thresholds.
/// A counter stops at its largest value.
///
/// Latency: at most two enables and three clocks.
#[derive(LogicBlock, Default)]
pub struct Ds3Monitor {
    pub clock: Signal<In, Clock>,
    /// Takes a symbol. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// A positive pulse.
    pub pos: Signal<In, Bit>,
    /// A negative pulse.
    pub neg: Signal<In, Bit>,
    /// Restarts the counters. Read them in the same clock, and no error is lost.
    pub clear: Signal<In, Bit>,
    /// Loss of signal.
    pub los: Signal<Out, Bit>,
    /// Out of frame.
    pub oof: Signal<Out, Bit>,
    /// The far end sends AIS.
    pub ais: Signal<Out, Bit>,
    /// The far end sends the idle signal.
    pub idle: Signal<Out, Bit>,
    /// The remote alarm.
    pub rai: Signal<Out, Bit>,
    /// Wrong F bits.
    pub f_errors: Signal<Out, Bits<16>>,
    /// Wrong M bits.
    pub m_errors: Signal<Out, Bits<16>>,
    /// M-frames with wrong parity.
    pub p_errors: Signal<Out, Bits<16>>,
    /// Code violations.
    pub code_errors: Signal<Out, Bits<26>>,
    decoder: B3zsDecoder,
    deframer: M23Deframer,
    f_count: EventCounter<16>,
    m_count: EventCounter<16>,
    p_count: EventCounter<16>,
    code_count: EventCounter<26>,
}

impl Logic for Ds3Monitor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, decoder, deframer, f_count, m_count, p_count);
        clock!(self, clock, code_count);
        self.decoder.enable.next = self.enable.val();
        self.decoder.pos.next = self.pos.val();
        self.decoder.neg.next = self.neg.val();
        self.deframer.enable.next = self.decoder.valid.val();
        self.deframer.data.next = self.decoder.data.val();
        self.los.next = self.decoder.los.val();
        self.oof.next = !self.deframer.in_frame.val();
        self.ais.next = self.deframer.ais.val();
        self.idle.next = self.deframer.idle.val();
        self.rai.next = self.deframer.rai.val();

        self.f_count.pulse.next = self.deframer.f_error.val();
        self.m_count.pulse.next = self.deframer.m_error.val();
        self.p_count.pulse.next = self.deframer.p_error.val();
        self.code_count.pulse.next = self.decoder.code_violation.val();
        self.f_count.clear.next = self.clear.val();
        self.m_count.clear.next = self.clear.val();
        self.p_count.clear.next = self.clear.val();
        self.code_count.clear.next = self.clear.val();
        self.f_errors.next = self.f_count.count.val();
        self.m_errors.next = self.m_count.count.val();
        self.p_errors.next = self.p_count.count.val();
        self.code_errors.next = self.code_count.count.val();
    }
}
