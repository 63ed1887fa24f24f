//! DS1 files and test patterns into a DS3.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::ds3::Ds1Clock;
use videotrunk_types::{ds1, ds3};

use super::source::{Content, Source};
use super::{Carried, Frame, TRIBUTARIES, TestPattern, Transfer, check_numbers};
use crate::files::{Outputs, is_pipe};
use crate::instruments::engine::m13::{LOOK_AHEAD, multiplexer};
use crate::line::{Format, LineEngine, LineFile, LineWriter};
use crate::{Error, Log, Result};

/// The clock offsets that the stuffing can follow.
pub const PPM: RangeInclusive<f64> = -2300.0..=1100.0;
/// With C-bit parity the DS2s are slower, and a DS1 can be no faster than this.
const MOST_C_BIT_PPM: f64 = 250.0;
/// M-frames of AIS ahead of the files, in which a demultiplexer finds both levels of frame.
const LEAD_IN: u64 = 14;
/// It takes this many more to see that the line has C-bit parity.
const C_BIT_LEAD_IN: u64 = 8;
/// M-frames after the longest file, which empty the elastic stores at both ends.
const LEAD_OUT: u64 = 2;

/// Puts up to 28 DS1s into a DS3. A path of `-` is a pipe.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mux {
    /// A `.t1`, `.b8zs` or `.ami` file for each DS1.
    pub inputs: Vec<PathBuf>,
    /// A format's name, in place of the inputs' extensions.
    pub input_format: Option<String>,
    /// A `.ds3` or `.b3zs` file.
    pub output: PathBuf,
    /// A format's name, in place of the output's extension.
    pub output_format: Option<String>,
    /// Each input's place, from 1 to 28. If it is empty, they go in order.
    pub tributaries: Vec<usize>,
    /// Each input's clock offset and then each pattern's, or one for all. If it is empty, 0. The
    /// range is -2300 to 1100 ppm, and with C-bit parity -2300 to 250.
    pub ppm: Vec<f64>,
    /// Makes a C-bit parity line, and not M13.
    pub c_bit: bool,
    /// The DS1s that carry a pattern in place of a file.
    pub patterns: Vec<TestPattern>,
    /// The frame around each pattern.
    pub pattern_frame: Frame,
    /// The least length of the line. With no files it is one second by default.
    pub seconds: Option<f64>,
    /// What makes the line.
    pub engine: LineEngine,
}

/// What a DS1 carries, and its clock's offset in ppm.
type Tributary<'a> = (Content<'a>, f64);

impl Mux {
    /// A multiplex with every other setting at its default.
    pub fn new(inputs: Vec<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self {
            inputs,
            output: output.into(),
            ..Self::default()
        }
    }

    /// Runs until the longest file ends. A DS1 carries AIS when it has no file, and after its own.
    pub fn run(&self, log: &Log) -> Result<Transfer> {
        self.check()?;
        let places = self.places()?;
        let line = LineFile::output(&self.output, self.output_format.as_deref(), Format::DS3)?;
        let (mut outputs, mut sources) = (Outputs::default(), Vec::new());
        self.inputs.iter().for_each(|input| outputs.protect(input));
        for place in places {
            let content = place.map(|(content, _)| content);
            sources.push(Source::open(content, self.pattern_frame, self.engine)?);
        }
        let ppm = places.map(|place| place.map_or(0.0, |(_, ppm)| ppm));
        let writer = LineWriter::coding(line, self.engine, &mut outputs)?;
        let frames = self.multiplex(&mut sources, ppm, writer, log)?;

        let carried = (1..).zip(sources).filter_map(|(tributary, source)| {
            let (file, bits) = source.finish(log)?;
            Some(Carried {
                tributary,
                file,
                bits,
            })
        });
        let carried = carried.collect();
        Transfer::commit(frames * ds3::FRAME_BITS as u64, carried, outputs, log)
    }

