use super::tables::{amplitude, amplitude_code};
use crate::prelude::*;

/// The amplitudes that the least-squares rule tries. Each takes nine of the 108
/// clocks that a block lasts.
const CANDIDATES: u64 = 9;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Pass {
    Idle,
    /// Sum the benefit of one amplitude.
    Candidate,
    /// Find the example rule's threshold T.
    Threshold,
    Signs,
}

/// Codes nine errors as their signs and one amplitude (section 4.3.2.1, Tables 4.4 and 4.5).
///
/// The default rule tries the amplitudes from that of the largest error down, and
/// keeps the one that leaves the least squared error. `example_rule` picks the
/// specification's own. Errors must be at least 12 clocks apart. Latency: at most
/// 100 clocks from a block's last error.
#[derive(LogicBlock, SmartDefault)]
pub struct BlockCoder {
    pub clock: Signal<In, Clock>,
    pub example_rule: Signal<In, Bit>,
    /// The next error starts a block.
    pub align: Signal<In, Bit>,
    pub error_valid: Signal<In, Bit>,
    pub error: Signal<In, Bits<10>>,
    pub valid: Signal<Out, Bit>,
    /// Three sign words and the amplitude's code, the first in the top bits.
    pub block: Signal<Out, Bits<20>>,

    /// Two blocks of sign and magnitude: one filling, one being coded.
    errors: Ram<5, 10>,
    arrived: DFF<Bit>,
    magnitude: DFF<Bits<9>>,
    negative: DFF<Bit>,
    filled: DFF<Bits<4>>,
    bank: DFF<Bit>,
    running_largest: DFF<Bits<9>>,
    largest: DFF<Bits<9>>,
    /// The clocks since the block was complete, and since the search ended, one-hot.
    starting: DFF<Bits<3>>,
    settling: DFF<Bits<4>>,

    // A pass reads the nine errors; `seen` and `last_seen` follow the memory's latency.
    pass: DFF<Pass>,
    cursor: DFF<Bits<4>>,
    passes_left: DFF<Bits<4>>,
    seen: DFF<Pass>,
    last_seen: DFF<Bit>,

    unquantised: DFF<Bits<9>>,
    code: DFF<Bits<5>>,
    candidate: DFF<Bits<8>>,
    benefit: DFF<Bits<14>>,
    summed: DFF<Bits<2>>,
    summed_benefit: DFF<Bits<14>>,
    summed_candidate: DFF<Bits<8>>,
    summed_code: DFF<Bits<5>>,
    gain: DFF<Bits<22>>,
    best_gain: DFF<Bits<22>>,
    best_code: DFF<Bits<5>>,
    threshold: DFF<Bits<9>>,

    sign_word: DFF<Bits<5>>,
    signs_in_word: DFF<Bits<2>>,
    words: DFF<Bits<15>>,
    done: DFF<Bit>,

    opposite: Signal<Local, Bits<10>>,
    size: Signal<Local, Bits<9>>,
    tripled: Signal<Local, Bits<11>>,
    margin: Signal<Local, Bits<11>>,
    new_benefit: Signal<Local, Bits<14>>,
    product: Signal<Local, Bits<32>>,
    middle: Signal<Local, Bits<10>>,
    sign: Signal<Local, Bits<5>>,
    new_sign_word: Signal<Local, Bits<5>>,
    #[default(Rom::of(|half| amplitude_code(2 * half)))]
    quantiser: Rom<8, Bits<5>>,
    #[default(Rom::of(amplitude))]
    amplitude: Rom<5, Bits<8>>,
    #[default(Rom::of(|code| amplitude(code.saturating_sub(1))))]
    next_amplitude: Rom<5, Bits<8>>,
    later_candidates: Const<4, { CANDIDATES - 1 }>,
}

