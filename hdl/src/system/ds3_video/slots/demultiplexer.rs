use super::SlotFormat;
use super::flag::FlagDecoder;
use crate::prelude::*;
use crate::system::ds3_video::picture::Ntsc;
use crate::system::ds3_video::picture::run_starts;
use crate::system::ds3_video::sound::WORDS_PER_SLOT;
use crate::system::ds3_video::streams::{Ds1Out, SecondChannelOut, SlotsOut};
use std::ops::RangeInclusive;

/// The slots whose DS1 words are marked. With the default lip-sync delay, the sound
/// that goes with a frame's first pel is sent in slot 257, and a multiframe lasts
/// 47 slots. So the first multiframe to start after slot 234 is the nearest to it.
const MARKED_SLOTS: RangeInclusive<u64> = 234..=400;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Hunt,
    Flag,
    Sound,
    Video,
}

/// Finds the time slots, and sorts their words (sections 6.1 and 6.6).
///
/// DS1 words can imitate a flag, so once in lock it looks only where the next flag
/// is due, and takes the nearest code there. A flag more than two bits from every
/// code is a miss. Three good flags confirm a lock, and four misses in a row end
/// it. Words must be at least seven clocks apart. Latency: five clocks.
#[derive(LogicBlock, SmartDefault)]
pub struct SlotDemultiplexer {
    pub clock: Signal<In, Clock>,
    /// The DS3 is in frame, so a search is worth starting.
    pub in_frame: Signal<In, Bit>,
    /// The second channel in bit 0, and the first channel's word above it.
    pub lanes: FlowIn<Bits<7>>,
    pub video: SlotsOut,
    /// These two go with `video.start`.
    pub slot_format: Signal<Out, SlotFormat>,
    pub flag_errored: Signal<Out, Bit>,
    pub locked: Signal<Out, Bit>,
    pub line: Signal<Out, Bits<10>>,
    pub sound: Ds1Out<Bits<6>>,
    pub second: SecondChannelOut,

    newest: DFF<Bits<7>>,
    flags: FlagDecoder,
    sorting: DFF<Bit>,
    part: DFF<Part>,
    /// The position of the next video word, or the count of flag or sound words.
    count: DFF<Bits<9>>,
    confirmations: DFF<Bits<2>>,
    misses: DFF<Bits<2>>,
    numbered: DFF<Bit>,
    slot: DFF<Bits<10>>,
    good: DFF<Bit>,
    started: DFF<Bit>,
    first_word: DFF<Bit>,
    within_vote: Signal<Local, Bit>,
    #[default(run_starts())]
    run_slot: Rom<10, Bit>,
    #[default(Rom::within(&[MARKED_SLOTS]))]
    marked_slot: Rom<10, Bit>,
    ntsc: Ntsc,
    last_sound_word: Const<9, { WORDS_PER_SLOT - 1 }>,
}

impl Logic for SlotDemultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, newest, sorting, part, count, confirmations);
        dff_setup!(self, clock, misses, numbered, slot, good, started);
        dff_setup!(self, clock, first_word);
        clock!(self, clock, flags);
        self.run_slot.address.next = self.slot.q.val();
        self.marked_slot.address.next = self.slot.q.val();
        self.video.start.next = self.started.q.val();
        self.slot_format.next = self.flags.nearest.val();
        self.video.flag_good.next = self.good.q.val();
        self.flag_errored.next = self.flags.errors.val().any();
        self.video.frame_start.next = self.numbered.q.val() && self.slot.q.val() == 1;
        self.locked.next = self.confirmations.q.val().all();
        self.video.framed.next = self.numbered.q.val();
        self.line.next = self.slot.q.val();
        self.video.data.next = self.newest.q.val().get_bits::<6>(1);
        self.video.valid.next = self.sorting.q.val() && self.part.q.val() == Part::Video;
        self.video.position.next = self.count.q.val();
        self.sound.valid.next = self.sorting.q.val() && self.part.q.val() == Part::Sound;
        self.sound.data.next = self.video.data.val();
        self.sound.broken.next = self.started.q.val() && !self.good.q.val() && !self.locked.val();
        self.sound.mark.next = self.numbered.q.val() && self.marked_slot.data.val();
        self.second.valid.next = self.sorting.q.val();
        self.second.data.next = self.newest.q.val().get_bit(0);
        self.second.run_start.next =
            self.first_word.q.val() && self.numbered.q.val() && self.run_slot.data.val();

        self.sorting.d.next = self.lanes.valid.val();
        if self.lanes.valid.val() {
            self.newest.d.next = self.lanes.data.val();
        }
        self.started.d.next = false;
        if self.sorting.q.val() {
            self.first_word.d.next = false;
            self.count.d.next = self.count.q.val() + 1;
            if self.part.q.val() == Part::Sound {
                if self.count.q.val() == self.last_sound_word.val() {
                    self.part.d.next = Part::Video;
                    self.count.d.next = self.ntsc.first_active_position;
                }
            } else if self.part.q.val() == Part::Video
                && self.count.q.val() == self.ntsc.last_position
            {
                self.part.d.next = Part::Flag;
                self.count.d.next = 0.into();
            }
        }

        self.flags.shift.next = self.lanes.valid.val();
        self.flags.word.next = self.video.data.val();
        self.flags.decode.next = self.sorting.q.val()
            && ((self.part.q.val() == Part::Flag && self.count.q.val().get_bit(1))
                || (self.part.q.val() == Part::Hunt
                    && self.in_frame.val()
                    && self.flags.has_flag_word.val()));

        self.within_vote.next = self.flags.errors.val() <= 2;
        if self.flags.done.val()
            && (self.part.q.val() != Part::Hunt || self.flags.errors.val() == 0)
        {
            self.started.d.next = true;
            self.first_word.d.next = true;
            self.good.d.next = self.within_vote.val();
            self.part.d.next = Part::Video;
            self.count.d.next = 0.into();
            if self.flags.nearest.val() == SlotFormat::Vidaux {
                self.part.d.next = Part::Sound;
            } else if self.flags.nearest.val() == SlotFormat::Video {
                self.count.d.next = self.ntsc.first_active_position;
            }

            self.slot.d.next = self.slot.q.val() + 1;
            if self.flags.nearest.val() == SlotFormat::Sof && self.flags.errors.val() <= 1 {
                self.slot.d.next = 1.into();
                self.numbered.d.next = true;
            } else if self.slot.q.val() == self.ntsc.last_line {
                self.slot.d.next = 1.into();
                // A clear flag of another format here means that the source has jumped.
                if self.within_vote.val() && self.flags.nearest.val() != SlotFormat::Sof {
                    self.numbered.d.next = false;
                }
            }

            if self.within_vote.val() {
                self.misses.d.next = 0.into();
                if self.part.q.val() != Part::Hunt && !self.confirmations.q.val().all() {
                    self.confirmations.d.next = self.confirmations.q.val() + 1;
                }
            } else {
                self.misses.d.next = self.misses.q.val() + 1;
                if self.misses.q.val().all() || !self.confirmations.q.val().all() {
                    self.part.d.next = Part::Hunt;
                    self.confirmations.d.next = 0.into();
                    self.numbered.d.next = false;
                }
            }
        }
    }
}
