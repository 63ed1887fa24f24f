//! The clamp and the gain control (section 4.1.4).

use super::raster::Raster;
use super::{fraction, wrap};

#[derive(Default)]
pub struct Levels {
    fixed_gain: u16,
    /// Blanking, with 16 bits of fraction, and its change in 16 pels.
    clamp: u32,
    slope: i32,
    /// The sums of 32 pels.
    tip: i32,
    porch: i32,
    /// Their difference, with seven bits of fraction.
    mean_height: i32,
    next_gain: i32,
    /// In 2^-12.
    gain: i32,
    product: i32,
    /// A pel on the coder's scale, with four bits of fraction.
    pub level: i32,
}

impl Levels {
    pub fn new(fixed_gain: u16) -> Self {
        Self {
            fixed_gain,
            ..Self::default()
        }
    }

    /// The height of sync, 32 times over.
    pub fn height(&self) -> i32 {
        self.mean_height >> 7
    }

    pub fn above_clamp(&self, filtered: u16) -> i32 {
        wrap(i32::from(filtered) - (self.clamp >> 16) as i32, 16)
    }

    pub fn step(&mut self, raster: &Raster, filtered: u16) {
        let above = self.above_clamp(filtered);
        self.level = wrap((self.product >> 12) + 16 * 120, 20).clamp(0, 8191);
        self.product = above * self.gain;
        self.clamp = self.clamp.wrapping_add_signed(self.slope >> 4);
        match raster.pel {
            0 if self.fixed_gain > 0 => self.gain = self.fixed_gain.into(),
            0 => self.gain = self.next_gain,
            38 => self.tip = above,
            39..=69 => self.tip += above,
            100 => self.porch = above,
            101..=131 => self.porch += above,
            132 if raster.has_sync && !raster.is_broad => self.measure_height(raster.age),
            134 => self.correct(raster),
            _ => {}
        }
        if raster.is_jumping() {
            self.clamp = u32::from(filtered) << 16;
        }
    }

    fn measure_height(&mut self, age: u8) {
        let height = (self.porch - self.tip).max(0);
        match age {
            0..32 => self.mean_height = height << 7,
            32..128 => self.mean_height += (height - self.height()) << 3,
            _ => self.mean_height += height - self.height(),
        }
    }

    fn correct(&mut self, raster: &Raster) {
        let by_tip = self.tip + self.height();
        let twice_the_error = match (raster.has_sync, raster.is_broad) {
            (true, false) => by_tip + self.porch,
            (true, true) => 2 * by_tip,
            (false, _) => 2 * self.porch,
        };
        let is_early = raster.age < 32;
        let change = twice_the_error << if is_early { 10 } else { 9 };
        self.clamp = self.clamp.wrapping_add_signed(change);
        self.slope = match is_early {
            true => 0,
            false => wrap(self.slope + twice_the_error, 24),
        };
        self.next_gain = fraction(32 * 112, self.height(), 16);
    }
}
