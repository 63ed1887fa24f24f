//! A DS2 into four DS1s.

use videotrunk_types::{ds1, ds2};

use super::deframer::Deframer;
use super::{Counts, DS1S};
use crate::line::bits::Bits;
use crate::line::multiplex::{Desynchroniser, Tributary};

/// The bits whose clocks are listed at once, which keeps the lists in the cache.
const SLICE: usize = 4096;

/// Gives the bits that the core does, in the same chunks. Out of frame, every DS1 carries AIS.
#[derive(Clone, Debug)]
pub struct M12Demultiplexer {
    deframer: Deframer,
    stores: [Desynchroniser; DS1S],
    /// The clocks to come in which the DS2's frame is found or lost.
    changes: Vec<i64>,
    /// Whether the DS2 is in frame, and the DS3 that carries it.
    in_frame: [bool; 2],
}

impl Default for M12Demultiplexer {
    /// For a DS2 on its own, whose bits time the DS1s.
    fn default() -> Self {
        Self::new(Desynchroniser::new(ds1::RATE, ds2::RATE, 14), true)
    }
}

impl M12Demultiplexer {
    pub(in crate::line) fn new(store: Desynchroniser, carrier_in_frame: bool) -> Self {
        Self {
            deframer: Deframer::default(),
            stores: std::array::from_fn(|_| store.clone()),
            changes: Vec::new(),
            in_frame: [false, carrier_in_frame],
        }
    }

    pub fn counts(&self) -> Counts {
        self.deframer.counts
    }

    /// Takes bits that come one in each clock.
    pub fn push(&mut self, bits: &Bits, ds1s: &mut [Tributary]) {
        for at in (0..bits.len()).step_by(SLICE) {
            let slice = bits.slice(at..bits.len().min(at + SLICE));
            let start = self.counts().bits as i64;
            let end = start + slice.len() as i64;
            self.push_timed(&slice, &Vec::from_iter(start..end), &[], end, ds1s);
        }
    }

    /// Takes bits that come in these `clocks`, and runs the clocks before `end`. The frame of the DS3
    /// is found or lost in each of `carrier_changes`.
    pub(in crate::line) fn push_timed(
        &mut self,
        bits: &Bits,
        clocks: &[i64],
        carrier_changes: &[i64],
        end: i64,
        ds1s: &mut [Tributary],
    ) {
        self.deframer
            .push(bits, clocks, &mut self.stores, &mut self.changes);
        let due = self.changes.partition_point(|&clock| clock < end);
        let own: Vec<_> = self.changes.drain(..due).collect();
        let mut changes = [&own[..], carrier_changes];
        while let Some(&clock) = changes.iter().filter_map(|list| list.first()).min() {
            // The stores hear of a change one clock after it shows.
            let has_alarm = self.in_frame != [true; 2];
            self.run(clock, has_alarm, ds1s);
            for (list, in_frame) in changes.iter_mut().zip(&mut self.in_frame) {
                if list.first() == Some(&clock) {
                    (*list, *in_frame) = (&list[1..], !*in_frame);
                }
            }
            self.run(clock + 1, has_alarm, ds1s);
        }
        self.run(end, self.in_frame != [true; 2], ds1s);
    }

    fn run(&mut self, end: i64, has_alarm: bool, ds1s: &mut [Tributary]) {
        let is_lost = self.in_frame != [true; 2];
        for (store, ds1) in self.stores.iter_mut().zip(ds1s) {
            let before = ds1.bits.len();
            store.run(end, has_alarm, &mut ds1.bits);
            if is_lost && ds1.length == 0 {
                ds1.bits.resize(before);
            }
            let count = (ds1.bits.len() - before) as u64;
            ds1.length += count;
            ds1.lost += u64::from(is_lost) * count;
        }
    }
}
