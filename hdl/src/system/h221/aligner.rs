//! Puts the video of two channels back in order, whatever the difference of their delays.

use crate::prelude::*;

/// Eight multiframes: half of what their numbers can tell apart.
const DEPTH: u64 = 8 * 16 * 80;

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
    /// It has the octet at `oldest`, or is going to.
    pub present: Signal<Out, Bit>,
    pub oldest: Signal<Out, Bits<15>>,
    pub level: Signal<Out, Bits<14>>,
    pub nearly_full: Signal<Out, Bit>,
    pub read: Signal<In, Bit>,
    pub word: Signal<Out, Bits<9>>,
    #[default(Ram::with_depth(DEPTH as usize))]
    words: Ram<14, 9>,
    last: Const<14, { DEPTH - 1 }>,
    limit: Const<14, { DEPTH - 16 }>,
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
        self.present.next = self.live.q.val() || self.held.q.val().any();
        self.oldest.next = self.head.q.val();
        self.level.next = self.held.q.val();
        self.nearly_full.next = self.held.q.val() >= self.limit.val();
        self.word.next = self.words.read_data.val();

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
        self.words.read_enable.next = self.read.val();
        self.words.read_address.next = self.read_address.q.val();

        self.remaining.next = self.held.q.val();
        if self.read.val() {
            self.remaining.next = self.held.q.val() - 1;
            self.read_address.d.next = self.read_address.q.val() + 1;
            if self.read_address.q.val() == self.last.val() {
                self.read_address.d.next = 0.into();
            }
            self.head.d.next = self.head.q.val() + 1;
            if self.head.q.val().get_bits::<7>(0) == 79 {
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
            if self.position.val().get_bits::<7>(0) == 79 {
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
    pub present: [Signal<In, Bit>; 2],
    pub oldest: [Signal<In, Bits<15>>; 2],
    pub level: [Signal<In, Bits<14>>; 2],
    pub nearly_full: [Signal<In, Bit>; 2],
    pub word: [Signal<In, Bits<9>>; 2],
    pub read: [Signal<Out, Bit>; 2],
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
        self.lead.next = self.oldest[1].val() - self.oldest[0].val();
        // A channel whose clock has stopped must not hold up the other for ever.
        if self.nearly_full[0].val() || !self.present[1].val() {
            self.second.next = false;
        } else if self.nearly_full[1].val() || !self.present[0].val() {
            self.second.next = true;
        } else if self.lead.val() == 0 {
            self.second.next = self.crossed.val();
        } else {
            self.second.next = self.lead.val().get_bit(14);
        }
        self.takes.next = self.level[0].val().any();
        if self.second.val() {
            self.takes.next = self.level[1].val().any();
        }
        self.busy.next = self.takes.val() || self.fetching.q.val() || self.video_valid.val();
        self.takes.next = self.takes.val() && !self.fetching.q.val() && !self.video_valid.val();
        self.read[0].next = self.takes.val() && !self.second.val();
        self.read[1].next = self.takes.val() && self.second.val();

        self.fetching.d.next = self.takes.val();
        self.fetched_second.d.next = self.second.val();
        self.shifter.d.next = self.shifter.q.val() >> 1;
        if self.fetching.q.val() {
            self.shifter.d.next = self.word[0].val();
            if self.fetched_second.q.val() {
                self.shifter.d.next = self.word[1].val();
            }
        }
    }
}
