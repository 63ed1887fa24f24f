//! The compiled coder and decoder, on the ports of `peers/*_bench.v`.

use std::fs;
use std::path::Path;

use anyhow::Result;
use videotrunk::system::ds3_video::engine::Frame;
use videotrunk_sim::cores::{Coder, CoderLanes, Decoder, DecoderLanes};
use videotrunk_sim::runtime::{BATCH, Batched};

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

/// How an end is run and compared.
#[derive(Clone, Copy)]
pub struct Driver {
    pub name: &'static str,
    /// As the program runs it.
    pub in_batches: Simulate,
    /// As a test bench with `tick` does.
    pub by_edges: Simulate,
    /// Strobes, each with the bits of a word that mean something only while it is high.
    strobed: &'static [(u16, u16)],
}

impl Driver {
    /// Clears the bits whose strobes are low, as a batch does not record them.
    pub fn settle(&self, response: &mut Signals) {
        for &(strobe, bits) in self.strobed {
            let idle = response
                .words
                .iter_mut()
                .filter(|word| **word & strobe == 0);
            idle.for_each(|word| *word &= !bits);
        }
    }
}

pub const CODER: Driver = Driver {
    name: "coder",
    in_batches: coder_in_batches,
    by_edges: coder_by_edges,
    strobed: &[(1 << 2, 0b111 << 3)],
};

pub const DECODER: Driver = Driver {
    name: "decoder",
    in_batches: decoder_in_batches,
    by_edges: decoder_by_edges,
    strobed: &[(VIDEO_VALID, 0x1FF), (1 << 11, 0b11 << 12)],
};

/// The word of the coder's outputs, where `$out` reads one by its name.
macro_rules! coder_word {
    ($out:ident) => {
        at($out!(pos), 0)
            | at($out!(neg), 1)
            | at($out!(slot_start), 2)
            | u16::from($out!(slot_format)) << 3
            | at($out!(video_locked), 5)
            | at($out!(video_slip), 6)
    };
}

macro_rules! decoder_word {
    ($out:ident) => {
        $out!(video)
            | at($out!(video_valid), 9)
            | at($out!(in_frame), 10)
            | at($out!(slot_start), 11)
            | u16::from($out!(slot_format)) << 12
            | at($out!(sound_valid), 15)
    };
}

fn new_coder() -> Box<Coder> {
    let mut core = Box::<Coder>::default();
    (core.lip_sync, core.x_bit) = (65, true);
    core
}

fn coder_by_edges(stimulus: &Signals, response: &mut Signals) {
    let (mut core, mut sound) = (new_coder(), stimulus.sound.iter().copied());
    for (&word, out) in stimulus.words.iter().zip(&mut response.words) {
        core.video = word & 0x1FF;
        core.video_valid = word & VIDEO_VALID != 0;
        core.sound_valid = word & SOUND_VALID != 0;
        if core.sound_valid {
            core.sound = sound.next().unwrap_or_default();
        }
        core.tick();
        macro_rules! output {
            ($name:ident) => {
                core.$name()
            };
        }
        *out = coder_word!(output);
    }
}

fn coder_in_batches(stimulus: &Signals, response: &mut Signals) {
    let (mut core, mut lanes) = (new_coder(), Box::<CoderLanes>::default());
    let (mut sound, mut set) = (stimulus.sound.iter().copied(), 0);
    for (words, out) in stimulus
        .words
        .chunks(BATCH)
        .zip(response.words.chunks_mut(BATCH))
    {
        for (clock, &word) in (0..BATCH).zip(words) {
            lanes.video[clock] = word & 0x1FF;
            lanes.video_valid[clock] = word & VIDEO_VALID != 0;
            lanes.sound_valid[clock] = word & SOUND_VALID != 0;
        }
        for (held, &word) in lanes.sound.iter_mut().zip(words) {
            if word & SOUND_VALID != 0 {
                set = sound.next().unwrap_or_default();
            }
            *held = set;
        }
        core.run(&mut lanes, words.len());
        for (clock, out) in (0..lanes.pos().len()).zip(out) {
            macro_rules! output {
                ($name:ident) => {
                    lanes.$name()[clock]
                };
            }
            *out = coder_word!(output);
        }
    }
}

fn decoder_by_edges(stimulus: &Signals, response: &mut Signals) {
    let mut core = Box::<Decoder>::default();
    response.sound.clear();
    for (&word, out) in stimulus.words.iter().zip(&mut response.words) {
        (core.pos, core.neg) = (word & 1 != 0, word & 2 != 0);
        core.tick();
        macro_rules! output {
            ($name:ident) => {
                core.$name()
            };
        }
        *out = decoder_word!(output);
        if core.sound_valid() {
            response.sound.push(core.sound());
        }
    }
}

fn decoder_in_batches(stimulus: &Signals, response: &mut Signals) {
    let (mut core, mut lanes) = (Box::<Decoder>::default(), Box::<DecoderLanes>::default());
    response.sound.clear();
    for (words, out) in stimulus
        .words
        .chunks(BATCH)
        .zip(response.words.chunks_mut(BATCH))
    {
        for (clock, &word) in (0..BATCH).zip(words) {
            (lanes.pos[clock], lanes.neg[clock]) = (word & 1 != 0, word & 2 != 0);
        }
        core.run(&mut lanes, words.len());
        for (clock, out) in (0..lanes.video().len()).zip(out) {
            macro_rules! output {
                ($name:ident) => {
                    lanes.$name()[clock]
                };
            }
            *out = decoder_word!(output);
        }
        for (strobes, sets) in lanes.sound_valid().chunks(64).zip(lanes.sound().chunks(64)) {
            if strobes.iter().fold(false, |any, &is_valid| any | is_valid) {
                let sets = strobes.iter().zip(sets).filter(|(is_valid, _)| **is_valid);
                response.sound.extend(sets.map(|(_, set)| set));
            }
        }
    }
}
