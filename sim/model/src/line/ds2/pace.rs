//! The PLLs of a DS2 that times its own DS1s, a block at a time.
//!
//! Every block writes to a store in the same clocks, so what it does depends only on the phase and the
//! level. A line meets few of those, and each is worked out once.

use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

use videotrunk_types::{ds1, ds2};

use super::{BLOCK_BITS, DS1S, SUBFRAME_BLOCKS};
use crate::line::multiplex::{GROUPS, Pace, Registers};

pub const PACE: Pace = Pace::new(ds1::RATE, ds2::RATE, 14);
/// The levels from which a block cannot make the store run over or dry.
const SAFE_LEVELS: std::ops::Range<i64> = 4..28;

/// The phase after a block, or 0 if that is not yet known: by the stuffing, the level and the phase.
static PHASES: [AtomicU16; 2 << 20] = [const { AtomicU16::new(0) }; 2 << 20];

/// Runs each store from its first write in some subframes, to its first in the next. `stuffed` has a bit
/// for each store in each of them. It gives up if one may slip.
pub fn pass(mut stores: [Registers; DS1S], stuffed: &[u8]) -> Option<[Registers; DS1S]> {
    for &stuffed in stuffed {
        for block in 0..SUBFRAME_BLOCKS {
            let stuffed = stuffed * u8::from(block == SUBFRAME_BLOCKS - 1);
            for (ds1, store) in stores.iter_mut().enumerate() {
                if !SAFE_LEVELS.contains(&store.level) {
                    return None;
                }
                *store = pass_block(*store, stuffed >> ds1 & 1 == 1);
            }
        }
    }
    Some(stores)
}

#[inline]
fn pass_block(before: Registers, is_stuffed: bool) -> Registers {
    let index = (i64::from(is_stuffed) << 5 | before.level) << 15 | before.phase;
    let known = &PHASES[index as usize % PHASES.len()];
    let phase = match known.load(Relaxed) {
        0 => learn(known, before, is_stuffed),
        phase => phase.into(),
    };
    // The level moves the phase by far less than a turn, so the turns can be counted without it.
    let turned = before.phase + BLOCK_BITS as i64 * PACE.step - phase;
    let reads = (turned + PACE.turn / 2) >> PACE.turn.ilog2();
    Registers {
        phase,
        level: before.level + GROUPS as i64 - i64::from(is_stuffed) - reads,
    }
}

#[cold]
fn learn(known: &AtomicU16, mut store: Registers, is_stuffed: bool) -> i64 {
    let writes = usize::from(is_stuffed) * DS1S..GROUPS * DS1S;
    for clock in 0..BLOCK_BITS {
        let is_written = clock.is_multiple_of(DS1S) && writes.contains(&clock);
        store = Registers {
            phase: (store.phase & (PACE.turn - 1)) + PACE.step + store.level,
            level: store.level + i64::from(is_written) - i64::from(store.phase >= PACE.turn),
        };
    }
    known.store(store.phase as u16, Relaxed);
    store.phase
}
