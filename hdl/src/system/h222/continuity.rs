//! Each PID's `continuity_counter` (H.222.0 2.4.3.3).

use super::scheduler::Packet;
use crate::prelude::*;

/// Numbers the packets that are sent. Latency: `counter` is ready a clock after `count`.
#[derive(LogicBlock, Default)]
pub(super) struct ContinuityCounters {
    pub clock: Signal<In, Clock>,
    pub count: Signal<In, Bit>,
    pub packet: Signal<In, Packet>,
    pub counter: Signal<Out, Bits<4>>,
    /// Those of video, sound, control, data, the PAT and the PMT, lowest first.
    counters: DFF<Bits<24>>,
    given: DFF<Bits<4>>,
    offset: Signal<Local, Bits<5>>,
    from_offset: Signal<Local, Bits<24>>,
    next_counter: Signal<Local, Bits<4>>,
}

impl Logic for ContinuityCounters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counters, given);
        self.counter.next = self.given.q.val();
        match self.packet.val() {
            Packet::Video => self.offset.next = 0.into(),
            Packet::Control => self.offset.next = 8.into(),
            Packet::Data => self.offset.next = 12.into(),
            Packet::Pat => self.offset.next = 16.into(),
            Packet::Pmt => self.offset.next = 20.into(),
            _ => self.offset.next = 4.into(),
        }
        self.from_offset.next = self.counters.q.val() >> self.offset.val();
        self.next_counter.next = self.from_offset.val().get_bits::<4>(0) + 1;
        if self.count.val() {
            self.given.d.next = self.from_offset.val().get_bits::<4>(0);
            if self.packet.val() == Packet::PcrOnly {
                // With no payload, it repeats the count of the packet before.
                self.given.d.next = self.from_offset.val().get_bits::<4>(0) - 1;
            } else if self.packet.val() != Packet::Null {
                self.counters.d.next = (self.counters.q.val()
                    & !(bits::<24>(15) << self.offset.val()))
                    | (bit_cast::<24, 4>(self.next_counter.val()) << self.offset.val());
            }
        }
    }
}

/// Tells a gap, or a packet that is sent twice, from those that arrive. Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct ContinuityCheck {
    pub clock: Signal<In, Clock>,
    /// Takes the packet that the next four describe.
    pub check: Signal<In, Bit>,
    /// One-hot.
    pub owner: Signal<In, Bits<6>>,
    pub counter: Signal<In, Bits<4>>,
    pub discontinuous: Signal<In, Bit>,
    pub unit_start: Signal<In, Bit>,
    pub is_duplicate: Signal<Out, Bit>,
    pub is_gap: Signal<Out, Bit>,
    /// Each owner's last counter, whether there has been one, and whether it was a duplicate.
    counters: [DFF<Bits<4>>; 6],
    counted: DFF<Bits<6>>,
    doubled: DFF<Bits<6>>,
    /// Whether it started a unit. Where two streams are joined, only the counter may be the same.
    started: DFF<Bits<6>>,
    last_counter: Signal<Local, Bits<4>>,
    next_counter: Signal<Local, Bits<4>>,
    is_checked: Signal<Local, Bit>,
}

impl Logic for ContinuityCheck {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counted, doubled, started);
        self.last_counter.next = 0.into();
        for i in 0..6 {
            self.counters[i].clock.next = self.clock.val();
            self.counters[i].d.next = self.counters[i].q.val();
            if self.owner.val().get_bit(i) {
                self.last_counter.next = self.counters[i].q.val();
            }
        }
        self.next_counter.next = self.last_counter.val() + 1;
        self.is_checked.next =
            (self.counted.q.val() & self.owner.val()).any() && !self.discontinuous.val();
        self.is_duplicate.next = self.is_checked.val()
            && self.counter.val() == self.last_counter.val()
            && !(self.unit_start.val() ^ (self.started.q.val() & self.owner.val()).any())
            && !(self.doubled.q.val() & self.owner.val()).any();
        self.is_gap.next = self.is_checked.val() && self.counter.val() != self.next_counter.val();
        if self.check.val() {
            if self.is_duplicate.val() {
                self.doubled.d.next = self.doubled.q.val() | self.owner.val();
            } else {
                self.counted.d.next = self.counted.q.val() | self.owner.val();
                self.doubled.d.next = self.doubled.q.val() & !self.owner.val();
                self.started.d.next = self.started.q.val() & !self.owner.val();
                if self.unit_start.val() {
                    self.started.d.next = self.started.q.val() | self.owner.val();
                }
                for i in 0..6 {
                    if self.owner.val().get_bit(i) {
                        self.counters[i].d.next = self.counter.val();
                    }
                }
            }
        }
    }
}
