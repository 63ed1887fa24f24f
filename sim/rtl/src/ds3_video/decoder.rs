use super::{Packing, Waveform};
use crate::cores::Decoder;
use std::io;

#[derive(Clone, Copy, Debug)]
pub struct DecoderSetup {
    pub black_on_loss: bool,
    pub packing: Packing,
}

/// A set of sound samples, and what the decoder met since the set before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SoundRecord {
    pub samples: [i16; 4],
    pub flags: u16,
}

impl SoundRecord {
    /// The set starts the DS1 multiframe nearest to a frame's first pel.
    pub const MARK: u16 = 1;
    /// The video output has started.
    pub const SHOWING: u16 = 1 << 1;
    pub const LOS: u16 = 1 << 2;
    pub const OOF: u16 = 1 << 3;
    pub const AIS: u16 = 1 << 4;
    pub const RAI: u16 = 1 << 5;
    pub const SLOT_LOSS: u16 = 1 << 6;
    pub const SOUND_OOF: u16 = 1 << 7;
    /// The picture is frozen or black.
    pub const CONCEALED: u16 = 1 << 8;
}

/// What a decoder gives.
#[derive(Clone, Debug, Default)]
pub struct DecoderOutput {
    /// Samples from pel 0 of line 1 on, some with [`Self::MID_FRAME`].
    pub video: Vec<u16>,
    pub sound: Vec<SoundRecord>,
}

impl DecoderOutput {
    /// Set on pel 0 of line 263. If the decoder's timing jumps, it does so in the line before.
    pub const MID_FRAME: u16 = 1 << 9;
}

/// Counts of the decoder's error pulses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DecoderErrors {
    pub code_violations: u64,
    pub framing: u64,
    pub parity: u64,
    pub corrected_flags: u64,
    pub missed_flags: u64,
    pub sound_crc: u64,
    pub sound_parity: u64,
    pub slips: u64,
}

/// Feeds the compiled decoder a line, and collects what it gives.
pub struct DecoderBench {
    core: Box<Decoder>,
    packing: Packing,
    waveform: Option<Waveform>,
    flags: u16,
    showing: bool,
    errors: DecoderErrors,
    last_slot: u16,
}

impl DecoderBench {
    pub fn new(setup: DecoderSetup) -> Self {
        let mut core = Box::<Decoder>::default();
        core.black_on_loss = setup.black_on_loss;
        core.nrz = setup.packing == Packing::Bits;
        Self {
            core,
            packing: setup.packing,
            waveform: None,
            flags: 0,
            showing: false,
            errors: DecoderErrors::default(),
            last_slot: 0,
        }
    }

    pub fn core(&self) -> &Decoder {
        &self.core
    }

    /// Records to `waveform`, which must be set before the first clock.
    pub fn trace(&mut self, waveform: Option<Waveform>) {
        self.waveform = waveform;
    }

    pub fn take_waveform(&mut self) -> Option<Waveform> {
        self.waveform.take()
    }

    pub fn run(&mut self, line: &[u8], out: &mut DecoderOutput) -> io::Result<()> {
        let clocks_per_byte = self.packing.clocks_per_byte();
        let width = 8 / clocks_per_byte;
        // No alarm is as short as one of these stretches.
        for stretch in line.chunks(16) {
            for &byte in stretch {
                let mut rest = u32::from(byte);
                for _ in 0..clocks_per_byte {
                    rest = (rest & 0xFF) << width;
                    self.core.pos = rest & 0x100 != 0;
                    self.core.neg = rest & 0x200 != 0;
                    if let Some(waveform) = &mut self.waveform {
                        waveform.before_tick(&mut *self.core)?;
                    }
                    self.core.tick();
                    self.collect(out);
                }
            }
            self.flags |= self.alarms();
        }
        Ok(())
    }

    #[inline]
    fn collect(&mut self, out: &mut DecoderOutput) {
        let core = &*self.core;
        if core.video_valid() {
            let mid_frame = core.video_pel() == 0 && core.video_line() == 263;
            out.video
                .push(core.video() | (u16::from(mid_frame) * DecoderOutput::MID_FRAME));
            self.showing = true;
        }
        if core.sound_valid()
            | core.slot_start()
            | core.code_violation()
            | core.f_error()
            | core.m_error()
            | core.p_error()
            | core.sound_crc_error()
            | core.sound_parity_error()
            | core.sound_slip()
            | core.video_slip()
        {
            self.collect_rare(out);
        }
    }

    #[cold]
    fn collect_rare(&mut self, out: &mut DecoderOutput) {
        let (core, errors) = (&*self.core, &mut self.errors);
        errors.code_violations += u64::from(core.code_violation());
        errors.framing += u64::from(core.f_error() | core.m_error());
        errors.parity += u64::from(core.p_error());
        errors.corrected_flags += u64::from(core.flag_corrected());
        errors.missed_flags += u64::from(core.flag_missed());
        errors.sound_crc += u64::from(core.sound_crc_error());
        errors.sound_parity += u64::from(core.sound_parity_error());
        errors.slips += u64::from(core.sound_slip() | core.video_slip());
        if core.slot_start() && !core.flag_missed() {
            self.last_slot = core.slot_line();
        }
        if core.sound_valid() {
            let sound = core.sound();
            out.sound.push(SoundRecord {
                samples: [0, 16, 32, 48].map(|shift| (sound >> shift) as i16),
                flags: self.alarms()
                    | std::mem::take(&mut self.flags)
                    | (u16::from(core.sound_mark()) * SoundRecord::MARK)
                    | (u16::from(self.showing) * SoundRecord::SHOWING),
            });
        }
    }

    fn alarms(&self) -> u16 {
        let core = &*self.core;
        [
            (core.los(), SoundRecord::LOS),
            (!core.in_frame(), SoundRecord::OOF),
            (core.ais(), SoundRecord::AIS),
            (core.rai(), SoundRecord::RAI),
            (!core.slots_locked(), SoundRecord::SLOT_LOSS),
            (!core.ds1_in_frame(), SoundRecord::SOUND_OOF),
            (!core.video_live(), SoundRecord::CONCEALED),
        ]
        .into_iter()
        .fold(0, |flags, (raised, flag)| {
            flags | (u16::from(raised) * flag)
        })
    }

    pub fn errors(&self) -> DecoderErrors {
        self.errors
    }

    /// The number of the last time slot with a good flag, or 0 if that is not known.
    pub fn last_slot(&self) -> u16 {
        self.last_slot
    }
}
