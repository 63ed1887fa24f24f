use super::{rails::Rails, receiver::Receiver};
use crate::prelude::*;

/// AMI line encoder for DS1 (ANSI T1.403).
///
/// Each one is a pulse of the polarity opposite to the last, and the first is negative.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct AmiEncoder {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// The bit to send.
    pub data: Signal<In, Bit>,
    /// High for a clock with each new symbol.
    pub valid: Signal<Out, Bit>,
    /// A positive pulse. Holds until the next symbol.
    pub pos: Signal<Out, Bit>,
    /// A negative pulse. Holds until the next symbol.
    pub neg: Signal<Out, Bit>,
    rails: Rails,
}

impl Logic for AmiEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, rails);
        self.valid.next = self.rails.valid.val();
        self.pos.next = self.rails.pos.val();
        self.neg.next = self.rails.neg.val();
        self.rails.enable.next = self.enable.val();
        self.rails.pulse.next = self.data.val();
        self.rails.violation.next = false;
    }
}

/// AMI line decoder for DS1 (ANSI T1.403), with code violations and loss of signal.
///
/// A code violation is a bipolar violation, a pulse on both rails, or the 16th zero of a run.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct AmiDecoder {
    pub clock: Signal<In, Clock>,
    /// Takes a symbol. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// A positive pulse.
    pub pos: Signal<In, Bit>,
    /// A negative pulse.
    pub neg: Signal<In, Bit>,
    /// High for a clock with each new bit.
    pub valid: Signal<Out, Bit>,
    /// Holds until the next bit.
    pub data: Signal<Out, Bit>,
    /// High for a clock for each code violation.
    pub code_violation: Signal<Out, Bit>,
    /// Loss of signal: set by 192 zeros, cleared by 192 symbols with no excess of zeros.
    pub los: Signal<Out, Bit>,
    receiver: Receiver<16>,
    ready: DFF<Bit>,
    decoded: DFF<Bit>,
    fault: DFF<Bit>,
}

impl Logic for AmiDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ready, decoded, fault);
        clock!(self, clock, receiver);
        self.receiver.enable.next = self.enable.val();
        self.receiver.pos.next = self.pos.val();
        self.receiver.neg.next = self.neg.val();
        self.los.next = self.receiver.los.val();
        self.valid.next = self.ready.q.val();
        self.data.next = self.decoded.q.val();
        self.code_violation.next = self.fault.q.val();

        self.ready.d.next = self.enable.val();
        self.fault.d.next = false;
        if self.enable.val() {
            self.decoded.d.next = self.receiver.pulse.val();
            self.fault.d.next = (self.receiver.repeats.val() & self.receiver.started.val())
                | self.receiver.clash.val()
                | self.receiver.excess.val();
        }
    }
}
