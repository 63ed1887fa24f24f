//! The first channel's DPCM loops (section 4.3.1.2).

use super::tables::{
    from_twos_complement, q1, q2, representative, signed_word, twos_complement, word_code,
};
use crate::prelude::*;

const RESTART_PREDICTION: u64 = 128;
const LEAST_PREDICTION: u64 = 19;

/// C2 for a quarter of the prediction. Quarters 61 to 64 span predictions 246 to
/// 262, where the index of Table 4.3 is zero.
fn mitigation_code(quarter: u64) -> u64 {
    let quarter = quarter as i64;
    twos_complement(q2(quarter - quarter.clamp(61, 64)), 7)
}

/// The loop that coder and decoder share: the prediction P, its code C2, and the
/// reconstruction from C1.
///
/// `prediction` is ready in phase 1 and `c2` in phase 3. `c1` is taken in phase 4.
#[derive(LogicBlock, SmartDefault)]
struct Predictor {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    pub restart: Signal<In, Bit>,
    pub c1: Signal<In, Bits<7>>,
    pub prediction: Signal<Out, Bits<9>>,
    pub c2: Signal<Out, Bits<7>>,
    pub reconstruction: Signal<Out, Bits<9>>,
    newest: DFF<Bits<9>>,
    older: DFF<Bits<9>>,
    predicted: DFF<Bits<9>>,
    quarter: DFF<Bits<7>>,
    mitigation: DFF<Bits<7>>,
    difference: DFF<Bits<11>>,
    offset_prediction: Signal<Local, Bits<9>>,
    sum: Signal<Local, Bits<11>>,
    #[default(Rom::of(mitigation_code))]
    q2: Rom<7, Bits<7>>,
    #[default(Rom::of(|c1| twos_complement(representative(from_twos_complement(c1, 7)), 11)))]
    representative: Rom<7, Bits<11>>,
    restart_prediction: Const<9, RESTART_PREDICTION>,
    least_prediction: Const<9, LEAST_PREDICTION>,
}

impl Logic for Predictor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, newest, older, predicted, quarter, mitigation);
        dff_setup!(self, clock, difference);
        self.prediction.next = self.predicted.q.val();
        self.c2.next = self.mitigation.q.val();
        self.reconstruction.next = self.newest.q.val();
        self.q2.address.next = self.quarter.q.val();
        self.representative.address.next = self.c1.val();
        // The index steps at 259 + 4i upwards and at 249 - 4i downwards.
        self.offset_prediction.next = self.predicted.q.val()
            - (bit_cast::<9, 1>(self.predicted.q.val().get_bits::<1>(8)) | 2);
        self.sum.next = bit_cast::<11, 9>(self.predicted.q.val()) + self.difference.q.val();

        if self.phase.val().get_bit(0) {
            self.older.d.next = self.newest.q.val();
            if self.restart.val() {
                self.predicted.d.next = self.restart_prediction.val();
            } else if self.older.q.val() < self.least_prediction.val() {
                self.predicted.d.next = self.least_prediction.val();
            } else {
                self.predicted.d.next = self.older.q.val();
            }
        }
        if self.phase.val().get_bit(1) {
            self.quarter.d.next = self.offset_prediction.val().get_bits::<7>(2);
        }
        if self.phase.val().get_bit(2) {
            self.mitigation.d.next = self.q2.data.val();
        }
        if self.phase.val().get_bit(4) {
            self.difference.d.next = self.representative.data.val();
        }
        if self.phase.val().get_bit(5) {
            if self.sum.val().get_bit(10) {
                self.newest.d.next = 0.into();
            } else if self.sum.val().get_bit(9) {
                self.newest.d.next = 511.into();
            } else {
                self.newest.d.next = self.sum.val().get_bits::<9>(0);
            }
        }
    }
}

/// Limits a pel to 9..499, the range for which Tables 4.2 and 4.3 are designed.
/// Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct InputClip {
    pub pel: Signal<In, Bits<9>>,
    pub clipped: Signal<Out, Bits<9>>,
}

