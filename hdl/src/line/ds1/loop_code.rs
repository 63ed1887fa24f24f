use crate::line::prbs::repeated;
use crate::prelude::*;
use videotrunk_types::{Pattern, ds1};

/// The number of the loop code in which these eight bits can come in a row, or 0.
fn code_with(eight: u64) -> u64 {
    let mut codes = Pattern::ALL.iter().filter(|code| code.is_loop_code());
    let found = codes.find(|&&code| {
        let bits = repeated(code).repeat(5);
        bits.contains(&format!("{eight:08b}"))
    });
    found.map_or(0, |&code| code as u64)
}

/// Detects the in-band loop codes of a DS1 (ANSI T1.403).
///
/// It takes the whole line, framed or not. A code may pause for the F bit, or be overwritten by it.
/// Each bit that fits a code adds one to a score, and any other takes three off. The code is
/// reported from a score of 4095 until one of 0, which works at error ratios up to 1e-2.
///
/// Latency: about 3 ms to report a code, and 1 ms to drop it.
#[derive(LogicBlock, SmartDefault)]
pub struct LoopCodeDetector {
    /// The one clock.
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// A bit of the line.
    pub data: Signal<In, Bit>,
    /// 0 for none, 10 for loop up, 11 for loop down, 12 for NIU loop up and 13 for NIU loop down, as the pattern generator numbers them.
    pub code: Signal<Out, Bits<4>>,
    /// The code has lasted for five seconds, so equipment should act on it.
    pub confirmed: Signal<Out, Bit>,
    #[default(Rom::of(code_with))]
    codes: Rom<8, Bits<4>>,
    five_seconds: Const<23, { 5 * ds1::RATE }>,
    history: DFF<Bits<7>>,
    fitting: DFF<Bits<4>>,
    candidate: DFF<Bits<4>>,
    score: DFF<Bits<12>>,
    reported: DFF<Bits<4>>,
    lasted: DFF<Bits<23>>,
}

impl Logic for LoopCodeDetector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, history, fitting, candidate, score, reported);
        dff_setup!(self, clock, lasted);
        self.code.next = self.reported.q.val();
        self.confirmed.next = self.lasted.q.val() == self.five_seconds.val();
        self.codes.address.next =
            (bit_cast::<8, 7>(self.history.q.val()) << 1).replace_bit(0, self.data.val());
        if self.enable.val() {
            self.history.d.next = (self.history.q.val() << 1).replace_bit(0, self.data.val());
            self.fitting.d.next = self.codes.data.val();
            if self.reported.q.val().any() && !self.confirmed.val() {
                self.lasted.d.next = self.lasted.q.val() + 1;
            }
            if self.fitting.q.val().any() && self.fitting.q.val() == self.candidate.q.val() {
                if self.score.q.val().all() {
                    self.reported.d.next = self.candidate.q.val();
                } else {
                    self.score.d.next = self.score.q.val() + 1;
                }
            } else if self.score.q.val() > 3 {
                self.score.d.next = self.score.q.val() - 3;
            } else {
                self.score.d.next = 0.into();
                self.candidate.d.next = self.fitting.q.val();
                self.reported.d.next = 0.into();
                self.lasted.d.next = 0.into();
            }
        }
    }
}
