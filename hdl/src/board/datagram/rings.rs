//! Ring buffers in SDRAM, between the network and a core on another clock.
//!
//! A stream's words are numbered from 0, modulo 2^32, and requests name those numbers, so any
//! request can be repeated.

use super::request::RequestIn;
use crate::board::memory::{Junction, MemoryOut, Prefetcher, Requester, Spooler};
use crate::prelude::*;
use videotrunk_registers::datagram::RING_WORDS;

/// From the network to a core. A `PUT` counts only if it starts at `head`, and fits. Latency: about
/// 50 clocks.
#[derive(LogicBlock, Default)]
pub(super) struct Inlet {
    pub clock: Signal<In, Clock>,
    /// Where it is in the memory, and its size less one.
    pub start: Signal<In, Bits<21>>,
    pub mask: Signal<In, Bits<19>>,
    pub clear: Signal<In, Bit>,
    pub request: RequestIn,
    /// The request is a `PUT` of the owner's. It is then `busy` until it has taken the words.
    pub put: Signal<In, Bit>,
    pub leaves_gap: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    pub take: Signal<Out, Bit>,
    pub head: Signal<Out, Bits<32>>,
    pub tail: Signal<Out, Bits<32>>,
    /// The words in the ring, and those in the FIFO after it.
    pub level: Signal<Out, Bits<20>>,
    pub fifo_level: Signal<Out, Bits<9>>,
    pub memory: MemoryOut,
    pub core_clock: Signal<In, Clock>,
    pub words: StreamOut<Bits<32>>,
    writer: Requester,
    reader: Prefetcher,
    junction: Junction,
    written: DFF<Bits<32>>,
    read: DFF<Bits<32>>,
    held: DFF<Bits<20>>,
    /// How far the request starts past `head`.
    lead: DFF<Bits<32>>,
    would_hold: DFF<Bits<20>>,
    is_next: DFF<Bit>,
    writing: DFF<Bit>,
    word: DFF<Bits<32>>,
}

impl Logic for Inlet {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, read, held, lead, would_hold, is_next);
        dff_setup!(self, clock, writing, word);
        clock!(self, clock, writer, reader, junction);
        self.head.next = self.written.q.val();
        self.tail.next = self.read.q.val();
        self.level.next = self.held.q.val();
        self.busy.next = self.writing.q.val();
        self.held.d.next =
            self.written.q.val().get_bits::<20>(0) - self.read.q.val().get_bits::<20>(0);
        self.lead.d.next = self.request.offset.val() - self.written.q.val();
        self.would_hold.d.next =
            self.held.q.val() + bit_cast::<20, 9>(self.request.words_left.val());
        self.is_next.d.next = !self.lead.q.val().any()
            && self.would_hold.q.val() <= bit_cast::<20, 19>(self.mask.val())
            && !self.clear.val();
        // One that starts before the head is a copy.
        self.leaves_gap.next = !self.is_next.q.val() && !self.lead.q.val().get_bit(31);

        self.writing.d.next = self.request.words_left.val().any()
            && (self.writing.q.val() || (self.put.val() && self.is_next.q.val()));
        self.writer.words.next = 0.into();
        if self.writing.q.val() {
            self.writer.words.next = bit_cast::<20, 9>(self.request.words_left.val());
        }
        self.writer.writes.next = true;
        self.writer.address.next = self.start.val()
            | bit_cast::<21, 19>(self.written.q.val().get_bits::<19>(0) & self.mask.val());
        self.writer.write_data.next = self.word.q.val();
        self.take.next = self.writer.step.val();
        if self.writer.step.val() {
            self.word.d.next = self.request.data.val();
            self.written.d.next = self.written.q.val() + 1;
        }

        self.reader.available.next = self.held.q.val();
        self.reader.address.next = self.start.val()
            | bit_cast::<21, 19>(self.read.q.val().get_bits::<19>(0) & self.mask.val());
        if self.reader.step.val() {
            self.read.d.next = self.read.q.val() + 1;
        }
        if self.clear.val() {
            self.written.d.next = 0.into();
            self.read.d.next = 0.into();
        }
        self.fifo_level.next = self.reader.level.val();
        self.reader.core_clock.next = self.core_clock.val();
        StreamOut::<Bits<32>>::link(&mut self.words, &mut self.reader.words);
        MemoryOut::join(&mut self.reader.memory, &mut self.junction.first);
        MemoryOut::join(&mut self.writer.memory, &mut self.junction.second);
        MemoryOut::link(&mut self.memory, &mut self.junction.memory);
    }
}

