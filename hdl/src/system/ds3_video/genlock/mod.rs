//! The front end for an ordinary camera.
//!
//! ```text
//! Resampler -> LowPass -> Clamp -> GainControl -> ChromaTurner -> Output
//!     ^           |         |                          ^
//!     |         Raster    Meters ----------------> Oscillator
//!     |                     |                          ^
//!     +------- Steering <---+-------> Verdict ---------+
//! ```
//!
//! Every register before `Output`'s queue moves only with the ADC's samples, so the result does not
//! depend on how they are spaced.

mod chroma;
mod clamp;
mod fields;
mod gain;
mod line;
mod meters;
mod oscillator;
mod output;
mod raster;
mod rate;
mod resampler;
mod slicer;
mod steering;
mod verdict;
mod window;

use super::filter::LowPass;
use crate::prelude::*;
use chroma::ChromaTurner;
use clamp::Clamp;
use gain::GainControl;
use line::{LineOut, ReadingOut};
use meters::Meters;
use oscillator::Oscillator;
use output::Output;
use raster::Raster;
use rate::RateCheck;
use resampler::Resampler;
use steering::Steering;
use verdict::Verdict;

/// A minimax fit. With the kernel: within 0.04 dB to 4.2 MHz, and 48 dB down from 6 MHz.
const TAPS: [i16; 12] = [
    39, -286, 560, -488, -263, 1482, -2016, 484, 3267, -6488, 2720, 18362,
];

/// Makes the coder's 4fsc samples from composite NTSC on a free-running ADC.
///
/// It filters, clamps, sets the gain and locks to the burst, as sections 4.1.2 to 4.1.4 of
/// BellSouth's DS3 video specification ask. With no burst it locks to the lines. If the subcarrier
/// is not tied to the lines, it locks to those, and turns the chroma to the standard phase. Give a
/// coder `sample` when both `valid` and `usable` are high. Latency: about 32 pels, or 2.3 µs.
#[derive(LogicBlock, SmartDefault)]
pub struct Genlock {
    /// The DS3's 44.736 MHz.
    pub clock: Signal<In, Clock>,
    /// 2^31 times 14.31818 MHz over the ADC's rate, which may be from 13 to 40 MS/s. It can be
    /// 2,500 ppm out.
    pub ratio: Signal<In, Bits<32>>,
    /// A `gain` to use, or zero to make sync 40 IRE.
    pub fixed_gain: Signal<In, Bits<16>>,
    /// Takes `adc`. Below 15.3 MS/s it must not be high in two clocks running.
    pub adc_valid: Signal<In, Bit>,
    /// Offset binary, with sync low. A narrower ADC goes in the top bits.
    pub adc: Signal<In, Bits<12>>,
    /// A pel is ready. They are at least three clocks apart.
    pub valid: Signal<Out, Bit>,
    /// With `valid`: sync is 8, blanking 120 and white 400.
    pub sample: Signal<Out, Bits<9>>,
    /// With `valid`: the line, from 1.
    pub line: Signal<Out, Bits<10>>,
    /// With `valid`: the pel. The sync edge is at 19.5, and the burst peaks on the odd ones.
    pub pel: Signal<Out, Bits<10>>,
    /// With `valid`: the levels and the timing have settled, and the fields are in step.
    pub locked: Signal<Out, Bit>,
    /// It is locked, to a source that the codec can carry.
    pub usable: Signal<Out, Bit>,
    /// There was line sync in the last 15 lines.
    pub has_signal: Signal<Out, Bit>,
    /// There was a burst in the last 31 lines.
    pub has_colour: Signal<Out, Bit>,
    /// The pels are locked to the burst, and not to the lines.
    pub burst_locked: Signal<Out, Bit>,
    /// A field has about 312 lines, as in PAL and SECAM.
    pub pal: Signal<Out, Bit>,
    /// A field has 262 or 263 whole lines, as from a games console.
    pub progressive: Signal<Out, Bit>,
    /// The lines are too fast or too slow, against `clock`, for the codec's time stamp.
    pub off_rate: Signal<Out, Bit>,
    /// The height of sync: in steps of `adc`, times 2^32 over `ratio`. It changes once a line.
    pub sync_height: Signal<Out, Bits<16>>,
    /// The gain in use. It is right for standard sync when it is 7,340,032 over `sync_height`.
    pub gain: Signal<Out, Bits<16>>,
    resampler: Resampler,
    #[default(LowPass::new(TAPS))]
    low_pass: LowPass,
    raster: Raster,
    clamp: Clamp,
    levels: GainControl,
    meters: Meters,
    verdict: Verdict,
    steering: Steering,
    oscillator: Oscillator,
    turner: ChromaTurner,
    outlet: Output,
    rate: RateCheck,
}

