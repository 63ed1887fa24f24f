//! DS1 files out of a DS3.

use std::path::PathBuf;

use videotrunk_sim::cores::M13Demultiplexer;
use videotrunk_types::ds3::FRAME_BITS;

use super::{Carried, TRIBUTARIES, Transfer, check_numbers};
use crate::files::Outputs;
use crate::line::{Format, LineFile, LineReader, LineWriter};
use crate::{Error, Log, Result};

/// Takes DS1s out of a DS3. A path of `-` is a pipe.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Demux {
    /// A `.ds3` or `.b3zs` file.
    pub input: PathBuf,
    /// A format's name, in place of the input's extension.
    pub input_format: Option<String>,
    /// A `.t1`, `.b8zs` or `.ami` file. `{}` in its name stands for the tributary's number.
    pub output: PathBuf,
    /// A format's name, in place of the output's extension.
    pub output_format: Option<String>,
    /// Which to take, from 1 to 28. If it is empty, all.
    pub tributaries: Vec<usize>,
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

    /// Writes each DS1 from the moment that its DS2 is in frame.
    pub fn run(&self, log: &Log) -> Result<Transfer> {
        let (paths, mut wanted) = (self.paths()?, Vec::new());
        for (number, path) in &paths {
            let file = LineFile::output(path, self.output_format.as_deref(), Format::DS1)?;
            wanted.push((*number, file));
        }
        let line = LineFile::input(&self.input, self.input_format.as_deref(), Format::DS3)?;
        demultiplex(line, wanted, log)
    }

    /// Each tributary's number and file.
    fn paths(&self) -> Result<Vec<(usize, PathBuf)>> {
        check_numbers(&self.tributaries)?;
        let numbers = match self.tributaries.is_empty() {
            true => (1..=TRIBUTARIES).collect(),
            false => self.tributaries.clone(),
        };
        let name = self.output.file_name().and_then(|name| name.to_str());
        match (name.filter(|name| name.contains("{}")), &numbers[..]) {
            (Some(name), _) => {
                let name = |number: usize| name.replace("{}", &number.to_string());
                let path = |number| (number, self.output.with_file_name(name(number)));
                Ok(numbers.into_iter().map(path).collect())
            }
            (None, &[number]) => Ok(vec![(number, self.output.clone())]),
            (None, _) => Err(Error::Usage(
                "choose one DS1 with --tributary, or put {} in the output's name for their numbers"
                    .into(),
            )),
        }
    }
}

fn demultiplex(line: LineFile, wanted: Vec<(usize, LineFile)>, log: &Log) -> Result<Transfer> {
    let mut outputs = Outputs::default();
    let mut reader = LineReader::open(line)?;
    outputs.protect(line.path);
    let mut sinks = vec![];
    for (tributary, file) in wanted {
        let carried = Carried {
            tributary,
            file: file.path.display().to_string(),
            bits: 0,
        };
        sinks.push((LineWriter::create(file, &mut outputs)?, carried, 0_u64));
    }

    let mut core = Box::<M13Demultiplexer>::default();
    core.enable = true;
    let (mut ever_framed, mut parity_errors) = (false, 0_u64);
    while let Some(bits) = reader.next_bits()? {
        for bit in bits {
            core.data = bit;
            core.tick();
            ever_framed |= core.in_frame();
            parity_errors += u64::from(core.p_error());
            let valid = core.ds1_valid();
            for (writer, carried, lost) in sinks
                .iter_mut()
                .filter(|sink| valid >> (sink.1.tributary - 1) & 1 == 1)
            {
                let at = carried.tributary - 1;
                let framed = core.in_frame() && core.ds2_in_frame() >> (at / 4) & 1 == 1;
                if framed || carried.bits > 0 {
                    writer.push(core.ds1_data() >> at & 1 == 1);
                    carried.bits += 1;
                    *lost += u64::from(!framed);
                }
            }
        }
        sinks
            .iter_mut()
            .try_for_each(|(writer, ..)| writer.flush())?;
        log.progress(
            reader.decoder().position / FRAME_BITS as u64,
            reader.periods().map(|bits| bits / FRAME_BITS as u64),
        );
    }

    let input = reader.input();
    if !ever_framed {
        return Err(input.fault("it has no DS3 frame"));
    }
    if parity_errors > 0 {
        log.warn(input.remark(format!(
            "{parity_errors} M-frames have parity errors, so some bits may be wrong"
        )));
    }
    let mut all = vec![];
    for (writer, carried, lost) in sinks {
        let number = carried.tributary;
        if carried.bits == 0 {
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
        writer.finish()?;
        all.push(carried);
    }
    Transfer::commit(reader.decoder().position, all, outputs, log)
}
