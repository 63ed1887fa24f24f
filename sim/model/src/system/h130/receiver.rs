//! Takes the line apart, a bit at a time.

use std::collections::VecDeque;

use super::scrambler::Descrambler;
use super::{
    Channel, Conditions, Event, Owner, SUPERMULTIFRAME, Status, WORD, alignment_bit, owner,
};
use crate::line::ds1::{FRAME_BITS, sf_bit};
use crate::system::bch;
use crate::system::g711::Law;

/// The place of bit 8 of TS2, where the F bit is 0.
const BIT_8: usize = 16;
/// The frames that the search looks back over, and a little more.
const MEMORY: usize = 45 * FRAME_BITS;
const AIS_WINDOW: u32 = 24 * FRAME_BITS as u32;

#[derive(Clone, Debug, Default)]
struct Lock {
    /// The next F bit's frame in its superframe.
    f_frame: usize,
    right_f_bits: u32,
    word_is_wrong: bool,
    wrong_words: u8,
    /// Bit 8 of the last frames 15.
    last_bits: [bool; 7],
    /// A multiframe counts only if it began in frame.
    is_whole: bool,
    /// Once the supermultiframe is found, its wrong words in a row.
    wrong_long_words: Option<u8>,
}

#[derive(Clone, Debug, Default)]
pub struct Receiver {
    pub status: Status,
    /// The line, with the newest bit first.
    past: VecDeque<bool>,
    index: usize,
    frame: usize,
    lock: Option<Lock>,
    /// Bits and zeros in the window for AIS.
    window: (u32, u32),
    descrambler: Descrambler,
    bch: bch::Deframer,
    octet: u8,
    message: u8,
    /// The codec-to-codec octets of the last supermultiframe, with the newest first.
    signalling: VecDeque<u8>,
    in_force: Conditions,
}

impl Receiver {
    pub fn push(&mut self, bit: bool, events: &mut Vec<Event>) {
        self.window = (self.window.0 + 1, self.window.1 + u32::from(!bit));
        if self.window.0 == AIS_WINDOW {
            let most_zeros = if self.status.ais { 23 } else { 5 };
            self.status.ais = self.window.1 <= most_zeros && self.lock.is_none();
            self.window = (0, 0);
        }
        let plain = self.descrambler.push(bit, self.index, self.frame % 2 == 1);
        self.demultiplex(plain, events);
        self.past.push_front(bit);
        self.past.truncate(MEMORY);
        self.lock = match self.lock.take() {
            Some(lock) => self.check(lock, bit),
            None => self.search(),
        };
        self.index = (self.index + 1) % FRAME_BITS;
        self.frame = (self.frame + usize::from(self.index == 0)) % SUPERMULTIFRAME;
        self.status.in_frame = self.lock.is_some();
        self.status.video_locked = self.status.aligned && self.bch.is_locked();
    }

    /// Whether this is bit 8 of frame 13, after three multiframe words and 24 F bits.
    fn search(&mut self) -> Option<Lock> {
        let ago =
            |frames: usize, bits: usize| self.past.get(frames * FRAME_BITS + bits) == Some(&true);
        let word = |back: usize| (0..7).all(|at| ago(16 * back + 12 - 2 * at, 0) == WORD[at]);
        if !(0..3).all(word) {
            return None;
        }
        let fits = |&next: &usize| (0..24).all(|back| ago(back, BIT_8) == sf_bit(next + 23 - back));
        let f_frame = (0..12).find(fits)?;
        (self.index, self.frame) = (BIT_8, 13);
        Some(Lock {
            f_frame,
            right_f_bits: 3,
            ..Lock::default()
        })
    }

