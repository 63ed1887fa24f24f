use super::line::{Ages, LineIn, ReadingIn, Schedule};
use crate::prelude::*;

/// The loop that puts the pels on the burst's peaks, or the sync edge at pel 19.5.
///
/// Its proportional and integral gains are 1/2 and 1/16 at first, then 1/4 and 1/64, and on a
/// settled burst 1/8 and 1/256. Latency: `trim` changes once a line, after the pel `update_trim`.
#[derive(LogicBlock, Default)]
pub struct Steering {
    pub clock: Signal<In, Clock>,
    pub line: LineIn,
    pub reading: ReadingIn,
    /// How much faster the pels should be, in 2^-21. Signed.
    pub trim: Signal<Out, Bits<16>>,
    pub is_burst_locked: Signal<In, Bit>,
    pub is_settled: Signal<In, Bit>,
    /// How late the edge or the burst is, in 1/256 of a pel. Signed.
    error: DFF<Bits<21>>,
    /// The trim's steady part, with five bits of fraction.
    integral: DFF<Bits<21>>,
    trimmed: DFF<Bits<16>>,
    proportional: Signal<Local, Bits<16>>,
    next_integral: Signal<Local, Bits<21>>,
    edge_in_place: Const<21, 1024>,
    at: Schedule,
    ages: Ages,
}

impl Logic for Steering {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, error, integral, trimmed);
        self.trim.next = self.trimmed.q.val();
        if self.line.age.val() < self.ages.lines_found {
            self.proportional.next = self.error.q.val().get_bits::<16>(0) << 2;
            self.next_integral.next = self.integral.q.val() - (self.error.q.val() << 4);
        } else if !self.is_settled.val() {
            self.proportional.next = self.error.q.val().get_bits::<16>(0) << 1;
            self.next_integral.next = self.integral.q.val() - (self.error.q.val() << 2);
        } else {
            self.proportional.next = self.error.q.val().get_bits::<16>(0);
            self.next_integral.next = self.integral.q.val() - self.error.q.val();
        }

        if self.line.step.val() {
            if self.line.pel.val() == self.at.measured {
                self.error.d.next = 0.into();
                if self.line.age.val() == 0 {
                    self.integral.d.next = 0.into();
                } else if !self.is_burst_locked.val() {
                    if self.line.has_sync.val() {
                        self.error.d.next =
                            self.edge_in_place.val() - bit_cast::<21, 11>(self.reading.lead.val());
                    }
                } else if self.reading.has_burst.val() {
                    self.error.d.next =
                        bit_cast::<21, 9>(self.reading.burst.val().get_bits::<9>(0)) - 256;
                }
            } else if self.line.pel.val() == self.at.update_integral {
                // It stays within 7,800 ppm.
                if self.next_integral.val().get_bit(20) == self.next_integral.val().get_bit(19) {
                    self.integral.d.next = self.next_integral.val();
                }
            } else if self.line.pel.val() == self.at.update_trim {
                self.trimmed.d.next =
                    self.integral.q.val().get_bits::<16>(5) - self.proportional.val();
            }
        }
    }
}
