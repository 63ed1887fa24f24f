//! Decodes the sound that a terminal receives, and keeps it in step with the picture.
//!
//! The picture waits for the later of two channels. So sound from the earlier waits here, and
//! silence stands for whatever an outage or a change of port has lost.

use std::collections::VecDeque;

use super::mode::Sound;
use super::voice::speech_coder;
use crate::media::sound::{G726, Octave, g722};

/// Pairs of samples in a second.
const RATE: f64 = g722::SAMPLE_RATE as f64 / 2.0;
/// Sound comes a sub-multiframe at a time, and not in every one. Later than this, it is lost.
const SLACK: f64 = 0.06;

/// Two samples, and the octet that they came from if there was one.
pub type Heard = ([i16; 2], Option<u8>);

pub struct Earpiece {
    sound: Sound,
    g722: g722::Decoder,
    g726: G726,
    octave: Octave,
    /// When the sound began, on the sender's clock.
    start: Option<f64>,
    /// The port that it is coming from, unless it has stopped.
    port: Option<usize>,
    waiting: VecDeque<Heard>,
    /// Pairs so far, with those that wait.
    count: u64,
}

impl Earpiece {
    pub fn new(sound: Sound) -> Self {
        Self {
            sound,
            g722: g722::Decoder::default(),
            g726: speech_coder(sound),
            octave: Octave::default(),
            start: None,
            port: None,
            waiting: VecDeque::new(),
            count: 0,
        }
    }

    /// For a call that has settled on another sound.
    pub fn expect(&mut self, sound: Sound) {
        if std::mem::replace(&mut self.sound, sound) != sound {
            self.g726 = speech_coder(sound);
        }
    }

    /// The bits in a code of the speech.
    pub fn speech_width(&self) -> usize {
        self.g726.bits()
    }

    /// Says that the next sound is from `port`, and was sent at `seconds`.
    pub fn select(&mut self, port: usize, seconds: f64) {
        self.start.get_or_insert(seconds);
        if self.port.replace(port) != Some(port) {
            self.fill_to(seconds);
        }
    }

    pub fn speech(&mut self, code: u8) {
        let pair = self.octave.up(self.g726.decode(code));
        self.push((pair, None));
    }

    /// The top `bits` of the octet were carried.
    pub fn audio(&mut self, octet: u8, bits: u8) {
        let pair = match self.sound.law() {
            Some(law) => self.octave.up(law.decode(octet)),
            None => self.g722.decode(octet, bits),
        };
        self.push((pair, Some(octet)));
    }

    fn push(&mut self, heard: Heard) {
        self.waiting.push_back(heard);
        self.count += 1;
    }

    fn pairs_at(&self, seconds: f64) -> u64 {
        (self.start).map_or(0, |start| ((seconds - start) * RATE).round() as u64)
    }

    fn fill_to(&mut self, seconds: f64) {
        while self.count < self.pairs_at(seconds) {
            self.push(([0; 2], None));
        }
    }

    /// The sound that goes with the pictures that were sent up to `seconds`.
    pub fn release(&mut self, seconds: f64) -> impl Iterator<Item = Heard> {
        if self.count < self.pairs_at(seconds - SLACK) {
            self.port = None;
            self.fill_to(seconds - SLACK);
        }
        let early = self.count.saturating_sub(self.pairs_at(seconds + SLACK));
        self.waiting
            .drain(..self.waiting.len().saturating_sub(early as usize))
    }

    /// All that waits.
    pub fn drain(&mut self) -> impl Iterator<Item = Heard> {
        self.waiting.drain(..)
    }
}
