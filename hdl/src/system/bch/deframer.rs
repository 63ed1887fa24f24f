use super::{ALIGNMENT, FrameBit, corrector::Corrector, s_bit};
use crate::common::DelayLine;
use crate::prelude::*;

/// BCH(511,493) deframer for H.261 video (ITU-T H.261, 5.4), which corrects two errors a frame.
///
/// It tests all 512 alignments at once, and locks after three right words of eight S bits:
/// within 32 frames, from any bit. Three wrong words in a row lose the lock. Fill frames give
/// no video. A frame with more than two errors is passed on, and half of those are detected.
///
/// Latency: 512 enables and a clock.
#[derive(LogicBlock, SmartDefault)]
pub struct BchDeframer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// A bit of the framed video.
    pub data: Signal<In, Bit>,
    /// A corrected bit of video. Holds until the next `enable`.
    pub video: Signal<Out, Bit>,
    /// High for a clock with each bit of video.
    pub video_valid: Signal<Out, Bit>,
    /// The BCH frame has been found.
    pub locked: Signal<Out, Bit>,
    /// High for a clock for each bit that is corrected, in any part of a code word.
    pub corrected: Signal<Out, Bit>,
    /// High for a clock after a frame whose errors could not be corrected.
    pub uncorrectable: Signal<Out, Bit>,
    /// High for a clock for each wrong S bit.
    pub framing_error: Signal<Out, Bit>,
    corrector: Corrector,
    /// For each of 512 places, its last 23 bits, with the newest in bit 0. So it is the delay too.
    columns: DelayLine<9, 23, 512>,
    #[default(Rom::new(s_bit))]
    alignment: Rom<3, Bit>,
    three_words: Const<24, { ALIGNMENT * 0x01_0101 }>,
    place: FrameBit,
    index: DFF<Bits<9>>,
    frame: DFF<Bits<3>>,
    in_lock: DFF<Bit>,
    /// A whole frame has arrived since the lock.
    primed: DFF<Bit>,
    word_wrong: DFF<Bit>,
    wrong_words: DFF<Bits<2>>,
    coded: DFF<Bit>,
    decoded: DFF<Bit>,
    ready: DFF<Bit>,
    mended: DFF<Bit>,
    failed: DFF<Bit>,
    s_wrong: DFF<Bit>,
    history: Signal<Local, Bits<24>>,
    found: Signal<Local, Bit>,
    right_bit: Signal<Local, Bit>,
    differs: Signal<Local, Bit>,
}

impl Logic for BchDeframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, index, frame, in_lock, primed, word_wrong);
        dff_setup!(self, clock, wrong_words, coded, decoded, ready, mended);
        dff_setup!(self, clock, failed, s_wrong);
        clock!(self, clock, corrector, columns);
        self.video.next = self.decoded.q.val();
        self.video_valid.next = self.ready.q.val();
        self.locked.next = self.in_lock.q.val();
        self.corrected.next = self.mended.q.val();
        self.uncorrectable.next = self.failed.q.val();
        self.framing_error.next = self.s_wrong.q.val();

        self.history.next = bit_cast::<24, 23>(self.columns.delayed.val());
        self.history.next = (self.history.val() << 1).replace_bit(0, self.data.val());
        self.columns.enable.next = self.enable.val();
        self.columns.data.next = self.history.val().get_bits::<23>(0);
        self.found.next = !self.in_lock.q.val() && self.history.val() == self.three_words.val();

        self.corrector.enable.next = self.enable.val();
        self.corrector.between.next = self.index.q.val() == self.place.s_bit;
        self.corrector.data.next = self.data.val();
        self.right_bit.next = self.history.val().get_bit(1) ^ self.corrector.wrong.val();
        self.alignment.address.next = self.frame.q.val();
        self.differs.next = self.data.val() != self.alignment.data.val();

        self.ready.d.next = false;
        self.mended.d.next = false;
        self.failed.d.next = false;
        self.s_wrong.d.next = false;
        if self.enable.val() {
            if self.found.val() {
                self.in_lock.d.next = true;
                self.index.d.next = self.place.fill_indicator;
            } else if self.in_lock.q.val() {
                self.index.d.next = self.index.q.val() + 1;
                if self.index.q.val() == self.place.s_bit {
                    self.failed.d.next = self.primed.q.val() && self.corrector.unsolved.val();
                    self.primed.d.next = true;
                    self.s_wrong.d.next = self.differs.val();
                    self.word_wrong.d.next = self.word_wrong.q.val() | self.differs.val();
                    self.frame.d.next = self.frame.q.val() + 1;
                    if self.frame.q.val().all() {
                        self.word_wrong.d.next = false;
                        self.wrong_words.d.next = 0.into();
                        if self.word_wrong.q.val() || self.differs.val() {
                            if self.wrong_words.q.val() == 2 {
                                self.in_lock.d.next = false;
                                self.primed.d.next = false;
                                self.index.d.next = 0.into();
                            } else {
                                self.wrong_words.d.next = self.wrong_words.q.val() + 1;
                            }
                        }
                    }
                } else if self.primed.q.val() {
                    self.mended.d.next = self.corrector.wrong.val();
                    self.decoded.d.next = self.right_bit.val();
                    if self.index.q.val() == self.place.fill_indicator {
                        self.coded.d.next = self.right_bit.val();
                    } else {
                        self.ready.d.next =
                            self.coded.q.val() && self.index.q.val() < self.place.parity;
                    }
                }
            }
        }
    }
}
