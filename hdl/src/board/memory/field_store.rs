use super::{Junction, MemoryOut, Prefetcher, Spooler, map};
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::ds3_video::picture::StoreIn;

/// The coder's field store, in SDRAM. It gives the words that one in block RAM would.
///
/// Reads are fetched ahead, which is safe as a word is read before its place is written. A FIFO
/// covers 68 µs, so this must come first at the memory. Latency: one clock of the coder's.
#[derive(LogicBlock, Default)]
pub(crate) struct SdramStore {
    pub core_clock: Signal<In, Clock>,
    pub port: StoreIn,
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub memory: MemoryOut,
    reader: Prefetcher,
    writer: Spooler,
    junction: Junction,
    rewinding: Synchroniser<Bit>,
    head: DFF<Bits<16>>,
    tail: DFF<Bits<16>>,
    word: DFF<Bits<24>>,
    start: Const<21, { map::FIELD_STORE as u64 }>,
}

impl Logic for SdramStore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, tail);
        dff_setup!(self, core_clock, word);
        clock!(self, clock, reader, writer, junction, rewinding);
        self.writer.core_clock.next = self.core_clock.val();
        self.writer.words.valid.next = self.port.write.valid.val();
        self.writer.words.data.next = bit_cast::<32, 24>(self.port.write.data.val());
        self.reader.core_clock.next = self.core_clock.val();
        // What was fetched past the end of the field is thrown away.
        self.reader.words.ready.next = self.port.read.val() || self.port.rewind.val();
        if self.port.read.val() {
            self.word.d.next = self.reader.words.data.val().get_bits::<24>(0);
        }
        self.port.data.next = self.word.q.val();

        self.rewinding.level.next = self.port.rewind.val();
        self.writer.tick.next = self.tick.val();
        self.writer.clear.next = false;
        self.writer.has_room.next = true;
        self.writer.address.next = self.start.val() | bit_cast::<21, 16>(self.head.q.val());
        self.reader.address.next = self.start.val() | bit_cast::<21, 16>(self.tail.q.val());
        if self.rewinding.synced.val() {
            self.reader.available.next = 0.into();
            self.head.d.next = 0.into();
            self.tail.d.next = 0.into();
        } else {
            self.reader.available.next = 64.into();
            if self.writer.step.val() {
                self.head.d.next = self.head.q.val() + 1;
            }
            if self.reader.step.val() {
                self.tail.d.next = self.tail.q.val() + 1;
            }
        }
        MemoryOut::join(&mut self.reader.memory, &mut self.junction.first);
        MemoryOut::join(&mut self.writer.memory, &mut self.junction.second);
        MemoryOut::link(&mut self.memory, &mut self.junction.memory);
    }
}
