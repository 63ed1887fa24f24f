//! Writes received video and sound: as they are, or decoded by ffmpeg.
//!
//! For ffmpeg they wait in scratch files with their time stamps, so a loss keeps the lips in sync.

use std::path::{Path, PathBuf};
use std::process::Command;

use videotrunk_model::h222::{Delivery, STAMP_WRAP, stamp_bytes};

use crate::files::ffmpeg::{self, Process};
use crate::files::{Output, Outputs, format_name, is_pipe};
use crate::system::Job;
use crate::{Error, Log, Result};

const SECOND: i64 = 90_000;
/// A time stamp that is further from the one before is damaged, or follows an outage.
const LARGEST_STEP: i64 = SECOND / 2;
/// A longer outage is closed up.
const LONGEST_OUTAGE: i64 = 8 * SECOND;
/// What G.722 sends for silence.
const G722_SILENCE: u8 = 0xFA;

fn between(earlier: u64, later: u64) -> i64 {
    (later.wrapping_sub(earlier).wrapping_add(STAMP_WRAP / 2) % STAMP_WRAP) as i64
        - STAMP_WRAP as i64 / 2
}

/// One stream, in a scratch file.
struct Spool {
    path: PathBuf,
    file: Output,
    length: usize,
    first: Option<u64>,
    previous: Option<u64>,
    /// The last stamp that was believed, and its time from the first.
    believed: Option<(u64, i64)>,
}

impl Spool {
    fn create(beside: &Path, outputs: &mut Outputs) -> Result<Self> {
        let path = outputs.scratch(beside, "spool")?;
        let file = Output::scratch(&path, beside)?;
        Ok(Self {
            path,
            file,
            length: 0,
            first: None,
            previous: None,
            believed: None,
        })
    }

    /// The time of a stamp from the first, if it can be believed.
    fn time(&mut self, pts: Option<u64>) -> Option<i64> {
        let pts = pts?;
        self.first.get_or_insert(pts);
        if between(self.previous.replace(pts).unwrap_or(pts), pts).abs() > LARGEST_STEP {
            return None;
        }
        let (last, time) = self.believed.unwrap_or((pts, 0));
        let step = Some(between(last, pts)).filter(|step| (-SECOND..LONGEST_OUTAGE).contains(step));
        Some(self.believed.insert((pts, time + step.unwrap_or(0))).1)
    }

    /// ffmpeg reads bare PES packets as a program stream.
    fn write_pes(&mut self, stream_id: u8, pes: &Delivery) -> Result<()> {
        let stamp = self
            .time(pes.pts)
            .map(|time| stamp_bytes(2, (time + SECOND).max(0) as u64));
        let [high, low] = (8 + pes.bytes.len() as u16).to_be_bytes();
        self.file.write(&[
            0,
            0,
            1,
            stream_id,
            high,
            low,
            0x80,
            u8::from(stamp.is_some()) << 7,
            5,
        ])?;
        self.file.write(&stamp.unwrap_or([0xFF; 5]))?;
        self.length += pes.bytes.len();
        self.file.write(&pes.bytes)
    }

    fn write_g722(&mut self, pes: &Delivery) -> Result<()> {
        let place = self
            .time(pes.pts)
            .map_or(0, |time| time.max(0) * 8000 / SECOND);
        let lost = (place as usize).saturating_sub(self.length);
        self.length += lost + pes.bytes.len();
        self.file.write(&vec![G722_SILENCE; lost])?;
        self.file.write(&pes.bytes)
    }
}

enum Target {
    /// The elementary stream, and the extension that it was given.
    Elementary(Output, String),
    /// The user's name, the hidden one that ffmpeg writes, and its extension.
    Decoded(PathBuf, PathBuf, String),
}

impl Target {
    fn create(
        path: &Path,
        extension: String,
        elementary: &[&str],
        outputs: &mut Outputs,
    ) -> Result<Self> {
        if elementary.contains(&extension.as_str()) {
            return Ok(Self::Elementary(outputs.create(path)?, extension));
        }
        let is_named =
            !extension.is_empty() && extension.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if is_pipe(path) || !is_named || ["tbc", "s16", "pcm9"].contains(&extension.as_str()) {
            return Err(Error::Usage(format!(
                "a transport stream cannot be decoded to {}: use {}, or a file that ffmpeg writes",
                path.display(),
                elementary.join(" or ")
            )));
        }
        Process::writer(ffmpeg::command().arg("-version"), path)?.finish()?;
        Ok(Self::Decoded(
            path.into(),
            outputs.stage(path, &extension)?,
            extension,
        ))
    }
}

