//! The M12 and M23 multiplexes (ANSI T1.107) with free stuffing: their layout, and the framer and the
//! elastic stores that both use.

mod desynchroniser;
mod framer;
mod remote_alarm;

use std::collections::VecDeque;
use std::ops::Range;

pub use desynchroniser::Tributary;
pub(super) use desynchroniser::{Desynchroniser, Pace, Registers};
pub(super) use framer::Framer;
pub(super) use remote_alarm::RemoteAlarm;
use videotrunk_types::{ds1, ds2, ds3};

/// One stage of the hierarchy. An M13 is M12 seven times, and then M23.
#[derive(Clone, Copy, Debug)]
pub struct Multiplex {
    /// Each subframe's overhead bits. A digit is itself, and a letter the kind of bit.
    overhead: &'static [&'static str],
    /// A bit for each tributary that is sent inverted.
    inverted: u8,
    line_rate: f64,
    tributary_rate: f64,
}

/// Each tributary has this many bits in a block.
pub(crate) const GROUPS: usize = 12;

impl Multiplex {
    pub const M12: Self = Self {
        overhead: &["0C0CC1", "1C0CC1", "1C0CC1", "XC0CC1"],
        inverted: 0b1010,
        line_rate: ds2::BIT_RATE,
        tributary_rate: ds1::BIT_RATE,
    };

    pub const M23: Self = Self {
        overhead: &[
            "X1C0C0C1", "X1C0C0C1", "P1C0C0C1", "P1C0C0C1", "01C0C0C1", "11C0C0C1", "01C0C0C1",
        ],
        inverted: 0,
        line_rate: ds3::BIT_RATE,
        tributary_rate: ds2::BIT_RATE,
    };

    pub fn tributaries(self) -> usize {
        self.overhead.len()
    }

    /// The kind of overhead bit that starts a block of a subframe: `0`, `1`, `C`, `P` or `X`.
    #[inline]
    pub(super) const fn kind(self, subframe: usize, block: usize) -> u8 {
        self.overhead[subframe].as_bytes()[block]
    }

    /// The groups in which one of `N` tributaries has a bit, among these places of a block's payload.
    #[inline]
    pub(super) fn groups_in<const N: usize>(
        places: &Range<usize>,
        tributary: usize,
        is_stuffed: bool,
    ) -> Range<usize> {
        let [start, end] = [places.start, places.end].map(|place| (place + N - 1 - tributary) / N);
        start.max(is_stuffed.into()).min(end)..end
    }

    fn block_bits(self) -> usize {
        1 + GROUPS * self.tributaries()
    }

    fn blocks(self) -> usize {
        self.overhead.len() * self.overhead[0].len()
    }

    pub fn frame_bits(self) -> usize {
        self.blocks() * self.block_bits()
    }

    /// A tributary's bits in a frame at its nominal rate.
    fn nominal_bits(self) -> f64 {
        self.tributary_rate * self.frame_bits() as f64 / self.line_rate
    }

    /// The share of frames that stuff a tributary which is `ppm` above its nominal rate.
    pub fn stuffing_ratio(self, ppm: f64) -> f64 {
        (self.blocks() * GROUPS) as f64 - self.nominal_bits() * (1.0 + ppm * 1e-6)
    }

    /// The offset of a tributary, from the share of frames that stuff it.
    pub fn offset_ppm(self, stuffing_ratio: f64) -> f64 {
        (self.stuffing_ratio(0.0) - stuffing_ratio) / self.nominal_bits() * 1e6
    }

    /// Whole frames, until a tributary has too few bits. Each runs at its own offset from `ppm`.
    pub fn multiplex(self, tributaries: &[Vec<bool>], ppm: &[f64]) -> Vec<bool> {
        let mut queues: Vec<_> = tributaries.iter().cloned().map(VecDeque::from).collect();
        let (mut owed, mut parity, mut line) = (vec![0.0; queues.len()], false, vec![]);
        while queues
            .iter()
            .all(|queue| queue.len() >= self.blocks() * GROUPS)
        {
            let last_parity = std::mem::take(&mut parity);
            for (subframe, kinds) in self.overhead.iter().enumerate() {
                owed[subframe] += self.stuffing_ratio(ppm[subframe]);
                let stuffed = owed[subframe] >= 1.0;
                owed[subframe] -= f64::from(stuffed);
                for (block, kind) in kinds.chars().enumerate() {
                    line.push(match kind {
                        'C' => stuffed,
                        'P' => last_parity,
                        _ => kind != '0',
                    });
                    for place in 0..self.block_bits() - 1 {
                        let tributary = place % queues.len();
                        let is_stuff = stuffed && block == kinds.len() - 1 && place == subframe;
                        let bit = !is_stuff
                            && queues[tributary].pop_front()
                                != Some(self.inverted >> tributary & 1 == 1);
                        parity ^= bit;
                        line.push(bit);
                    }
                }
            }
        }
        line
    }

    /// The first bit at which four frames in a row begin.
    pub fn find_frame(self, line: &[bool]) -> Option<usize> {
        let kinds = self.overhead.concat().repeat(4);
        (0..line.len()).find(|start| {
            kinds.chars().enumerate().all(|(block, kind)| {
                line.get(start + block * self.block_bits())
                    .is_some_and(|&bit| kind.is_alphabetic() || bit == (kind == '1'))
            })
        })
    }

    /// The tributaries of a line that keeps its frame. They are empty if it has none.
    pub fn demultiplex(self, line: &[bool]) -> Vec<Vec<bool>> {
        let mut tributaries = vec![vec![]; self.tributaries()];
        let line = &line[self.find_frame(line).unwrap_or(line.len())..];
        let subframes = line.chunks_exact(self.frame_bits() / self.tributaries());
        for (bits, (subframe, kinds)) in subframes.zip(self.overhead.iter().enumerate().cycle()) {
            let blocks = || bits.chunks(self.block_bits());
            let stuffed = blocks()
                .zip(kinds.chars())
                .filter(|(block, kind)| *kind == 'C' && block[0])
                .count()
                >= 2;
            for (number, block) in blocks().enumerate() {
                for (place, &bit) in block[1..].iter().enumerate() {
                    if !(stuffed && number == kinds.len() - 1 && place == subframe) {
                        let tributary = place % self.tributaries();
                        tributaries[tributary].push(bit ^ (self.inverted >> tributary & 1 == 1));
                    }
                }
            }
        }
        tributaries
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nominal_stuffing_ratios_are_the_standards() {
        assert_eq!(
            (Multiplex::M12.frame_bits(), Multiplex::M23.frame_bits()),
            (1176, 4760)
        );
        assert!((Multiplex::M12.stuffing_ratio(0.0) - 0.3346).abs() < 1e-4);
        assert!((Multiplex::M23.stuffing_ratio(0.0) - 0.3906).abs() < 1e-4);
    }
}
