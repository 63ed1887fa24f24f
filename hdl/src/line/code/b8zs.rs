use super::{rails::Rails, receiver::Receiver};
use crate::prelude::*;

/// B8ZS line encoder for DS1 (ANSI T1.403).
///
/// Eight zeros, at any position, become 000VB0VB. It starts as if after a positive pulse.
///
/// Latency: seven enables and a clock. The first seven enables give no symbol.
#[derive(LogicBlock, Default)]
pub struct B8zsEncoder {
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
    // The seven symbols that wait, with the newest in bit 0.
    waiting: DFF<Bits<3>>,
    pulses: DFF<Bits<7>>,
    violations: DFF<Bits<7>>,
}

impl Logic for B8zsEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, waiting, pulses, violations);
        clock!(self, clock, rails);
        self.valid.next = self.rails.valid.val();
        self.pos.next = self.rails.pos.val();
        self.neg.next = self.rails.neg.val();

        self.rails.enable.next = self.enable.val() && self.waiting.q.val().all();
        self.rails.pulse.next = self.pulses.q.val().get_bit(6);
        self.rails.violation.next = self.violations.q.val().get_bit(6);
        if self.enable.val() {
            self.pulses.d.next = (self.pulses.q.val() << 1).replace_bit(0, self.data.val());
            self.violations.d.next = self.violations.q.val() << 1;
            if !self.waiting.q.val().all() {
                self.waiting.d.next = self.waiting.q.val() + 1;
            } else if !self.pulses.q.val().any() && !self.data.val() {
                self.pulses.d.next = 0b001_1011.into();
                self.violations.d.next = 0b001_0010.into();
            }
        }
    }
}

/// Strict B8ZS line decoder for DS1 (ANSI T1.403), with code violations and loss of signal.
///
/// A code violation is a bipolar violation outside a whole 000VB0VB, a pulse on
/// both rails, or the eighth zero of a run.
///
/// Latency: seven enables and a clock, and a clock for `los`. The first seven enables give no bit.
#[derive(LogicBlock, Default)]
pub struct B8zsDecoder {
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
    receiver: Receiver<8>,
    // The seven symbols that wait, with the newest in bit 0.
    waiting: DFF<Bits<3>>,
    pulses: DFF<Bits<7>>,
    repeats: DFF<Bits<7>>,
    faults: DFF<Bits<7>>,
    ready: DFF<Bit>,
    decoded: DFF<Bit>,
    fault: DFF<Bit>,
    /// A violation, unless it turns out to be part of a substitution.
    suspect: Signal<Local, Bit>,
    /// A violation wherever it stands.
    broken: Signal<Local, Bit>,
    /// A pulse has left the window. The polarity of the first proves nothing.
    primed: DFF<Bit>,
}

impl Logic for B8zsDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, waiting, pulses, repeats, faults, primed, ready);
        dff_setup!(self, clock, decoded, fault);
        clock!(self, clock, receiver);
        self.receiver.enable.next = self.enable.val();
        self.receiver.pos.next = self.pos.val();
        self.receiver.neg.next = self.neg.val();
        self.los.next = self.receiver.los.val();
        self.valid.next = self.ready.q.val();
        self.data.next = self.decoded.q.val();
        self.code_violation.next = self.fault.q.val();

        self.suspect.next = self.repeats.q.val().get_bit(6) & self.primed.q.val();
        self.broken.next = self.receiver.clash.val() | self.receiver.excess.val();
        self.ready.d.next = false;
        self.fault.d.next = false;
        if self.enable.val() {
            self.pulses.d.next =
                (self.pulses.q.val() << 1).replace_bit(0, self.receiver.pulse.val());
            self.repeats.d.next =
                (self.repeats.q.val() << 1).replace_bit(0, self.receiver.repeats.val());
            self.faults.d.next = (self.faults.q.val() << 1).replace_bit(0, self.broken.val());
            self.ready.d.next = self.waiting.q.val().all();
            self.decoded.d.next = self.pulses.q.val().get_bit(6);
            self.fault.d.next = self.suspect.val() | self.faults.q.val().get_bit(6);
            self.primed.d.next = self.primed.q.val() | self.pulses.q.val().get_bit(6);
            if !self.waiting.q.val().all() {
                self.waiting.d.next = self.waiting.q.val() + 1;
            } else if self.pulses.q.val() == 0b000_1101
                && self.repeats.q.val() == 0b000_1001
                && self.receiver.pulse.val()
                && !self.receiver.repeats.val()
            {
                self.pulses.d.next = 0.into();
                self.repeats.d.next = 0.into();
                self.primed.d.next = true;
            }
        }
    }
}
