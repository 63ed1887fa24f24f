//! What is on a line, and what is wrong with it. The compiled cores or their models do the measuring,
//! except of a transport stream, which the model's parsers always read.
//!
//! A kind of line has an [`Inspector`] and a row of `LINES`.

mod c_bit;
mod code_words;
mod ds0;
mod ds1;
mod ds3;
mod ds3_video;
mod h130;
mod h221;
mod h222;
mod inspection;
mod level;
mod loop_codes;
mod pattern;
mod reports;
mod seconds;
mod signalling;
mod silence;
mod tributaries;
mod xbit;

use std::path::PathBuf;

use videotrunk_model::line::bits::Bits;
use videotrunk_types::{Alarm, AlarmLog};

use crate::files::format_name;
use crate::line::{Capture, Format, LineEngine, LineInput, LineKind, Reading};
use crate::{Log, Result};
use inspection::{Section, milliseconds};

pub use inspection::Inspection;

/// Takes a line's bits, and reports on them.
trait Inspector {
    fn push(&mut self, bits: &Bits);
    /// Takes the code violations that came with those bits.
    fn count_violations(&mut self, _count: u64) {}
    /// The common fields that it knows, and its own sections.
    fn finish(self: Box<Self>) -> Inspection;
}

/// A family of line files.
struct Line {
    formats: &'static [Format],
    bit_rate: f64,
    /// For the progress bar.
    frame_bits: usize,
    /// With no line code to watch, it must find a loss of signal in the bits.
    inspector: fn(LineKind, LineEngine) -> Box<dyn Inspector>,
}

const LINES: &[Line] = &[
    Line {
        formats: Format::DS3,
        bit_rate: videotrunk_types::ds3::BIT_RATE,
        frame_bits: videotrunk_types::ds3::FRAME_BITS,
        inspector: |kind, engine| Box::new(ds3::Ds3::new(kind, engine)),
    },
    Line {
        formats: Format::DS1,
        bit_rate: videotrunk_types::ds1::BIT_RATE,
        frame_bits: videotrunk_types::ds1::FRAME_BITS,
        inspector: |kind, engine| Box::new(ds1::Ds1::new(kind, engine)),
    },
    Line {
        formats: Format::H221,
        bit_rate: h221::USUAL_RATE,
        frame_bits: 8 * videotrunk_types::h221::FRAME_OCTETS,
        inspector: |_, engine| Box::new(h221::H221::new(engine)),
    },
    Line {
        formats: Format::H222,
        bit_rate: 5e6,
        frame_bits: 8 * videotrunk_types::h222::PACKET_BYTES,
        inspector: |_, _| Box::<h222::H222>::default(),
    },
];

/// A DS1 that was saved without its F bits.
const SLOTS: Line = Line {
    formats: Format::DS1,
    bit_rate: ds0::SLOTS_RATE,
    frame_bits: 8 * videotrunk_types::ds1::DS0S,
    inspector: |_, _| Box::<ds0::Slots>::default(),
};

/// The most of any kind of event that a report lists, so that a noisy line cannot fill the memory.
const MOST_LISTED: usize = 10_000;

impl Section for Reading {
    const KEY: &str = "reading";
    const LABEL: &str = "read as";

    fn lines(&self) -> Vec<String> {
        self.lines()
    }
}

/// Shows what is on a line, with its errors and alarms.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inspect {
    /// A file of any line, or `-` for standard input.
    pub input: PathBuf,
    /// A format's name, in place of the input's extension.
    pub input_format: Option<String>,
    /// How to read a DS1 or DS3, where that should not be found from it.
    pub capture: Capture,
    /// What takes the line apart.
    pub engine: LineEngine,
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
        let name = format_name(&self.input, self.input_format.as_deref(), "--input-format")?;
        let input = LineInput::find(
            &self.input,
            &name,
            &formats,
            &self.capture,
            self.engine,
            log,
        )?;
        let mut reader = input.open_quietly(log)?;
        let format = reader.format();
        let line = match reader.has_no_f_bits() {
            true => Some(&SLOTS),
            false => LINES.iter().find(|line| line.formats.contains(&format)),
        };
        let line = line.expect("the format came from this list");
        if format.code.is_some() {
            // Short chunks place each code violation in its second.
            reader = reader.paced(line.bit_rate);
        }

        let (mut inspector, mut los) = (
            (line.inspector)(format.kind(), self.engine),
            AlarmLog::default(),
        );
        let mut violations = 0;
        while let Some(bits) = reader.next_bits()? {
            inspector.push(&bits);
            inspector.count_violations(reader.decoder().code_violations - violations);
            violations = reader.decoder().code_violations;
            for &(position, raised) in &reader.decoder().los_changes {
                let seconds = position as f64 / line.bit_rate;
                los.set(Alarm::Los, raised, seconds);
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
        inspection.code_violations = format.code.map(|_| decoder.code_violations);
        inspection.add_alarms(los.events());
        if let Some(reading) = reader.reading() {
            inspection.add(reading.clone());
        }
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