impl Logic for Genlock {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, resampler, low_pass, raster, clamp, levels, meters
        );
        clock!(
            self, clock, verdict, steering, oscillator, turner, outlet, rate
        );
        self.resampler.ratio.next = self.ratio.val();
        self.resampler.trim.next = self.steering.trim.val();
        self.resampler.adc.valid.next = self.adc_valid.val();
        self.resampler.adc.data.next = self.adc.val();
        self.low_pass.step.next = self.resampler.pels.valid.val();
        self.low_pass.data.next = self.resampler.pels.data.val();
        self.raster.pels.valid.next = self.resampler.pels.valid.val();
        self.raster.pels.data.next = self.low_pass.filtered.val();

        LineOut::join(&mut self.raster.line, &mut self.levels.line);
        LineOut::join(&mut self.raster.line, &mut self.clamp.line);
        self.clamp.filtered.next = self.low_pass.filtered.val();
        self.clamp.height.next = self.levels.height.val();
        self.levels.above.next = self.clamp.above.val();
        self.levels.line_height.next = self.clamp.line_height.val();
        self.levels.fixed_gain.next = self.fixed_gain.val();
        LineOut::join(&mut self.raster.line, &mut self.meters.line);
        self.meters.above.next = self.clamp.above.val();
        self.meters.height.next = self.levels.height.val();
        LineOut::join(&mut self.raster.line, &mut self.verdict.line);
        ReadingOut::join(&mut self.meters.reading, &mut self.verdict.reading);
        self.steering.is_burst_locked.next = self.verdict.is_burst_locked.val();
        self.steering.is_settled.next = self.verdict.is_settled.val();
        LineOut::join(&mut self.raster.line, &mut self.steering.line);
        ReadingOut::join(&mut self.meters.reading, &mut self.steering.reading);
        LineOut::join(&mut self.raster.line, &mut self.oscillator.line);
        ReadingOut::join(&mut self.meters.reading, &mut self.oscillator.reading);
        self.oscillator.trim.next = self.steering.trim.val();
        self.oscillator.has_colour.next = self.verdict.has_colour.val();
        self.oscillator.is_turning.next = self.verdict.is_turning.val();
        self.turner.step.next = self.raster.line.step.val();
        self.turner.level.next = self.levels.level.val();
        self.turner.turn.next = self.oscillator.turn.val();
        LineOut::join(&mut self.raster.line, &mut self.outlet.line);
        self.outlet.is_turning.next = self.verdict.is_turning.val();
        self.outlet.level.next = self.turner.turned.val();
        LineOut::join(&mut self.raster.line, &mut self.rate.line);

        self.valid.next = self.outlet.samples.valid.val();
        self.sample.next = self.outlet.samples.data.val();
        self.line.next = self.outlet.samples.line.val();
        self.pel.next = self.outlet.samples.pel.val();
        self.locked.next = self.outlet.locked.val();
        self.usable.next = self.outlet.locked.val()
            && !self.raster.line.is_progressive.val()
            && !self.rate.is_off.val();
        self.has_signal.next = self.raster.has_signal.val();
        self.has_colour.next = self.verdict.has_colour.val();
        self.burst_locked.next = self.verdict.is_burst_locked.val();
        self.pal.next = self.raster.is_pal.val();
        self.progressive.next = self.raster.line.is_progressive.val();
        self.off_rate.next = self.rate.is_off.val();
        self.sync_height.next = self.levels.height.val().get_bits::<16>(5);
        self.gain.next = self.levels.gain.val();
    }
}
