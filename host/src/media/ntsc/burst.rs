//! The phase of the colour burst.

use std::ops::Range;

use super::{Frame, IRE, line, median};

/// Seven cycles that lie within any source's burst.
const WINDOW: Range<usize> = 100..128;
/// A weaker burst than this means a monochrome signal.
const LEAST_AMPLITUDE: f32 = 4.0 * IRE;

/// The burst of a field's even-numbered lines, at unit amplitude, on pels 4n and 4n + 1. The odd
/// lines have its negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phase {
    pub even: f32,
    pub odd: f32,
}

impl Phase {
    /// The median over a field, so that damaged lines do not count.
    fn of_field(frame: &Frame, field: usize) -> Option<Self> {
        let [even, odd] = [0, 1].map(|pel| {
            // An odd step takes in both signs of the burst, and an even count balances them.
            let pairs = (0..32).map(|i| [12, 275][field] + 7 * i);
            median(pairs.map(|number| {
                (component(frame, number, pel) + component(frame, number + 1, pel)) / 2.0
            }))
        });
        let amplitude = even.hypot(odd);
        (amplitude >= LEAST_AMPLITUDE).then(|| Self {
            even: even / amplitude,
            odd: odd / amplitude,
        })
    }

    /// Where the burst peaks, in pels from pel 0.
    pub fn peak(self) -> f32 {
        self.odd.atan2(self.even) / std::f32::consts::FRAC_PI_2
    }

    /// The subcarrier's U and V axes on a line, at pels 4n to 4n + 3.
    pub fn axes(self, line: usize) -> [[f32; 4]; 2] {
        let sign = if line.is_multiple_of(2) { 1.0 } else { -1.0 };
        let (even, odd) = (sign * self.even, sign * self.odd);
        [[-even, -odd, even, odd], [-odd, even, odd, -even]]
    }
}

/// The mean over the cycles but the highest and lowest, so that one wrong sample does not count.
fn component(frame: &Frame, number: usize, pel: usize) -> f32 {
    let cycles = line(frame, number)[WINDOW].as_chunks::<4>().0;
    let swings = || {
        cycles
            .iter()
            .map(|cycle| i32::from(cycle[pel]) - i32::from(cycle[pel + 2]))
    };
    let sum = swings().sum::<i32>() - swings().min().unwrap_or(0) - swings().max().unwrap_or(0);
    (if number.is_multiple_of(2) { sum } else { -sum }) as f32 / (2 * (cycles.len() - 2)) as f32
}

/// Follows the burst from frame to frame.
#[derive(Default)]
pub struct Tracker {
    /// `even * odd` when both fields last agreed. A jump of half a cycle leaves it as it is.
    axis: f32,
}

impl Tracker {
    /// The phase of each field, if it has colour.
    pub fn fields(&mut self, frame: &Frame) -> [Option<Phase>; 2] {
        let fields = [0, 1].map(|field| Phase::of_field(frame, field));
        let [Some(first), Some(second)] = fields else {
            return fields;
        };
        // The codec takes a burst's even and odd pels from different fields, so a jump in the
        // source's phase mirrors the burst of the field before it.
        if first.even * second.even < -0.05 && first.odd * second.odd > 0.05 {
            let (even, odd) = (-second.even, -first.odd);
            let mended = match first.even * first.odd * self.axis >= 0.0 {
                true => [first, Phase { even, ..second }],
                false => [Phase { odd, ..first }, second],
            };
            return mended.map(Some);
        }
        self.axis = first.even * first.odd;
        fields
    }
}
