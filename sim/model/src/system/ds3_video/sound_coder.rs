//! From sound samples to the DS1 words of VIDAUX slots (section 5).

use std::collections::VecDeque;

use super::j41::{self, FRAME_SAMPLES};
use super::slot::SOUND_WORDS;
use super::{DEFAULT_LIP_SYNC_STEPS, SoundSample};
use crate::line::ds1::{self, ESF_FRAMES, EsfFramer};

/// DS1 frames from the start of the lead-in to the multiframe that starts in slot 257 of the first
/// frame, where a decoder's sound begins.
const LEAD_IN_FRAMES: usize = 257;
const STEP_BITS: usize = 64 * 6;

pub struct SoundCoder {
    samples: VecDeque<SoundSample>,
    framer: EsfFramer,
    words: VecDeque<u8>,
    /// Bits short of a word, with the first in bit 0.
    spare: u32,
    spare_bits: u32,
}

impl SoundCoder {
    pub fn new(lip_sync_steps: u8) -> Self {
        let steps = f64::from(lip_sync_steps) - f64::from(DEFAULT_LIP_SYNC_STEPS);
        let later = (steps * (STEP_BITS * FRAME_SAMPLES) as f64 / ds1::FRAME_BITS as f64).round();
        let silence = (LEAD_IN_FRAMES * FRAME_SAMPLES).saturating_add_signed(later as isize);
        let mut framer = EsfFramer::default();
        for _ in LEAD_IN_FRAMES..LEAD_IN_FRAMES.next_multiple_of(ESF_FRAMES) {
            framer.frame(&j41::pack(&Default::default()));
        }
        Self {
            samples: vec![[0; 4]; silence].into(),
            framer,
            words: VecDeque::new(),
            spare: 0,
            spare_bits: 0,
        }
    }

    pub fn push(&mut self, samples: &[SoundSample]) {
        self.samples.extend(samples);
    }

    /// The words for a VIDAUX slot, if the samples for them have come.
    pub fn take(&mut self) -> Option<[u8; SOUND_WORDS]> {
        if self.words.len() < SOUND_WORDS {
            if self.samples.len() < FRAME_SAMPLES {
                return None;
            }
            let octets = j41::pack(&std::array::from_fn(|_| {
                self.samples.pop_front().unwrap_or_default()
            }));
            let f_bit = self.framer.frame(&octets);
            self.put(f_bit.into(), 1);
            octets
                .into_iter()
                .for_each(|octet| self.put(octet.reverse_bits(), 8));
        }
        Some(std::array::from_fn(|_| {
            self.words.pop_front().unwrap_or_default()
        }))
    }

    fn put(&mut self, bits: u8, count: u32) {
        self.spare |= u32::from(bits) << self.spare_bits;
        self.spare_bits += count;
        while self.spare_bits >= 6 {
            self.words.push_back(self.spare as u8 & 63);
            self.spare >>= 6;
            self.spare_bits -= 6;
        }
    }
}
