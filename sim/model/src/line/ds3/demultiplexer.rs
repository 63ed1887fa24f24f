//! A DS3 of either mode into 28 DS1s.

use videotrunk_types::ds1;

use super::span::{Span, share};
use super::{BLOCK_GROUPS, DS1S, RATE, Receiver, TRIBUTARIES};
use crate::line::bits::Bits;
use crate::line::ds2::{self, Clocks, M12Demultiplexer};
use crate::line::multiplex::{Pace, Tributary};

/// The bits whose clocks are listed at once, which keeps the lists in the cache.
const SLICE: usize = 1 << 18;
/// The clocks from a bit of the DS3 to its DS2's deframer.
const LATENCY: i64 = 2;

/// What a demultiplexer adds to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Demultiplexed {
    pub ds1s: [Tributary; DS1S],
    pub was_in_frame: bool,
    /// M-frames with wrong parity.
    pub parity_errors: u64,
}

/// The twin of the C-bit parity demultiplexer, whose DS1s are timed by the DS3.
#[derive(Clone, Debug)]
pub struct M13Demultiplexer {
    receiver: Receiver,
    in_frame: bool,
    clock: i64,
    stages: [M12Demultiplexer; TRIBUTARIES],
}

impl Default for M13Demultiplexer {
    fn default() -> Self {
        let stage = |_| M12Demultiplexer::new(Pace::new(ds1::RATE, RATE, 17), false);
        Self {
            receiver: Receiver::default(),
            in_frame: false,
            clock: 0,
            stages: std::array::from_fn(stage),
        }
    }
}

impl M13Demultiplexer {
    pub fn push(&mut self, bits: &Bits, out: &mut Demultiplexed) {
        let (mut stretches, mut spans, mut changes) = (Vec::new(), Vec::new(), Vec::new());
        let (mut ds2s, mut clocks) = (<[Bits; TRIBUTARIES]>::default(), Vec::new());
        for at in (0..bits.len()).step_by(SLICE) {
            let slice = bits.slice(at..bits.len().min(at + SLICE));
            self.receiver.push(&slice, &mut stretches, &mut spans);
            for stretch in stretches.drain(..) {
                if stretch.levels.in_frame != self.in_frame {
                    (self.in_frame, out.was_in_frame) = (!self.in_frame, true);
                    changes.push(self.clock);
                }
                out.parity_errors += u64::from(stretch.pulses.p_error);
                self.clock += stretch.length as i64;
            }
            share(&spans, &mut ds2s);
            for (ds2, ds1s) in out.ds1s.chunks_mut(ds2::DS1S).enumerate() {
                list_clocks(&spans, ds2, &mut clocks);
                self.stages[ds2].push_timed(
                    &ds2s[ds2],
                    Clocks::Listed(&clocks),
                    &changes,
                    self.clock,
                    ds1s,
                );
                ds2s[ds2].clear();
            }
            spans.clear();
            changes.clear();
        }
    }
}

/// The clock in which each bit of a DS2 comes to its deframer.
fn list_clocks(spans: &[Span], ds2: usize, clocks: &mut Vec<i64>) {
    clocks.clear();
    for span in spans {
        let first = span.position as i64 - span.places.start as i64 + ds2 as i64 + LATENCY;
        let all: [_; BLOCK_GROUPS] =
            std::array::from_fn(|group| first + (TRIBUTARIES * group) as i64);
        match span.is_plain() {
            true => clocks.extend(all),
            false => clocks.extend(&all[span.groups(ds2)]),
        }
    }
}
