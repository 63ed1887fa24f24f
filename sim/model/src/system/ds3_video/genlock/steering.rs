//! Measures the sync edge and the burst, and locks the resampler to one of them (section 4.1.3).
//!
//! Places and angles are in 1/256 of a pel.

use std::f64::consts::PI;

use super::levels::Levels;
use super::raster::Raster;
use super::{MEASURED, fraction, wrap};

/// What a line showed.
pub struct Reading {
    /// How late its edge is.
    edge: Option<i32>,
    /// Where its burst peaks in the standard subcarrier's cycle.
    pub burst: Option<i32>,
}

#[derive(Default)]
pub struct Meters {
    edge: i32,
    /// The burst on the even and on the odd pels.
    burst: [i32; 2],
}

impl Meters {
    pub fn push(&mut self, raster: &Raster, above: i32) {
        match raster.pel {
            16 => self.edge = above,
            17..=23 => self.edge += above,
            103 => self.burst = [0; 2],
            104..=127 => {
                let quadrant = usize::from(raster.quadrant());
                self.burst[quadrant % 2] += if quadrant < 2 { above } else { -above };
            }
            _ => {}
        }
    }

    pub fn read(&self, raster: &Raster, levels: &Levels) -> Reading {
        let depth = 4 * (-self.edge).max(0);
        let [even, odd] = self.burst;
        let size = even.abs() + odd.abs();
        let share = f64::from(fraction(odd.abs(), size, 7)) + 0.5;
        let acute = (share.atan2(128.0 - share) * 512.0 / PI).round() as i32;
        let angle = match (even >= 0, odd >= 0) {
            (true, true) => acute,
            (false, true) => 512 - acute,
            (false, false) => 512 + acute,
            (true, false) => 1024 - acute,
        };
        let has_burst = raster.has_sync && !raster.is_broad && size > levels.height() / 16;
        Reading {
            edge: (raster.has_sync).then(|| 1024 - fraction(depth, levels.height(), 11)),
            burst: has_burst.then_some(angle),
        }
    }
}

#[derive(Default)]
pub struct Steering {
    /// In 2^-21 of the nominal rate.
    pub trim: i32,
    /// The same with five bits of fraction.
    integral: i32,
    error: i32,
    is_burst_locked: bool,
    /// The lines until the source counts as monochrome.
    colour: u8,
    reference: i32,
    /// The lines for which the burst has stayed near `reference`, or been locked to.
    steady: u16,
    strays: u8,
    /// The burst has dragged the edge out of place before.
    is_wary: bool,
}

impl Steering {
    pub fn has_colour(&self) -> bool {
        self.colour > 0
    }

    pub fn is_turning(&self) -> bool {
        self.has_colour() && !self.is_burst_locked
    }

    /// Says whether the trim is new.
    pub fn step(&mut self, raster: &Raster, reading: Option<Reading>) -> bool {
        if let Some(reading) = reading {
            self.judge(raster.age, &reading);
        }
        let gear = match raster.age {
            0..64 => 0,
            _ if self.is_burst_locked && self.steady >= 32 => 2,
            _ => 1,
        };
        if raster.pel == MEASURED + 1 {
            let integral = self.integral - (self.error << (4 - 2 * gear));
            if integral == wrap(integral, 20) {
                self.integral = integral;
            }
        } else if raster.pel == MEASURED + 2 {
            self.trim = (self.integral >> 5) - (self.error << (2 - gear));
        }
        raster.pel == MEASURED + 2
    }

    fn judge(&mut self, age: u8, reading: &Reading) {
        if self.is_burst_locked {
            self.error = reading.burst.map_or(0, |angle| wrap(angle - 256, 9));
            self.steady = (self.steady + 1).min(32);
            if self.strays == 7 || self.colour == 0 {
                (self.is_burst_locked, self.is_wary) = (false, self.strays == 7);
            }
            if let Some(edge) = reading.edge {
                let has_strayed = !(-384..384).contains(&edge);
                self.strays = if has_strayed {
                    (self.strays + 1) % 8
                } else {
                    0
                };
            }
        } else {
            (self.error, self.strays) = (reading.edge.unwrap_or(0), 0);
            if let Some(angle) = reading.burst {
                self.watch(age, angle);
            }
        }
        self.colour = match reading.burst {
            Some(_) => 31,
            None => self.colour.saturating_sub(1),
        };
        if age == 0 {
            (self.is_burst_locked, self.is_wary, self.steady) = (false, false, 0);
            (self.integral, self.error) = (0, 0);
        }
    }

    /// A burst that keeps its place is tied to the lines.
    fn watch(&mut self, age: u8, angle: i32) {
        if age < 64 || !(-128..128).contains(&wrap(angle - self.reference, 10)) {
            (self.reference, self.steady) = (angle, 0);
        } else if self.steady == if self.is_wary { 4095 } else { 127 } {
            (self.is_burst_locked, self.steady) = (true, 0);
        } else {
            self.steady += 1;
        }
    }
}
