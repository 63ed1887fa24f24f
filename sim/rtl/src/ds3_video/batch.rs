//! Runs a batch of clocks, and reads its lanes.

use super::Waveform;
use crate::runtime::Batched;
use std::io;

/// A waveform needs every register in every clock, so until it is done the core goes edge by edge.
pub(super) fn run<C: Batched>(
    core: &mut C,
    lanes: &mut C::Lanes,
    clocks: usize,
    waveform: &mut Option<Waveform>,
) -> io::Result<()> {
    let Some(waveform) = waveform.as_mut().filter(|waveform| !waveform.is_done()) else {
        core.run(lanes, clocks);
        return Ok(());
    };
    for at in 0..clocks {
        core.load(lanes, at);
        waveform.before_tick(core)?;
        core.edge(0);
        core.record(lanes, at + 1);
    }
    Ok(())
}

/// A search that does not stop early can use vector instructions.
pub(super) fn is_ever_high(lane: &[bool]) -> bool {
    lane.iter().fold(false, |any, &level| any | level)
}

/// The clocks in which a rare strobe is high.
pub(super) fn pulses(lane: &[bool]) -> impl Iterator<Item = usize> {
    const STRETCH: usize = 64;
    let stretches = (0..).step_by(STRETCH).zip(lane.chunks(STRETCH));
    (stretches.filter(|(_, levels)| is_ever_high(levels)))
        .flat_map(|(start, levels)| start..start + levels.len())
        .filter(|&at| lane[at])
}

/// The number of clocks in which either of two rare strobes is high.
pub(super) fn count_either(one: &[bool], other: &[bool]) -> u64 {
    count(one) + pulses(other).filter(|&at| !one[at]).count() as u64
}

pub(super) fn count(lane: &[bool]) -> u64 {
    if is_ever_high(lane) {
        lane.iter().map(|&level| u64::from(level)).sum()
    } else {
        0
    }
}