impl Logic for BlockCoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arrived, magnitude, negative, filled, bank);
        dff_setup!(self, clock, running_largest, largest, starting, settling);
        dff_setup!(self, clock, pass, cursor, passes_left, seen, last_seen);
        dff_setup!(self, clock, unquantised, code, candidate, benefit, summed);
        dff_setup!(self, clock, summed_benefit, summed_candidate, summed_code);
        dff_setup!(self, clock, gain, best_gain, best_code, threshold);
        dff_setup!(self, clock, sign_word, signs_in_word, words, done);
        clock!(self, clock, errors);
        self.valid.next = self.done.q.val();
        self.block.next = (bit_cast::<20, 15>(self.words.q.val()) << 5)
            | bit_cast::<20, 5>(self.best_code.q.val());
        // Every threshold of Table 4.5 is even.
        self.quantiser.address.next = self.unquantised.q.val().get_bits::<8>(1);
        self.amplitude.address.next = self.best_code.q.val();
        self.next_amplitude.address.next = self.code.q.val();
        self.starting.d.next = self.starting.q.val() << 1;
        self.settling.d.next = self.settling.q.val() << 1;
        self.summed.d.next = self.summed.q.val() << 1;
        self.done.d.next = false;

        // Collect a block.
        self.opposite.next = !self.error.val() + 1;
        self.arrived.d.next = self.error_valid.val();
        if self.error_valid.val() {
            self.negative.d.next = self.error.val().get_bit(9);
            if self.error.val().get_bit(9) {
                self.magnitude.d.next = self.opposite.val().get_bits::<9>(0);
            } else {
                self.magnitude.d.next = self.error.val().get_bits::<9>(0);
            }
        }
        self.errors.write_enable.next = self.arrived.q.val();
        self.errors.write_address.next = (bit_cast::<5, 1>(self.bank.q.val().into()) << 4)
            | bit_cast::<5, 4>(self.filled.q.val());
        self.errors.write_data.next = (bit_cast::<10, 1>(self.negative.q.val().into()) << 9)
            | bit_cast::<10, 9>(self.magnitude.q.val());
        if self.align.val() {
            self.filled.d.next = 0.into();
        } else if self.arrived.q.val() {
            if self.filled.q.val() == 0 || self.magnitude.q.val() > self.running_largest.q.val() {
                self.running_largest.d.next = self.magnitude.q.val();
            }
            self.filled.d.next = self.filled.q.val() + 1;
            if self.filled.q.val() == 8 {
                self.filled.d.next = 0.into();
                self.bank.d.next = !self.bank.q.val();
                self.starting.d.next = 1.into();
            }
        }

        // Read it, pass after pass.
        self.errors.read_enable.next = self.pass.q.val() != Pass::Idle;
        self.errors.read_address.next = ((bit_cast::<5, 1>(self.bank.q.val().into()) << 4)
            | bit_cast::<5, 4>(self.cursor.q.val()))
            ^ 16;
        self.seen.d.next = self.pass.q.val();
        self.last_seen.d.next = self.cursor.q.val() == 8;
        if self.pass.q.val() != Pass::Idle {
            self.cursor.d.next = self.cursor.q.val() + 1;
            if self.cursor.q.val() == 8 {
                self.cursor.d.next = 0.into();
                self.passes_left.d.next = self.passes_left.q.val() - 1;
                if self.pass.q.val() != Pass::Candidate
                    || self.passes_left.q.val() == 0
                    || self.code.q.val() == 0
                {
                    self.pass.d.next = Pass::Idle;
                    if self.pass.q.val() != Pass::Signs {
                        self.settling.d.next = 1.into();
                    }
                }
            }
        }
        if self.starting.q.val().get_bit(0) {
            self.largest.d.next = self.running_largest.q.val();
            self.unquantised.d.next = self.running_largest.q.val();
            self.threshold.d.next = self.running_largest.q.val();
        }
        if self.starting.q.val().get_bit(1) {
            self.code.d.next = self.quantiser.data.val();
            self.best_code.d.next = self.quantiser.data.val();
            self.best_gain.d.next = 0.into();
            self.passes_left.d.next = self.later_candidates.val();
            if self.example_rule.val() {
                self.pass.d.next = Pass::Threshold;
            } else {
                self.pass.d.next = Pass::Candidate;
            }
        }
        if self.starting.q.val().get_bit(2) {
            self.candidate.d.next = self.amplitude.data.val();
        }
        self.size.next = self.errors.read_data.val().get_bits::<9>(0);

        // An amplitude a takes a(2|e| - a) off the squared error of each pel that it helps.
        self.margin.next =
            (bit_cast::<11, 9>(self.size.val()) << 1) - bit_cast::<11, 8>(self.candidate.q.val());
        self.new_benefit.next = self.benefit.q.val();
        if !self.margin.val().get_bit(10) {
            self.new_benefit.next = self.benefit.q.val() + bit_cast::<14, 11>(self.margin.val());
        }
        if self.seen.q.val() == Pass::Candidate {
            self.benefit.d.next = self.new_benefit.val();
            if self.last_seen.q.val() {
                self.benefit.d.next = 0.into();
                self.summed.d.next = 1.into();
                self.summed_benefit.d.next = self.new_benefit.val();
                self.summed_candidate.d.next = self.candidate.q.val();
                self.summed_code.d.next = self.code.q.val();
                self.code.d.next = self.code.q.val() - 1;
                self.candidate.d.next = self.next_amplitude.data.val();
            }
        }
        self.product.next = bit_cast::<16, 14>(self.summed_benefit.q.val())
            * bit_cast::<16, 8>(self.summed_candidate.q.val());
        if self.summed.q.val().get_bit(0) {
            self.gain.d.next = self.product.val().get_bits::<22>(0);
        }
        if self.summed.q.val().get_bit(1) && self.gain.q.val() > self.best_gain.q.val() {
            self.best_gain.d.next = self.gain.q.val();
            self.best_code.d.next = self.summed_code.q.val();
        }

        // The example's T is the least error above a third of the largest, L.
        self.tripled.next =
            (bit_cast::<11, 9>(self.size.val()) << 1) + bit_cast::<11, 9>(self.size.val());
        if self.seen.q.val() == Pass::Threshold
            && self.tripled.val() > bit_cast::<11, 9>(self.largest.q.val())
            && self.size.val() < self.threshold.q.val()
        {
            self.threshold.d.next = self.size.val();
        }
        self.middle.next =
            bit_cast::<10, 9>(self.largest.q.val()) + bit_cast::<10, 9>(self.threshold.q.val());
        if self.settling.q.val().get_bit(1) {
            self.unquantised.d.next = self.middle.val().get_bits::<9>(1);
        }
        if self.settling.q.val().get_bit(3) {
            self.pass.d.next = Pass::Signs;
            if self.example_rule.val() {
                self.best_code.d.next = self.quantiser.data.val();
            } else {
                self.threshold.d.next =
                    bit_cast::<9, 7>(self.amplitude.data.val().get_bits::<7>(1)) + 1;
            }
        }

        // Table 4.4 is three signs as the digits of a number in base 3.
        if self.size.val() < self.threshold.q.val() || self.size.val() == 0 {
            self.sign.next = 0.into();
        } else if self.errors.read_data.val().get_bit(9) {
            self.sign.next = 2.into();
        } else {
            self.sign.next = 1.into();
        }
        self.new_sign_word.next =
            (self.sign_word.q.val() << 1) + self.sign_word.q.val() + self.sign.val();
        if self.seen.q.val() == Pass::Signs {
            self.sign_word.d.next = self.new_sign_word.val();
            self.signs_in_word.d.next = self.signs_in_word.q.val() + 1;
            if self.signs_in_word.q.val() == 2 || self.last_seen.q.val() {
                self.sign_word.d.next = 0.into();
                self.signs_in_word.d.next = 0.into();
                self.words.d.next =
                    (self.words.q.val() << 5) | bit_cast::<15, 5>(self.new_sign_word.val());
            }
            self.done.d.next = self.last_seen.q.val();
        }
    }
}
