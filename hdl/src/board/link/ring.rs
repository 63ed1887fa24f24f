//! Ring buffers of `2^ADDRESS` bytes between the link and a core on another clock.
//!
//! A stream's bytes are numbered from 0, modulo 65,536, and requests name those
//! numbers, so any request can be repeated. The core never looks at a ring's level:
//! `can_run` stops its clock in good time.

use super::{RingOut, WritesIn};
use crate::common::DualClockRam;
use crate::common::crossing::CountCrossing;
use crate::prelude::*;
use videotrunk_registers::protocol::RING_MARGIN;

/// From the link to a core. A write counts only if it starts at `head`, fits, and
/// is committed. Latency: `data` changes a core clock after `read`.
#[derive(LogicBlock, SmartDefault)]
pub struct InputRing<const ADDRESS: usize> {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    /// The request is for this ring.
    pub selected: Signal<In, Bit>,
    pub writes: WritesIn,
    pub head: Signal<Out, Bits<16>>,
    pub tail: Signal<Out, Bits<16>>,
    pub can_run: Signal<Out, Bit>,
    pub core_clock: Signal<In, Clock>,
    pub core_reset: Signal<In, Bit>,
    pub bytes: RingOut,
    memory: DualClockRam<ADDRESS, 8>,
    committed: DFF<Bits<16>>,
    accepting: DFF<Bit>,
    enough: DFF<Bit>,
    taken: DFF<Bits<16>>,
    crossing: CountCrossing<16>,
    filled: Signal<Local, Bits<16>>,
    level: Signal<Local, Bits<16>>,
    #[default(Constant::new((1 << ADDRESS).into()))]
    size: Constant<Bits<16>>,
    margin: Const<16, { RING_MARGIN as u64 }>,
}

impl<const ADDRESS: usize> Logic for InputRing<ADDRESS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, committed, accepting, enough);
        dff_setup!(self, core_clock, taken);
        clock!(self, clock, memory, crossing);
        self.head.next = self.committed.q.val();
        self.tail.next = self.crossing.crossed.val();
        self.can_run.next = self.enough.q.val();
        self.level.next = self.committed.q.val() - self.crossing.crossed.val();
        self.enough.d.next = self.level.val() >= self.margin.val();

        self.filled.next = self.writes.offset.val() - self.crossing.crossed.val();
        self.memory.write_enable.next = self.writes.valid.val()
            && self.accepting.q.val()
            && self.filled.val() < self.size.val();
        self.memory.write_address.next = self.writes.offset.val().get_bits::<ADDRESS>(0);
        self.memory.write_data.next = self.writes.data.val();
        if self.clear.val() {
            self.committed.d.next = 0.into();
            self.accepting.d.next = false;
        } else if self.writes.start.val() {
            self.accepting.d.next =
                self.selected.val() && self.writes.offset.val() == self.committed.q.val();
        } else if self.accepting.q.val() {
            if self.writes.valid.val() && self.filled.val() >= self.size.val() {
                self.accepting.d.next = false;
            } else if self.writes.commit.val() {
                self.committed.d.next = self.writes.offset.val();
            }
        }

        self.crossing.source_clock.next = self.core_clock.val();
        self.crossing.count.next = self.taken.q.val();
        self.memory.read_clock.next = self.core_clock.val();
        self.memory.read_enable.next = self.bytes.read.val();
        self.memory.read_address.next = self.taken.q.val().get_bits::<ADDRESS>(0);
        self.bytes.data.next = self.memory.read_data.val();
        if self.core_reset.val() {
            self.taken.d.next = 0.into();
        } else if self.bytes.read.val() {
            self.taken.d.next = self.taken.q.val() + 1;
        }
    }
}

/// From a core to the link. A byte stays until `tail` passes it. Latency: `fetched`
/// changes a clock after `fetch`.
#[derive(LogicBlock, SmartDefault)]
pub struct OutputRing<const ADDRESS: usize> {
    pub clock: Signal<In, Clock>,
    /// The request is for this ring.
    pub selected: Signal<In, Bit>,
    pub fetch: FlowIn<Bits<16>>,
    pub fetched: Signal<Out, Bits<8>>,
    pub head: Signal<Out, Bits<16>>,
    pub tail: Signal<In, Bits<16>>,
    pub can_run: Signal<Out, Bit>,
    pub core_clock: Signal<In, Clock>,
    pub core_reset: Signal<In, Bit>,
    pub bytes: FlowIn<Bits<8>>,
    memory: DualClockRam<ADDRESS, 8>,
    has_room: DFF<Bit>,
    written: DFF<Bits<16>>,
    crossing: CountCrossing<16>,
    level: Signal<Local, Bits<16>>,
    #[default(Constant::new(((1 << ADDRESS) - u64::from(RING_MARGIN)).into()))]
    limit: Constant<Bits<16>>,
}

impl<const ADDRESS: usize> Logic for OutputRing<ADDRESS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_room);
        dff_setup!(self, core_clock, written);
        clock!(self, core_clock, memory);
        clock!(self, clock, crossing);
        self.head.next = self.crossing.crossed.val();
        self.can_run.next = self.has_room.q.val();
        self.level.next = self.crossing.crossed.val() - self.tail.val();
        self.has_room.d.next = self.level.val() < self.limit.val();
        self.memory.read_clock.next = self.clock.val();
        self.memory.read_enable.next = self.fetch.valid.val() && self.selected.val();
        self.memory.read_address.next = self.fetch.data.val().get_bits::<ADDRESS>(0);
        self.fetched.next = self.memory.read_data.val();

        self.crossing.source_clock.next = self.core_clock.val();
        self.crossing.count.next = self.written.q.val();
        self.memory.write_enable.next = self.bytes.valid.val();
        self.memory.write_address.next = self.written.q.val().get_bits::<ADDRESS>(0);
        self.memory.write_data.next = self.bytes.data.val();
        if self.core_reset.val() {
            self.written.d.next = 0.into();
        } else if self.bytes.valid.val() {
            self.written.d.next = self.written.q.val() + 1;
        }
    }
}
