//! Where a position lies in its line, and when a block works on it.

use super::ntsc::{self, FIRST_ACTIVE_PEL, PELS};
use crate::prelude::*;
use crate::system::ds3_video::streams::RasterOut;

pub(crate) const LAST_POSITION: u64 = PELS / 2 - 1;
pub(crate) const FIRST_ACTIVE_POSITION: u64 = FIRST_ACTIVE_PEL / 2;
/// The first position of a line's second half.
pub(crate) const SECOND_HALF_POSITION: u64 = 228;
/// The last of the 379 kept, and of the 379 dropped, pels of a line.
pub(crate) const LAST_COLUMN: i64 = 378;
/// The `index` with which a line of the [`PictureRaster`] starts.
pub(crate) const FIRST_INDEX: u64 = 32;

constants! {
    /// Those numbers and the raster's own, for logic.
    pub(crate) struct Ntsc {
        last_pel: Bits<10> = ntsc::LAST_PEL,
        last_line: Bits<10> = ntsc::LINES,
        split_line: Bits<10> = ntsc::SPLIT_LINE,
        half_line: Bits<10> = ntsc::HALF_LINE,
        first_active_pel: Bits<10> = FIRST_ACTIVE_PEL,
        first_active_position: Bits<9> = FIRST_ACTIVE_POSITION,
        second_half_position: Bits<9> = SECOND_HALF_POSITION,
        last_position: Bits<9> = LAST_POSITION,
        first_index: Bits<9> = FIRST_INDEX,
        sync_level: Bits<9> = ntsc::SYNC_LEVEL,
        blanking_level: Bits<9> = ntsc::BLANKING_LEVEL,
        black_level: Bits<9> = ntsc::BLACK_LEVEL,
    }
}

/// The `index` at which `column` reaches a stage that is `lag` positions late.
pub(crate) const fn index_of(column: i64, lag: i64) -> u64 {
    (FIRST_ACTIVE_POSITION as i64 + column + lag) as u64
}

/// A table that is true when one of `columns` reaches a stage `lag` positions late.
pub(crate) fn columns(columns: impl Iterator<Item = i64>, lag: i64) -> Rom<9, Bit> {
    let indices: Vec<u64> = columns.map(|column| index_of(column, lag)).collect();
    Rom::new(|index| indices.contains(&index))
}

/// Names the six clocks of a position. Latency: none; phase 0 is `step` itself.
#[derive(LogicBlock, Default)]
pub struct Phases {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bit>,
    pub phase: Signal<Out, Bits<6>>,
    later: DFF<Bits<6>>,
}

impl Logic for Phases {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, later);
        self.phase.next = self.later.q.val() | bit_cast::<6, 1>(self.step.val().into());
        self.later.d.next = self.phase.val() << 1;
    }
}

/// The raster as the picture pipeline sees it: a line turns over 32 positions
/// late, so that its last pels leave the pipeline while it is still current.
///
/// `index` runs from 32 to 486, and equals the position wherever both exist. The
/// outputs change after phase 5, so they hold through all six phases.
#[derive(LogicBlock, Default)]
pub struct PictureRaster {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    pub line: Signal<In, Bits<10>>,
    pub position: Signal<In, Bits<9>>,
    pub raster: RasterOut,
    held_line: DFF<Bits<10>>,
    count: DFF<Bits<9>>,
    first_index: Const<9, FIRST_INDEX>,
    turnover: Const<9, { FIRST_INDEX - 1 }>,
}

impl Logic for PictureRaster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held_line, count);
        self.raster.phase.next = self.phase.val();
        self.raster.line.next = self.held_line.q.val();
        self.raster.index.next = self.count.q.val();
        if self.phase.val().get_bit(5) {
            if self.position.val() == self.turnover.val() {
                self.held_line.d.next = self.line.val();
                self.count.d.next = self.first_index.val();
            } else {
                self.count.d.next = self.count.q.val() + 1;
            }
        }
    }
}
