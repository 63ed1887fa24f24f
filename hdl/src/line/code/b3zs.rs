use super::{rails::Rails, receiver::Receiver};
use crate::prelude::*;

/// B3ZS line encoder for DS3 (ANSI T1.404).
///
/// Three zeros become 00V after an odd count of pulses since the last V, and B0V
/// after an even one. It starts as if after a positive pulse and an odd count.
///
/// Latency: two enables and a clock. The first two enables give no symbol.
#[derive(LogicBlock, Default)]
pub struct B3zsEncoder {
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
    // The two symbols that wait, with the newer in bit 0.
    filled: DFF<Bits<2>>,
    pulses: DFF<Bits<2>>,
    violations: DFF<Bits<2>>,
    even: DFF<Bit>,
    substitute: Signal<Local, Bit>,
    pulse: Signal<Local, Bit>,
}

impl Logic for B3zsEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, filled, pulses, violations, even);
        clock!(self, clock, rails);
        self.valid.next = self.rails.valid.val();
        self.pos.next = self.rails.pos.val();
        self.neg.next = self.rails.neg.val();

        self.substitute.next =
            self.filled.q.val().get_bit(1) & !self.pulses.q.val().any() & !self.data.val();
        self.pulse.next =
            self.pulses.q.val().get_bit(1) | (self.substitute.val() & self.even.q.val());
        self.rails.enable.next = self.enable.val() && self.filled.q.val().get_bit(1);
        self.rails.pulse.next = self.pulse.val();
        self.rails.violation.next = self.violations.q.val().get_bit(1);
        if self.enable.val() {
            self.filled.d.next = (self.filled.q.val() << 1) | 1;
            self.pulses.d.next =
                (self.pulses.q.val() << 1).replace_bit(0, self.data.val() | self.substitute.val());
            self.violations.d.next =
                (self.violations.q.val() << 1).replace_bit(0, self.substitute.val());
            // A V always follows an odd count, so it too just flips the parity.
            self.even.d.next = self.even.q.val() ^ self.pulse.val();
        }
    }
}

/// Strict B3ZS line decoder for DS3 (ANSI T1.404), with code violations and loss of signal.
///
/// A code violation is a bipolar violation that does not end 00V or B0V, a V of
/// the same polarity as the last V, a pulse on both rails, or the third zero of a run.
/// A V that fails to alternate still decodes as zeros, so that an error does not spread.
///
/// Latency: two enables and a clock for `data`, and a clock for the rest. The first
/// two enables give no bit.
#[derive(LogicBlock, Default)]
pub struct B3zsDecoder {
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
    receiver: Receiver<3>,
    // The two bits that wait, with the newer in bit 0.
    filled: DFF<Bits<2>>,
    ones: DFF<Bits<2>>,
    after_pulse: DFF<Bit>,
    // The polarity of the last V. Neither is set before the first.
    positive_v: DFF<Bit>,
    negative_v: DFF<Bit>,
    ready: DFF<Bit>,
    decoded: DFF<Bit>,
    fault: DFF<Bit>,
    is_v: Signal<Local, Bit>,
}

impl Logic for B3zsDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, filled, ones, after_pulse, positive_v);
        dff_setup!(self, clock, negative_v, ready, decoded, fault);
        clock!(self, clock, receiver);
        self.receiver.enable.next = self.enable.val();
        self.receiver.pos.next = self.pos.val();
        self.receiver.neg.next = self.neg.val();
        self.los.next = self.receiver.los.val();
        self.valid.next = self.ready.q.val();
        self.data.next = self.decoded.q.val();
        self.code_violation.next = self.fault.q.val();

        self.is_v.next = self.receiver.repeats.val()
            & !self.after_pulse.q.val()
            & self.filled.q.val().get_bit(1);
        self.ready.d.next = false;
        self.fault.d.next = false;
        if self.enable.val() {
            self.filled.d.next = (self.filled.q.val() << 1) | 1;
            self.after_pulse.d.next = self.receiver.pulse.val();
            self.ones.d.next = (self.ones.q.val() << 1)
                .replace_bit(0, self.receiver.pulse.val() ^ self.is_v.val());
            self.ready.d.next = self.filled.q.val().get_bit(1);
            self.decoded.d.next = self.ones.q.val().get_bit(1) & !self.is_v.val();
            self.positive_v.d.next =
                (self.is_v.val() & self.pos.val()) | (!self.is_v.val() & self.positive_v.q.val());
            self.negative_v.d.next =
                (self.is_v.val() & self.neg.val()) | (!self.is_v.val() & self.negative_v.q.val());
            self.fault.d.next = (self.receiver.repeats.val() & self.after_pulse.q.val())
                | (self.is_v.val() & self.pos.val() & self.positive_v.q.val())
                | (self.is_v.val() & self.neg.val() & self.negative_v.q.val())
                | self.receiver.clash.val()
                | self.receiver.excess.val();
        }
    }
}
