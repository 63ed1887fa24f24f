use super::line::{LineIn, ReadingOut, Schedule};
use crate::common::Divider;
use crate::prelude::*;
use std::f64::consts::FRAC_PI_2;

/// The angle, in 1/256 of a right angle, at which `y / (x + y)` is this many 128ths.
fn acute_angle(share: u64) -> u64 {
    let y = share as f64 + 0.5;
    (256.0 * (y / (128.0 - y)).atan() / FRAC_PI_2).round() as u64
}

/// Measures the places of a line's sync edge and burst, whatever the gain.
///
/// The edge is found from the area under it, which holds its sign however far off it is. Latency:
/// the reading is ready at the pel `measured`.
#[derive(LogicBlock, SmartDefault)]
pub struct Meters {
    pub clock: Signal<In, Clock>,
    pub line: LineIn,
    /// As the clamp and the gain control give them.
    pub above: Signal<In, Bits<24>>,
    pub height: Signal<In, Bits<24>>,
    pub reading: ReadingOut,
    depth: DFF<Bits<24>>,
    /// The burst on the even and on the odd pels, signed.
    even: DFF<Bits<24>>,
    odd: DFF<Bits<24>>,
    even_size: DFF<Bits<24>>,
    odd_size: DFF<Bits<24>>,
    size: DFF<Bits<24>>,
    angle: DFF<Bits<10>>,
    is_strong: DFF<Bit>,
    edge_divider: Divider<11>,
    burst_divider: Divider<7>,
    #[default(Rom::of(acute_angle))]
    acute: Rom<7, Bits<8>>,
    /// Whichever of pels 0 and 2 is nearer to the burst's peak.
    axis: Signal<Local, Bits<10>>,
    demodulated: Signal<Local, Bits<24>>,
    at: Schedule,
}

impl Logic for Meters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, depth, even, odd, even_size, odd_size, size);
        dff_setup!(self, clock, angle, is_strong);
        clock!(self, clock, edge_divider, burst_divider);
        self.edge_divider.enable.next = self.line.step.val();
        self.edge_divider.start.next = self.line.pel.val() == self.at.divide;
        self.edge_divider.dividend.next = self.depth.q.val() << 2;
        if self.depth.q.val().get_bit(23) {
            self.edge_divider.dividend.next = 0.into();
        }
        self.edge_divider.divisor.next = self.height.val();
        self.burst_divider.enable.next = self.line.step.val();
        self.burst_divider.start.next = self.line.pel.val() == self.at.divide;
        self.burst_divider.dividend.next = self.odd_size.q.val();
        self.burst_divider.divisor.next = self.size.q.val();
        self.acute.address.next = self.burst_divider.quotient.val();
        self.reading.lead.next = self.edge_divider.quotient.val();
        self.reading.burst.next = self.angle.q.val();
        self.reading.has_burst.next =
            self.is_strong.q.val() & self.line.has_sync.val() & !self.line.is_broad.val();
        self.axis.next = bit_cast::<10, 1>(self.even.q.val().get_bits::<1>(23)) << 9;
        self.demodulated.next = self.above.val();
        if self.line.pel.val().get_bit(1) != self.line.is_odd.val() {
            self.demodulated.next = !self.above.val() + 1;
        }

        if self.line.step.val() && self.line.pel.val() < self.at.measured {
            if self.line.pel.val() < self.at.edge_first {
                self.depth.d.next = 0.into();
            } else if self.line.pel.val() <= self.at.edge_last {
                self.depth.d.next = self.depth.q.val() - self.above.val();
            } else if self.line.pel.val() < self.at.burst_first {
                self.even.d.next = 0.into();
                self.odd.d.next = 0.into();
            } else if self.line.pel.val() <= self.at.burst_last {
                if self.line.pel.val().get_bit(0) {
                    self.odd.d.next = self.odd.q.val() + self.demodulated.val();
                } else {
                    self.even.d.next = self.even.q.val() + self.demodulated.val();
                }
            }
            self.even_size.d.next = self.even.q.val();
            if self.even.q.val().get_bit(23) {
                self.even_size.d.next = !self.even.q.val() + 1;
            }
            self.odd_size.d.next = self.odd.q.val();
            if self.odd.q.val().get_bit(23) {
                self.odd_size.d.next = !self.odd.q.val() + 1;
            }
            self.size.d.next = self.even_size.q.val() + self.odd_size.q.val();
            // A third of a standard burst.
            self.is_strong.d.next = self.size.q.val() > (self.height.val() >> 4);
            if self.even.q.val().get_bit(23) == self.odd.q.val().get_bit(23) {
                self.angle.d.next = self.axis.val() + bit_cast::<10, 8>(self.acute.data.val());
            } else {
                self.angle.d.next = self.axis.val() - bit_cast::<10, 8>(self.acute.data.val());
            }
        }
    }
}
