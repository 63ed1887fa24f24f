//! A stream of samples that goes into a core at its own rate.

/// A sample goes in each time that a 32-bit phase carries, and then holds until the next.
pub(super) struct Feed<T> {
    step: u64,
    phase: u64,
    /// From the one that went in last.
    samples: Vec<T>,
    last: usize,
}

impl<T: Copy + Default> Feed<T> {
    pub fn new(step: u32) -> Self {
        Self {
            step: step.into(),
            phase: 0,
            samples: vec![T::default()],
            last: 0,
        }
    }

    pub fn extend(&mut self, samples: impl Iterator<Item = T>) {
        self.samples.drain(..std::mem::take(&mut self.last));
        self.samples.extend(samples);
    }

    /// The samples that would be left after so many clocks.
    pub fn left_after(&self, clocks: usize) -> usize {
        let taken = (self.phase + self.step * clocks as u64) >> 32;
        (self.samples.len() - 1 - self.last).saturating_sub(taken as usize)
    }

    /// Fills a strobe's lane and a sample's. Past the end, the samples are zero.
    pub fn fill(&mut self, strobes: &mut [bool], samples: &mut [T]) {
        const STRETCH: usize = 128;
        let (step, queue) = (self.step, &self.samples[self.last..]);
        let sample = |phase: u64| *queue.get((phase >> 32) as usize).unwrap_or(&T::default());
        let mut phase = self.phase;
        for (strobes, samples) in strobes.chunks_mut(STRETCH).zip(samples.chunks_mut(STRETCH)) {
            let end = phase + step * strobes.len() as u64;
            if end >> 32 == phase >> 32 {
                strobes.fill(false);
                samples.fill(sample(phase));
            } else {
                for (strobe, held) in strobes.iter_mut().zip(samples) {
                    phase += step;
                    (*strobe, *held) = ((phase as u32) < step as u32, sample(phase));
                }
            }
            phase = end;
        }
        self.last += (queue.len() - 1).min((phase >> 32) as usize);
        self.phase = phase & u64::from(u32::MAX);
    }
}
