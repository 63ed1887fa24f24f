//! Crossings between unrelated clocks.

use crate::cores::*;
use crate::harness::{Run, equivalent, two_clocks};
use std::collections::VecDeque;

equivalent!(async_fifo, SmallAsyncFifo, 10_000, two_clocks);
equivalent!(elastic_store, SmallElasticStore, 10_000, two_clocks);
equivalent!(sample_crossing, SampleCrossing, 10_000, two_clocks);
equivalent!(pulse_crossing, PulseCrossing, 10_000, two_clocks);
equivalent!(pulse_counter, PulseCounter, 10_000, two_clocks);

#[test]
fn an_async_fifo_loses_and_reorders_nothing_at_unrelated_rates() {
    let (mut waiting, mut was_read, mut read) = (VecDeque::new(), false, 0);
    Run::record(200_000, |fifo: &mut SmallAsyncFifo, drive| {
        if std::mem::take(&mut was_read) {
            assert_eq!(Some(fifo.read_data()), waiting.pop_front());
            read += 1;
        }
        two_clocks(fifo, drive);
        // The writer's view of the reader is late, so it must keep some room in hand.
        fifo.write &= waiting.len() < 6;
        match drive.clock {
            0 => waiting.extend(fifo.write.then_some(fifo.write_data)),
            _ => was_read = fifo.read && fifo.level() > 0,
        }
    });
    assert!(read > 10_000, "{read}");
}
