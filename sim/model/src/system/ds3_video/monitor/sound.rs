//! Takes four channels out of the DS1: a set of samples in each quarter of a frame (section 5).

use super::Event;
use super::playout::Played;
use crate::line::ds1::{Deframer, FRAME_BITS};
use crate::system::ds3_video::SoundSample;
use crate::system::ds3_video::j41::{self, FRAME_SAMPLES};

/// The clocks from a bit's overflow until the core shows its frame, the first channel's parity and a set.
const FRAME_LATENCY: u64 = 4;
const PARITY_LATENCY: u64 = 8;
const SET_LATENCY: u64 = 12;
/// After a break the sound is muted for so many frames, while the deframer may not yet have noticed.
const QUARANTINE_FRAMES: u8 = 80;
const WORD_BITS: u8 = 12;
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
    bits: u8,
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
            let shown = ds1.timing[at].0 + FRAME_LATENCY;
            if stretch.in_frame != self.in_frame {
                self.in_frame = stretch.in_frame;
                events.push((shown, Event::SoundFrame(self.in_frame)));
            }
            events.extend(stretch.crc_error.then_some((shown, Event::CrcError)));
            for index in (usize::from(stretch.index)..).take(stretch.length) {
                let (clock, is_broken) = ds1.timing[at];
                self.player
                    .push(ds1.bits.bit(at), index, is_broken, self.in_frame);
                if index.is_multiple_of(FRAME_BITS / FRAME_SAMPLES) && index < FRAME_BITS - 1 {
                    self.player.play(clock, events);
                }
                at += 1;
            }
        }
    }
}

impl Player {
    #[inline]
    fn push(&mut self, bit: bool, index: usize, is_broken: bool, in_frame: bool) {
        self.recent = (self.recent << 1 | u16::from(bit)) & 0xFFF;
        self.bits += 1;
        if index == 0 {
            std::mem::swap(&mut self.filling, &mut self.playing);
            (self.bits, self.word, self.set) = (0, 0, 0);
            self.filling.is_whole = self.quarantine == 0;
            self.quarantine = self.quarantine.saturating_sub(1);
        } else if self.bits == WORD_BITS {
            self.filling.words[self.word] = self.recent;
            (self.bits, self.word) = (0, (self.word + 1) % FRAME_WORDS);
        }
        self.filling.is_whole &= in_frame && !is_broken;
        if is_broken {
            self.quarantine = QUARANTINE_FRAMES;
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
