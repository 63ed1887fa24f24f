use crate::common::Taps;
use crate::prelude::*;

/// The positions from a value's arrival to its `filtered` value.
pub(crate) const HIGH_PASS_LAG: i64 = 4;

/// Half the decoder's correction filter, `[1, 0, -5, 8, -5, 0, 1] / 16` (section
/// 4.3.2.1). It keeps the part of an error that a correction at every other pel
/// can undo, and stops the rest from aliasing into it.
///
/// Both ports are in two's complement. Latency: four positions.
#[derive(LogicBlock, Default)]
pub struct HighPass {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    /// Pass the values unchanged, with the same latency.
    pub bypass: Signal<In, Bit>,
    pub value: Signal<In, Bits<13>>,
    /// It holds until phase 4.
    pub filtered: Signal<Out, Bits<14>>,
    /// Values plus `offset`, which saves extending signs. The filter passes no constant.
    taps: Taps<7, 13>,
    near: DFF<Bits<14>>,
    far: DFF<Bits<14>>,
    added: DFF<Bits<18>>,
    taken: DFF<Bits<18>>,
    result: DFF<Bits<14>>,
    total: Signal<Local, Bits<18>>,
    offset: Const<13, 4096>,
}

impl Logic for HighPass {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, near, far, added, taken, result);
        clock!(self, clock, taps);
        self.taps.shift.next = self.phase.val().get_bit(0);
        self.taps.data.next = self.value.val() ^ self.offset.val();
        self.filtered.next = self.result.q.val();
        self.total.next = self.added.q.val() - self.taken.q.val();

        if self.phase.val().get_bit(1) {
            self.near.d.next = bit_cast::<14, 13>(self.taps.at[2].val())
                + bit_cast::<14, 13>(self.taps.at[4].val());
            self.far.d.next = bit_cast::<14, 13>(self.taps.at[0].val())
                + bit_cast::<14, 13>(self.taps.at[6].val());
        }
        if self.phase.val().get_bit(2) {
            self.added.d.next = (bit_cast::<18, 13>(self.taps.at[3].val()) << 3)
                + bit_cast::<18, 14>(self.far.q.val());
            self.taken.d.next = (bit_cast::<18, 14>(self.near.q.val()) << 2)
                + bit_cast::<18, 14>(self.near.q.val());
        }
        if self.phase.val().get_bit(3) {
            self.added.d.next = self.added.q.val() + 8;
        }
        if self.phase.val().get_bit(4) {
            if self.bypass.val() {
                self.result.d.next = bit_cast::<14, 13>(self.taps.at[3].val())
                    - bit_cast::<14, 13>(self.offset.val());
            } else {
                self.result.d.next = self.total.val().get_bits::<14>(4);
            }
        }
    }
}