impl Logic for InputClip {
    #[hdl_gen]
    fn update(&mut self) {
        if self.pel.val() < 9 {
            self.clipped.next = 9.into();
        } else if self.pel.val() > 499 {
            self.clipped.next = 499.into();
        } else {
            self.clipped.next = self.pel.val();
        }
    }
}

/// Codes a kept pel as a 6-bit DPCM word, which is never 0x3F (section 4.3.1.2).
///
/// Latency: `word` is ready in phase 4, and `reconstruction` by the next position.
#[derive(LogicBlock, SmartDefault)]
pub struct DpcmEncoder {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    /// High for the first two pels of a line.
    pub restart: Signal<In, Bit>,
    pub pel: Signal<In, Bits<9>>,
    pub word: Signal<Out, Bits<6>>,
    pub reconstruction: Signal<Out, Bits<9>>,
    predictor: Predictor,
    clip: InputClip,
    clipped: DFF<Bits<9>>,
    error: DFF<Bits<10>>,
    quantised: DFF<Bits<7>>,
    c1: DFF<Bits<7>>,
    c3: DFF<Bits<7>>,
    #[default(Rom::of(|error| twos_complement(q1(from_twos_complement(error, 10)), 7)))]
    q1: Rom<10, Bits<7>>,
    #[default(Rom::of(|c3| signed_word(from_twos_complement(c3, 7))))]
    signed_word: Rom<7, Bits<6>>,
}

impl Logic for DpcmEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clipped, error, quantised, c1, c3);
        clock!(self, clock, predictor);
        self.predictor.phase.next = self.phase.val();
        self.predictor.restart.next = self.restart.val();
        self.predictor.c1.next = self.c1.q.val();
        self.reconstruction.next = self.predictor.reconstruction.val();
        self.clip.pel.next = self.pel.val();
        self.q1.address.next = self.error.q.val();
        self.signed_word.address.next = self.c3.q.val();
        self.word.next = self.signed_word.data.val();

        if self.phase.val().get_bit(0) {
            self.clipped.d.next = self.clip.clipped.val();
        }
        if self.phase.val().get_bit(1) {
            self.error.d.next = bit_cast::<10, 9>(self.clipped.q.val())
                - bit_cast::<10, 9>(self.predictor.prediction.val());
        }
        if self.phase.val().get_bit(2) {
            self.quantised.d.next = self.q1.data.val();
        }
        if self.phase.val().get_bit(3) {
            // Table 4.2 becomes a block RAM, too slow to feed the next table directly.
            self.c1.d.next = self.quantised.q.val();
            self.c3.d.next = self.quantised.q.val() + self.predictor.c2.val();
        }
    }
}

/// Rebuilds a kept pel from its DPCM word (section 4.3.1.2). Latency: one position.
#[derive(LogicBlock, SmartDefault)]
pub struct DpcmDecoder {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    /// High for the first two words of a line.
    pub restart: Signal<In, Bit>,
    pub word: Signal<In, Bits<6>>,
    pub pel: Signal<Out, Bits<9>>,
    predictor: Predictor,
    /// C3, and from phase 4, C1.
    code: DFF<Bits<7>>,
    #[default(Rom::of(|word| twos_complement(word_code(word), 7)))]
    c3: Rom<6, Bits<7>>,
}

impl Logic for DpcmDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, code);
        clock!(self, clock, predictor);
        self.predictor.phase.next = self.phase.val();
        self.predictor.restart.next = self.restart.val();
        self.predictor.c1.next = self.code.q.val();
        self.pel.next = self.predictor.reconstruction.val();
        self.c3.address.next = self.word.val();

        if self.phase.val().get_bit(0) {
            self.code.d.next = self.c3.data.val();
        }
        if self.phase.val().get_bit(3) {
            self.code.d.next = self.code.q.val() - self.predictor.c2.val();
        }
    }
}
