use crate::common::Multiplier;
use crate::prelude::*;

/// It puts the first null near 9.8 MHz.
const KAISER_BETA: f64 = 7.75;

/// A Kaiser window that reaches two pels each way, and ends at zero.
fn window(pels: f64) -> f64 {
    let half = KAISER_BETA / 2.0 * (1.0 - pels * pels / 4.0).sqrt();
    (1..30)
        .rev()
        .fold(0.0, |sum, k| (half / f64::from(k)).powi(2) * (1.0 + sum))
}

/// The weights of the nearer and, in the low 13 bits, the further pel before a place.
fn weights_before(phase: u64) -> u64 {
    let late = (phase as f64 + 0.5) / 512.0;
    let total = window(1.0 + late) + window(late) + window(1.0 - late) + window(2.0 - late);
    let weight = |pels| (8192.0 * window(pels) / total).round() as u64;
    weight(late) << 13 | weight(1.0 + late)
}

/// Weighs four values by the distances from a place to the two pels on each side of it.
///
/// The weights add up to 2^13. Latency: two enables from `phase`, and one from `values`.
#[derive(LogicBlock, SmartDefault)]
pub struct Kernel {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    /// How far the place is past the second pel, in 1/512.
    pub phase: Signal<In, Bits<9>>,
    /// Signed. The earliest pel's is first.
    pub values: [Signal<In, Bits<16>>; 4],
    pub products: [Signal<Out, Bits<32>>; 4],
    #[default(Rom::of(weights_before))]
    table_before: Rom<9, Bits<26>>,
    #[default(Rom::of(weights_before))]
    table_after: Rom<9, Bits<26>>,
    earlier: DFF<Bits<26>>,
    later: DFF<Bits<26>>,
    multipliers: [Multiplier; 4],
}

impl Logic for Kernel {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, earlier, later);
        self.table_before.address.next = self.phase.val();
        self.table_after.address.next = !self.phase.val();
        if self.enable.val() {
            self.earlier.d.next = self.table_before.data.val();
            self.later.d.next = self.table_after.data.val();
        }
        self.multipliers[0].factor.next =
            bit_cast::<16, 13>(self.earlier.q.val().get_bits::<13>(0));
        self.multipliers[1].factor.next =
            bit_cast::<16, 13>(self.earlier.q.val().get_bits::<13>(13));
        self.multipliers[2].factor.next = bit_cast::<16, 13>(self.later.q.val().get_bits::<13>(13));
        self.multipliers[3].factor.next = bit_cast::<16, 13>(self.later.q.val().get_bits::<13>(0));
        for i in 0..4 {
            self.multipliers[i].clock.next = self.clock.val();
            self.multipliers[i].enable.next = self.enable.val();
            self.multipliers[i].value.next = self.values[i].val();
            self.products[i].next = self.multipliers[i].product.val();
        }
    }
}
