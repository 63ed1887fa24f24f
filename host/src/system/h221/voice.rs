//! Codes the sound that a terminal sends. Every coder takes it at G.722's rate.

use std::collections::VecDeque;
use std::path::Path;

use super::mode::Sound;
use crate::files::{Input, format_name};
use crate::media::picture::FRAME_RATE;
use crate::media::sound::{G726, Octave, SoundReader, g722};
use crate::{Log, Result};

enum Origin {
    Silence,
    Linear(Box<SoundReader>),
    /// It is sent whole, however long the picture is.
    Coded(Input),
}

pub struct Voice {
    origin: Origin,
    /// Pairs of samples, or octets: those taken, and how many there are to take.
    taken: u64,
    length: u64,
    octave: Octave,
    g722: g722::Encoder,
    g726: G726,
}

pub fn speech_coder(speech: Sound) -> G726 {
    match speech {
        Sound::G726At32 => G726::four_bits(),
        _ => G726::two_bits(),
    }
}

impl Voice {
    /// The sound of `path`, or else the picture's `own`. A file of `sound`'s octets is not coded.
    pub fn open(
        path: Option<&Path>,
        own: Option<SoundReader>,
        sound: Sound,
        log: &Log,
    ) -> Result<Self> {
        let is_coded = |path| format_name(path, None, "").ok().as_deref() == sound.extension();
        let linear = |reader| Origin::Linear(Box::new(reader));
        let origin = match path {
            Some(path) if !sound.is_speech() && is_coded(path) => Origin::Coded(Input::open(path)?),
            Some(path) => linear(SoundReader::open(path, g722::SAMPLE_RATE, log)?),
            None => own.map_or(Origin::Silence, linear),
        };
        Ok(Self {
            origin,
            taken: 0,
            length: u64::MAX,
            octave: Octave::default(),
            g722: g722::Encoder::default(),
            g726: speech_coder(sound),
        })
    }

    /// Ends it after this many NTSC frames.
    pub fn limit(&mut self, frames: u64) {
        let pairs = frames as f64 / FRAME_RATE * f64::from(g722::SAMPLE_RATE / 2);
        self.length = self.length.min(pairs.round() as u64);
    }

    /// The same, for the end of the picture.
    pub fn end_with(&mut self, frames: u64) {
        if !matches!(self.origin, Origin::Coded(_)) {
            self.limit(frames);
        }
    }

    pub fn has_ended(&self) -> bool {
        self.taken >= self.length
    }

    /// How many of the next `count` are before the end.
    fn take(&mut self, count: usize) -> usize {
        let left = self.length.saturating_sub(self.taken).min(count as u64);
        self.taken += left;
        left as usize
    }

    fn pairs(&mut self, count: usize) -> Result<Vec<[i16; 2]>> {
        let left = self.take(count);
        let samples = match &mut self.origin {
            Origin::Linear(reader) => reader.read_mono(2 * left)?,
            _ => Vec::new(),
        };
        let pairs = samples.as_chunks().0.iter().copied();
        Ok(pairs.chain(std::iter::repeat([0; 2])).take(count).collect())
    }

    /// Adds `bits` of low-rate speech.
    pub fn speech(&mut self, bits: usize, queue: &mut VecDeque<bool>) -> Result<()> {
        let width = self.g726.bits();
        for pair in self.pairs(bits / width)? {
            let code = self.g726.encode(self.octave.down(pair));
            queue.extend((0..width).rev().map(|bit| code >> bit & 1 == 1));
        }
        Ok(())
    }

    /// The next `count` octets of G.711 or G.722.
    pub fn octets(&mut self, count: usize, sound: Sound) -> Result<Vec<u8>> {
        let left = self.length.saturating_sub(self.taken).min(count as u64);
        if let Origin::Coded(input) = &mut self.origin {
            let mut octets = input.bytes(left as usize)?;
            self.taken += octets.len() as u64;
            if octets.len() < count {
                self.length = self.taken;
            }
            octets.resize(count, sound.idle());
            return Ok(octets);
        }
        let pairs = self.pairs(count)?.into_iter();
        let code = |pair| match sound.law() {
            Some(law) => law.encode(self.octave.down(pair)),
            None => self.g722.encode(pair),
        };
        Ok(pairs.map(code).collect())
    }

    /// Warns if the sound did not end when the picture did.
    pub fn finish(self) -> Result<()> {
        match self.origin {
            Origin::Linear(reader) => reader.finish(),
            _ => Ok(()),
        }
    }
}