    /// Gives the lock back, unless this bit loses it.
    fn check(&mut self, mut lock: Lock, bit: bool) -> Option<Lock> {
        if self.index == 0 {
            let is_wrong = bit != sf_bit(lock.f_frame);
            self.status.framing_errors += u64::from(is_wrong);
            if is_wrong && lock.right_f_bits < 3 {
                return None;
            }
            lock.right_f_bits = (lock.right_f_bits + 1).min(3) * u32::from(!is_wrong);
            lock.f_frame = (lock.f_frame + 1) % 12;
        } else if self.index == BIT_8 && self.frame % 2 == 1 {
            let is_wrong = alignment_bit(self.frame) == Some(!bit);
            if self.frame % 16 != 15 {
                self.status.multiframe_errors += u64::from(is_wrong);
                lock.word_is_wrong |= is_wrong;
                return Some(lock);
            }
            lock.wrong_words = (lock.wrong_words + 1) * u8::from(lock.word_is_wrong);
            lock.word_is_wrong = false;
            lock.last_bits.rotate_left(1);
            lock.last_bits[6] = std::mem::replace(&mut lock.is_whole, true) && bit;
            if let Some(wrong) = &mut lock.wrong_long_words {
                self.status.multiframe_errors += u64::from(is_wrong);
                if self.frame / 16 == 6 {
                    *wrong = (*wrong + 1) * u8::from(lock.last_bits != WORD);
                }
            } else if lock.last_bits == WORD {
                (self.frame, lock.wrong_long_words) = (6 * 16 + 15, Some(0));
            }
        }
        (lock.wrong_words < 3 && lock.wrong_long_words != Some(3)).then_some(lock)
    }

    /// The conditions that the last supermultiframe announced.
    fn vote(&self) -> Conditions {
        let copy = |multiframe: usize, place: usize, mask: u8| {
            self.signalling
                .get(63 - 8 * multiframe - place)
                .is_some_and(|octet| octet & mask != 0)
        };
        Conditions::from_bits(|number| {
            let mask = if number < 16 { 0x20 } else { 0x10 };
            match number {
                0..8 => copy(number, 0, mask),
                _ => {
                    (1..8)
                        .filter(|&multiframe| copy(multiframe, number % 8, mask))
                        .count()
                        >= 4
                }
            }
        })
    }

    fn demultiplex(&mut self, bit: bool, events: &mut Vec<Event>) {
        let frame = (self.frame + SUPERMULTIFRAME - 2) % SUPERMULTIFRAME;
        let owner = (self.index > 0).then(|| owner(self.index.div_ceil(8), frame, self.in_force));
        let was_aligned = self.status.aligned;
        if self
            .lock
            .as_ref()
            .is_none_or(|lock| lock.wrong_long_words.is_none())
        {
            self.status.aligned = false;
        } else if (self.index, frame) == (0, 0) {
            (self.status.aligned, self.in_force) = (true, self.vote());
            events.push(Event::Boundary(self.in_force));
        }
        if !was_aligned {
            self.bch.push(false);
            self.bch.counts = bch::Counts::default();
        } else if owner == Some(Owner::Video) {
            let video = self.bch.push(bit).filter(|_| self.status.aligned);
            events.extend(video.map(Event::Video));
            let counts = std::mem::take(&mut self.bch.counts);
            self.status.corrected_bits += counts.corrected_bits;
            self.status.uncorrectable_frames += counts.uncorrectable_frames;
        }
        self.octet = self.octet << 1 | u8::from(bit);
        match owner.filter(|_| self.index.is_multiple_of(8)) {
            Some(Owner::Speech) => {
                let octet = if was_aligned {
                    self.octet
                } else {
                    Law::A.silence()
                };
                events.push(Event::Speech {
                    octet,
                    sample: Law::A.decode(octet),
                });
            }
            Some(Owner::Data(channel)) if was_aligned => {
                events.push(Event::Octet(channel, self.octet))
            }
            Some(Owner::CodecToCodec) => {
                self.signalling.push_front(self.octet);
                self.signalling.truncate(SUPERMULTIFRAME / 2);
                self.message = self.message << 1 | self.octet >> 3 & 1;
                if was_aligned && frame % 16 == 15 {
                    events.push(Event::Octet(Channel::Message, self.message));
                }
            }
            _ => {}
        }
    }
}
