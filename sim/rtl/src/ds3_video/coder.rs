use super::{Packing, Waveform};
use crate::cores::Coder;
use std::collections::VecDeque;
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
    setup: CoderSetup,
    video_phase: u32,
    sound_phase: u32,
    video: VecDeque<u16>,
    sound: VecDeque<[i16; 4]>,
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
            setup,
            video_phase: 0,
            sound_phase: 0,
            video: VecDeque::new(),
            sound: VecDeque::new(),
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
        self.video.extend(video);
        self.sound.extend(sound);
        let clocks_per_byte = self.setup.packing.clocks_per_byte();
        // A byte of line takes at most three samples, and one set of sound.
        while self.video.len() >= 3 && !self.sound.is_empty() {
            let mut byte = 0;
            for _ in 0..clocks_per_byte {
                self.drive();
                if let Some(waveform) = &mut self.waveform {
                    waveform.before_tick(&mut *self.core)?;
                }
                self.core.tick();
                byte = match self.setup.packing {
                    Packing::Bits => byte << 1 | u8::from(self.core.nrz()),
                    Packing::Rails => {
                        byte << 2 | u8::from(self.core.neg()) << 1 | u8::from(self.core.pos())
                    }
                };
                if self.core.slot_start() | self.core.video_slip() | self.core.sound_slip() {
                    self.observe();
                }
            }
            self.clocks += u64::from(clocks_per_byte);
            line.push(byte);
        }
        Ok(())
    }

    #[inline]
    fn drive(&mut self) {
        let core = &mut *self.core;
        (self.video_phase, core.video_valid) =
            self.video_phase.overflowing_add(self.setup.video_step);
        (self.sound_phase, core.sound_valid) =
            self.sound_phase.overflowing_add(self.setup.sound_step);
        if core.video_valid {
            core.video = self.video.pop_front().unwrap_or_default();
        }
        if core.sound_valid {
            let set = self.sound.pop_front().unwrap_or_default();
            core.sound = set
                .iter()
                .rev()
                .fold(0, |all, &one| all << 16 | u64::from(one as u16));
        }
    }

    #[cold]
    fn observe(&mut self) {
        self.slips += u64::from(self.core.video_slip() | self.core.sound_slip());
        if !self.core.slot_start() {
            return;
        }
        if self.core.slot_format() == SOF || self.slots.len() > LINES {
            if self.slots.len() == LINES {
                self.last_frame_slots.clone_from(&self.slots);
            }
            self.slots.clear();
        }
        self.slots
            .push((self.core.slot_format(), self.core.fifo_level()));
        if self.core.video_locked() != self.locked {
            self.locked = !self.locked;
            self.lock_changes.push((self.clocks, self.locked));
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
