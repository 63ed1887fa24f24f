//! Writes received H.261 and its sound: as they are, or decoded by ffmpeg.
//!
//! The pictures wait in a scratch file, each with its time. So a picture that was skipped, lost or
//! damaged leaves the one before it on the screen, and the programme keeps its length.

use std::path::{Path, PathBuf};

use bitvec::prelude::*;

use super::spool::{Sound, Spool, Video};
use super::start_code::{HEADER_BITS, REFERENCES, Scanner, step};
use crate::files::ffmpeg::{self, Process};
use crate::files::{Output, Outputs, format_name, is_pipe};
use crate::media::{Format, Recorder, VideoOptions};
use crate::picture::{FRAME_RATE, Look};
use crate::system::Job;
use crate::{Error, Log, Result};

/// IVF is the simplest container with time stamps: H.261, CIF, 30000/1001 Hz.
const IVF_HEADER: &[u8; 32] =
    b"DKIF\0\0\x20\0H261\x60\x01\x20\x01\x30\x75\0\0\xE9\x03\0\0\0\0\0\0\0\0\0\0";
/// A picture that claims to be more frames ahead of its arrival has a damaged header.
const MOST_FRAMES_EARLY: u64 = 10;
/// Longer than this, a picture is noise.
const MOST_PICTURE_BITS: usize = 8 << 20;
/// Decoded silence is this far from 0, as A-law has no code for 0 itself.
const SILENCE: u16 = 8;

pub struct Recording {
    name: PathBuf,
    log: Log,
    look: Look,
    options: VideoOptions,
    video: Video,
    sound: Option<Sound>,
    /// Whether the caller keeps the sound in a file of its own.
    pub sound_is_kept: bool,
    /// Of the pictures and the samples.
    scratch: [PathBuf; 2],
    /// The elementary stream, or the scratch file.
    pictures: Output,
    samples: Output,
    sound_rate: u32,
    sample_count: u64,
    /// Up to the last that was not silence.
    loud_samples: u64,
    most_frames: u64,
    scanner: Scanner,
    /// The picture that is arriving. Empty from an outage until the next start code.
    bits: BitVec<u8, Msb0>,
    /// The last picture's frame and temporal reference.
    last: Option<(u64, u64)>,
    last_step: u64,
    frames_sent: Option<u64>,
}

impl Recording {
    /// Starts the job's video output, and `audio_out` for one channel at `sound_rate`.
    pub fn create(
        job: &Job,
        audio_out: Option<&Path>,
        look: Look,
        sound_rate: u32,
        outputs: &mut Outputs,
        log: &Log,
    ) -> Result<Self> {
        let name = &job.output;
        let is_plain = !is_pipe(name) && (name.is_file() || !name.exists());
        let beside = match is_plain {
            true => name.clone(),
            false => std::env::temp_dir().join("videotrunk"),
        };
        let scratch = [
            outputs.scratch(&beside, "ivf")?,
            outputs.scratch(&beside, "raw")?,
        ];
        let need_ffmpeg = |path| Process::writer(ffmpeg::command().arg("-version"), path)?.finish();
        let extension = format_name(name, job.output_format.as_deref(), "--output-format")?;
        let (video, pictures) = if extension == "h261" {
            (Video::Elementary, outputs.create(name)?)
        } else {
            let video = match job.video_output_format()? {
                Format::Y4m => Video::Y4m(outputs.create(name)?),
                Format::Other(extension) if extension.is_empty() => {
                    return Err(Error::Usage(format!(
                        "{} needs an extension that names its format, such as .mp4 or .h261",
                        name.display()
                    )));
                }
                Format::Other(extension) => {
                    Video::Compressed(outputs.stage(name, &extension)?, extension)
                }
                format => Video::Composite(Box::new(Recorder::create(
                    name, &format, None, look, job.setup, outputs,
                )?)),
            };
            need_ffmpeg(name)?;
            let mut pictures = Output::scratch(&scratch[0], &beside)?;
            pictures.write(IVF_HEADER)?;
            (video, pictures)
        };
        let sound = audio_out.map(|path| {
            let extension = format_name(path, is_pipe(path).then_some("wav"), "")?;
            if matches!(extension.as_str(), "wav" | "") {
                return outputs.create(path).map(Sound::Wav);
            }
            need_ffmpeg(path)?;
            Ok(Sound::Compressed(
                outputs.stage(path, &extension)?,
                path.into(),
            ))
        });
        Ok(Self {
            name: name.clone(),
            log: log.clone(),
            look,
            options: VideoOptions {
                format: Some("y4m".into()),
                fit: None,
                setup: job.setup,
            },
            video,
            sound: sound.transpose()?,
            sound_is_kept: false,
            pictures,
            samples: Output::scratch(&scratch[1], &beside)?,
            scratch,
            sound_rate,
            sample_count: 0,
            loud_samples: 0,
            most_frames: job.frames.unwrap_or(u64::MAX),
            scanner: Scanner::default(),
            bits: BitVec::new(),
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
        self.samples
            .write_words(samples.iter().map(|sample| sample.cast_unsigned()))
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
        let is_elementary = matches!(self.video, Video::Elementary);
        let whole = match continues && is_elementary {
            true => self.bits.len() / 8 * 8,
            false => self.bits.len().next_multiple_of(8),
        };
        self.bits.resize(self.bits.len().max(whole), false);
        let bytes = &self.bits.as_raw_slice()[..whole / 8];
        if let (Some((frame, _)), false) = (self.last, is_elementary || bytes.is_empty()) {
            self.pictures.write(&(bytes.len() as u32).to_le_bytes())?;
            self.pictures.write(&frame.to_le_bytes())?;
        }
        self.pictures.write(bytes)?;
        self.bits = self.bits[whole..].iter().by_vals().collect();
        Ok(())
    }

    /// Writes everything, and gives the length in frames. `line` is blamed if there was no picture.
    pub fn finish(mut self, line: &Path) -> Result<u64> {
        if self.last.is_none() {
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
        let silence = samples.saturating_sub(self.sample_count) as usize;
        self.samples.write_words(std::iter::repeat_n(0, silence))?;
        self.pictures.finish()?;
        self.samples.finish()?;
        let spool = Spool {
            pictures: &self.scratch[0],
            samples: &self.scratch[1],
            frames,
            sound_rate: self.sound_rate,
            look: self.look,
        };
        spool.cut_sound(samples)?;
        if self.loud_samples > 0
            && !(self.sound_is_kept
                || self.sound.is_some()
                || matches!(self.video, Video::Compressed(..)))
        {
            self.log.note(
                "the picture's format has no place for the sound: --audio-out FILE.wav keeps it"
                    .into(),
            );
        }
        spool.write_video(self.video, &self.name, &self.options, &self.log)?;
        self.sound
            .map_or(Ok(()), |sound| spool.write_sound(sound))?;
        Ok(frames)
    }
}