    fn check(&self) -> Result<()> {
        let (count, all) = (self.inputs.len(), self.inputs.len() + self.patterns.len());
        let problem = if !(1..=TRIBUTARIES).contains(&all) {
            format!("a DS3 holds {TRIBUTARIES} DS1s, not {all}")
        } else if ![0, count].contains(&self.tributaries.len()) {
            format!("--tributary needs a number for each of the {count} files")
        } else if ![0, 1, all].contains(&self.ppm.len()) {
            format!("--ppm needs one offset, or one for each of the {all} DS1s")
        } else if !self.ppm.iter().all(|ppm| PPM.contains(ppm)) {
            format!("--ppm must be from {} to {}", PPM.start(), PPM.end())
        } else if self.c_bit && self.ppm.iter().any(|&ppm| ppm > MOST_C_BIT_PPM) {
            format!("with C-bit parity, --ppm must be at most {MOST_C_BIT_PPM}")
        } else if self
            .seconds
            .is_some_and(|seconds| !(seconds > 0.0 && seconds.is_finite()))
        {
            "--seconds must be more than 0".into()
        } else if self.inputs.iter().filter(|path| is_pipe(path)).count() > 1 {
            "only one input can be standard input".into()
        } else {
            let patterns = self.patterns.iter().map(|pattern| pattern.tributary);
            return check_numbers(&patterns.chain(self.tributaries.clone()).collect::<Vec<_>>());
        };
        Err(Error::Usage(problem))
    }

    fn places(&self) -> Result<[Option<Tributary<'_>>; TRIBUTARIES]> {
        let mut places = [None; TRIBUTARIES];
        let ppm = |at: usize| *self.ppm.get(at).or(self.ppm.first()).unwrap_or(&0.0);
        for (at, path) in self.inputs.iter().enumerate() {
            let number = self.tributaries.get(at).copied().unwrap_or(at + 1);
            let file = LineFile::input(path, self.input_format.as_deref(), Format::DS1)?;
            if places[number - 1]
                .replace((Content::File(file), ppm(at)))
                .is_some()
            {
                return Err(Error::Usage(format!(
                    "tributary {number} is given two files"
                )));
            }
        }
        for (at, &pattern) in (self.inputs.len()..).zip(&self.patterns) {
            let number = pattern.tributary;
            if places[number - 1]
                .replace((Content::Pattern(pattern), ppm(at)))
                .is_some()
            {
                return Err(Error::Usage(format!(
                    "tributary {number} is given a pattern and something else"
                )));
            }
        }
        Ok(places)
    }

    /// Gives the count of M-frames.
    fn multiplex(
        &self,
        sources: &mut [Source],
        ppm: [f64; TRIBUTARIES],
        mut writer: LineWriter,
        log: &Log,
    ) -> Result<u64> {
        let clocks = ppm.map(|ppm| {
            let share = ds1::BIT_RATE * (1.0 + ppm * 1e-6) / ds3::BIT_RATE;
            Ds1Clock((share * 2_f64.powi(32)).round() as u32)
        });
        let bits_in = |at: usize, frames: u64| clocks[at].bits_in(frames * ds3::FRAME_BITS as u64);
        let mut multiplexer = multiplexer(self.engine, self.c_bit, clocks);
        let lead_in = LEAD_IN + C_BIT_LEAD_IN * u64::from(self.c_bit);
        let leads: [_; TRIBUTARIES] = std::array::from_fn(|at| bits_in(at, lead_in));
        for (at, &lead) in leads.iter().enumerate() {
            let mut ais = Bits::default();
            ais.push_ones(lead as usize);
            multiplexer.feed(at, &ais);
        }
        let seconds = self.seconds.unwrap_or(self.inputs.is_empty().into());
        let least = (seconds * ds3::BIT_RATE / ds3::FRAME_BITS as f64).ceil() as u64;
        let (mut line, mut frames, mut frames_after_end) = (Bits::default(), 0, 0);
        while frames_after_end <= LEAD_OUT || frames < least {
            frames += 1;
            for (at, source) in sources.iter_mut().enumerate() {
                source.due = bits_in(at, frames).saturating_sub(leads[at]);
                while source.given() < source.due + LOOK_AHEAD {
                    multiplexer.feed(at, &source.next_bits()?);
                }
            }
            line.clear();
            multiplexer.send(&mut line);
            writer.write_bits(&line)?;
            frames_after_end += u64::from(sources.iter().all(Source::may_end));
            log.progress(frames, self.inputs.is_empty().then_some(least));
        }
        writer.finish().map(|()| frames)
    }
}
