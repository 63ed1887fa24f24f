use super::{MULTIFRAME_WORD, MultiframeBit};
use crate::prelude::*;

/// Counts frames, and aligns the count to bit 1 of the service channel. Latency: a clock.
///
/// One right word gains the alignment, and three wrong in a row lose it. The numbers of the
/// multiframe and of the channel are believed when two multiframes agree.
#[derive(LogicBlock, Default)]
pub(super) struct Multiframe {
    pub clock: Signal<In, Clock>,
    /// A frame alignment has been found, in an even frame.
    pub start: Signal<In, Bit>,
    /// The multiframe has gone. This makes it `overdue`.
    pub stop: Signal<In, Bit>,
    /// `data` is bit 1.
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub frame_ends: Signal<In, Bit>,
    /// The multiframe, counted upwards, and the frame in it.
    pub frame: Signal<Out, Bits<8>>,
    pub aligned: Signal<Out, Bit>,
    /// This bit changes `aligned`. Combinational.
    pub changes: Signal<Out, Bit>,
    /// This bit ends a wrong word. Combinational.
    pub wrong: Signal<Out, Bit>,
    /// 16 sub-multiframes have brought no alignment.
    pub overdue: Signal<Out, Bit>,
    pub channel_number: Signal<Out, Bits<3>>,
    pub tea: Signal<Out, Bit>,
    word: Const<12, MULTIFRAME_WORD>,
    m: MultiframeBit,
    count: DFF<Bits<8>>,
    recent: DFF<Bits<15>>,
    in_lock: DFF<Bit>,
    wrong_words: DFF<Bits<2>>,
    waited: DFF<Bits<5>>,
    has_last: DFF<Bit>,
    last_number: DFF<Bits<4>>,
    last_channel: DFF<Bits<3>>,
    channel: DFF<Bits<3>>,
    alarm: DFF<Bit>,
    history: Signal<Local, Bits<16>>,
    fits: Signal<Local, Bit>,
    is_due: Signal<Local, Bit>,
    read_number: Signal<Local, Bits<4>>,
    read_channel: Signal<Local, Bits<3>>,
    expected: Signal<Local, Bits<4>>,
}

impl Logic for Multiframe {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, recent, in_lock, wrong_words, waited);
        dff_setup!(self, clock, has_last, last_number, last_channel, channel);
        dff_setup!(self, clock, alarm);
        self.frame.next = self.count.q.val();
        self.aligned.next = self.in_lock.q.val();
        self.overdue.next = self.waited.q.val().get_bit(4);
        self.channel_number.next = self.channel.q.val();
        self.tea.next = self.alarm.q.val();

        self.history.next = bit_cast::<16, 15>(self.recent.q.val());
        self.history.next = (self.history.val() << 1).replace_bit(0, self.data.val());
        self.fits.next = (self.history.val().get_bits::<12>(0) & 0x555) == self.word.val();
        self.is_due.next = self.enable.val()
            && self.in_lock.q.val()
            && self.count.q.val().get_bits::<4>(0) == self.m.word_ends;
        self.wrong.next = self.is_due.val() && !self.fits.val();
        self.changes.next = self.wrong.val() && self.wrong_words.q.val() == 2;
        if self.enable.val() && !self.in_lock.q.val() {
            self.changes.next = self.count.q.val().get_bit(0) && self.fits.val();
        }
        self.read_number.next = bits::<4>(0)
            .replace_bit(0, self.history.val().get_bit(self.m.n1))
            .replace_bit(1, self.history.val().get_bit(self.m.n2))
            .replace_bit(2, self.history.val().get_bit(self.m.n3))
            .replace_bit(3, self.history.val().get_bit(self.m.n4));
        self.read_number.next = !self.read_number.val() + 1;
        self.read_channel.next = bits::<3>(0)
            .replace_bit(0, self.history.val().get_bit(self.m.l1))
            .replace_bit(1, self.history.val().get_bit(self.m.l2))
            .replace_bit(2, self.history.val().get_bit(self.m.l3));
        self.expected.next = self.last_number.q.val() + 1;

        if self.frame_ends.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        if self.enable.val() {
            self.recent.d.next = self.history.val().get_bits::<15>(0);
            if self.changes.val() {
                self.in_lock.d.next = !self.in_lock.q.val();
                self.count.d.next = (self.count.q.val() & 0xF0) | 11;
                self.wrong_words.d.next = 0.into();
                self.waited.d.next = 0.into();
                self.has_last.d.next = false;
            } else if !self.in_lock.q.val() {
                if self.count.q.val().get_bit(0) {
                    self.waited.d.next = self.waited.q.val() + 1;
                }
            } else if self.wrong.val() {
                self.wrong_words.d.next = self.wrong_words.q.val() + 1;
            } else if self.is_due.val() {
                self.wrong_words.d.next = 0.into();
            } else if self.count.q.val().get_bits::<4>(0) == self.m.last_frame {
                self.has_last.d.next = true;
                self.last_number.d.next = self.read_number.val();
                self.last_channel.d.next = self.read_channel.val();
                self.alarm.d.next = self.history.val().get_bit(self.m.tea);
                if self.has_last.q.val() && self.read_number.val() == self.expected.val() {
                    self.count.d.next = (bit_cast::<8, 4>(self.read_number.val()) << 4) | 15;
                }
                if self.has_last.q.val() && self.read_channel.val() == self.last_channel.q.val() {
                    self.channel.d.next = self.read_channel.val();
                }
            }
        }
        if self.start.val() {
            self.count.d.next = 0.into();
            // The word starts with a 0, so none is seen until all of it has come.
            self.recent.d.next = 0x7FFF.into();
            self.waited.d.next = 0.into();
        }
        if self.stop.val() {
            self.in_lock.d.next = false;
            self.alarm.d.next = false;
            self.waited.d.next = 16.into();
        }
    }
}
