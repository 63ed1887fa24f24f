//! Finds DS2 frames, and hands each DS1's bits to its store.

use super::hunter::Hunter;
use super::{BLOCK_BITS, BLOCKS, DS1S, SUBFRAME_BLOCKS};
use crate::line::bits::Bits;
use crate::line::multiplex::{Desynchroniser, Multiplex, RemoteAlarm, Span};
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

/// It loses the frame when 2 of 4 F bits, or 2 of 4 M bits, are wrong.
#[derive(Clone, Debug, Default)]
pub struct Deframer {
    pub counts: Counts,
    hunter: Hunter,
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
    /// Takes bits that come in these `clocks`. Adds to `changes` each clock in which the frame is
    /// found or lost.
    pub fn push(
        &mut self,
        bits: &Bits,
        clocks: &[i64],
        stores: &mut [Desynchroniser; DS1S],
        changes: &mut Vec<i64>,
    ) {
        let mut found = Vec::new();
        self.hunter.push(bits, &mut found);
        let mut at = 0;
        while at < bits.len() {
            let next = |&end: &usize| end >= at;
            let alignment = (!self.aligned).then(|| found.iter().copied().find(next));
            let alignment = alignment.flatten().map(|last| last + 1);
            let mut count = 1;
            if self.place > 0 {
                count = (alignment.unwrap_or(bits.len()) - at).min(BLOCK_BITS - self.place);
                if self.in_frame {
                    self.share(bits.get(at, count), &clocks[at..at + count], stores);
                }
            } else {
                let was_in_frame = self.in_frame;
                self.check(bits.bit(at));
                if self.in_frame != was_in_frame {
                    changes.push(clocks[at]);
                }
            }
            self.counts.framed_bits += u64::from(self.in_frame) * count as u64;
            (at, self.place) = (at + count, self.place + count);
            if alignment == Some(at) {
                (self.aligned, self.block, self.place) = (true, BLOCKS - 1, 1);
            } else if self.place == BLOCK_BITS {
                (self.block, self.place) = ((self.block + 1) % BLOCKS, 0);
            }
        }
        self.counts.bits += bits.len() as u64;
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

    fn share(&mut self, bits: u64, clocks: &[i64], stores: &mut [Desynchroniser; DS1S]) {
        let places = self.place - 1..self.place - 1 + clocks.len();
        let (subframe, is_stuffed) = (self.block / SUBFRAME_BLOCKS, self.c_ones >= 2);
        let is_last = self.block % SUBFRAME_BLOCKS == SUBFRAME_BLOCKS - 1;
        self.counts.stuffed[subframe] +=
            u64::from(is_last && is_stuffed && places.contains(&subframe));
        let span = Span {
            position: 0,
            // The second and fourth DS1s are sent inverted.
            bits: (bits << (BLOCK_BITS - 1 - places.end) ^ 0x5555_5555_5555).into(),
            places,
            opportunity: is_last.then_some((subframe, is_stuffed)),
            in_frame: true,
        };
        span.share::<DS1S>(|ds1, bits, groups| {
            stores[ds1].waiting.tail().push(bits, groups.len());
            let written = |group: usize| clocks[DS1S * group + ds1 - span.places.start] + 1;
            stores[ds1].clocks.extend(groups.map(written));
        });
    }
}
