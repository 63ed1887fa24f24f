//! Gives each picture of received H.261 its time, and records it with its sound.
//!
//! So a picture that was skipped, lost or damaged leaves the one before it on the screen, and the
//! programme keeps its length.

use bitvec::prelude::*;

use super::start_code::{HEADER_BITS, REFERENCES, Scanner, step};
use crate::files::Outputs;
use crate::media::Destination;
use crate::media::elementary::{self, Footage, Formats, Replay, Track};
use crate::media::picture::{FRAME_RATE, Look, Matrix};
use crate::{Error, Log, Result};

/// IVF is the simplest container with time stamps: H.261, CIF, 30000/1001 Hz.
const IVF_HEADER: &[u8; 32] =
    b"DKIF\0\0\x20\0H261\x60\x01\x20\x01\x30\x75\0\0\xE9\x03\0\0\0\0\0\0\0\0\0\0";
/// A picture that claims to be more frames ahead of its arrival has a damaged header.
const MOST_FRAMES_EARLY: u64 = 10;
/// Longer than this, a picture is noise.
const MOST_PICTURE_BITS: usize = 8 << 20;
/// Decoded silence is this far from 0, as A-law and G.726 have no code for 0 itself.
const SILENCE: u16 = 32;

pub struct Recording {
    files: elementary::Recording,
    look: Look,
    sound_rate: u32,
    sample_count: u64,
    /// Up to the last that was not silence.
    loud_samples: u64,
    most_frames: u64,
    scanner: Scanner,
    /// The picture that is arriving. Empty from an outage until the next start code.
    bits: BitVec<u8, Msb0>,
    /// The end of the stream so far, while it is short of a byte.
    spare: BitVec<u8, Msb0>,
    /// The last picture's frame and temporal reference.
    last: Option<(u64, u64)>,
    last_step: u64,
    frames_sent: Option<u64>,
}

