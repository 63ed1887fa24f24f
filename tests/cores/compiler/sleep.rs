//! A core whose blocks sleep does just what the same core does when they never sleep.

use crate::cores::*;
use crate::harness::Random;
use videotrunk_sim::Core;

/// Changes one input at a time, now often and now seldom, so that blocks fall asleep and are woken.
fn agree<Awake: Core + Default, Sleeping: Core + Default>() {
    let (mut awake, mut sleeping) = (Box::<Awake>::default(), Box::<Sleeping>::default());
    let (core, mut random) = (awake.description(), Random(7));
    let mut changes = 0;
    for cycle in 0..200_000 {
        if random.one_in(1 << (cycle / 1000 % 8)) {
            let (input, value) = (random.below(core.inputs.len() as u64), random.word());
            awake.set_input(input as usize, value);
            sleeping.set_input(input as usize, value);
        }
        let (before, clock) = (awake.leaves(), random.below(core.clocks.len() as u64));
        awake.edge(clock as usize);
        sleeping.edge(clock as usize);
        assert_eq!(awake.leaves(), sleeping.leaves(), "in cycle {cycle}");
        changes += usize::from(awake.leaves() != before);
    }
    assert!(changes > 10_000, "only {changes} edges changed anything");
}

#[test]
fn every_construct_can_sleep() {
    agree::<Features, SleepingFeatures>();
}

#[test]
fn a_write_on_one_clock_wakes_its_readers_on_another() {
    agree::<SmallAsyncFifo, SleepingAsyncFifo>();
}

#[test]
fn busy_blocks_wake_sleeping_ones_and_read_their_old_values() {
    agree::<Transports, SleepingTransports>();
}
