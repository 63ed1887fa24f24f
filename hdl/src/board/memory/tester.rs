use super::{MemoryOut, Requester, map};
use crate::prelude::*;

/// Tests the memory all the time, in a part that nothing else uses.
///
/// A round writes four words of noise at each of 16 places, which differ in one address bit each,
/// and then reads them back. Latency: a round takes 64 ticks, which is a millisecond.
#[derive(LogicBlock, Default)]
pub(crate) struct MemoryTester {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub memory: MemoryOut,
    /// High for a clock at the end of each round, and for each wrong word.
    pub finished: Signal<Out, Bit>,
    pub error: Signal<Out, Bit>,
    requester: Requester,
    place: DFF<Bits<17>>,
    /// It rests at 4.
    words_moved: DFF<Bits<3>>,
    rested: DFF<Bit>,
    reading: DFF<Bit>,
    /// The noise at the start of the round, and now.
    seed: DFF<Bits<32>>,
    noise: DFF<Bits<32>>,
    word: DFF<Bits<32>>,
    has_word: DFF<Bit>,
    is_wrong: DFF<Bit>,
    start: Const<21, { map::TEST as u64 }>,
    /// CRC-32's polynomial, which is primitive and turns many bits over at each step.
    taps: Const<32, 0xEDB8_8320>,
}

impl Logic for MemoryTester {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, words_moved, rested, reading, seed);
        dff_setup!(self, clock, noise, word, has_word, is_wrong);
        clock!(self, clock, requester);
        MemoryOut::link(&mut self.memory, &mut self.requester.memory);
        self.requester.words.next = 4.into();
        if self.words_moved.q.val().any() {
            self.requester.words.next = 0.into();
        }
        self.requester.writes.next = !self.reading.q.val();
        self.requester.address.next = self.start.val() | bit_cast::<21, 17>(self.place.q.val());
        self.requester.write_data.next = self.noise.q.val();
        if self.requester.step.val() {
            self.words_moved.d.next = self.words_moved.q.val() + 1;
        }

        if self.requester.read.valid.val() || (self.requester.step.val() && !self.reading.q.val()) {
            self.noise.d.next = self.noise.q.val() >> 1;
            if !self.noise.q.val().get_bit(0) {
                self.noise.d.next = (self.noise.q.val() >> 1) ^ self.taps.val();
            }
        }
        self.has_word.d.next = self.requester.read.valid.val();
        if self.requester.read.valid.val() {
            self.word.d.next = self.requester.read.data.val();
        }
        self.is_wrong.d.next = self.has_word.q.val() && self.word.q.val() != self.noise.q.val();
        self.error.next = self.is_wrong.q.val();

        self.finished.next = false;
        // It waits for a second tick, so that the last word has come back.
        if self.tick.val() && self.words_moved.q.val().get_bit(2) {
            self.rested.d.next = !self.rested.q.val();
            if self.rested.q.val() {
                self.words_moved.d.next = 0.into();
                self.place.d.next = self.place.q.val() << 1;
                if !self.place.q.val().any() {
                    self.place.d.next = 4.into();
                } else if self.place.q.val().get_bit(16) {
                    self.reading.d.next = !self.reading.q.val();
                    self.finished.next = self.reading.q.val();
                    if self.reading.q.val() {
                        self.seed.d.next = self.noise.q.val();
                    } else {
                        self.noise.d.next = self.seed.q.val();
                    }
                }
            }
        }
    }
}
