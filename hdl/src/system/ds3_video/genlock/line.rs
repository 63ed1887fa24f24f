//! What the genlock's blocks know of the line in hand, and when in it each thing happens.

use crate::prelude::*;

interface! {
    /// The place of the filter's output in the raster.
    pub struct LineOut joins LineIn {
        /// Everything moves on by a pel.
        step: Signal<Out, Bit>,
        pel: Signal<Out, Bits<10>>,
        number: Signal<Out, Bits<10>>,
        /// The standard subcarrier is inverted on every other line.
        is_odd: Signal<Out, Bit>,
        /// This step moves the raster to a new source's sync.
        is_jumping: Signal<Out, Bit>,
        /// The lines since then, up to 255.
        age: Signal<Out, Bits<8>>,
        /// The line's pulse was in place, and longer than an equalising one.
        has_sync: Signal<Out, Bit>,
        /// It lasted through the back porch, as in field sync.
        is_broad: Signal<Out, Bit>,
        /// Field sync has confirmed `number`.
        is_numbered: Signal<Out, Bit>,
        is_progressive: Signal<Out, Bit>,
    }

    /// What a line's edge and burst showed. It is valid at the pel `measured`.
    pub struct ReadingOut joins ReadingIn {
        /// How far the sync edge is before pel 23.5, in 1/256 of a pel. It belongs at 1024.
        lead: Signal<Out, Bits<11>>,
        has_burst: Signal<Out, Bit>,
        /// Where the burst peaks in the standard cycle, likewise. It belongs at 256 or 768.
        burst: Signal<Out, Bits<10>>,
    }
}

constants! {
    /// The pels of the windows that are summed, and of the steps that follow.
    pub struct Schedule {
        edge_first: Bits<10> = 16,
        edge_last: Bits<10> = 23,
        porch_last: Bits<10> = 131,
        burst_first: Bits<10> = 104,
        burst_last: Bits<10> = 127,
        update_height: Bits<10> = 132,
        divide: Bits<10> = 133,
        update_clamp: Bits<10> = 134,
        measured: Bits<10> = 146,
        update_integral: Bits<10> = 147,
        update_trim: Bits<10> = 148,
    }

    /// The ages, in lines, at which the loops slow down.
    pub struct Ages {
        levels_found: Bits<8> = 32,
        lines_found: Bits<8> = 64,
        gain_settled: Bits<8> = 128,
    }
}
