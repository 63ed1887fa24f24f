//! Seeded stimulus.

use std::ops::{Deref, DerefMut};
use videotrunk_sim::Core;

/// SplitMix64, so that a run is the same on every machine.
pub struct Random(pub u64);

impl Random {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, limit: u64) -> u64 {
        self.word() % limit
    }

    pub fn one_in(&mut self, count: u64) -> bool {
        self.below(count) == 0
    }

    pub fn bit(&mut self) -> bool {
        self.one_in(2)
    }
}

/// What a stimulus has to work with. It is also a [`Random`].
pub struct Drive {
    pub cycle: u64,
    /// The clock that rises at the end of this cycle, for a core that has several.
    pub clock: usize,
    random: Random,
}

impl Drive {
    pub fn new() -> Self {
        Self {
            cycle: 0,
            clock: 0,
            random: Random(1),
        }
    }

    /// Gives every input a random value.
    pub fn randomise(&mut self, core: &mut dyn Core) {
        for index in 0..core.description().inputs.len() {
            core.set_input(index, self.word());
        }
    }
}

impl Deref for Drive {
    type Target = Random;

    fn deref(&self) -> &Random {
        &self.random
    }
}

impl DerefMut for Drive {
    fn deref_mut(&mut self) -> &mut Random {
        &mut self.random
    }
}

/// Random inputs, and either of two clocks.
pub fn two_clocks(core: &mut impl Core, drive: &mut Drive) {
    drive.randomise(core);
    // Each clock is the faster one for a time.
    drive.clock = usize::from(drive.one_in(3) ^ (drive.cycle / 500).is_multiple_of(2));
}
