//! Reads the sound that goes with a picture.

use std::collections::VecDeque;
use std::path::Path;

use super::{CHANNELS, SoundSample, wav};
use crate::files::ffmpeg::{self, Probe};
use crate::files::{Input, format_name, is_pipe};
use crate::{Error, Log, Result};
use videotrunk_fft::Resampler;

/// Sound and picture may differ in length by this many seconds without remark, as a compressed
/// track is padded to whole packets.
const SLACK: f64 = 0.05;

/// Four channels at one rate, from a file with any number at any rate. Silence follows its end.
pub struct SoundReader {
    wav: wav::Reader,
    resampler: Option<Resampler>,
    log: Log,
    rate: u32,
    ready: VecDeque<SoundSample>,
    ended: bool,
    padding: u64,
    has_begun: bool,
}

impl SoundReader {
    /// Opens a WAV file or pipe, or any other file through ffmpeg.
    pub fn open(path: &Path, rate: u32, log: &Log) -> Result<Self> {
        let is_wav = is_pipe(path) || !path.is_file() || format_name(path, None, "")? == "wav";
        if is_wav && let Some(wav) = wav::Reader::new(Input::open(path)?, log)? {
            return Self::new(wav, rate, log);
        }
        Self::track(path, &Probe::of(path)?, None, rate, log)?
            .ok_or_else(|| Error::input(path, "it has no sound"))
    }

    /// Reads uncompressed WAV.
    pub fn from_wav(input: Input, rate: u32, log: &Log) -> Result<Self> {
        let compressed = input.fault("its sound is not PCM");
        Self::new(wav::Reader::new(input, log)?.ok_or(compressed)?, rate, log)
    }

    /// The first sound track of a file, from `start` seconds on the file's own clock.
    pub(crate) fn track(
        path: &Path,
        probe: &Probe,
        start: Option<f64>,
        rate: u32,
        log: &Log,
    ) -> Result<Option<Self>> {
        let Some(stream) = probe.sound() else {
            return Ok(None);
        };
        let mut command = ffmpeg::command();
        ffmpeg::add_input(command.arg("-copyts"), path)
            .args(["-map", &format!("0:{}", stream.index)]);
        // Gaps and overlaps in the track are filled and cut, so that it keeps to its time stamps.
        let zero = start.map_or("STARTPTS".into(), |seconds| format!("({seconds})/TB"));
        command.args([
            "-af",
            &format!("asetpts=PTS-{zero},aresample=async=1:first_pts=0"),
        ]);
        command.args(["-c:a", "pcm_f32le", "-map_metadata", "-1", "-f", "wav", "-"]);
        Self::from_wav(ffmpeg::read(&mut command, path, log)?, rate, log).map(Some)
    }

    fn new(wav: wav::Reader, rate: u32, log: &Log) -> Result<Self> {
        let resampler = (wav.rate != rate)
            .then(|| Resampler::new(wav.rate, rate, wav.channels.min(CHANNELS)))
            .transpose()?;
        Ok(Self {
            wav,
            resampler,
            log: log.clone(),
            rate,
            ready: VecDeque::new(),
            ended: false,
            padding: 0,
            has_begun: false,
        })
    }

    /// Exactly `count` more samples.
    pub fn read(&mut self, count: usize) -> Result<Vec<SoundSample>> {
        self.note_mapping(|channels| match channels {
            1 => "its one sound channel goes to channels 1 and 2".into(),
            2 => "its left and right go to sound channels 1 and 2".into(),
            ..=CHANNELS => format!("its sound channels go to channels 1 to {channels}"),
            _ => format!(
                "the first 4 of its {channels} sound channels go to channels 1 to 4, and the rest are left out"
            ),
        });
        self.take(count)
    }

    /// The same, for a line with one channel.
    pub(crate) fn read_mono(&mut self, count: usize) -> Result<Vec<i16>> {
        self.note_mapping(|channels| match channels {
            1 => "its one sound channel is sent".into(),
            2 => "its left and right are mixed to one sound channel".into(),
            _ => format!(
                "the first 2 of its {channels} sound channels are mixed to one, and the rest are left out"
            ),
        });
        let mix = |[left, right, ..]: SoundSample| left.midpoint(right);
        Ok(self.take(count)?.into_iter().map(mix).collect())
    }

    /// Says once what becomes of the file's channels.
    fn note_mapping(&mut self, describe: impl FnOnce(usize) -> String) {
        if !std::mem::replace(&mut self.has_begun, true) {
            let mut text = describe(self.wav.channels);
            if self.resampler.is_some() {
                text += &format!(", resampled from {} Hz", self.wav.rate);
            }
            self.log.note(self.wav.input().remark(text));
        }
    }

    fn take(&mut self, count: usize) -> Result<Vec<SoundSample>> {
        self.fill(count)?;
        self.padding += count.saturating_sub(self.ready.len()) as u64;
        Ok((0..count)
            .map(|_| self.ready.pop_front().unwrap_or_default())
            .collect())
    }

    /// Warns if the sound did not end when the picture did.
    pub(crate) fn finish(mut self) -> Result<()> {
        let slack = (SLACK * f64::from(self.rate)) as usize;
        self.fill(slack)?;
        if self.ready.len() >= slack {
            let text = "its sound is longer than the picture, and was cut";
            self.log.warn(self.wav.input().remark(text));
        } else if self.padding > slack as u64 {
            let seconds = self.padding as f64 / f64::from(self.rate);
            self.log.warn(self.wav.input().remark(format!(
                "its sound is {seconds:.2} s shorter than the picture, and silence follows it"
            )));
        }
        Ok(())
    }

    fn fill(&mut self, count: usize) -> Result<()> {
        while self.ready.len() < count && !self.ended {
            let block = self.resampler.as_ref().map_or(1024, Resampler::block);
            let mut rows = self.wav.read(block, self.wav.channels.min(CHANNELS))?;
            self.ended = rows[0].len() < block;
            if let Some(resampler) = &mut self.resampler {
                rows = resampler.process(rows)?;
            }
            if rows.len() == 1 {
                rows.push(rows[0].clone());
            }
            let level = |channel: usize, n: usize| {
                rows.get(channel)
                    .map_or(0, |row| (row[n] * 32_768.0).round() as i16)
            };
            self.ready.extend(
                (0..rows[0].len()).map(|n| std::array::from_fn(|channel| level(channel, n))),
            );
        }
        Ok(())
    }
}
