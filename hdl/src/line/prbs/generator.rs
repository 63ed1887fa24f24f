use super::{fixed::FixedPattern, sequence::Sequence};
use crate::prelude::*;

/// PRBS generator (ITU-T O.150): 2^15-1, 2^23-1 and QRSS, with single-error injection.
///
/// The first two are inverted, as the standard says. QRSS is 2^20-1 with at most 14 zeros in a row.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct PrbsGenerator {
    pub clock: Signal<In, Clock>,
    /// Sends a bit. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 0 for 2^15-1, 1 for 2^23-1, 2 for QRSS.
    pub pattern: Signal<In, Bits<2>>,
    /// A one-clock pulse inverts the next bit that is sent.
    pub inject: Signal<In, Bit>,
    /// High for a clock with each new bit.
    pub valid: Signal<Out, Bit>,
    /// Holds until the next bit.
    pub data: Signal<Out, Bit>,
    source: PatternGenerator,
}

impl Logic for PrbsGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, source);
        self.source.enable.next = self.enable.val();
        self.source.pattern.next =
            bit_cast::<4, 2>(self.pattern.val()).replace_bit(0, self.pattern.val() == 1);
        self.source.invert.next = false;
        self.source.inject.next = self.inject.val();
        self.valid.next = self.source.valid.val();
        self.data.next = self.source.data.val();
    }
}

/// Test pattern generator (ITU-T O.150, ANSI T1.403): four sequences, six fixed patterns and four loop codes.
///
/// Each comes in either polarity, with single-error injection. To fill a frame, enable it for
/// each payload bit.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct PatternGenerator {
    /// The one clock.
    pub clock: Signal<In, Clock>,
    /// Sends a bit. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 0 for 2^15-1, 1 for 2^23-1, 2 for QRSS, 3 for 2^11-1, 4 for 3 in 24, 5 for 1 in 8, 6 for 2 in 8, 7 for ones, 8 for zeros, 9 for alternating, 10 for loop up, 11 for loop down, 12 for NIU loop up, 13 for NIU loop down.
    pub pattern: Signal<In, Bits<4>>,
    /// Sends the opposite polarity to the standard's.
    pub invert: Signal<In, Bit>,
    /// A one-clock pulse inverts the next bit that is sent.
    pub inject: Signal<In, Bit>,
    /// High for a clock with each new bit.
    pub valid: Signal<Out, Bit>,
    /// The bit. It holds until the next.
    pub data: Signal<Out, Bit>,
    random: Sequence,
    fixed: FixedPattern,
    next_bit: Signal<Local, Bit>,
    owed: DFF<Bit>,
    ready: DFF<Bit>,
    sent: DFF<Bit>,
}

impl Logic for PatternGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, owed, ready, sent);
        clock!(self, clock, random, fixed);
        self.random.enable.next = self.enable.val();
        self.random.pattern.next = self.pattern.val().get_bits::<2>(0);
        self.random.load.next = false;
        self.random.data.next = false;
        self.fixed.enable.next = self.enable.val();
        self.fixed.pattern.next = self.pattern.val();
        self.valid.next = self.ready.q.val();
        self.data.next = self.sent.q.val();
        self.next_bit.next = self.random.predicted.val();
        if self.pattern.val().get_bits::<2>(2).any() {
            self.next_bit.next = self.fixed.predicted.val();
        }

        self.ready.d.next = self.enable.val();
        if self.enable.val() {
            self.sent.d.next =
                self.next_bit.val() ^ self.invert.val() ^ (self.owed.q.val() | self.inject.val());
            self.owed.d.next = self.owed.q.val() & self.inject.val();
        } else if self.inject.val() {
            self.owed.d.next = true;
        }
    }
}
