use super::{Packing, Waveform, batch};
use crate::cores::{Decoder, DecoderLanes};
use crate::runtime::BATCH;
use std::io;

/// The alarms are read after each stretch of line this long. None of them is as short.
const STRETCH_BYTES: usize = 16;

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
    lanes: Box<DecoderLanes>,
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
            lanes: Box::default(),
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
        let clocks_per_byte = self.packing.clocks_per_byte() as usize;
        for bytes in line.chunks(BATCH / clocks_per_byte) {
            self.unpack(bytes);
            let clocks = bytes.len() * clocks_per_byte;
            batch::run(&mut *self.core, &mut self.lanes, clocks, &mut self.waveform)?;
            self.count_errors();
            self.collect_sound(STRETCH_BYTES * clocks_per_byte, &mut out.sound);
            self.collect_video(&mut out.video);
        }
        Ok(())
    }

    fn unpack(&mut self, bytes: &[u8]) {
        static BITS: [[bool; 8]; 256] = levels(7, 1);
        static RAILS: [[[bool; 4]; 256]; 2] = [levels(6, 2), levels(7, 2)];
        fn spread<const N: usize>(bytes: &[u8], table: &[[bool; N]; 256], lane: &mut [bool]) {
            for (levels, &byte) in lane.as_chunks_mut().0.iter_mut().zip(bytes) {
                *levels = table[usize::from(byte)];
            }
        }
        let DecoderLanes { pos, neg, .. } = &mut *self.lanes;
        match self.packing {
            Packing::Bits => spread(bytes, &BITS, pos),
            Packing::Rails => {
                spread(bytes, &RAILS[0], pos);
                spread(bytes, &RAILS[1], neg);
            }
        }
    }

    fn count_errors(&mut self) {
        let (lanes, errors) = (&*self.lanes, &mut self.errors);
        errors.code_violations += batch::count(lanes.code_violation());
        errors.framing += batch::count_either(lanes.f_error(), lanes.m_error());
        errors.parity += batch::count(lanes.p_error());
        errors.sound_crc += batch::count(lanes.sound_crc_error());
        errors.sound_parity += batch::count(lanes.sound_parity_error());
        errors.slips += batch::count_either(lanes.sound_slip(), lanes.video_slip());
        for at in batch::pulses(lanes.slot_start()) {
            errors.corrected_flags += u64::from(lanes.flag_corrected()[at]);
            if lanes.flag_missed()[at] {
                errors.missed_flags += 1;
            } else {
                self.last_slot = lanes.slot_line()[at];
            }
        }
    }

    fn collect_sound(&mut self, stretch: usize, records: &mut Vec<SoundRecord>) {
        let lanes = &*self.lanes;
        for (start, strobes) in (0..)
            .step_by(stretch)
            .zip(lanes.sound_valid().chunks(stretch))
        {
            for at in batch::pulses(strobes).map(|at| start + at) {
                let showing = self.showing || batch::is_ever_high(&lanes.video_valid()[..=at]);
                records.push(SoundRecord {
                    samples: [0, 16, 32, 48].map(|shift| (lanes.sound()[at] >> shift) as i16),
                    flags: alarms(lanes, at)
                        | std::mem::take(&mut self.flags)
                        | (u16::from(lanes.sound_mark()[at]) * SoundRecord::MARK)
                        | (u16::from(showing) * SoundRecord::SHOWING),
                });
            }
            self.flags |= alarms(lanes, start + strobes.len() - 1);
        }
    }

    fn collect_video(&mut self, video: &mut Vec<u16>) {
        let lanes = &*self.lanes;
        // A branch on each strobe would often be foreseen wrongly.
        let (mut clocks, mut count) = ([0_u16; BATCH], 0);
        for (at, &valid) in (0..).zip(lanes.video_valid()) {
            clocks[count % BATCH] = at;
            count += usize::from(valid);
        }
        let (samples, lines, pels) = (lanes.video(), lanes.video_line(), lanes.video_pel());
        video.extend(clocks[..count].iter().map(|&at| {
            let at = usize::from(at);
            let is_mid_frame = pels[at] == 0 && lines[at] == 263;
            samples[at] | (u16::from(is_mid_frame) * DecoderOutput::MID_FRAME)
        }));
        self.showing |= count > 0;
    }

    pub fn errors(&self) -> DecoderErrors {
        self.errors
    }

    /// The number of the last time slot with a good flag, or 0 if that is not known.
    pub fn last_slot(&self) -> u16 {
        self.last_slot
    }
}

/// For each byte, its bits from `first` downwards, this far `apart`.
const fn levels<const N: usize>(first: usize, apart: usize) -> [[bool; N]; 256] {
    let mut table = [[false; N]; 256];
    let mut index = 0;
    while index < 256 * N {
        let (byte, place) = (index / N, index % N);
        table[byte][place] = byte >> (first - place * apart) & 1 == 1;
        index += 1;
    }
    table
}

fn alarms(lanes: &DecoderLanes, at: usize) -> u16 {
    let flag = |lane: &[bool], raised: bool, flag: u16| u16::from(lane[at] == raised) * flag;
    flag(lanes.los(), true, SoundRecord::LOS)
        | flag(lanes.in_frame(), false, SoundRecord::OOF)
        | flag(lanes.ais(), true, SoundRecord::AIS)
        | flag(lanes.rai(), true, SoundRecord::RAI)
        | flag(lanes.slots_locked(), false, SoundRecord::SLOT_LOSS)
        | flag(lanes.ds1_in_frame(), false, SoundRecord::SOUND_OOF)
        | flag(lanes.video_live(), false, SoundRecord::CONCEALED)
}
