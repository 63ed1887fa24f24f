use super::feed::Feed;
use super::{Packing, Waveform, batch};
use crate::cores::{Coder, CoderLanes};
use crate::runtime::BATCH;
use std::io;

/// The slots in a frame, and the format code of its first.
const LINES: usize = 525;
const SOF: u8 = 0;

/// The coder's settings. A step is a strobe's rate, in units of 2^-32 of the line's.
#[derive(Clone, Copy, Debug)]
pub struct CoderSetup {
    pub video_step: u32,
    pub sound_step: u32,
    pub lip_sync: u8,
    pub example_rule: bool,
    pub packing: Packing,
}

/// Feeds the compiled coder its samples, each stream at its own rate.
pub struct CoderBench {
    core: Box<Coder>,
    lanes: Box<CoderLanes>,
    packing: Packing,
    video: Feed<u16>,
    sound: Feed<u64>,
    waveform: Option<Waveform>,
    clocks: u64,
    slots: Vec<(u8, u16)>,
    last_frame_slots: Vec<(u8, u16)>,
    lock_changes: Vec<(u64, bool)>,
    locked: bool,
    slips: u64,
}

impl CoderBench {
    pub fn new(setup: CoderSetup) -> Self {
        let mut core = Box::<Coder>::default();
        core.lip_sync = setup.lip_sync;
        core.example_rule = setup.example_rule;
        core.x_bit = true;
        Self {
            core,
            lanes: Box::default(),
            packing: setup.packing,
            video: Feed::new(setup.video_step),
            sound: Feed::new(setup.sound_step),
            waveform: None,
            clocks: 0,
            slots: Vec::new(),
            last_frame_slots: Vec::new(),
            lock_changes: Vec::new(),
            locked: false,
            slips: 0,
        }
    }

    pub fn core(&self) -> &Coder {
        &self.core
    }

    /// Records to `waveform`, which must be set before the first clock.
    pub fn trace(&mut self, waveform: Option<Waveform>) {
        self.waveform = waveform;
    }

    pub fn take_waveform(&mut self) -> Option<Waveform> {
        self.waveform.take()
    }

    /// Runs until the video or the sound runs short, and keeps the rest of the other.
    pub fn run(&mut self, video: &[u16], sound: &[[i16; 4]], line: &mut Vec<u8>) -> io::Result<()> {
        let join = |all: u64, &one: &i16| all << 16 | u64::from(one.cast_unsigned());
        self.video.extend(video.iter().copied());
        (self.sound).extend(sound.iter().map(|set| set.iter().rfold(0, join)));
        while let clocks @ 1.. = self.next_batch() {
            let lanes = &mut *self.lanes;
            (self.video).fill(&mut lanes.video_valid[..clocks], &mut lanes.video);
            (self.sound).fill(&mut lanes.sound_valid[..clocks], &mut lanes.sound);
            batch::run(&mut *self.core, lanes, clocks, &mut self.waveform)?;
            self.pack(line);
            self.observe();
            self.clocks += clocks as u64;
        }
        Ok(())
    }

    /// The clocks of the bytes that can be made. One takes at most three samples, and a set of sound.
    fn next_batch(&self) -> usize {
        let byte = self.packing.clocks_per_byte() as usize;
        let can_start =
            |&at: &usize| self.video.left_after(at) >= 3 && self.sound.left_after(at) > 0;
        let last = (0..BATCH).step_by(byte).rfind(can_start);
        last.map_or(0, |last| last + byte)
    }

    fn pack(&self, line: &mut Vec<u8>) {
        // A product gathers one bit from each byte of a word, with the first on top.
        match self.packing {
            Packing::Bits => line.extend(self.lanes.nrz().as_chunks().0.iter().map(|bits| {
                let word = u64::from_le_bytes(bits.map(u8::from));
                (word.wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8
            })),
            Packing::Rails => {
                let [pos, neg] = [self.lanes.pos(), self.lanes.neg()].map(|rail| {
                    let word = |pulses: &[bool; 4]| u32::from_le_bytes(pulses.map(u8::from));
                    rail.as_chunks().0.iter().map(word)
                });
                let gather = |(pos, neg): (u32, u32)| (neg << 1 | pos).wrapping_mul(0x4010_0401);
                line.extend(pos.zip(neg).map(|rails| (gather(rails) >> 24) as u8));
            }
        }
    }

    fn observe(&mut self) {
        let lanes = &*self.lanes;
        self.slips += batch::count_either(lanes.video_slip(), lanes.sound_slip());
        for at in batch::pulses(lanes.slot_start()) {
            let format = lanes.slot_format()[at];
            if format == SOF || self.slots.len() > LINES {
                if self.slots.len() == LINES {
                    self.last_frame_slots.clone_from(&self.slots);
                }
                self.slots.clear();
            }
            self.slots.push((format, lanes.fifo_level()[at]));
            if lanes.video_locked()[at] != self.locked {
                self.locked = !self.locked;
                let byte_start = at - at % self.packing.clocks_per_byte() as usize;
                (self.lock_changes).push((self.clocks + byte_start as u64, self.locked));
            }
        }
    }

    /// The format and the FIFO level of each time slot in the last whole frame.
    pub fn last_frame_slots(&self) -> &[(u8, u16)] {
        &self.last_frame_slots
    }

    /// The clocks at which the video lock came and went since this was last called.
    pub fn take_lock_changes(&mut self) -> Vec<(u64, bool)> {
        std::mem::take(&mut self.lock_changes)
    }

    /// How often a FIFO has run dry or over.
    pub fn slips(&self) -> u64 {
        self.slips
    }
}
