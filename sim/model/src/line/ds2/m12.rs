//! A DS2 into four DS1s.

use super::deframer::{Deframer, Subframes};
use super::{BLOCK_BITS, Clocks, Counts, DS1S, SUBFRAME_BITS, pace};
use crate::line::bits::Bits;
use crate::line::multiplex::{Desynchroniser, Pace, Registers, Tributary};

/// Gives the bits that the core does, in the same chunks. Out of frame, every DS1 carries AIS.
///
/// Runs of subframes with no fault go through the stores at once. The rest go a write at a time.
#[derive(Clone, Debug)]
pub struct M12Demultiplexer {
    deframer: Deframer,
    stores: [Desynchroniser; DS1S],
    /// Whether the DS2 is in frame, and the DS3 that carries it.
    in_frame: [bool; 2],
    /// For each of those, the clocks to come in which that changes.
    changes: [Vec<i64>; 2],
    subframes: Subframes,
}

impl Default for M12Demultiplexer {
    /// For a DS2 on its own, whose bits time the DS1s.
    fn default() -> Self {
        Self::new(pace::PACE, true)
    }
}

impl M12Demultiplexer {
    pub(in crate::line) fn new(pace: Pace, carrier_in_frame: bool) -> Self {
        Self {
            deframer: Deframer::default(),
            stores: std::array::from_fn(|_| Desynchroniser::new(pace)),
            in_frame: [false, carrier_in_frame],
            changes: Default::default(),
            subframes: Subframes::default(),
        }
    }

    pub fn counts(&self) -> Counts {
        self.deframer.counts
    }

    /// Takes bits that come one in each clock.
    pub fn push(&mut self, bits: &Bits, ds1s: &mut [Tributary]) {
        let start = self.counts().bits as i64;
        self.push_timed(
            bits,
            Clocks::From(start),
            &[],
            start + bits.len() as i64,
            ds1s,
        );
    }

    /// Takes bits that come in these `clocks`, and runs the clocks before `end`. The frame of the DS3
    /// is found or lost in each of `carrier_changes`.
    pub(in crate::line) fn push_timed(
        &mut self,
        bits: &Bits,
        clocks: Clocks,
        carrier_changes: &[i64],
        end: i64,
        ds1s: &mut [Tributary],
    ) {
        self.changes[1].extend(carrier_changes);
        self.deframer.hunt(bits);
        let mut at = 0;
        while at < bits.len() {
            if self.deframer.starts_subframe() && at + SUBFRAME_BITS < bits.len() {
                self.settle(clocks.of(at), ds1s);
                at += self.pass_subframes(bits, at, clocks, ds1s);
            }
            at += self
                .deframer
                .step(bits, at, clocks, &mut self.stores, &mut self.changes[0]);
        }
        self.settle(end, ds1s);
    }

    /// Takes whole subframes from `start` while nothing happens in them, and counts their bits.
    fn pass_subframes(
        &mut self,
        bits: &Bits,
        start: usize,
        clocks: Clocks,
        ds1s: &mut [Tributary],
    ) -> usize {
        // The stores run on into the next block, so that must be there too, with the DS3 still in frame.
        let change = self.changes[1].first().copied().unwrap_or(i64::MAX);
        let is_calm = |&end: &usize| end < bits.len() && clocks.of(end) < change;
        let ends = (start + SUBFRAME_BITS + BLOCK_BITS..).step_by(SUBFRAME_BITS);
        if self.in_frame != [true; 2] {
            return 0;
        }
        let run = &mut self.subframes;
        self.deframer
            .take_subframes(bits, start, ends.take_while(is_calm), run);
        let end = start + run.stuffed.len() * SUBFRAME_BITS;
        if end == start {
            return 0;
        }

        let first_write = |ds1: usize, block: usize| clocks.of(block + 1 + ds1) + 1;
        for (ds1, (store, out)) in self.stores.iter_mut().zip(&mut *ds1s).enumerate() {
            out.receive(false, |bits| {
                store.run(first_write(ds1, start), false, bits)
            });
        }
        let passed: [Option<Registers>; DS1S] = match clocks {
            Clocks::From(_) => {
                let after = pace::pass(
                    self.stores.each_ref().map(Desynchroniser::registers),
                    &run.stuffed,
                );
                after.map_or([None; DS1S], |after| after.map(Some))
            }
            Clocks::Listed(clocks) => std::array::from_fn(|ds1| {
                let mut trial = self.stores[ds1].trial();
                for (block, first) in run.blocks(ds1) {
                    trial.write(
                        &clocks[start + block + 1 + ds1 + first..start + block + BLOCK_BITS],
                        DS1S,
                    );
                }
                trial.finish(first_write(ds1, end))
            }),
        };
        for (ds1, (store, out)) in self.stores.iter_mut().zip(ds1s).enumerate() {
            if let Some(after) = passed[ds1] {
                out.receive(false, |bits| {
                    store.jump(&run.ds1s[ds1], after, first_write(ds1, end), bits)
                });
                continue;
            }
            store.waiting.tail().append(&run.ds1s[ds1]);
            for (block, first) in run.blocks(ds1) {
                let places = (1 + ds1 + first..BLOCK_BITS).step_by(DS1S);
                store
                    .clocks
                    .extend(places.map(|place| clocks.of(start + block + place) + 1));
            }
        }
        end - start
    }

    /// Runs the clocks before `end`.
    fn settle(&mut self, end: i64, ds1s: &mut [Tributary]) {
        let next = |changes: &[Vec<i64>; 2]| {
            changes
                .iter()
                .filter_map(|list| list.first())
                .min()
                .copied()
        };
        while let Some(clock) = next(&self.changes).filter(|&clock| clock < end) {
            // The stores hear of a change one clock after it shows.
            let has_alarm = self.in_frame != [true; 2];
            self.run(clock, has_alarm, ds1s);
            for (list, in_frame) in self.changes.iter_mut().zip(&mut self.in_frame) {
                if list.first() == Some(&clock) {
                    list.remove(0);
                    *in_frame = !*in_frame;
                }
            }
            self.run(clock + 1, has_alarm, ds1s);
        }
        self.run(end, self.in_frame != [true; 2], ds1s);
    }

    fn run(&mut self, end: i64, has_alarm: bool, ds1s: &mut [Tributary]) {
        for (store, ds1) in self.stores.iter_mut().zip(ds1s) {
            ds1.receive(self.in_frame != [true; 2], |bits| {
                store.run(end, has_alarm, bits)
            });
        }
    }
}
