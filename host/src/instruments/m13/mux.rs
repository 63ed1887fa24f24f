//! DS1 files into a DS3.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use videotrunk_sim::cores::M13Multiplexer;
use videotrunk_types::{ds1, ds3};

use super::{Carried, TRIBUTARIES, Transfer, check_numbers};
use crate::files::{Outputs, is_pipe};
use crate::line::{Format, LineFile, LineReader, LineWriter};
use crate::{Error, Log, Result};

/// The clock offsets that the stuffing can follow.
pub const PPM: RangeInclusive<f64> = -2300.0..=1100.0;
/// M-frames of AIS ahead of the files, in which a demultiplexer finds both levels of frame.
const LEAD_IN: u64 = 14;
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
    /// Each input's clock offset, from -2300 to 1100 ppm, or one for all. If it is empty, 0.
    pub ppm: Vec<f64>,
}

/// A file, and its clock's offset in ppm.
type Tributary<'a> = (LineFile<'a>, f64);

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
            sources.push(place.map(|(file, _)| Source::open(file)).transpose()?);
        }
        let ppm = places.map(|place| place.map_or(0.0, |(_, ppm)| ppm));
        let writer = LineWriter::create(line, &mut outputs)?;
        let frames = multiplex(&mut sources, ppm, writer, log)?;

        let mut carried = Vec::new();
        for (tributary, source) in (1..).zip(sources) {
            let Some(Source { file, reader, .. }) = source else {
                continue;
            };
            let (bits, violations) = (reader.decoder().position, reader.decoder().code_violations);
            if violations > 0 {
                let text = format!("{violations} code violations");
                log.warn(reader.input().remark(text));
            }
            carried.push(Carried {
                tributary,
                file,
                bits,
            });
        }
        Transfer::commit(frames * ds3::FRAME_BITS as u64, carried, outputs, log)
    }

    fn check(&self) -> Result<()> {
        let count = self.inputs.len();
        let problem = if !(1..=TRIBUTARIES).contains(&count) {
            format!("a DS3 holds {TRIBUTARIES} DS1s, not {count}")
        } else if ![0, count].contains(&self.tributaries.len()) {
            format!("--tributary needs a number for each of the {count} files")
        } else if ![0, 1, count].contains(&self.ppm.len()) {
            format!("--ppm needs one offset, or one for each of the {count} files")
        } else if !self.ppm.iter().all(|ppm| PPM.contains(ppm)) {
            format!("--ppm must be from {} to {}", PPM.start(), PPM.end())
        } else if self.inputs.iter().filter(|path| is_pipe(path)).count() > 1 {
            "only one input can be standard input".into()
        } else {
            return check_numbers(&self.tributaries);
        };
        Err(Error::Usage(problem))
    }

    fn places(&self) -> Result<[Option<Tributary<'_>>; TRIBUTARIES]> {
        let mut places = [None; TRIBUTARIES];
        for (at, path) in self.inputs.iter().enumerate() {
            let number = self.tributaries.get(at).copied().unwrap_or(at + 1);
            let ppm = *self.ppm.get(at).or(self.ppm.first()).unwrap_or(&0.0);
            let file = LineFile::input(path, self.input_format.as_deref(), Format::DS1)?;
            if places[number - 1].replace((file, ppm)).is_some() {
                return Err(Error::Usage(format!(
                    "tributary {number} is given two files"
                )));
            }
        }
        Ok(places)
    }
}

/// A DS1's file, a bit at a time.
struct Source {
    file: String,
    reader: LineReader,
    bits: std::vec::IntoIter<bool>,
    ended: bool,
}

impl Source {
    fn open(file: LineFile) -> Result<Self> {
        Ok(Self {
            file: file.path.display().to_string(),
            reader: LineReader::open(file)?,
            bits: Default::default(),
            ended: false,
        })
    }

    fn next(&mut self) -> Result<Option<bool>> {
        while self.bits.len() == 0 && !self.ended {
            let bits = self.reader.next_bits()?;
            self.ended = bits.is_none();
            self.bits = bits.unwrap_or_default().into_iter();
        }
        Ok(self.bits.next())
    }
}

/// Gives the count of M-frames.
fn multiplex(
    sources: &mut [Option<Source>],
    ppm: [f64; TRIBUTARIES],
    mut writer: LineWriter,
    log: &Log,
) -> Result<u64> {
    let steps = ppm.map(|ppm| {
        (ds1::BIT_RATE * (1.0 + ppm * 1e-6) / ds3::BIT_RATE * 2_f64.powi(32)).round() as u32
    });
    let (mut core, mut phases) = (Box::<M13Multiplexer>::default(), [0_u32; TRIBUTARIES]);
    (core.enable, core.x_bit) = (true, true);
    let (mut frames, mut frames_after_end) = (0, 0);
    while frames_after_end <= LEAD_OUT {
        for _ in 0..ds3::FRAME_BITS {
            (core.ds1_enable, core.ds1_data) = (0, u32::MAX);
            for (at, (phase, step)) in phases.iter_mut().zip(steps).enumerate() {
                let due;
                (*phase, due) = phase.overflowing_add(step);
                core.ds1_enable |= u32::from(due) << at;
                if due
                    && frames >= LEAD_IN
                    && let Some(source) = &mut sources[at]
                {
                    core.ds1_data ^= u32::from(source.next()? == Some(false)) << at;
                }
            }
            core.tick();
            writer.push(core.data());
        }
        writer.flush()?;
        frames += 1;
        frames_after_end += u64::from(sources.iter().flatten().all(|source| source.ended));
        log.progress(frames, None);
    }
    writer.finish().map(|()| frames)
}
