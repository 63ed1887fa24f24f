//! Takes four channels out of the DS1: a set of samples in each quarter of a frame (section 5).

use std::ops::Range;

use super::Event;
use super::playout::Played;
use crate::line::bits::Bits;
use crate::line::ds1::{Deframer, FRAME_BITS};
use crate::system::ds3_video::SoundSample;
use crate::system::ds3_video::j41::{self, FRAME_SAMPLES};

/// The clocks from a bit's overflow until the core shows its frame, the first channel's parity and a set.
const FRAME_LATENCY: u64 = 4;
const PARITY_LATENCY: u64 = 8;
const SET_LATENCY: u64 = 12;
/// After a break the sound is muted for so many frames, while the deframer may not yet have noticed.
const QUARANTINE_FRAMES: u8 = 80;
const WORD_BITS: usize = 12;
const FRAME_WORDS: usize = 4 * FRAME_SAMPLES;

/// One frame's words, by channel and then by age.
#[derive(Clone, Copy, Debug, Default)]
struct Frame {
    words: [u16; FRAME_WORDS],
    /// It came with no break, and in frame.
    is_whole: bool,
}

#[derive(Clone, Debug)]
pub struct Sound {
    deframer: Deframer,
    in_frame: bool,
    player: Player,
}

#[derive(Clone, Debug, Default)]
struct Player {
    filling: Frame,
    playing: Frame,
    /// The latest bits, how many of them are of the next word, and that word's number.
    recent: u16,
    bits: usize,
    word: usize,
    set: usize,
    quarantine: u8,
    /// The set that waits for the next, with `None` for each sample to conceal, and the one before it.
    held: Option<[Option<i16>; 4]>,
    played: SoundSample,
}

impl Default for Sound {
    fn default() -> Self {
        Self {
            deframer: Deframer::new(true),
            in_frame: false,
            player: Player::default(),
        }
    }
}

impl Sound {
    pub fn push(&mut self, ds1: &Played, events: &mut Vec<(u64, Event)>) {
        let (mut stretches, mut at) = (Vec::new(), 0);
        self.deframer.push(&ds1.bits, &mut stretches);
        for stretch in stretches {
            let shown = || ds1.clock(at) + FRAME_LATENCY;
            if stretch.in_frame != self.in_frame {
                self.in_frame = stretch.in_frame;
                events.push((shown(), Event::SoundFrame(self.in_frame)));
            }
            events.extend(stretch.crc_error.then(|| (shown(), Event::CrcError)));
            let (index, end) = (usize::from(stretch.index), at + stretch.length);
            if index == 0 {
                self.player.start_frame();
            }
            self.player
                .fill(&ds1.bits, at + usize::from(index == 0)..end);
            let is_broken = ds1.is_broken(at..end);
            self.player.filling.is_whole &= self.in_frame && !is_broken;
            if is_broken {
                self.player.quarantine = QUARANTINE_FRAMES;
            }
            for quarter in (0..FRAME_SAMPLES).map(|set| set * (FRAME_BITS / FRAME_SAMPLES)) {
                if (index..index + stretch.length).contains(&quarter) {
                    self.player.play(ds1.clock(at + quarter - index), events);
                }
            }
            at = end;
        }
    }
}

impl Player {
    fn start_frame(&mut self) {
        std::mem::swap(&mut self.filling, &mut self.playing);
        (self.bits, self.word, self.set) = (0, 0, 0);
        self.filling.is_whole = self.quarantine == 0;
        self.quarantine = self.quarantine.saturating_sub(1);
    }

    fn fill(&mut self, ds1: &Bits, mut range: Range<usize>) {
        while !range.is_empty() {
            let count = range.len().min(WORD_BITS - self.bits);
            self.recent = (self.recent << count | ds1.get(range.start, count) as u16) & 0xFFF;
            (self.bits, range.start) = (self.bits + count, range.start + count);
            if self.bits == WORD_BITS {
                self.filling.words[self.word] = self.recent;
                (self.bits, self.word) = (0, (self.word + 1) % FRAME_WORDS);
            }
        }
    }

    fn play(&mut self, clock: u64, events: &mut Vec<(u64, Event)>) {
        let held = self.held.get_or_insert([Some(0); 4]);
        for (channel, (held, played)) in held.iter_mut().zip(&mut self.played).enumerate() {
            let word = self.playing.words[FRAME_SAMPLES * channel + self.set];
            // No coder sends the eighth segment.
            let next = match self.playing.is_whole {
                true => j41::expand(word).filter(|_| word & 0x700 != 0),
                false => Some(0),
            };
            if next.is_none() {
                events.push((clock + PARITY_LATENCY + channel as u64, Event::ParityError));
            }
            *played = j41::conceal(*played, std::mem::replace(held, next), next);
        }
        self.set = (self.set + 1) % FRAME_SAMPLES;
        events.push((clock + SET_LATENCY, Event::Sound(self.played)));
    }
}
