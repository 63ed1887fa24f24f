use super::SlotFormat;
use super::format::{CODES, FLAG};
use crate::prelude::*;
use crate::system::ds3_video::picture::ntsc::LINES;
use crate::system::ds3_video::picture::{FIRST_ACTIVE_POSITION, LAST_POSITION, run_starts};
use crate::system::ds3_video::sound::WORDS_PER_SLOT;
use std::ops::RangeInclusive;

/// The slots whose DS1 words are marked. With the default lip-sync delay, the sound
/// that goes with a frame's first pel is sent in slot 257, and a multiframe lasts
/// 47 slots. So the first multiframe to start after slot 234 is the nearest to it.
const MARKED_SLOTS: RangeInclusive<u64> = 234..=400;

fn distance_to(word: u64) -> Rom<6, Bits<4>> {
    Rom::of(|received| u64::from((received ^ word).count_ones()))
}

/// The nearest format and its distance, given the distances to SOF (in the high
/// four bits) and to SYNC. The codes of the other two are their complements.
fn nearest(distances: u64) -> (u64, SlotFormat) {
    let (sof, sync) = (distances >> 4, distances & 15);
    let candidates = [
        (sync, SlotFormat::Sync),
        (12_u64.saturating_sub(sof), SlotFormat::Vidaux),
        (12_u64.saturating_sub(sync), SlotFormat::Video),
    ];
    candidates
        .into_iter()
        .fold((sof, SlotFormat::Sof), |best, next| {
            if next.0 < best.0 { next } else { best }
        })
}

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
    pub word_valid: Signal<In, Bit>,
    /// The second channel in bit 0, and the first channel's word above it.
    pub lanes: Signal<In, Bits<7>>,
    /// A flag has arrived, or was due. The next four go with it.
    pub slot_start: Signal<Out, Bit>,
    pub slot_format: Signal<Out, SlotFormat>,
    pub flag_good: Signal<Out, Bit>,
    pub flag_errored: Signal<Out, Bit>,
    pub frame_start: Signal<Out, Bit>,
    pub locked: Signal<Out, Bit>,
    /// A SOF has given the slots their numbers.
    pub framed: Signal<Out, Bit>,
    pub line: Signal<Out, Bits<10>>,
    pub word: Signal<Out, Bits<6>>,
    pub video_valid: Signal<Out, Bit>,
    pub position: Signal<Out, Bits<9>>,
    pub sound_valid: Signal<Out, Bit>,
    pub sound_mark: Signal<Out, Bit>,
    pub second_valid: Signal<Out, Bit>,
    pub second_data: Signal<Out, Bit>,
    pub run_start: Signal<Out, Bit>,

    newest: DFF<Bits<7>>,
    previous: DFF<Bits<6>>,
    oldest: DFF<Bits<6>>,
    /// One-hot: measure the distances, pick the nearest code, add the flag word's, act.
    stage: DFF<Bits<4>>,
    sorting: DFF<Bit>,
    flag_distance: DFF<Bits<4>>,
    sof_distance: DFF<Bits<4>>,
    sync_distance: DFF<Bits<4>>,
    distance: DFF<Bits<4>>,
    format: DFF<SlotFormat>,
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
    #[default(distance_to(FLAG))]
    to_flag: Rom<6, Bits<4>>,
    #[default(CODES[SlotFormat::Sof as usize].map(distance_to))]
    to_sof: [Rom<6, Bits<4>>; 2],
    #[default(CODES[SlotFormat::Sync as usize].map(distance_to))]
    to_sync: [Rom<6, Bits<4>>; 2],
    #[default(Rom::of(|distances| nearest(distances).0))]
    least_distance: Rom<8, Bits<4>>,
    #[default(Rom::new(|distances| nearest(distances).1))]
    nearest_format: Rom<8, SlotFormat>,
    #[default(run_starts())]
    run_slot: Rom<10, Bit>,
    #[default(Rom::within(&[MARKED_SLOTS]))]
    marked_slot: Rom<10, Bit>,
    first_active: Const<9, FIRST_ACTIVE_POSITION>,
    last_position: Const<9, LAST_POSITION>,
    last_sound_word: Const<9, { WORDS_PER_SLOT - 1 }>,
    last_line: Const<10, LINES>,
}

