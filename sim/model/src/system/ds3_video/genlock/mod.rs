//! The front end for an ordinary camera (sections 4.1.2 to 4.1.4), to the last bit of the RTL's.
//!
//! Its loops are closed through the resampler, so each part keeps the delay that it has in the RTL.
//! A part's fields are the state before a pel, and it reads those of the others before they change.

mod chroma;
mod levels;
mod raster;
mod resampler;
mod steering;

use chroma::Chroma;
use levels::Levels;
use raster::Raster;
use resampler::{LowPass, Resampler};
use steering::{Meters, Steering};
use videotrunk_types::genlock::Pel;
use videotrunk_types::ntsc::{BLANKING, HALF_LINE, SYNC_TIP};

/// The pels by which the output is behind the raster.
const OUTPUT_DELAY: u16 = 14;
/// The pel by which a line's edge and burst have been measured.
const MEASURED: u16 = 146;

/// Makes the coder's samples from those of an ADC on any clock.
pub struct Genlock {
    resampler: Resampler,
    low_pass: LowPass,
    raster: Raster,
    levels: Levels,
    meters: Meters,
    steering: Steering,
    chroma: Chroma,
    place: (u16, u16),
}

impl Genlock {
    /// The arguments are as on the core's ports. A `fixed_gain` of zero means automatic.
    pub fn new(ratio: u32, fixed_gain: u16) -> Self {
        Self {
            resampler: Resampler::new(ratio),
            low_pass: LowPass::default(),
            raster: Raster::default(),
            levels: Levels::new(fixed_gain),
            meters: Meters::default(),
            steering: Steering::default(),
            chroma: Chroma::default(),
            place: (0, 0),
        }
    }

    /// Takes 12-bit samples, and adds to `pels` those that they complete.
    pub fn push(&mut self, samples: &[u16], pels: &mut Vec<Pel>) {
        for &sample in samples {
            let sample = i32::from(sample) - 2048;
            let count = 1 + usize::from(self.resampler.is_doubled);
            for &sample in &[sample, 0][..count] {
                if let Some(resampled) = self.resampler.push(sample) {
                    pels.push(self.step(resampled));
                }
            }
        }
    }

    fn step(&mut self, resampled: u16) -> Pel {
        let filtered = self.low_pass.push(resampled);
        let (raster, steering) = (&self.raster, &self.steering);
        let output = self.output();
        self.place = match raster.pel + 1 == OUTPUT_DELAY {
            true => (raster.line, 0),
            false => (self.place.0, (self.place.1 + 1) % 1024),
        };

        let above = self.levels.above_clamp(filtered);
        let reading = (raster.pel == MEASURED).then(|| self.meters.read(raster, &self.levels));
        self.chroma.follow(raster, steering, reading.as_ref());
        self.chroma.push(self.levels.level);
        self.meters.push(raster, above);
        if self.steering.step(raster, reading) {
            self.resampler.steer(self.steering.trim);
        }
        self.levels.step(raster, filtered);
        self.raster.step(filtered);
        output
    }

    fn output(&self) -> Pel {
        let (line, pel) = self.place;
        let (locked, turned) = (self.raster.is_locked(), self.chroma.level());
        // Field sync's first edge is made square, and blanking is cleared of noise.
        let from_half = match line {
            4 => pel,
            266 => pel.wrapping_sub(HALF_LINE as u16),
            _ => u16::MAX,
        };
        let is_crossing = self.steering.is_turning() && (96..136).contains(&pel) && pel % 2 == 0;
        let noise = if is_crossing { 31 } else { 3 };
        let level = match from_half {
            0..20 if self.raster.is_numbered => BLANKING,
            20..40 if self.raster.is_numbered => SYNC_TIP,
            _ if pel < 152 && turned.abs_diff(BLANKING) <= noise => BLANKING,
            _ => turned,
        };
        Pel {
            level,
            line,
            pel,
            locked,
        }
    }
}

/// The first `bits` binary places of `dividend / divisor`, or all ones if that is 1 or more.
fn fraction(dividend: i32, divisor: i32, bits: u32) -> i32 {
    match dividend < divisor {
        true => ((i64::from(dividend) << bits) / i64::from(divisor)) as i32,
        false => (1 << bits) - 1,
    }
}

/// The low `bits` of `value`, as a signed number.
fn wrap(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}
