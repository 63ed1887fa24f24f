use super::loop_filter::LoopFilter;
use crate::prelude::*;
use crate::system::ds3_video::picture::ntsc::{CLOCKS_PER_SAMPLES, SAMPLES_PER_CLOCKS};

/// A smooth 4fsc clock that keeps a ring of 32 pels half full. Latency: 16 pels.
#[derive(LogicBlock, Default)]
pub struct ReadClock {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub head: Signal<Out, Bits<5>>,
    /// The place has just passed the pel at `tail`.
    pub read: Signal<Out, Bit>,
    pub tail: Signal<Out, Bits<5>>,
    /// By how much, in 1/512.
    pub phase: Signal<Out, Bits<9>>,
    /// There was a write in the last 15 clocks.
    pub running: Signal<Out, Bit>,
    patience: DFF<Bits<4>>,
    writes: DFF<Bits<10>>,
    /// In 2^-34 of a pel.
    place: DFF<Bits<39>>,
    stride: DFF<Bits<34>>,
    was_odd: DFF<Bit>,
    /// The sum over a block, in 2^-8 of a pel.
    fill: DFF<Bits<23>>,
    filter: LoopFilter,
    waiting: Signal<Local, Bits<13>>,
    nominal: Const<34, { (SAMPLES_PER_CLOCKS << 34) / CLOCKS_PER_SAMPLES }>,
}

impl Logic for ReadClock {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, patience, writes, place, stride, was_odd, fill);
        clock!(self, clock, filter);
        self.head.next = self.writes.q.val().get_bits::<5>(0);
        self.tail.next = self.place.q.val().get_bits::<5>(34);
        self.phase.next = self.place.q.val().get_bits::<9>(25);
        self.read.next = self.place.q.val().get_bit(34) ^ self.was_odd.q.val();
        self.running.next = self.patience.q.val().any();
        self.waiting.next =
            (bit_cast::<13, 5>(self.head.val()) << 8) - self.place.q.val().get_bits::<13>(26);
        self.filter.clear.next = !self.running.val();
        self.filter.error.valid.next =
            self.write.val() && self.running.val() && self.writes.q.val() == 0;
        self.filter.error.data.next = self.fill.q.val().get_bits::<17>(6) ^ 0x10000;

        if self.running.val() {
            self.patience.d.next = self.patience.q.val() - 1;
            self.stride.d.next = self.nominal.val() + self.filter.trim.val();
            self.place.d.next = self.place.q.val() + bit_cast::<39, 34>(self.stride.q.val());
            self.was_odd.d.next = self.place.q.val().get_bit(34);
        }
        if self.write.val() {
            self.patience.d.next = 15.into();
            self.writes.d.next = self.writes.q.val() + 1;
            self.fill.d.next = self.fill.q.val() + bit_cast::<23, 13>(self.waiting.val());
            if self.writes.q.val() == 0 {
                self.fill.d.next = bit_cast::<23, 13>(self.waiting.val());
            }
            if !self.running.val() {
                self.writes.d.next = 1.into();
                self.place.d.next = bits::<39>(16) << 34;
                self.fill.d.next = 0x1000.into();
            }
        }
    }
}