impl Recording {
    /// Starts the job's outputs. The sound is one channel at `sound_rate`, and `sounds` are the
    /// extensions in which it can also be had as it was sent.
    pub fn create(
        destination: &Destination,
        outputs: &mut Outputs,
        look: Look,
        sound_rate: u32,
        sounds: &'static [&'static str],
    ) -> Result<Self> {
        let formats = Formats {
            video: "h261",
            demuxer: &["-f", "ivf"],
            sounds,
        };
        let mut files = elementary::Recording::create(destination, formats, outputs)?;
        files.pictures.write(IVF_HEADER)?;
        Ok(Self {
            files,
            look,
            sound_rate,
            sample_count: 0,
            loud_samples: 0,
            most_frames: destination.most_frames.unwrap_or(u64::MAX),
            scanner: Scanner::default(),
            bits: BitVec::new(),
            spare: BitVec::new(),
            last: None,
            last_step: 1,
            frames_sent: None,
        })
    }

    /// Takes sound. It is the recording's clock, so give silence during an outage, and keep it
    /// within a few tens of milliseconds of the video.
    pub fn write_sound(&mut self, samples: &[i16]) -> Result<()> {
        if let Some(at) = samples.iter().rposition(|x| x.unsigned_abs() > SILENCE) {
            self.loud_samples = self.sample_count + at as u64 + 1;
        }
        self.sample_count += samples.len() as u64;
        samples
            .iter()
            .try_for_each(|sample| self.files.samples.write(&sample.to_le_bytes()))
    }

    /// Takes the same sound as it was sent, and keeps it if the job wants this `extension`.
    pub fn write_coded_sound(&mut self, extension: &str, bytes: &[u8]) -> Result<()> {
        self.files.write_sound(extension, bytes)
    }

    /// Takes bits of H.261. Those before the first picture start code are dropped.
    pub fn write_video(&mut self, bits: impl IntoIterator<Item = bool>) -> Result<()> {
        for bit in bits {
            if self.has_enough() {
                break;
            }
            let follows = !self.bits.is_empty();
            if follows {
                self.bits.push(bit);
            }
            if let Some(reference) = self.scanner.push(bit) {
                self.bits
                    .truncate(self.bits.len().saturating_sub(HEADER_BITS));
                self.write_picture(true)?;
                self.place(reference, follows);
                if !self.has_enough() {
                    self.bits.extend(self.scanner.header());
                }
            } else if self.bits.len() > MOST_PICTURE_BITS {
                self.interrupt()?;
            }
        }
        Ok(())
    }

    /// Says that video has been lost. It goes on at the next picture start code.
    pub fn interrupt(&mut self) -> Result<()> {
        self.scanner = Scanner::default();
        self.write_picture(false)
    }

    /// The NTSC frames that the pictures so far last for.
    pub fn frames(&self) -> u64 {
        let frames = self.last.map_or(0, |(frame, _)| frame + self.last_step);
        frames.min(self.most_frames)
    }

    /// Gives the programme's length, which a loop knows better than the line does.
    pub fn expect(&mut self, frames: u64) {
        self.frames_sent = Some(frames);
    }

    /// Whether it has all the frames that the job asked for.
    pub fn has_enough(&self) -> bool {
        self.last
            .is_some_and(|(frame, _)| frame >= self.most_frames)
    }

    fn frames_of_sound(&self) -> u64 {
        (self.sample_count as f64 / f64::from(self.sound_rate) * FRAME_RATE) as u64
    }

    /// Gives a new picture its time.
    fn place(&mut self, reference: u64, follows: bool) {
        let now = self.frames_of_sound();
        let Some((last, last_reference)) = self.last else {
            // A coder's own delay is no reason to start with a still.
            self.last = Some((if now < 4 { 0 } else { now }, reference));
            return;
        };
        let mut frame = last + step(last_reference, reference);
        if !follows {
            frame += (now + 2).saturating_sub(frame) / REFERENCES * REFERENCES;
        }
        self.last = Some(if frame > now + MOST_FRAMES_EARLY {
            (last + self.last_step, last_reference + self.last_step)
        } else {
            if follows {
                self.last_step = (frame - last).min(4);
            }
            (frame, reference)
        });
    }

    /// `continues` if the next bits follow on, so that a part of a byte must wait for them.
    fn write_picture(&mut self, continues: bool) -> Result<()> {
        self.spare.extend_from_bitslice(&self.bits);
        if !continues {
            self.spare
                .resize(self.spare.len().next_multiple_of(8), false);
        }
        let whole = self.spare.len() / 8;
        self.files
            .write_video(&self.spare.as_raw_slice()[..whole])?;
        self.spare = self.spare[8 * whole..].iter().by_vals().collect();

        self.bits.set_uninitialized(false);
        let bytes = std::mem::take(&mut self.bits).into_vec();
        if let (Some((frame, _)), false) = (self.last, bytes.is_empty()) {
            self.files
                .pictures
                .write(&(bytes.len() as u32).to_le_bytes())?;
            self.files.pictures.write(&frame.to_le_bytes())?;
            self.files.pictures.write(&bytes)?;
        }
        Ok(())
    }

    /// Writes everything, and gives the count of frames.
    pub fn finish(mut self, log: &Log) -> Result<(u64, Replay)> {
        if self.last.is_none() {
            let line = &self.files.destination().origin;
            return Err(Error::input(line, "no H.261 picture was received from it"));
        }
        let mut frames = self.frames();
        if self.bits.is_empty() {
            frames = frames.max(self.frames_of_sound()).min(self.most_frames);
        }
        let frames = self.frames_sent.unwrap_or(frames);
        let mut samples = (frames as f64 / FRAME_RATE * f64::from(self.sound_rate)).round() as u64;
        if !self.has_enough() {
            samples = samples.max(self.loud_samples);
        }
        self.write_picture(false)?;
        let (width, height) = self.look.aspect;
        let held = elementary::Recording::held_for(frames, (30_000, 1001));
        (self.look.interlaced, self.look.colours.matrix) = (false, Matrix::BT601);
        let footage = Footage {
            look: self.look,
            size: (352, 288),
            filters: format!("{held},setdar={width}/{height}:max=4096"),
        };
        let track = Track {
            channels: 1,
            rate: self.sound_rate,
            samples,
            is_silent: self.loud_samples == 0,
        };
        Ok((frames, self.files.finish(footage, Some(track), log)?))
    }
}