pub struct Recording {
    video: Target,
    sound: Option<Target>,
    pictures: Spool,
    samples: Spool,
    /// Whether the sound is MPEG audio, once there is some.
    mpeg_audio: Option<bool>,
}

impl Recording {
    pub fn create(job: &Job, outputs: &mut Outputs) -> Result<Self> {
        let extension = format_name(&job.output, job.output_format.as_deref(), "--output-format")?;
        let video = Target::create(&job.output, extension, &["m2v"], outputs)?;
        let sound = job.audio_out.as_deref().map(|path| {
            let extension = format_name(path, is_pipe(path).then_some("wav"), "")?;
            Target::create(path, extension, &["g722", "mp2"], outputs)
        });
        let sound = sound.transpose()?;
        let beside = match &video {
            Target::Decoded(name, ..) if name.is_file() || !name.exists() => name.clone(),
            _ => std::env::temp_dir().join("videotrunk"),
        };
        let (pictures, samples) = (
            Spool::create(&beside, outputs)?,
            Spool::create(&beside, outputs)?,
        );
        Ok(Self {
            video,
            sound,
            pictures,
            samples,
            mpeg_audio: None,
        })
    }

    pub fn write_video(&mut self, pes: &Delivery) -> Result<()> {
        match &mut self.video {
            Target::Elementary(output, _) => output.write(&pes.bytes),
            Target::Decoded(..) => self.pictures.write_pes(0xE0, pes),
        }
    }

    pub fn write_sound(&mut self, pes: &Delivery, mpeg_audio: bool) -> Result<()> {
        let mpeg_audio = *self.mpeg_audio.get_or_insert(mpeg_audio);
        if let Some(Target::Elementary(output, extension)) = &mut self.sound {
            let (name, wanted) = if mpeg_audio {
                ("MPEG audio", "mp2")
            } else {
                ("G.722", "g722")
            };
            if extension != wanted {
                return Err(Error::Usage(format!(
                    "the sound is {name}, so --audio-out needs .{wanted} or .wav"
                )));
            }
            output.write(&pes.bytes)?;
        }
        match mpeg_audio {
            true => self.samples.write_pes(0xC0, pes),
            false => self.samples.write_g722(pes),
        }
    }

    pub fn finish(self, line: &Path, log: &Log) -> Result<()> {
        let Self {
            video,
            sound,
            pictures,
            samples,
            mpeg_audio,
        } = self;
        let late = pictures
            .first
            .zip(samples.first)
            .map_or(0, |(video, sound)| between(video, sound));
        let late = if late.abs() < LONGEST_OUTAGE {
            late as f64 / SECOND as f64
        } else {
            0.0
        };
        let aligned = format!(
            "asetpts=PTS-STARTPTS+({late})/TB,aresample=async=1:min_hard_comp=0.01:first_pts=0"
        );
        pictures.file.finish()?;
        samples.file.finish()?;
        let add_sound = |command: &mut Command| {
            command.args([
                "-f",
                if mpeg_audio == Some(true) {
                    "mpeg"
                } else {
                    "g722"
                },
            ]);
            ffmpeg::add_input(command, &samples.path).args(["-af", &aligned]);
        };
        let holds_sound = matches!(&video, Target::Decoded(.., extension) if extension != "y4m");
        if mpeg_audio.is_some() && !holds_sound && sound.is_none() {
            log.note(
                "the picture's format has no place for the sound: --audio-out FILE.wav keeps it"
                    .into(),
            );
        }
        match video {
            Target::Elementary(output, _) => output.finish()?,
            Target::Decoded(name, hidden, _) => {
                let mut command = ffmpeg::command();
                // The decoder's complaints of a damaged picture are no reason to fail.
                command.args(["-v", "fatal", "-max_error_rate", "1", "-f", "mpeg"]);
                ffmpeg::add_input(&mut command, &pictures.path);
                if holds_sound && mpeg_audio.is_some() {
                    add_sound(&mut command);
                    command.args(["-ar", "48000"]);
                }
                command.args(["-crf", "14", "-preset", "superfast", "-q:v", "2"]);
                Process::writer(command.arg(ffmpeg::file_url(&hidden)), &name)?.finish()?;
            }
        }
        match sound {
            None => Ok(()),
            Some(_) if mpeg_audio.is_none() => {
                Err(Error::input(line, "it has no sound for --audio-out"))
            }
            Some(Target::Elementary(output, _)) => output.finish(),
            Some(Target::Decoded(name, hidden, _)) => {
                let mut command = ffmpeg::command();
                add_sound(command.args(["-v", "fatal", "-max_error_rate", "1"]));
                Process::writer(command.arg(ffmpeg::file_url(&hidden)), &name)?.finish()
            }
        }
    }
}
