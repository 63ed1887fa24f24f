//! Lays blocks of sound on the time line: silence fills a gap, and an overlap is cut.

use crate::Result;
use crate::media::timeline::{Clock, FILE_GAP};

/// Some samples, as a row for each channel, and the stamp of the first.
pub struct Block {
    pub stamp: Option<f64>,
    pub rows: Vec<Vec<f32>>,
}

pub type Blocks = Box<dyn FnMut() -> Result<Option<Block>> + Send>;

pub struct Splicer {
    pub rate: u32,
    /// The time of the first sample to give. By default it is that of the first block.
    pub origin: Option<f64>,
    /// How many seconds the sound may be from its stamps before it is moved.
    pub tolerance: f64,
    /// Samples so far that came too early, and were left out.
    pub cut: u64,
    blocks: Blocks,
    clock: Clock,
    has_started: bool,
    next: Option<Block>,
    /// Whether the next block must go exactly to its stamp, as at the start of a part.
    is_exact: bool,
    /// The samples that are laid, with the `silence` and then the `held` block that are to come.
    position: u64,
    silence: u64,
    held: Option<Vec<Vec<f32>>>,
    ready: Vec<Vec<f32>>,
}

impl Splicer {
    pub fn new(blocks: Blocks, rate: u32, channels: usize, clock: Clock) -> Self {
        Self {
            rate,
            origin: None,
            tolerance: 1e-3,
            cut: 0,
            blocks,
            clock,
            has_started: false,
            next: None,
            is_exact: true,
            position: 0,
            silence: 0,
            held: None,
            ready: vec![Vec::new(); channels],
        }
    }

    /// Up to `count` samples of each channel. Fewer mean the end.
    pub fn read(&mut self, count: usize) -> Result<Vec<Vec<f32>>> {
        if !std::mem::replace(&mut self.has_started, true) {
            self.next = (self.blocks)()?;
        }
        while self.ready[0].len() < count {
            if self.silence > 0 {
                let zeros = self.silence.min(count as u64);
                self.silence -= zeros;
                for row in &mut self.ready {
                    row.resize(row.len() + zeros as usize, 0.0);
                }
            } else if let Some(rows) = self.held.take() {
                let pairs = self.ready.iter_mut().zip(rows);
                pairs.for_each(|(ready, row)| ready.extend(row));
            } else if let Some(block) = self.next.take() {
                self.next = (self.blocks)()?;
                self.lay(block)?;
            } else {
                break;
            }
        }
        let front = |row: &mut Vec<f32>| {
            let rest = row.split_off(count.min(row.len()));
            std::mem::replace(row, rest)
        };
        Ok(self.ready.iter_mut().map(front).collect())
    }

    fn lay(&mut self, Block { stamp, mut rows }: Block) -> Result<()> {
        let (rate, length, part) = (f64::from(self.rate), rows[0].len(), self.clock.part());
        let next = self.next.as_ref().and_then(|next| next.stamp);
        if let Some(time) = self.clock.time(stamp, next)? {
            let now = self.position as f64 / rate;
            let late = time - *self.origin.get_or_insert(time - now) - now;
            // A true gap or overlap moves the next block as well.
            let growth = next
                .zip(stamp)
                .map_or(0.0, |(next, stamp)| next - stamp - length as f64 / rate);
            let is_moved =
                late.abs() > self.tolerance && growth * late.signum() > -0.5 * late.abs();
            self.is_exact |= is_moved || part != self.clock.part();
            if self.is_exact && late.abs() < FILE_GAP {
                let early = ((-late * rate).round() as usize).min(length);
                rows.iter_mut().for_each(|row| drop(row.drain(..early)));
                self.cut += early as u64;
                self.silence = (late * rate).round() as u64;
                self.is_exact = early == length;
            }
        }
        self.position += self.silence + rows[0].len() as u64;
        self.held = Some(rows);
        Ok(())
    }
}
