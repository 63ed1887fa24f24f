//! Searches for the DS2 frame in all 49 columns at once, each a bit of a word.

use super::{BLOCK_BITS, BLOCKS, SUBFRAME_BLOCKS};
use crate::line::bits::Bits;
use crate::line::multiplex::Multiplex;

/// The `N` blocks of a frame whose overhead bits are fixed at this value.
const fn fixed_at<const N: usize>(digit: u8) -> [usize; N] {
    let (mut blocks, mut count, mut block) = ([0; N], 0, 0);
    while block < BLOCKS {
        if Multiplex::M12.kind(block / SUBFRAME_BLOCKS, block % SUBFRAME_BLOCKS) == digit {
            blocks[count] = block;
            count += 1;
        }
        block += 1;
    }
    assert!(count == N);
    blocks
}

const ZEROS: [usize; 5] = fixed_at(b'0');
const ONES: [usize; 6] = fixed_at(b'1');

/// A column must show the fixed bits in four frames in a row. Once it has shown one, it is not looked
/// at again until the next is due.
#[derive(Clone, Debug)]
pub struct Hunter {
    /// The rows of the last frame, and then what has come of the next row.
    rows: Vec<u64>,
    filled: usize,
    /// For each of the last frame's rows, the columns that ended at least one, two and three frames in a
    /// row there. The oldest is at `turn`.
    runs: [[u64; 3]; BLOCKS],
    turn: usize,
    /// The columns whose next frame is awaited.
    busy: u64,
}

impl Default for Hunter {
    fn default() -> Self {
        Self {
            rows: vec![0; BLOCKS],
            filled: 0,
            runs: [[0; 3]; BLOCKS],
            turn: 0,
            busy: 0,
        }
    }
}

impl Hunter {
    /// Adds to `found` each of these bits that is the last F bit of a fourth frame.
    pub fn push(&mut self, bits: &Bits, found: &mut Vec<usize>) {
        // The last row may be short. It is judged now, and again when it is whole.
        let first_end = BLOCK_BITS - self.filled;
        self.rows[BLOCKS - 1] |= bits.get(0, first_end);
        let starts = (first_end..=bits.len()).step_by(BLOCK_BITS);
        self.rows.extend(starts.map(|at| bits.get(at, BLOCK_BITS)));
        for (frame, end) in self
            .rows
            .array_windows()
            .zip((first_end..).step_by(BLOCK_BITS))
        {
            let (fits, due) = (fits(frame), self.runs[self.turn]);
            let mut ends = fits & due[2];
            while ends != 0 {
                let at = end.wrapping_sub(1 + ends.ilog2() as usize);
                found.extend((at < bits.len()).then_some(at));
                ends ^= 1 << ends.ilog2();
            }
            if end <= bits.len() {
                let starts = fits & (due[0] | !self.busy);
                self.runs[self.turn] = [starts, fits & due[0], fits & due[1]];
                self.busy = self.busy & !due[0] | starts;
                self.turn = if self.turn == BLOCKS - 1 {
                    0
                } else {
                    self.turn + 1
                };
            }
        }
        self.rows.drain(..self.rows.len() - BLOCKS);
        self.filled = (self.filled + bits.len()) % BLOCK_BITS;
    }
}

/// The columns in which these rows are a frame.
#[inline]
fn fits(rows: &[u64; BLOCKS]) -> u64 {
    let all = ONES.iter().fold(u64::MAX, |all, &block| all & rows[block]);
    ZEROS.iter().fold(all, |all, &block| all & !rows[block])
}
