//! DS1 files out of a DS3, and the sound of DS0s out of either line.

use std::path::PathBuf;

use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::ds3::Demultiplexed;
use videotrunk_model::line::multiplex::Tributary;
use videotrunk_types::{ds1, ds3};

use super::ds0::Recorder;
use super::{Carried, TRIBUTARIES, Transfer, check_numbers};
use crate::files::{Outputs, format_name};
use crate::instruments::engine::m13::demultiplexer;
use crate::line::{Capture, Format, LineEngine, LineFile, LineInput, LineReader, LineWriter};
use crate::{Error, Log, Result};

/// Takes DS1s out of a DS3 of either mode, or DS0s out of a DS1 or DS3. A path of `-` is a pipe.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Demux {
    /// A `.ds3` or `.b3zs` file, or a capture. For DS0s it may be a DS1.
    pub input: PathBuf,
    /// A format's name, in place of the input's extension.
    pub input_format: Option<String>,
    /// A `.t1`, `.b8zs` or `.ami` file, or for DS0s a `.wav`. `{}` in its name stands for the
    /// number of the DS1 or DS0.
    pub output: PathBuf,
    /// A format's name, in place of the output's extension.
    pub output_format: Option<String>,
    /// Which to take, from 1 to 28. If it is empty, all.
    pub tributaries: Vec<usize>,
    /// The DS0s to take the sound of, from 1 to 24, in place of whole DS1s.
    pub ds0s: Vec<usize>,
    /// How to read the input, where that should not be found from it.
    pub capture: Capture,
    /// What takes the line apart.
    pub engine: LineEngine,
}

impl Demux {
    /// Takes all 28, with every other setting at its default.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self {
            input: input.into(),
            output: output.into(),
            ..Self::default()
        }
    }

    /// Writes each DS1 from the moment that its DS2 is in frame, and each DS0 from the moment that
    /// its DS1 is.
    pub fn run(&self, log: &Log) -> Result<Transfer> {
        check_numbers(&self.tributaries)?;
        let mut outputs = Outputs::default();
        outputs.protect(&self.input);
        match self.ds0s.is_empty() {
            true => self.take_ds1s(outputs, log),
            false => self.take_ds0s(outputs, log),
        }
    }

    fn take_ds1s(&self, mut outputs: Outputs, log: &Log) -> Result<Transfer> {
        let numbers = match self.tributaries.is_empty() {
            true => (1..=TRIBUTARIES).collect(),
            false => self.tributaries.clone(),
        };
        let (paths, mut files) = (self.paths(&numbers, "DS1 with --tributary")?, Vec::new());
        for (_, path) in &paths {
            files.push(LineFile::output(
                path,
                self.output_format.as_deref(),
                Format::DS1,
            )?);
        }
        let mut reader = self.open(Format::DS3, log)?;
        let create = |file| LineWriter::coding(file, self.engine, &mut outputs);
        let mut writers = files.into_iter().map(create).collect::<Result<Vec<_>>>()?;
        let write = |at: usize, bits: &Bits| writers[at].write_bits(bits);
        let lengths = demultiplex(&mut reader, &numbers, self.engine, log, write)?;
        writers.into_iter().try_for_each(LineWriter::finish)?;
        let carried = paths
            .into_iter()
            .zip(lengths)
            .map(|((tributary, path), bits)| Carried {
                tributary,
                file: path.display().to_string(),
                bits,
            });
        Ok(Transfer {
            reading: reader.reading().cloned(),
            ..Transfer::commit(reader.decoder().position, carried.collect(), outputs, log)?
        })
    }

    fn take_ds0s(&self, mut outputs: Outputs, log: &Log) -> Result<Transfer> {
        let refuse = |problem: String| Err(Error::Usage(problem));
        if let Some(number) = self
            .ds0s
            .iter()
            .find(|number| !(1..=ds1::DS0S).contains(number))
        {
            return refuse(format!(
                "a DS0 is a number from 1 to {}, not {number}",
                ds1::DS0S
            ));
        }
        if format_name(
            &self.output,
            self.output_format.as_deref(),
            "--output-format",
        )? != "wav"
        {
            return refuse(format!(
                "{} must be a .wav, for a DS0's sound",
                self.output.display()
            ));
        }
        let paths = self.paths(&self.ds0s, "DS0 with --ds0")?;
        let mut reader = self.open(&[Format::DS1, Format::DS3].concat(), log)?;
        let is_ds3 = Format::DS3.contains(&reader.format());
        let (subject, bit_rate) = match (is_ds3, &self.tributaries[..]) {
            (true, [number]) => (format!("its DS1 {number}"), ds3::BIT_RATE),
            (true, _) => {
                return refuse("for a DS0 of a DS3, choose one DS1 with --tributary".into());
            }
            (false, []) => ("it".into(), ds1::BIT_RATE),
            (false, _) => {
                return refuse(
                    reader
                        .input()
                        .remark("it is a DS1, so it has no --tributary"),
                );
            }
        };
        let bit_rate = if reader.has_no_f_bits() {
            bit_rate * 192.0 / 193.0
        } else {
            bit_rate
        };
        let mut recorder =
            Recorder::create(&paths, !reader.has_no_f_bits(), self.engine, &mut outputs)?;
        if is_ds3 {
            let record = |_, bits: &Bits| recorder.push(bits);
            demultiplex(&mut reader, &self.tributaries, self.engine, log, record)?;
        } else {
            while let Some(bits) = reader.next_bits()? {
                recorder.push(&bits)?;
                show_progress(&reader, ds1::FRAME_BITS, log);
            }
        }
        let ds0s = recorder.finish(reader.input(), &subject, log)?;
        Ok(Transfer {
            ds0s,
            reading: reader.reading().cloned(),
            bit_rate,
            ..Transfer::commit(reader.decoder().position, Vec::new(), outputs, log)?
        })
    }

    fn open(&self, formats: &[Format], log: &Log) -> Result<LineReader> {
        let name = format_name(&self.input, self.input_format.as_deref(), "--input-format")?;
        if Format::find(formats, &name).is_none() && Format::find(Format::DS1, &name).is_some() {
            return Err(Error::Usage(format!(
                "{} is a DS1: take its DS0s with --ds0, or give a line that is one of {}",
                self.input.display(),
                Format::list(formats)
            )));
        }
        LineInput::find(&self.input, &name, formats, &self.capture, self.engine, log)?.open(log)
    }

    /// Each number's file. `one` says how to choose a single one.
    fn paths(&self, numbers: &[usize], one: &str) -> Result<Vec<(usize, PathBuf)>> {
        let name = self.output.file_name().and_then(|name| name.to_str());
        match (name.filter(|name| name.contains("{}")), numbers) {
            (Some(name), _) => {
                let name = |number: usize| name.replace("{}", &number.to_string());
                let path = |&number| (number, self.output.with_file_name(name(number)));
                Ok(numbers.iter().map(path).collect())
            }
            (None, &[number]) => Ok(vec![(number, self.output.clone())]),
            (None, _) => Err(Error::Usage(format!(
                "choose one {one}, or put {{}} in the output's name for their numbers"
            ))),
        }
    }
}

