mod buffer;
mod least_squares;
mod signs;

use super::tables::{amplitude, amplitude_code};
use crate::prelude::*;
use buffer::BlockBuffer;
use least_squares::LeastSquares;
use signs::SignWords;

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
    pub errors: FlowIn<Bits<10>>,
    /// Three sign words and the amplitude's code, the first in the top bits.
    pub blocks: FlowOut<Bits<20>>,

    buffer: BlockBuffer,
    search: LeastSquares,
    signs: SignWords,
    largest: DFF<Bits<9>>,
    /// One-hot: the clocks since the search ended.
    settling: DFF<Bits<4>>,

    // A pass reads the nine errors; `seen` and `last_seen` follow the memory's latency.
    pass: DFF<Pass>,
    cursor: DFF<Bits<4>>,
    passes_left: DFF<Bits<4>>,
    seen: DFF<Pass>,
    last_seen: DFF<Bit>,

    unquantised: DFF<Bits<9>>,
    best_code: DFF<Bits<5>>,
    threshold: DFF<Bits<9>>,

    tripled: Signal<Local, Bits<11>>,
    middle: Signal<Local, Bits<10>>,
    #[default(Rom::of(|half| amplitude_code(2 * half)))]
    quantiser: Rom<8, Bits<5>>,
    #[default(Rom::of(amplitude))]
    amplitude: Rom<5, Bits<8>>,
    later_candidates: Const<4, { CANDIDATES - 1 }>,
}

impl Logic for BlockCoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, largest, settling, pass, cursor, passes_left);
        dff_setup!(self, clock, seen, last_seen, unquantised, best_code);
        dff_setup!(self, clock, threshold);
        clock!(self, clock, buffer, search, signs);
        self.blocks.valid.next = self.signs.words.valid.val();
        self.blocks.data.next = (bit_cast::<20, 15>(self.signs.words.data.val()) << 5)
            | bit_cast::<20, 5>(self.best_code.q.val());
        // Every threshold of Table 4.5 is even.
        self.quantiser.address.next = self.unquantised.q.val().get_bits::<8>(1);
        self.amplitude.address.next = self.best_code.q.val();
        self.settling.d.next = self.settling.q.val() << 1;

        FlowIn::<Bits<10>>::link(&mut self.errors, &mut self.buffer.errors);
        self.buffer.align.next = self.align.val();

        self.buffer.read.next = self.pass.q.val() != Pass::Idle;
        self.buffer.cursor.next = self.cursor.q.val();
        self.seen.d.next = self.pass.q.val();
        self.last_seen.d.next = self.cursor.q.val() == 8;
        if self.pass.q.val() != Pass::Idle {
            self.cursor.d.next = self.cursor.q.val() + 1;
            if self.cursor.q.val() == 8 {
                self.cursor.d.next = 0.into();
                self.passes_left.d.next = self.passes_left.q.val() - 1;
                if self.pass.q.val() != Pass::Candidate
                    || self.passes_left.q.val() == 0
                    || self.search.at_smallest.val()
                {
                    self.pass.d.next = Pass::Idle;
                    if self.pass.q.val() != Pass::Signs {
                        self.settling.d.next = 1.into();
                    }
                }
            }
        }
        if self.buffer.starting.val().get_bit(0) {
            self.largest.d.next = self.buffer.largest.val();
            self.unquantised.d.next = self.buffer.largest.val();
            self.threshold.d.next = self.buffer.largest.val();
        }
        if self.buffer.starting.val().get_bit(1) {
            self.best_code.d.next = self.quantiser.data.val();
            self.passes_left.d.next = self.later_candidates.val();
            if self.example_rule.val() {
                self.pass.d.next = Pass::Threshold;
            } else {
                self.pass.d.next = Pass::Candidate;
            }
        }

        self.search.starting.next = self.buffer.starting.val();
        self.search.first_code.next = self.quantiser.data.val();
        self.search.first_amplitude.next = self.amplitude.data.val();
        self.search.valid.next = self.seen.q.val() == Pass::Candidate;
        self.search.last.next = self.last_seen.q.val();
        self.search.size.next = self.buffer.size.val();
        if self.search.better.valid.val() {
            self.best_code.d.next = self.search.better.data.val();
        }

        // The example's T is the least error above a third of the largest, L.
        self.tripled.next = (bit_cast::<11, 9>(self.buffer.size.val()) << 1)
            + bit_cast::<11, 9>(self.buffer.size.val());
        if self.seen.q.val() == Pass::Threshold
            && self.tripled.val() > bit_cast::<11, 9>(self.largest.q.val())
            && self.buffer.size.val() < self.threshold.q.val()
        {
            self.threshold.d.next = self.buffer.size.val();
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

        self.signs.valid.next = self.seen.q.val() == Pass::Signs;
        self.signs.last.next = self.last_seen.q.val();
        self.signs.size.next = self.buffer.size.val();
        self.signs.negative.next = self.buffer.is_negative.val();
        self.signs.threshold.next = self.threshold.q.val();
    }
}
