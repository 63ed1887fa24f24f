//! Changes the sample rate of a stream, with no delay and no change in its duration.

use rubato::{FftFixedInOut, Resampler as _};

#[derive(Debug, thiserror::Error)]
#[error("the sound cannot be resampled: {0}")]
pub struct ResampleError(String);

type Result<T> = std::result::Result<T, ResampleError>;

/// Input samples in a transform, at least.
const BLOCK: usize = 1024;

pub struct Resampler {
    transform: FftFixedInOut<f32>,
    rates: (u64, u64),
    taken: u64,
    /// Output samples so far, with those of the filter's delay.
    made: usize,
}

fn failed(error: impl std::fmt::Display) -> ResampleError {
    ResampleError(error.to_string())
}

impl Resampler {
    pub fn new(from: u32, to: u32, channels: usize) -> Result<Self> {
        // With an even number of periods in a block, the delay is a whole number of samples.
        let period = (1..=from)
            .find(|n| u64::from(*n) * u64::from(to) % u64::from(from) == 0)
            .unwrap_or(from) as usize;
        let transform = FftFixedInOut::new(
            from as usize,
            to as usize,
            BLOCK.next_multiple_of(2 * period),
            channels,
        )
        .map_err(failed)?;
        Ok(Self {
            transform,
            rates: (from.into(), to.into()),
            taken: 0,
            made: 0,
        })
    }

    /// Samples of each channel that [`Self::process`] takes, except at the end.
    pub fn block(&self) -> usize {
        self.transform.input_frames_next()
    }

    /// Takes a block, as a row for each channel. A short one ends the stream.
    pub fn process(&mut self, mut rows: Vec<Vec<f32>>) -> Result<Vec<Vec<f32>>> {
        let (count, block, delay) = (rows[0].len(), self.block(), self.transform.output_delay());
        self.taken += count as u64;
        let mut output = vec![Vec::new(); rows.len()];
        // At the end, a block of silence pushes out what the filter holds.
        for _ in 0..if count < block { 2 } else { 1 } {
            rows.iter_mut().for_each(|row| row.resize(block, 0.0));
            let made = self.transform.process(&rows, None).map_err(failed)?;
            output
                .iter_mut()
                .zip(made)
                .for_each(|(output, made)| output.extend(made));
            rows.iter_mut().for_each(Vec::clear);
        }
        let end = delay + (self.taken * self.rates.1).div_ceil(self.rates.0) as usize;
        let (start, length) = (self.made, output[0].len());
        self.made += length;
        for row in &mut output {
            row.truncate(end.saturating_sub(start));
            row.drain(..delay.saturating_sub(start).min(row.len()));
        }
        Ok(output)
    }
}
