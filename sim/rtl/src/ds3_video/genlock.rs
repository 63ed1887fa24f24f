//! Runs the genlock on a recording of an ADC.

use crate::cores::Genlock;
use videotrunk_types::genlock::Pel;

/// The genlock, on a clock that is just fast enough for it to give out its pels.
pub struct GenlockBench {
    core: Box<Genlock>,
    /// The clocks that are owed, and those that a sample brings, in 2^-31.
    credit: u64,
    clocks: u64,
}

impl GenlockBench {
    /// The arguments are as on the core's ports.
    pub fn new(ratio: u32, fixed_gain: u16) -> Self {
        let mut core = Box::<Genlock>::default();
        (core.ratio, core.fixed_gain) = (ratio, fixed_gain);
        Self {
            core,
            credit: 0,
            clocks: (u64::from(ratio) * 25 / 8).max(1 << 31),
        }
    }

    pub fn core(&self) -> &Genlock {
        &self.core
    }

    /// Takes 12-bit samples, and adds to `pels` those that come out meanwhile.
    pub fn push(&mut self, samples: &[u16], pels: &mut Vec<Pel>) {
        let core = &mut *self.core;
        for &sample in samples {
            (core.adc_valid, core.adc) = (true, sample);
            self.credit += self.clocks;
            while self.credit >= 1 << 31 {
                self.credit -= 1 << 31;
                core.tick();
                core.adc_valid = false;
                if core.valid() {
                    pels.push(Pel {
                        level: core.sample(),
                        line: core.line(),
                        pel: core.pel(),
                        locked: core.locked(),
                    });
                }
            }
        }
    }
}
