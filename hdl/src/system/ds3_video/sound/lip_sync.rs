use super::WORDS_PER_SLOT;
use crate::common::Fifo;
use crate::prelude::*;

/// Cuts a DS1 into 6-bit words, first bit lowest, delays them to match the picture,
/// and queues them for the time slots (section 5, Figure 10).
///
/// Latency: `delay` steps of 64 words, 0.249 ms each, up to 63.4 ms. `word`
/// changes a clock after `read`.
#[derive(LogicBlock, Default)]
pub struct LipSync {
    pub clock: Signal<In, Clock>,
    pub delay: Signal<In, Bits<8>>,
    pub ds1_valid: Signal<In, Bit>,
    pub ds1_data: Signal<In, Bit>,
    /// There are words enough for a VIDAUX slot.
    pub slot_ready: Signal<Out, Bit>,
    pub read: Signal<In, Bit>,
    pub word: Signal<Out, Bits<6>>,
    pub overflow: Signal<Out, Bit>,
    ring: Ram<14, 6>,
    queue: Fifo<8, 6>,
    shifter: DFF<Bits<6>>,
    bits_held: DFF<Bits<3>>,
    /// Write the ring, read it, register the word, queue it.
    stage: DFF<Bits<4>>,
    head: DFF<Bits<14>>,
    tail: DFF<Bits<14>>,
    delayed: DFF<Bits<6>>,
    words_per_slot: Const<8, WORDS_PER_SLOT>,
}

impl Logic for LipSync {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, shifter, bits_held, stage, head, tail, delayed);
        clock!(self, clock, ring, queue);
        self.slot_ready.next = self.queue.level.val() >= self.words_per_slot.val();
        self.word.next = self.queue.read_data.val();
        self.overflow.next = self.stage.q.val().get_bit(3) && self.queue.full.val();
        self.ring.write_enable.next = self.stage.q.val().get_bit(0);
        self.ring.write_address.next = self.head.q.val();
        self.ring.write_data.next = self.shifter.q.val();
        self.ring.read_enable.next = self.stage.q.val().get_bit(1);
        self.ring.read_address.next = self.tail.q.val();
        self.queue.write.next = self.stage.q.val().get_bit(3);
        self.queue.write_data.next = self.delayed.q.val();
        self.queue.read.next = self.read.val();

        self.stage.d.next = self.stage.q.val() << 1;
        if self.ds1_valid.val() {
            self.shifter.d.next =
                (self.shifter.q.val() >> 1) | (bit_cast::<6, 1>(self.ds1_data.val().into()) << 5);
            self.bits_held.d.next = self.bits_held.q.val() + 1;
            if self.bits_held.q.val() == 5 {
                self.bits_held.d.next = 0.into();
                self.stage.d.next = 1.into();
            }
        }
        if self.stage.q.val().get_bit(0) {
            self.head.d.next = self.head.q.val() + 1;
            self.tail.d.next = self.head.q.val() - (bit_cast::<14, 8>(self.delay.val()) << 6);
        }
        if self.stage.q.val().get_bit(2) {
            self.delayed.d.next = self.ring.read_data.val();
        }
    }
}
