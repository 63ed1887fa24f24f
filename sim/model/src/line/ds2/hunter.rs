//! Searches for the DS2 frame in all 49 columns at once, each a bit of a word.

use super::{BLOCK_BITS, BLOCKS, SUBFRAME_BLOCKS};
use crate::line::bits::{Bits, ones};
use crate::line::multiplex::Multiplex;

/// Rows that are kept: more than a frame's, and a power of two.
const ROWS: usize = 32;

/// A column must show the fixed bits in four frames in a row. Once it has shown one, it is not looked
/// at again until the next is due.
#[derive(Clone, Debug, Default)]
pub struct Hunter {
    rows: [u64; ROWS],
    /// In each row, the columns that ended at least one, two and three frames in a row.
    runs: [[u64; 3]; ROWS],
    /// The columns whose next frame is awaited.
    busy: u64,
    /// The row that is being filled, and the bits in it.
    row: usize,
    filled: usize,
}

impl Hunter {
    /// Adds to `found` each of these bits that is the last F bit of a fourth frame.
    pub fn push(&mut self, bits: &Bits, found: &mut Vec<usize>) {
        let mut at = 0;
        while at < bits.len() {
            let count = (BLOCK_BITS - self.filled).min(bits.len() - at);
            self.filled += count;
            let to_come = BLOCK_BITS - self.filled;
            self.rows[self.row] |= bits.get(at, count) << to_come;
            at += count;
            let (fits, due) = (self.fits(), self.runs[(self.row + ROWS - BLOCKS) % ROWS]);
            let mut ends = (fits & due[2]) >> to_come & ones(count);
            while ends != 0 {
                found.push(at - 1 - ends.ilog2() as usize);
                ends ^= 1 << ends.ilog2();
            }
            if to_come == 0 {
                let starts = fits & (due[0] | !self.busy);
                self.runs[self.row] = [starts, fits & due[0], fits & due[1]];
                self.busy = self.busy & !due[0] | starts;
                (self.row, self.filled) = ((self.row + 1) % ROWS, 0);
                self.rows[self.row] = 0;
            }
        }
    }

    /// The columns in which this row ends a frame.
    fn fits(&self) -> u64 {
        (0..BLOCKS).fold(ones(BLOCK_BITS), |fits, block| {
            let row = self.rows[(self.row + ROWS + 1 - BLOCKS + block) % ROWS];
            match Multiplex::M12.kind(block / SUBFRAME_BLOCKS, block % SUBFRAME_BLOCKS) {
                b'0' => fits & !row,
                b'1' => fits & row,
                _ => fits,
            }
        })
    }
}
