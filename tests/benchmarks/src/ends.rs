//! The compiled coder and decoder, on the ports of `peers/*_bench.v`.

use std::fs;
use std::path::Path;

use anyhow::Result;
use videotrunk::system::ds3_video::engine::Frame;
use videotrunk_sim::cores::{Coder, Decoder};

use crate::sources;

pub const LINE_HZ: f64 = 44.736e6;
const VIDEO_VALID: u16 = 1 << 9;
const SOUND_VALID: u16 = 1 << 15;

/// What goes into an end, or comes out: a word for each clock, and a set of sound samples for each
/// word that has `SOUND_VALID`.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Signals {
    pub words: Vec<u16>,
    pub sound: Vec<u64>,
}

impl Signals {
    /// The coder's input: these frames and four tones, each at its own rate.
    pub fn of_frames(frames: &[Frame]) -> Self {
        let step = |hz: f64| (hz / LINE_HZ * 2_f64.powi(32)) as u32;
        let (mut pels, mut tones) = (frames.as_flattened().iter(), sources::tones());
        let (mut video_phase, mut sound_phase, mut pel) = (0_u32, 0_u32, 0);
        let mut signals = Self::default();
        while pels.len() > 0 {
            let (video_valid, sound_valid);
            (video_phase, video_valid) = video_phase.overflowing_add(step(315e6 / 22.0));
            (sound_phase, sound_valid) = sound_phase.overflowing_add(step(32e3));
            if video_valid && let Some(&next) = pels.next() {
                pel = next;
            }
            if sound_valid && let Some(set) = tones.next() {
                let join = |all: u64, &one: &i16| all << 16 | u64::from(one.cast_unsigned());
                signals.sound.push(set.iter().rfold(0, join));
            }
            signals
                .words
                .push(pel | at(video_valid, 9) | at(sound_valid, 15));
        }
        signals
    }

    /// The pels in a decoder's output.
    pub fn pels(&self) -> usize {
        self.count(VIDEO_VALID)
    }

    fn count(&self, strobe: u16) -> usize {
        self.words.iter().filter(|&word| word & strobe != 0).count()
    }

    pub fn first(&self, clocks: usize) -> Self {
        let mut first = self.clone();
        first.words.truncate(clocks);
        first.sound.truncate(first.count(SOUND_VALID));
        first
    }

    pub fn save_as_stimulus(&self, folder: &Path) -> Result<()> {
        let words: Vec<_> = self.words.iter().map(|word| word.to_le_bytes()).collect();
        let sound: Vec<_> = self.sound.iter().map(|set| set.to_le_bytes()).collect();
        fs::write(folder.join("stimulus.bin"), words.as_flattened())?;
        Ok(fs::write(
            folder.join("sound_in.bin"),
            sound.as_flattened(),
        )?)
    }

    /// Reads a peer's response, and removes it, so that it cannot pass for a later one.
    pub fn take_response(folder: &Path) -> Result<Self> {
        let take = |name: &str| -> Result<Vec<u8>> {
            let bytes = fs::read(folder.join(name))?;
            fs::remove_file(folder.join(name))?;
            Ok(bytes)
        };
        let (words, sound) = (take("response.bin")?, take("sound_out.bin")?);
        let (words, sound) = (words.as_chunks().0.iter(), sound.as_chunks().0.iter());
        Ok(Self {
            words: words.copied().map(u16::from_le_bytes).collect(),
            sound: sound.copied().map(u64::from_le_bytes).collect(),
        })
    }
}

fn at(bit: bool, place: u32) -> u16 {
    u16::from(bit) << place
}

/// Runs an end from reset. The response has as many words as the stimulus.
pub type Simulate = fn(stimulus: &Signals, response: &mut Signals);

pub fn coder(stimulus: &Signals, response: &mut Signals) {
    let mut core = Box::<Coder>::default();
    (core.lip_sync, core.x_bit) = (65, true);
    let mut sound = stimulus.sound.iter().copied();
    for (&word, out) in stimulus.words.iter().zip(&mut response.words) {
        core.video = word & 0x1FF;
        core.video_valid = word & VIDEO_VALID != 0;
        core.sound_valid = word & SOUND_VALID != 0;
        if core.sound_valid {
            core.sound = sound.next().unwrap_or_default();
        }
        core.tick();
        *out = at(core.pos(), 0)
            | at(core.neg(), 1)
            | at(core.slot_start(), 2)
            | u16::from(core.slot_format()) << 3
            | at(core.video_locked(), 5)
            | at(core.video_slip(), 6);
    }
}

pub fn decoder(stimulus: &Signals, response: &mut Signals) {
    let mut core = Box::<Decoder>::default();
    response.sound.clear();
    for (&word, out) in stimulus.words.iter().zip(&mut response.words) {
        (core.pos, core.neg) = (word & 1 != 0, word & 2 != 0);
        core.tick();
        *out = core.video()
            | at(core.video_valid(), 9)
            | at(core.in_frame(), 10)
            | at(core.slot_start(), 11)
            | u16::from(core.slot_format()) << 12
            | at(core.sound_valid(), 15);
        if core.sound_valid() {
            response.sound.push(core.sound());
        }
    }
}
