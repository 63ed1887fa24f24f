use crate::prelude::*;

/// The positions from a pel's arrival to its `filtered` value.
pub(crate) const HIGH_PASS_LAG: i64 = 4;

/// Half the decoder's correction filter, `[1, 0, -5, 8, -5, 0, 1] / 16` (section
/// 4.3.2.1). It keeps the part of an error that a correction at every other pel
/// can undo, and stops the rest from aliasing into it.
///
/// Latency: four positions to `filtered`, seven to `oldest`.
#[derive(LogicBlock, Default)]
pub struct HighPass {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    /// Pass the pels unchanged, with the same latency.
    pub bypass: Signal<In, Bit>,
    pub pel: Signal<In, Bits<9>>,
    /// The result plus 256.
    pub filtered: Signal<Out, Bits<9>>,
    pub oldest: Signal<Out, Bits<9>>,
    taps: [DFF<Bits<9>>; 7],
    near: DFF<Bits<10>>,
    far: DFF<Bits<10>>,
    added: DFF<Bits<15>>,
    taken: DFF<Bits<15>>,
    total: DFF<Bits<15>>,
    result: DFF<Bits<9>>,
    /// The offset of 256, and half a step to round, in 16ths.
    bias: Const<15, { 256 * 16 + 8 }>,
}

impl Logic for HighPass {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, near, far, added, taken, total, result);
        for i in 0..7 {
            self.taps[i].clock.next = self.clock.val();
            self.taps[i].d.next = self.taps[i].q.val();
        }
        self.filtered.next = self.result.q.val();
        self.oldest.next = self.taps[6].q.val();

        if self.phase.val().get_bit(0) {
            self.taps[0].d.next = self.pel.val();
            for i in 1..7 {
                self.taps[i].d.next = self.taps[i - 1].q.val();
            }
        }
        if self.phase.val().get_bit(1) {
            self.near.d.next =
                bit_cast::<10, 9>(self.taps[2].q.val()) + bit_cast::<10, 9>(self.taps[4].q.val());
            self.far.d.next =
                bit_cast::<10, 9>(self.taps[0].q.val()) + bit_cast::<10, 9>(self.taps[6].q.val());
        }
        if self.phase.val().get_bit(2) {
            self.added.d.next = (bit_cast::<15, 9>(self.taps[3].q.val()) << 3)
                + bit_cast::<15, 10>(self.far.q.val());
            self.taken.d.next = (bit_cast::<15, 10>(self.near.q.val()) << 2)
                + bit_cast::<15, 10>(self.near.q.val());
        }
        if self.phase.val().get_bit(3) {
            self.total.d.next = self.added.q.val() - self.taken.q.val() + self.bias.val();
        }
        if self.phase.val().get_bit(4) {
            if self.bypass.val() {
                self.result.d.next = self.taps[3].q.val();
            } else if self.total.q.val().get_bit(14) {
                self.result.d.next = 0.into();
            } else if self.total.q.val().get_bit(13) {
                self.result.d.next = 511.into();
            } else {
                self.result.d.next = self.total.q.val().get_bits::<9>(4);
            }
        }
    }
}
