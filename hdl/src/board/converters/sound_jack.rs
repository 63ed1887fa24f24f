use super::I2sReceiver;
use crate::prelude::*;

/// Plays the first two channels of an I2S output on a pair of 4-bit resistor DACs.
///
/// Each DAC uses half its range, and its error is carried to the next clock, which puts the noise far
/// above hearing. `clock` must be at least four times `bit_clock`. Latency: [`I2sReceiver`]'s, and
/// two clocks.
#[derive(LogicBlock, Default)]
pub struct SoundJack {
    pub clock: Signal<In, Clock>,
    pub bit_clock: Signal<In, Bit>,
    pub word_clock: Signal<In, Bit>,
    pub data: Signal<In, Bits<2>>,
    pub left: Signal<Out, Bits<4>>,
    pub right: Signal<Out, Bits<4>>,
    receiver: I2sReceiver,
    held: DFF<Bits<32>>,
    left_sum: DFF<Bits<17>>,
    right_sum: DFF<Bits<17>>,
    /// Both samples in offset binary.
    levels: Signal<Local, Bits<32>>,
    signs: Const<32, 0x8000_8000>,
}

impl Logic for SoundJack {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, left_sum, right_sum);
        clock!(self, clock, receiver);
        self.receiver.bit_clock.next = self.bit_clock.val();
        self.receiver.word_clock.next = self.word_clock.val();
        self.receiver.data.next = self.data.val();
        if self.receiver.valid.val() {
            self.held.d.next = self.receiver.sound.val().get_bits::<32>(0);
        }
        self.levels.next = self.held.q.val() ^ self.signs.val();
        self.left_sum.d.next = bit_cast::<17, 16>(self.levels.val().get_bits::<16>(0))
            + (self.left_sum.q.val() & 0x1FFF);
        self.right_sum.d.next = bit_cast::<17, 16>(self.levels.val().get_bits::<16>(16))
            + (self.right_sum.q.val() & 0x1FFF);
        self.left.next = self.left_sum.q.val().get_bits::<4>(13);
        self.right.next = self.right_sum.q.val().get_bits::<4>(13);
    }
}
