//! Raw captures of composite video, at an ADC's own rate. They go through the genlock.

mod frames;
mod samples;

use std::path::Path;

use videotrunk_model::system::ds3_video::genlock::Genlock;
use videotrunk_sim::ds3_video::GenlockBench;
use videotrunk_types::genlock::{self, Pel};

use super::VideoReader;
use super::composite::OnlyNtsc;
use super::ntsc::survey::{self, Lines};
use super::picture::FRAME_RATE;
use crate::{Error, Log, Result};
use frames::Frames;
use samples::{Encoding, Samples};

/// The rates that the genlock takes, in samples a second.
const RATES: std::ops::RangeInclusive<f64> = 13e6..=40.5e6;
/// How far the lines may be from what the given rate makes them. A games console's are 0.22 % slow.
const MOST_ERROR: f64 = 0.003;
/// Three fields and more, at the highest rate.
const SURVEY_SAMPLES: usize = 2_500_000;
/// The search for sync gives up after this many surveys, which is at least ten seconds.
const MOST_SURVEYS: usize = 160;

/// How a raw capture is read.
#[derive(Clone, Copy, Default)]
pub struct RawVideo {
    /// Samples a second, as the user gave it.
    pub rate: Option<f64>,
    /// Whether the genlock is the RTL, or the model.
    pub on_rtl: bool,
}

type FrontEnd = Box<dyn FnMut(&[u16], &mut Vec<Pel>) + Send>;

impl RawVideo {
    /// Opens a file of this `format`, if that is a capture's.
    pub fn open(self, path: &Path, format: &str, log: &Log) -> Result<Option<VideoReader>> {
        let Some(encoding) = Encoding::of(format, self.rate.is_some()) else {
            return match self.rate {
                None => Ok(None),
                Some(_) => Err(Error::Usage(format!(
                    "--sample-rate is for a raw capture (.u8, .u16, .s8, .s16 or .flac), and {} is not one",
                    path.display()
                ))),
            };
        };
        let mut samples = Samples::open(path, encoding, log)?;
        let (first, lines) = find_sync(&mut samples, log)?;
        let rate = self.check_rate(&samples, &lines, log)?;
        let expected = samples
            .count()
            .map(|count| (count as f64 / rate * FRAME_RATE) as u64);
        let name = samples.input.name().to_owned();
        let frames = Frames::new(samples, &first, self.front_end(rate), rate, log);
        let frames = OnlyNtsc::new(Box::new(frames), &name, log);
        Ok(Some(VideoReader::from_frames(&name, frames, expected)))
    }

    fn front_end(self, rate: f64) -> FrontEnd {
        let ratio = genlock::ratio(rate);
        if self.on_rtl {
            let mut bench = GenlockBench::new(ratio, 0);
            Box::new(move |samples, pels| bench.push(samples, pels))
        } else {
            let mut model = Genlock::new(ratio, 0);
            Box::new(move |samples, pels| model.push(samples, pels))
        }
    }

    fn check_rate(self, samples: &Samples, lines: &Lines, log: &Log) -> Result<f64> {
        let (input, flag) = (&samples.input, lines.flag());
        if lines.has_625() {
            return Err(input.fault(format!(
                "it has 625 lines a frame, so it is PAL or SECAM, at about {:.1} MS/s; the codec carries only NTSC",
                lines.period * 15_625e-6
            )));
        } else if !RATES.contains(&lines.rate()) {
            return Err(input.fault(format!(
                "its lines would be NTSC's at {:.3} MS/s, but a capture must have 13 to 40 MS/s",
                lines.rate() / 1e6
            )));
        }
        let Some(rate) = self.rate else {
            return Err(Error::Usage(input.remark(format!(
                "a raw capture does not say what its sample rate is; its lines fit {flag}"
            ))));
        };
        let error = lines.rate() / rate - 1.0;
        let mismatch = format!(
            "its lines have {:.1} samples, which is not NTSC at a sample rate of {:.3}M; they fit {flag}",
            lines.period,
            rate / 1e6
        );
        if error.abs() > MOST_ERROR {
            return Err(input.fault(mismatch));
        } else if error.abs() > 5e-4 {
            let ppm = 1e6 * error.abs();
            let way = if error > 0.0 { "slow" } else { "fast" };
            log.warn(input.remark(format!(
                "its lines are {ppm:.0} ppm {way}, and were followed; a standard source would fit {flag}"
            )));
        }
        Ok(rate)
    }
}

/// Reads on to the first samples that have sync, and sets the scale by them.
fn find_sync(samples: &mut Samples, log: &Log) -> Result<(Vec<i16>, Lines)> {
    let mut skipped = 0;
    for _ in 0..MOST_SURVEYS {
        let block = samples.read(SURVEY_SAMPLES)?;
        for sign in [1.0, -1.0] {
            let levels: Vec<_> = block
                .iter()
                .map(|&sample| sign * f32::from(sample))
                .collect();
            if let Some(lines) = Lines::find(&levels).filter(|lines| lines.blanking > lines.tip) {
                if sign < 0.0 {
                    log.note(
                        samples
                            .input
                            .remark("its sync is at the top, so it was inverted"),
                    );
                }
                if skipped > 0 {
                    log.warn(samples.input.remark(format!(
                        "its first {skipped} samples have no sync, and were left out"
                    )));
                }
                samples.scale_for(sign, &lines);
                return Ok((block, lines));
            } else if sign < 0.0 && survey::is_carrier(&levels) {
                return Err(samples.input.fault(
                    "it is a carrier with no sync, such as a tape's or a disc's FM signal, and not \
                     composite video: demodulate it with vhs-decode or ld-decode, and give their .tbc",
                ));
            }
        }
        skipped += block.len();
        if block.len() < SURVEY_SAMPLES {
            break;
        }
    }
    Err(samples.input.fault(
        "it has no video sync pulses: a raw capture is composite NTSC at 13 to 40 MS/s, in the \
         format that its extension names, and sound goes with --audio",
    ))
}
