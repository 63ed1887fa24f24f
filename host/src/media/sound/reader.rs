//! Reads the sound that goes with a picture.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::{Mix, SoundSample, Splicer, wav};
use crate::files::{Input, format_name, is_pipe};
use crate::media::film::{Channels, Film};
use crate::{Error, Log, Result};
use videotrunk_fft::Resampler;

/// Sound and picture may differ in length by this many seconds without remark, as a compressed
/// track is padded to whole packets.
const SLACK: f64 = 0.05;
/// Samples that are read at once, if they need no resampling.
const BLOCK: usize = 1024;

enum Origin {
    Wav(wav::Reader),
    Stamped(Splicer),
}

impl Origin {
    fn rate(&self) -> u32 {
        match self {
            Self::Wav(wav) => wav.rate,
            Self::Stamped(splicer) => splicer.rate,
        }
    }
}

/// Four channels at one rate, from a file with any number at any rate. Silence follows its end.
pub struct SoundReader {
    name: PathBuf,
    origin: Origin,
    mix: Mix,
    resampler: Option<Resampler>,
    log: Log,
    rate: u32,
    ready: VecDeque<SoundSample>,
    ended: bool,
    padding: u64,
    has_begun: bool,
    has_told_of_cut: bool,
}

impl SoundReader {
    /// Opens a WAV file or pipe, or any other file through ffmpeg.
    pub fn open(path: &Path, rate: u32, log: &Log) -> Result<Self> {
        let is_wav = is_pipe(path) || !path.is_file() || format_name(path, None, "")? == "wav";
        if is_wav && let Some(wav) = wav::Reader::new(Input::open(path)?, log)? {
            return Self::of_wav(wav, rate, log);
        }
        let film = Film::open(path)?;
        let wanted = if film.probe.video().is_some() {
            Channels::Speakers
        } else {
            Channels::Separate
        };
        let sound = film.sound(None, wanted, log)?;
        let sound = sound.ok_or_else(|| Error::input(path, "it has no sound"))?;
        Self::stamped(path, sound, rate, log)
    }

    /// Reads uncompressed WAV.
    pub fn from_wav(input: Input, rate: u32, log: &Log) -> Result<Self> {
        let compressed = input.fault("its sound is not PCM");
        Self::of_wav(wav::Reader::new(input, log)?.ok_or(compressed)?, rate, log)
    }

    fn of_wav(mut wav: wav::Reader, rate: u32, log: &Log) -> Result<Self> {
        let (name, mix) = (
            wav.input_mut().name().to_owned(),
            Mix::of_wav(wav.channels, wav.mask),
        );
        Self::new(&name, Origin::Wav(wav), mix, rate, log)
    }

    pub(crate) fn stamped(
        name: &Path,
        (splicer, mix): (Splicer, Mix),
        rate: u32,
        log: &Log,
    ) -> Result<Self> {
        Self::new(name, Origin::Stamped(splicer), mix, rate, log)
    }

    fn new(name: &Path, origin: Origin, mix: Mix, rate: u32, log: &Log) -> Result<Self> {
        let resampler = (origin.rate() != rate)
            .then(|| Resampler::new(origin.rate(), rate, mix.width))
            .transpose()?;
        Ok(Self {
            name: name.into(),
            origin,
            mix,
            resampler,
            log: log.clone(),
            rate,
            ready: VecDeque::new(),
            ended: false,
            padding: 0,
            has_begun: false,
            has_told_of_cut: false,
        })
    }

    /// Exactly `count` more samples.
    pub fn read(&mut self, count: usize) -> Result<Vec<SoundSample>> {
        self.note_mix(false);
        let mut samples = self.take(count)?;
        self.padding += (count - samples.len()) as u64;
        samples.resize(count, SoundSample::default());
        Ok(samples)
    }

    /// The same, for a line with one channel.
    pub(crate) fn read_mono(&mut self, count: usize) -> Result<Vec<i16>> {
        let mut samples = self.read_unpadded(count, true)?;
        self.padding += (count - samples.len()) as u64;
        samples.resize(count, 0);
        Ok(samples)
    }

    /// Up to `count` samples of one channel if it `is_mono`, or of left and right in turn. Fewer
    /// mean the end.
    pub(crate) fn read_unpadded(&mut self, count: usize, is_mono: bool) -> Result<Vec<i16>> {
        self.note_mix(is_mono);
        let (gains, mut levels) = (self.mix.stereo_gains(), Vec::new());
        for sample in self.take(count)? {
            let [a, b, c, d] = sample.map(f32::from);
            let [left, right] =
                gains.map(|gain| gain[0] * a + gain[1] * b + gain[2] * c + gain[3] * d);
            match is_mono {
                true => levels.push((0.5 * (left + right)) as i16),
                false => levels.extend([left as i16, right as i16]),
            }
        }
        Ok(levels)
    }

    /// Whether its third channel is a centre, and not the back left.
    pub(crate) fn has_centre(&self) -> bool {
        self.mix.has_centre()
    }

    /// Reads it all, to find its length.
    pub(crate) fn seconds(mut self) -> Result<f64> {
        let mut samples = 0;
        loop {
            let count = self.rows(BLOCK)?[0].len();
            samples += count;
            if count < BLOCK {
                return Ok(samples as f64 / f64::from(self.origin.rate()));
            }
        }
    }

    fn remark(&self, text: &str) -> String {
        format!("{}: {text}", self.name.display())
    }

    /// Says once what becomes of the file's channels.
    fn note_mix(&mut self, is_mono: bool) {
        if !std::mem::replace(&mut self.has_begun, true) {
            let mut text = self.mix.describe(is_mono);
            if self.resampler.is_some() {
                text += &format!(", resampled from {} Hz", self.origin.rate());
            }
            self.log.note(self.remark(&text));
        }
    }

    fn take(&mut self, count: usize) -> Result<Vec<SoundSample>> {
        self.fill(count)?;
        Ok(self.ready.drain(..count.min(self.ready.len())).collect())
    }

    /// Warns if the sound did not end when the picture did.
    pub(crate) fn finish(mut self) -> Result<()> {
        let slack = (SLACK * f64::from(self.rate)) as usize;
        self.fill(slack)?;
        if self.ready.len() >= slack {
            let text = "its sound is longer than the picture, and was cut";
            self.log.warn(self.remark(text));
        } else if self.padding > slack as u64 {
            let seconds = self.padding as f64 / f64::from(self.rate);
            self.log.warn(self.remark(&format!(
                "its sound is {seconds:.2} s shorter than the picture, and silence follows it"
            )));
        }
        Ok(())
    }

    fn rows(&mut self, count: usize) -> Result<Vec<Vec<f32>>> {
        let splicer = match &mut self.origin {
            Origin::Wav(wav) => return Ok(self.mix.apply(wav.read(count, self.mix.inputs())?)),
            Origin::Stamped(splicer) => splicer,
        };
        let rows = splicer.read(count)?;
        let is_cut = splicer.cut as f64 > 2.0 * SLACK * f64::from(splicer.rate);
        if is_cut && !std::mem::replace(&mut self.has_told_of_cut, true) {
            let text = "some of its sound comes before the picture that could be decoded, or \
                overlaps other sound, and is left out";
            self.log.note(self.remark(text));
        }
        Ok(rows)
    }

    fn fill(&mut self, count: usize) -> Result<()> {
        while self.ready.len() < count && !self.ended {
            let block = self.resampler.as_ref().map_or(BLOCK, Resampler::block);
            let mut rows = self.rows(block)?;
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
