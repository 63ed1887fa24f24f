//! Finds DS2 frames, and hands each DS1's bits to its store.

use super::hunter::Hunter;
use super::{BLOCK_BITS, BLOCKS, Clocks, DS1S, SUBFRAME_BITS, SUBFRAME_BLOCKS};
use crate::line::bits::{Bits, ones};
use crate::line::multiplex::{Desynchroniser, GROUPS, Multiplex, RemoteAlarm};
use crate::line::persistence::TwoOfFour;

/// What a DS2 has shown so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub bits: u64,
    pub framed_bits: u64,
    /// Wrong F and M bits.
    pub frame_errors: u64,
    pub losses: u64,
    pub had_rai: bool,
    /// Each DS1's stuff bits, in frame.
    pub stuffed: [u64; DS1S],
}

/// The payload of some whole subframes.
#[derive(Clone, Debug, Default)]
pub struct Subframes {
    pub ds1s: [Bits; DS1S],
    /// For each, a bit for the DS1 that it stuffs.
    pub stuffed: Vec<u8>,
}

impl Subframes {
    /// Where each block starts, and how much later than usual a DS1's first bit in it is.
    #[inline]
    pub fn blocks(&self, ds1: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.stuffed.len() * SUBFRAME_BLOCKS).map(move |block| {
            let is_last = block % SUBFRAME_BLOCKS == SUBFRAME_BLOCKS - 1;
            let is_stuffed = is_last && self.stuffed[block / SUBFRAME_BLOCKS] >> ds1 & 1 == 1;
            (block * BLOCK_BITS, DS1S * usize::from(is_stuffed))
        })
    }
}

/// Each DS1's bits of a block's payload.
#[inline]
fn sorted(payload: u64) -> [u64; DS1S] {
    let swaps = [
        (3, 0x0A0A_0A0A_0A0A),
        (6, 0x00CC_00CC_00CC),
        (12, 0xF0F0_0000_F0F0),
        (24, 0xFF00_FF00),
    ];
    // The second and fourth DS1s are sent inverted.
    let mut bits = (payload ^ 0x5555_5555_5555) & ones(BLOCK_BITS - 1);
    for (distance, places) in swaps {
        let differing = (bits ^ bits >> distance) & places;
        bits ^= differing | differing << distance;
    }
    [48, 32, 16, 0].map(|shift| bits >> shift & ones(GROUPS))
}

/// It loses the frame when 2 of 4 F bits, or 2 of 4 M bits, are wrong.
#[derive(Clone, Debug, Default)]
pub struct Deframer {
    pub counts: Counts,
    hunter: Hunter,
    /// The bits of this chunk at which the hunter would align the frame.
    found: Vec<usize>,
    /// The next bit's block, and its place in that.
    block: usize,
    place: usize,
    aligned: bool,
    in_frame: bool,
    f_errors: TwoOfFour,
    m_errors: TwoOfFour,
    c_ones: u8,
    rai: RemoteAlarm,
}

impl Deframer {
    /// Starts a chunk, whose bits must then all be taken.
    pub fn hunt(&mut self, bits: &Bits) {
        self.found.clear();
        self.hunter.push(bits, &mut self.found);
        self.counts.bits += bits.len() as u64;
    }

    pub fn starts_subframe(&self) -> bool {
        self.in_frame && self.place == 0 && self.block.is_multiple_of(SUBFRAME_BLOCKS)
    }

    /// Takes the overhead bit at `at`, or the payload from there, and counts the bits. If the frame is
    /// found or lost, it adds that clock to `changes`.
    pub fn step(
        &mut self,
        bits: &Bits,
        at: usize,
        clocks: Clocks,
        stores: &mut [Desynchroniser; DS1S],
        changes: &mut Vec<i64>,
    ) -> usize {
        let next = || {
            self.found
                .get(self.found.partition_point(|&last| last < at))
        };
        let alignment = (!self.aligned).then(next).flatten().map(|last| last + 1);
        let mut count = 1;
        if self.place > 0 {
            count = (alignment.unwrap_or(bits.len()) - at).min(BLOCK_BITS - self.place);
            if self.in_frame {
                self.share(
                    bits.get(at, count),
                    count,
                    |place| clocks.of(at + place),
                    stores,
                );
            }
        } else {
            let was_in_frame = self.in_frame;
            self.check(bits.bit(at));
            if self.in_frame != was_in_frame {
                changes.push(clocks.of(at));
            }
        }
        self.counts.framed_bits += u64::from(self.in_frame) * count as u64;
        self.place += count;
        if alignment == Some(at + count) {
            (self.aligned, self.block, self.place) = (true, BLOCKS - 1, 1);
        } else if self.place == BLOCK_BITS {
            (self.block, self.place) = ((self.block + 1) % BLOCKS, 0);
        }
        count
    }

