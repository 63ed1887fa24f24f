//! Turns the chroma of a subcarrier that is not tied to the lines to the standard phase.

use std::f64::consts::PI;

use super::raster::Raster;
use super::steering::{Reading, Steering};
use super::wrap;

pub struct Chroma {
    /// Where the source's subcarrier peaks, in 2^-22 of a pel, and its drift in a pel.
    phase: i32,
    drift: i32,
    /// The phase in the middle of the burst, in 1/256 of a pel.
    expected: i32,
    bursts: u8,
    /// The turns for the next three pels, in 1/256 of a cycle.
    turns: [usize; 3],
    /// The newest is first.
    levels: [i32; 13],
    /// Four times their chroma, likewise.
    bands: [i32; 4],
    /// The last two pels, in 2^-15 of a level.
    turned: [i32; 2],
    /// In 1/256.
    sines: [i32; 256],
}

impl Default for Chroma {
    fn default() -> Self {
        Self {
            phase: 0,
            drift: 0,
            expected: 0,
            bursts: 0,
            turns: [0; 3],
            levels: [0; 13],
            bands: [0; 4],
            turned: [0; 2],
            sines: std::array::from_fn(|at| {
                (256.0 * (at as f64 * PI / 128.0).sin()).round() as i32
            }),
        }
    }
}

impl Chroma {
    pub fn level(&self) -> u16 {
        ((self.turned[0] + (1 << 14)) >> 15).clamp(0, 511) as u16
    }

    /// Keeps the oscillator in step with the burst.
    pub fn follow(&mut self, raster: &Raster, steering: &Steering, reading: Option<&Reading>) {
        let is_turning = steering.is_turning();
        let turn = ((self.phase - (1 << 22) + (1 << 15)) >> 16 & 255) as usize;
        self.turns = [
            self.turns[1],
            self.turns[2],
            if is_turning { turn } else { 0 },
        ];
        if raster.pel == 126 {
            self.expected = self.phase >> 14;
        }
        self.phase += self.drift + 2 * steering.trim;
        if let Some(angle) = reading.and_then(|reading| reading.burst) {
            let miss = wrap(angle - self.expected, 10);
            if raster.age < 64 || !steering.has_colour() {
                // The guess leans to a fast subcarrier, as 228 cycles a line look like 227.
                (self.bursts, self.drift) = (0, -2 * steering.trim - 2304);
                self.phase += miss << 14;
            } else if self.bursts < 16 {
                (self.bursts, self.drift) = (self.bursts + 1, self.drift + (miss << 3));
                self.phase += miss << 14;
            } else {
                self.drift += miss;
                self.phase += miss << 13;
            }
        }
        (self.phase, self.drift) = (wrap(self.phase, 24), wrap(self.drift, 24));
    }

    pub fn push(&mut self, level: i32) {
        let pair = |apart: usize| self.levels[6 - apart] + self.levels[6 + apart];
        let band = (2 * pair(0) - 3 * pair(2) + 2 * pair(4) - pair(6)) >> 2;
        let [_, ahead, here, behind] = self.bands;
        let (sine, cosine) = (
            self.sines[self.turns[0]],
            self.sines[(self.turns[0] + 64) % 256],
        );
        let turned = 2048 * self.levels[9] + 2 * here * (cosine - 256) + (ahead - behind) * sine;
        self.turned = [self.turned[1], turned];
        self.bands = [band, self.bands[0], ahead, here];
        self.levels.copy_within(..12, 1);
        self.levels[0] = level;
    }
}
