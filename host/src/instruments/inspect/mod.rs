//! What is on a line, and what is wrong with it. The compiled cores do the measuring, except of a
//! transport stream, which the model's parsers read.
//!
//! A kind of line has an [`Inspector`] and a row of `LINES`.

mod ds1;
mod ds3;
mod ds3_video;
mod h130;
mod h221;
mod h222;
mod inspection;
mod pattern;
mod tributaries;
mod xbit;

use std::path::PathBuf;

use videotrunk_types::{Alarm, AlarmLog};

use crate::line::{Format, LineFile, LineReader};
use crate::{Log, Result};
use inspection::{Section, milliseconds};

pub use inspection::Inspection;

/// Takes a line's bits, and reports on them.
trait Inspector {
    fn push(&mut self, bits: &[bool]);
    /// The common fields that it knows, and its own sections.
    fn finish(self: Box<Self>) -> Inspection;
}

/// A family of line files.
struct Line {
    formats: &'static [Format],
    bit_rate: f64,
    /// For the progress bar.
    frame_bits: usize,
    /// Whether the line may have any number of zeros in a row, so that they are no loss of signal.
    allows_zeros: bool,
    inspector: fn() -> Box<dyn Inspector>,
}

const LINES: &[Line] = &[
    Line {
        formats: Format::DS3,
        bit_rate: videotrunk_types::ds3::BIT_RATE,
        frame_bits: videotrunk_types::ds3::FRAME_BITS,
        allows_zeros: false,
        inspector: || Box::<ds3::Ds3>::default(),
    },
    Line {
        formats: Format::DS1,
        bit_rate: videotrunk_types::ds1::BIT_RATE,
        frame_bits: videotrunk_types::ds1::FRAME_BITS,
        allows_zeros: false,
        inspector: || Box::<ds1::Ds1>::default(),
    },
    Line {
        formats: Format::H221,
        bit_rate: h221::USUAL_RATE,
        frame_bits: 8 * videotrunk_types::h221::FRAME_OCTETS,
        allows_zeros: true,
        inspector: || Box::<h221::H221>::default(),
    },
    Line {
        formats: Format::H222,
        bit_rate: 5e6,
        frame_bits: 8 * videotrunk_types::h222::PACKET_BYTES,
        allows_zeros: true,
        inspector: || Box::<h222::H222>::default(),
    },
];

/// Shows what is on a line, with its errors and alarms.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inspect {
    /// A file of any line, or `-` for standard input.
    pub input: PathBuf,
    /// A format's name, in place of the input's extension.
    pub input_format: Option<String>,
}

impl Inspect {
    /// An inspection with every other setting at its default.
    pub fn new(input: impl Into<PathBuf>) -> Self {
        Self {
            input: input.into(),
            ..Self::default()
        }
    }

    /// Reads the whole line.
    pub fn run(&self, log: &Log) -> Result<Inspection> {
        let formats = LINES.iter().flat_map(|line| line.formats);
        let formats: Vec<_> = formats.copied().collect();
        let file = LineFile::input(&self.input, self.input_format.as_deref(), &formats)?;
        let line = LINES
            .iter()
            .find(|line| line.formats.contains(&file.format));
        let line = line.expect("the format came from this list");

        let mut reader = LineReader::open_any(file, log)?;
        let (mut inspector, mut los) = ((line.inspector)(), AlarmLog::default());
        while let Some(bits) = reader.next_bits()? {
            inspector.push(&bits);
            for &(position, raised) in &reader.decoder().los_changes {
                let seconds = position as f64 / line.bit_rate;
                los.set(Alarm::Los, raised && !line.allows_zeros, seconds);
            }
            let frames = |bits| bits / line.frame_bits as u64;
            log.progress(
                frames(reader.decoder().position),
                reader.periods().map(frames),
            );
        }
        let (mut inspection, decoder) = (inspector.finish(), reader.decoder());
        let bit_rate = inspection.bit_rate.unwrap_or(line.bit_rate);
        inspection.line_bits = decoder.position;
        inspection.seconds = decoder.position as f64 / bit_rate;
        inspection.locked_at_seconds = inspection.locked_at_bit.map(|bit| bit as f64 / bit_rate);
        inspection.code_violations = file.format.code.map(|_| decoder.code_violations);
        inspection.add_alarms(los.events());
        for warning in &inspection.warnings {
            log.warn(reader.input().remark(warning));
        }
        if !inspection.is_recognised() {
            let input = reader.input();
            log.warn(input.remark("it has no frame, test pattern or alarm signal"));
        }
        Ok(inspection)
    }
}
