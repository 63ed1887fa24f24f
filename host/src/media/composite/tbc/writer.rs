//! Writes fields that are sampled on the I and Q axes, as ld-chroma-decoder assumes.

use std::path::{Path, PathBuf};

use super::metadata::Description;
use super::{EXTRA_BITS, FIELD_SAMPLES, SHIFTS, Sidecars};
use crate::Result;
use crate::files::{Output, Outputs, is_pipe};
use crate::media::composite::FrameSink;
use crate::media::ntsc::burst::{Phase, Tracker};
use crate::media::ntsc::filter::windowed_sinc;
use crate::media::ntsc::{ACTIVE_START, BLANKING, FRAME_PELS, Frame, LINE_PELS, Setup, frame_of};
use crate::media::picture::quantise;

/// In field 1 of 4, the column at which the burst of line 10 peaks: 147 degrees before column 0.
const BURST_PEAK: f32 = -147.0 / 90.0;
/// A burst within this many pels of the axes is on them, and only noisy.
const NOISE: f32 = 0.15;
const REACH: usize = 12;

pub struct Writer {
    output: Output,
    /// The JSON, and the hidden and final names of the database.
    metadata: Option<(Output, PathBuf, PathBuf)>,
    setup: Setup,
    is_widescreen: bool,
    burst: Tracker,
    shift: Option<usize>,
    /// The part of a pel by which the signal is delayed, to bring it onto the axes.
    delay: f32,
    phases: Vec<u8>,
}

/// How far a burst must be delayed to peak where field 1's does, from -2 to 2 pels.
fn lag(phase: Phase, shift: usize) -> f32 {
    (BURST_PEAK + shift as f32 - phase.peak() + 2.0).rem_euclid(4.0) - 2.0
}

/// The same for whichever field of the sequence is nearest, from -1 to 1.
fn least_lag(phase: Phase, shift: usize) -> f32 {
    (lag(phase, shift) + 1.0).rem_euclid(2.0) - 1.0
}

impl Writer {
    pub fn new(
        path: &Path,
        setup: Setup,
        aspect: (u64, u64),
        outputs: &mut Outputs,
    ) -> Result<Self> {
        let output = outputs.create(path)?;
        let Sidecars { json, database, .. } = Sidecars::of(path);
        let metadata = match is_pipe(path) || path.exists() && !path.is_file() {
            true => None,
            false => Some((
                outputs.create(&json)?,
                outputs.stage(&database, "")?,
                database,
            )),
        };
        Ok(Self {
            output,
            metadata,
            setup,
            is_widescreen: (1.7..1.86).contains(&(aspect.0 as f64 / aspect.1 as f64)),
            burst: Tracker::default(),
            shift: None,
            delay: 0.0,
            phases: Vec::new(),
        })
    }

    fn samples(&self, frame: &Frame, shift: usize) -> Vec<u16> {
        if self.delay == 0.0 {
            return frame[shift..].iter().map(|pel| pel << EXTRA_BITS).collect();
        }
        let tap = |k: usize| {
            let offset = k as f64 - REACH as f64 + f64::from(self.delay);
            windowed_sinc(offset, 1.0, REACH as f64 + 1.0, 6.0) as f32
        };
        let taps: [f32; 2 * REACH + 1] = std::array::from_fn(tap);
        let scale = (1 << EXTRA_BITS) as f32 / taps.iter().sum::<f32>();
        let mut levels = vec![BLANKING; REACH];
        levels.extend(frame.iter().map(|&pel| f32::from(pel)));
        levels.extend([BLANKING; REACH]);
        let sample = |window: &[f32]| {
            let sum: f32 = taps.iter().zip(window).map(|(tap, x)| tap * x).sum();
            quantise(scale * sum, 65_535.0)
        };
        levels[shift..].windows(taps.len()).map(sample).collect()
    }
}

impl FrameSink for Writer {
    fn write(&mut self, frame: &Frame) -> Result<()> {
        // A decoder's first line 10 lacks half of its burst, and line 12 has the same one whole.
        let mended = self.phases.is_empty().then(|| {
            let mut frame = frame_of(frame.iter().copied());
            frame.copy_within(11 * LINE_PELS..11 * LINE_PELS + ACTIVE_START, 9 * LINE_PELS);
            frame
        });
        let frame = mended.as_deref().unwrap_or(frame);
        let fields = self.burst.fields(frame);
        // The layout that needs less delay. A capture thus keeps its own, and is not filtered.
        let nearer = |phase| SHIFTS[usize::from(least_lag(phase, SHIFTS[0]).abs() > 0.5)];
        let shift = *self
            .shift
            .get_or_insert(fields[0].map_or(SHIFTS[0], nearer));
        if let Some(wanted) = fields[0]
            .map(|phase| least_lag(phase, shift))
            .filter(|lag| (lag - self.delay).abs() > NOISE)
        {
            self.delay = if wanted.abs() > NOISE { wanted } else { 0.0 };
        }
        for (field, phase) in (1..).zip(fields) {
            let following = self.phases.last().map_or(1, |last| last % 4 + 1);
            let measured = |phase| {
                if (lag(phase, shift) - self.delay).abs() < 1.0 {
                    field
                } else {
                    field + 2
                }
            };
            self.phases.push(phase.map_or(following, measured));
        }
        let mut samples = self.samples(frame, shift);
        debug_assert_eq!(samples.len(), FRAME_PELS - shift);
        samples.resize(2 * FIELD_SAMPLES, (BLANKING as u16) << EXTRA_BITS);
        self.output.write_words(samples)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.output.finish()?;
        let Some((json, hidden, name)) = self.metadata else {
            return Ok(());
        };
        let description = Description {
            shift: self.shift.unwrap_or(SHIFTS[0]),
            setup: self.setup,
            is_widescreen: self.is_widescreen,
            phases: &self.phases,
        };
        description.write_json(json)?;
        description.write_database(&hidden, &name)
    }
}
