//! Builds the subframes of either multiplex, a block at a time.

use super::{GROUPS, Multiplex};
use crate::line::bits::{Bits, Queue, ones};

/// A tributary's store gives ones until it holds this many bits, and asks for stuffing with fewer.
const HALF_FULL: u64 = 8;
/// Groups in half a block, which fits a word.
const HALF: usize = GROUPS / 2;

/// An elastic store. It is taken never to run over or dry, which holds for any rate that the stuffing
/// can follow. So bits may join its queue long before they are due, and only their count has a time.
#[derive(Clone, Debug, Default)]
struct Synchroniser {
    queue: Queue,
    /// The ones that it gave as it filled, and all that it has given.
    early: u64,
    given: u64,
}

#[derive(Clone, Debug)]
pub struct Framer {
    multiplex: Multiplex,
    stores: Vec<Synchroniser>,
    /// Six bits of the last tributary, in their places in half a block.
    spread: [u64; 1 << HALF],
    /// The next subframe, and the bits that have been sent.
    pub subframe: usize,
    pub position: u64,
    /// Its parity is that of the M-frame's payload so far.
    sum: u64,
    pub last_parity: bool,
}

impl Framer {
    /// `written` counts a tributary's bits that have come by the time that a bit of the line is sent.
    /// With none, the tributaries have no stores.
    pub fn new(multiplex: Multiplex, written: Option<&dyn Fn(usize, u64) -> u64>) -> Self {
        let count = multiplex.tributaries();
        let store = |tributary: usize| {
            let mut store = Synchroniser::default();
            if let Some(written) = written {
                let turns = (1 + tributary as u64..).step_by(count).take(GROUPS);
                let early = turns
                    .filter(|&turn| written(tributary, turn) < HALF_FULL)
                    .count();
                store.queue.tail().push_ones(early);
                store.early = early as u64;
            }
            store
        };
        let spread = |six: usize| {
            (0..HALF)
                .map(|at| (six as u64 >> at & 1) << (count * at))
                .sum()
        };
        Self {
            multiplex,
            stores: (0..count).map(store).collect(),
            spread: std::array::from_fn(spread),
            subframe: 0,
            position: 0,
            sum: 0,
            last_parity: false,
        }
    }

    pub fn queue(&mut self, tributary: usize) -> &mut Queue {
        &mut self.stores[tributary].queue
    }

    /// Whether the next subframe's tributary needs stuffing, once `written` of its bits have come.
    pub fn needs_stuffing(&self, written: u64) -> bool {
        let store = &self.stores[self.subframe];
        written < HALF_FULL + store.given.saturating_sub(store.early)
    }

    /// Appends a subframe, with these for its three C bits.
    pub fn send(&mut self, is_stuffed: bool, mut c_bits: u8, line: &mut Bits) {
        let (count, blocks) = (self.stores.len(), self.multiplex.overhead[0].len());
        for block in 0..blocks {
            let overhead = match self.multiplex.kind(self.subframe, block) {
                b'C' => {
                    c_bits <<= 1;
                    c_bits & 0b1000 != 0
                }
                b'P' => self.last_parity,
                kind => kind != b'0',
            };
            let (mut first, mut second) = (0, 0);
            for (tributary, store) in self.stores.iter_mut().enumerate() {
                let is_short = is_stuffed && block == blocks - 1 && tributary == self.subframe;
                let length = GROUPS - usize::from(is_short);
                let inversion = u64::from(self.multiplex.inverted >> tributary & 1) * ones(length);
                let bits = (store.queue.take(length) ^ inversion) as usize;
                store.given += length as u64;
                first = first << 1 | self.spread[bits >> HALF & 63];
                second = second << 1 | self.spread[bits & 63];
            }
            self.sum ^= first ^ second;
            line.push(
                u64::from(overhead) << (HALF * count) | first,
                HALF * count + 1,
            );
            line.push(second, HALF * count);
        }
        self.position += (blocks * self.multiplex.block_bits()) as u64;
        self.subframe += 1;
        if self.subframe == count {
            self.subframe = 0;
            self.last_parity = std::mem::take(&mut self.sum).count_ones() % 2 == 1;
        }
    }
}