fn show_progress(reader: &LineReader, frame_bits: usize, log: &Log) {
    let frames = |bits| bits / frame_bits as u64;
    log.progress(
        frames(reader.decoder().position),
        reader.periods().map(frames),
    );
}

/// Gives `write` each stretch of the DS1s with these `numbers`, by their place in that list. Returns their lengths.
fn demultiplex(
    reader: &mut LineReader,
    numbers: &[usize],
    engine: LineEngine,
    log: &Log,
    mut write: impl FnMut(usize, &Bits) -> Result<()>,
) -> Result<Vec<u64>> {
    let (mut demultiplexer, mut found) = (demultiplexer(engine), Demultiplexed::default());
    while let Some(bits) = reader.next_bits()? {
        demultiplexer(&bits, &mut found);
        for (at, number) in numbers.iter().enumerate() {
            write(at, &found.ds1s[number - 1].bits)?;
        }
        found.ds1s.iter_mut().for_each(|ds1| ds1.bits.clear());
        show_progress(reader, ds3::FRAME_BITS, log);
    }

    let input = reader.input();
    if !found.was_in_frame {
        return Err(input.fault("it has no DS3 frame"));
    }
    if let parity_errors @ 1.. = found.parity_errors {
        log.warn(input.remark(format!(
            "{parity_errors} M-frames have parity errors, so some bits may be wrong"
        )));
    }
    for number in numbers {
        let Tributary { length, lost, .. } = found.ds1s[number - 1];
        if length == 0 {
            let ds2 = number.div_ceil(4);
            return Err(input.fault(format!(
                "it has no DS1 {number}, as DS2 {ds2} has no frame. `videotrunk inspect` shows \
                 what it carries"
            )));
        }
        if lost > 0 {
            log.warn(input.remark(format!(
                "the frame was lost, so {lost} bits of DS1 {number} are AIS"
            )));
        }
    }
    Ok(numbers
        .iter()
        .map(|number| found.ds1s[number - 1].length)
        .collect())
}
