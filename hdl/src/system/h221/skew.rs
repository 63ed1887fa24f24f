//! Puts the video of two channels back in order, whatever the difference of their delays.

use super::Frame;
use crate::prelude::*;

/// Eight multiframes: half of what their numbers can tell apart.
const DEPTH: u64 = 8 * 16 * 80;

interface! {
    /// A lane's queue of octets.
    pub(super) struct LaneOut joins LaneIn {
        /// It has the octet at `oldest`, or is going to.
        present: Signal<Out, Bit>,
        oldest: Signal<Out, Bits<15>>,
        level: Signal<Out, Bits<14>>,
        nearly_full: Signal<Out, Bit>,
        read: Signal<In, Bit>,
        word: Signal<Out, Bits<9>>,
    }
}

/// Queues one channel's video, an octet to a word, and knows the position of the oldest.
///
/// A word holds the octet's video from bit 0 up, under a 1. Latency: a clock from `read`.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Lane {
    pub clock: Signal<In, Clock>,
    pub video_valid: Signal<In, Bit>,
    pub video: Signal<In, Bit>,
    /// These three are the deframer's.
    pub octet_ends: Signal<In, Bit>,
    pub position: Signal<In, Bits<15>>,
    pub aligned: Signal<In, Bit>,
    pub queue: LaneOut,
    #[default(Ram::with_depth(DEPTH as usize))]
    words: Ram<14, 9>,
    last: Const<14, { DEPTH - 1 }>,
    limit: Const<14, { DEPTH - 16 }>,
    at: Frame,
    gathered: DFF<Bits<9>>,
    /// The place of the next bit of video, less one.
    below: DFF<Bits<9>>,
    live: DFF<Bit>,
    head: DFF<Bits<15>>,
    tail: DFF<Bits<15>>,
    read_address: DFF<Bits<14>>,
    write_address: DFF<Bits<14>>,
    held: DFF<Bits<14>>,
    marker: Signal<Local, Bits<9>>,
    with_this: Signal<Local, Bits<9>>,
    remaining: Signal<Local, Bits<14>>,
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, gathered, below, live, head, tail, read_address);
        dff_setup!(self, clock, write_address, held);
        clock!(self, clock, words);
        self.queue.present.next = self.live.q.val() || self.held.q.val().any();
        self.queue.oldest.next = self.head.q.val();
        self.queue.level.next = self.held.q.val();
        self.queue.nearly_full.next = self.held.q.val() >= self.limit.val();
        self.queue.word.next = self.words.read_data.val();

        self.marker.next = self.below.q.val() + 1;
        self.with_this.next = self.gathered.q.val();
        if self.video_valid.val() {
            if self.video.val() {
                self.with_this.next = self.gathered.q.val() | self.marker.val();
            }
            self.gathered.d.next = self.with_this.val();
            self.below.d.next = self.below.q.val() | self.marker.val();
            self.marker.next = self.marker.val() << 1;
        }
        self.words.write_enable.next = self.octet_ends.val();
        self.words.write_address.next = self.write_address.q.val();
        self.words.write_data.next = self.with_this.val() | self.marker.val();
        self.words.read_enable.next = self.queue.read.val();
        self.words.read_address.next = self.read_address.q.val();

        self.remaining.next = self.held.q.val();
        if self.queue.read.val() {
            self.remaining.next = self.held.q.val() - 1;
            self.read_address.d.next = self.read_address.q.val() + 1;
            if self.read_address.q.val() == self.last.val() {
                self.read_address.d.next = 0.into();
            }
            self.head.d.next = self.head.q.val() + 1;
            if self.head.q.val().get_bits::<7>(0) == self.at.last_row {
                self.head.d.next = self.head.q.val() + 49;
            }
        }
        self.held.d.next = self.remaining.val();
        if self.octet_ends.val() {
            self.gathered.d.next = 0.into();
            self.below.d.next = 0.into();
            self.live.d.next = self.aligned.val();
            self.held.d.next = self.remaining.val() + 1;
            self.write_address.d.next = self.write_address.q.val() + 1;
            if self.write_address.q.val() == self.last.val() {
                self.write_address.d.next = 0.into();
            }
            self.tail.d.next = self.position.val() + 1;
            if self.position.val().get_bits::<7>(0) == self.at.last_row {
                self.tail.d.next = self.position.val() + 49;
            }
            // After a break, the positions of the words that wait are no longer known.
            if self.position.val() != self.tail.q.val() || self.held.q.val() == self.last.val() {
                self.head.d.next = self.position.val();
                self.read_address.d.next = self.write_address.q.val();
                self.held.d.next = 1.into();
            }
        }
    }
}

/// Merges two lanes by position: it takes the oldest octet of those present, or waits for it.
///
/// Latency: three clocks. An octet takes two clocks, and one for each bit of video.
#[derive(LogicBlock, Default)]
pub(super) struct Merger {
    pub clock: Signal<In, Clock>,
    /// Lane 1 has the call's first channel.
    pub crossed: Signal<In, Bit>,
    pub lanes: [LaneIn; 2],
    pub video_valid: Signal<Out, Bit>,
    pub video: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    fetching: DFF<Bit>,
    fetched_second: DFF<Bit>,
    shifter: DFF<Bits<9>>,
    lead: Signal<Local, Bits<15>>,
    second: Signal<Local, Bit>,
    takes: Signal<Local, Bit>,
}

impl Logic for Merger {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fetching, fetched_second, shifter);
        self.video_valid.next = self.shifter.q.val() > 1;
        self.video.next = self.shifter.q.val().get_bit(0);
        self.lead.next = self.lanes[1].oldest.val() - self.lanes[0].oldest.val();
        // A channel whose clock has stopped must not hold up the other for ever.
        if self.lanes[0].nearly_full.val() || !self.lanes[1].present.val() {
            self.second.next = false;
        } else if self.lanes[1].nearly_full.val() || !self.lanes[0].present.val() {
            self.second.next = true;
        } else if self.lead.val() == 0 {
            self.second.next = self.crossed.val();
        } else {
            self.second.next = self.lead.val().get_bit(14);
        }
        self.takes.next = self.lanes[0].level.val().any();
        if self.second.val() {
            self.takes.next = self.lanes[1].level.val().any();
        }
        self.busy.next = self.takes.val() || self.fetching.q.val() || self.video_valid.val();
        self.takes.next = self.takes.val() && !self.fetching.q.val() && !self.video_valid.val();
        self.lanes[0].read.next = self.takes.val() && !self.second.val();
        self.lanes[1].read.next = self.takes.val() && self.second.val();

        self.fetching.d.next = self.takes.val();
        self.fetched_second.d.next = self.second.val();
        self.shifter.d.next = self.shifter.q.val() >> 1;
        if self.fetching.q.val() {
            self.shifter.d.next = self.lanes[0].word.val();
            if self.fetched_second.q.val() {
                self.shifter.d.next = self.lanes[1].word.val();
            }
        }
    }
}