impl Logic for SlotDemultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, newest, previous, oldest, stage, sorting);
        dff_setup!(self, clock, flag_distance, sof_distance, sync_distance);
        dff_setup!(self, clock, distance, format, part, count, confirmations);
        dff_setup!(self, clock, misses, numbered, slot, good, started);
        dff_setup!(self, clock, first_word);
        self.run_slot.address.next = self.slot.q.val();
        self.marked_slot.address.next = self.slot.q.val();
        self.slot_start.next = self.started.q.val();
        self.slot_format.next = self.format.q.val();
        self.flag_good.next = self.good.q.val();
        self.flag_errored.next = self.distance.q.val().any();
        self.frame_start.next = self.numbered.q.val() && self.slot.q.val() == 1;
        self.locked.next = self.confirmations.q.val().all();
        self.framed.next = self.numbered.q.val();
        self.line.next = self.slot.q.val();
        self.word.next = self.newest.q.val().get_bits::<6>(1);
        self.video_valid.next = self.sorting.q.val() && self.part.q.val() == Part::Video;
        self.position.next = self.count.q.val();
        self.sound_valid.next = self.sorting.q.val() && self.part.q.val() == Part::Sound;
        self.sound_mark.next = self.numbered.q.val() && self.marked_slot.data.val();
        self.second_valid.next = self.sorting.q.val();
        self.second_data.next = self.newest.q.val().get_bit(0);
        self.run_start.next =
            self.first_word.q.val() && self.numbered.q.val() && self.run_slot.data.val();

        self.sorting.d.next = self.word_valid.val();
        if self.word_valid.val() {
            self.newest.d.next = self.lanes.val();
            self.previous.d.next = self.newest.q.val().get_bits::<6>(1);
            self.oldest.d.next = self.previous.q.val();
        }
        self.stage.d.next = self.stage.q.val() << 1;
        self.started.d.next = false;
        if self.sorting.q.val() {
            self.first_word.d.next = false;
            self.count.d.next = self.count.q.val() + 1;
            match self.part.q.val() {
                Part::Hunt => {
                    if self.in_frame.val() && self.oldest.q.val().all() {
                        self.stage.d.next = 1.into();
                    }
                }
                Part::Flag => {
                    if self.count.q.val().get_bit(1) {
                        self.stage.d.next = 1.into();
                    }
                }
                Part::Sound => {
                    if self.count.q.val() == self.last_sound_word.val() {
                        self.part.d.next = Part::Video;
                        self.count.d.next = self.first_active.val();
                    }
                }
                Part::Video => {
                    if self.count.q.val() == self.last_position.val() {
                        self.part.d.next = Part::Flag;
                        self.count.d.next = 0.into();
                    }
                }
            }
        }

        self.to_flag.address.next = self.oldest.q.val();
        self.to_sof[0].address.next = self.previous.q.val();
        self.to_sof[1].address.next = self.word.val();
        self.to_sync[0].address.next = self.previous.q.val();
        self.to_sync[1].address.next = self.word.val();
        self.least_distance.address.next = (bit_cast::<8, 4>(self.sof_distance.q.val()) << 4)
            | bit_cast::<8, 4>(self.sync_distance.q.val());
        self.nearest_format.address.next = (bit_cast::<8, 4>(self.sof_distance.q.val()) << 4)
            | bit_cast::<8, 4>(self.sync_distance.q.val());
        if self.stage.q.val().get_bit(0) {
            self.flag_distance.d.next = self.to_flag.data.val();
            self.sof_distance.d.next = self.to_sof[0].data.val() + self.to_sof[1].data.val();
            self.sync_distance.d.next = self.to_sync[0].data.val() + self.to_sync[1].data.val();
        }
        if self.stage.q.val().get_bit(1) {
            self.distance.d.next = self.least_distance.data.val();
            self.format.d.next = self.nearest_format.data.val();
        }
        if self.stage.q.val().get_bit(2) {
            self.distance.d.next = self.distance.q.val() + self.flag_distance.q.val();
        }

        self.within_vote.next = self.distance.q.val() <= 2;
        if self.stage.q.val().get_bit(3)
            && (self.part.q.val() != Part::Hunt || self.distance.q.val() == 0)
        {
            self.started.d.next = true;
            self.first_word.d.next = true;
            self.good.d.next = self.within_vote.val();
            self.part.d.next = Part::Video;
            self.count.d.next = 0.into();
            if self.format.q.val() == SlotFormat::Vidaux {
                self.part.d.next = Part::Sound;
            } else if self.format.q.val() == SlotFormat::Video {
                self.count.d.next = self.first_active.val();
            }

            self.slot.d.next = self.slot.q.val() + 1;
            if self.format.q.val() == SlotFormat::Sof && self.distance.q.val() <= 1 {
                self.slot.d.next = 1.into();
                self.numbered.d.next = true;
            } else if self.slot.q.val() == self.last_line.val() {
                self.slot.d.next = 1.into();
                // A clear flag of another format here means that the source has jumped.
                if self.within_vote.val() && self.format.q.val() != SlotFormat::Sof {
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