    /// Takes a subframe from `start` for each of `allowed`, while it and the next have their framing right.
    pub fn take_subframes(
        &mut self,
        bits: &Bits,
        start: usize,
        allowed: impl Iterator,
        run: &mut Subframes,
    ) {
        run.stuffed.clear();
        run.ds1s.iter_mut().for_each(Bits::clear);
        let is_right = |subframe: usize, bit: bool| subframe == DS1S - 1 || bit == (subframe > 0);
        for (at, _) in (start..).step_by(SUBFRAME_BITS).zip(allowed) {
            let subframe = self.block / SUBFRAME_BLOCKS;
            let blocks: [_; SUBFRAME_BLOCKS] =
                std::array::from_fn(|block| bits.get(at + block * BLOCK_BITS, BLOCK_BITS));
            let [m, c1, f0, c2, c3, f1] = blocks.map(|block| block >> (BLOCK_BITS - 1) == 1);
            let next = (subframe + 1) % DS1S;
            if f0 || !f1 || !is_right(subframe, m) || !is_right(next, bits.bit(at + SUBFRAME_BITS))
            {
                return;
            }
            self.check(m);
            self.f_errors.push(false);
            self.f_errors.push(false);
            self.block = next * SUBFRAME_BLOCKS;
            let is_stuffed = u8::from(c1) + u8::from(c2) + u8::from(c3) >= 2;
            self.counts.stuffed[subframe] += u64::from(is_stuffed);
            self.counts.framed_bits += SUBFRAME_BITS as u64;
            run.stuffed.push(u8::from(is_stuffed) << subframe);
            let [a, b, c, d, e, last] = blocks.map(sorted);
            for (ds1, out) in run.ds1s.iter_mut().enumerate() {
                let five = [a, b, c, d, e]
                    .iter()
                    .fold(0, |all, block| all << GROUPS | block[ds1]);
                out.push(five, 5 * GROUPS);
                out.push(
                    last[ds1],
                    GROUPS - usize::from(is_stuffed && ds1 == subframe),
                );
            }
        }
    }

    fn check(&mut self, bit: bool) {
        let (subframe, block) = (self.block / SUBFRAME_BLOCKS, self.block % SUBFRAME_BLOCKS);
        if block == 0 {
            self.c_ones = 0;
        }
        match Multiplex::M12.kind(subframe, block) {
            b'C' => self.c_ones = self.c_ones.saturating_add(bit.into()),
            b'X' => {
                self.rai.count_frame(self.in_frame);
                if self.in_frame {
                    self.rai.sample(!bit);
                }
                self.counts.had_rai |= self.rai.is_raised();
            }
            kind if self.in_frame => {
                let is_wrong = bit != (kind == b'1');
                self.counts.frame_errors += u64::from(is_wrong);
                let errors = if block == 0 {
                    &mut self.m_errors
                } else {
                    &mut self.f_errors
                };
                if errors.push(is_wrong) {
                    (self.aligned, self.in_frame) = (false, false);
                    (self.f_errors, self.m_errors) = Default::default();
                    self.counts.losses += 1;
                }
            }
            _ => self.in_frame = self.aligned,
        }
    }

    /// Queues `count` bits of payload, each with the clock that `clock` gives for its place among them.
    fn share(
        &mut self,
        bits: u64,
        count: usize,
        clock: impl Fn(usize) -> i64,
        stores: &mut [Desynchroniser; DS1S],
    ) {
        let places = self.place - 1..self.place - 1 + count;
        let is_last = self.block % SUBFRAME_BLOCKS == SUBFRAME_BLOCKS - 1;
        let stuffed = (is_last && self.c_ones >= 2).then_some(self.block / SUBFRAME_BLOCKS);
        let shares = sorted(bits << (BLOCK_BITS - 1 - places.end));
        for (ds1, store) in stores.iter_mut().enumerate() {
            let groups = Multiplex::groups_in::<DS1S>(&places, ds1, stuffed == Some(ds1));
            self.counts.stuffed[ds1] += u64::from(stuffed == Some(ds1) && places.contains(&ds1));
            store
                .waiting
                .tail()
                .push(shares[ds1] >> (GROUPS - groups.end), groups.len());
            store
                .clocks
                .extend(groups.map(|group| clock(DS1S * group + ds1 - places.start) + 1));
        }
    }
}