/// From a core to the network. A word stays until a `GET` acknowledges it. Latency: up to 31 µs.
#[derive(LogicBlock, Default)]
pub(super) struct Outlet {
    pub core_clock: Signal<In, Clock>,
    pub words: FlowIn<Bits<32>>,
    pub core_level: Signal<Out, Bits<9>>,
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// Where it is in the memory.
    pub start: Signal<In, Bits<21>>,
    pub clear: Signal<In, Bit>,
    pub request: RequestIn,
    /// The request is a `GET` of the owner's.
    pub get: Signal<In, Bit>,
    /// The words that it asks for and the ring has.
    pub granted: Signal<Out, Bits<12>>,
    pub head: Signal<Out, Bits<32>>,
    /// The words in the ring, and those in the FIFO before it.
    pub level: Signal<Out, Bits<20>>,
    pub fifo_level: Signal<Out, Bits<9>>,
    pub memory: MemoryOut,
    writer: Spooler,
    written: DFF<Bits<32>>,
    tail: DFF<Bits<32>>,
    held: DFF<Bits<20>>,
    has_room: DFF<Bit>,
    /// The words from the request's offset to the head, and those that it acknowledges.
    available: DFF<Bits<32>>,
    released: DFF<Bits<32>>,
    is_in_ring: DFF<Bit>,
    words_granted: DFF<Bits<12>>,
    /// It leaves room for two bursts, as the level is known late.
    most_held: Const<20, { RING_WORDS as u64 - 128 }>,
}

impl Logic for Outlet {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, tail, held, has_room, available);
        dff_setup!(self, clock, released, is_in_ring, words_granted);
        clock!(self, clock, writer);
        self.head.next = self.written.q.val();
        self.level.next = self.held.q.val();
        self.held.d.next =
            self.written.q.val().get_bits::<20>(0) - self.tail.q.val().get_bits::<20>(0);
        self.has_room.d.next = self.held.q.val() < self.most_held.val();

        self.available.d.next = self.written.q.val() - self.request.offset.val();
        self.granted.next = self.words_granted.q.val();
        self.words_granted.d.next = self.request.value.val().get_bits::<12>(0);
        if self.available.q.val().get_bits::<13>(19) != 0 {
            self.words_granted.d.next = 0.into();
        } else if self.available.q.val().get_bits::<7>(12) == 0
            && self.available.q.val().get_bits::<12>(0) < self.request.value.val().get_bits::<12>(0)
        {
            self.words_granted.d.next = self.available.q.val().get_bits::<12>(0);
        }
        self.released.d.next = self.request.acknowledged.val() - self.tail.q.val();
        self.is_in_ring.d.next = self.released.q.val().get_bits::<12>(20) == 0
            && self.released.q.val().get_bits::<20>(0) <= self.held.q.val();
        if self.get.val() && self.is_in_ring.q.val() {
            self.tail.d.next = self.request.acknowledged.val();
        }

        self.writer.core_clock.next = self.core_clock.val();
        FlowIn::<Bits<32>>::link(&mut self.words, &mut self.writer.words);
        self.core_level.next = self.writer.core_level.val();
        self.writer.tick.next = self.tick.val();
        self.writer.clear.next = self.clear.val();
        self.writer.has_room.next = self.has_room.q.val();
        self.writer.address.next =
            self.start.val() | bit_cast::<21, 19>(self.written.q.val().get_bits::<19>(0));
        self.fifo_level.next = self.writer.level.val();
        MemoryOut::link(&mut self.memory, &mut self.writer.memory);
        if self.clear.val() {
            self.written.d.next = 0.into();
            self.tail.d.next = 0.into();
        } else if self.writer.step.val() {
            self.written.d.next = self.written.q.val() + 1;
        }
    }
}
