use super::Ntsc;
use super::ntsc::{BLANKING_LEVEL, HALF_LINE, HalfLine, SYNC_EDGE, WHOLE_ACTIVE_LINES};
use crate::prelude::*;

/// 20 IRE.
const BURST_PEAK: u64 = 56;

/// A table that is true for `width` pels from the start of each half line's pulse.
fn half_line_pulse(width: u64) -> Rom<10, Bit> {
    Rom::new(|pel| (SYNC_EDGE..SYNC_EDGE + width).contains(&(pel % HALF_LINE)))
}

/// RS-170A sync, burst and black for a given place in the raster.
///
/// Latency: one clock from `valid`.
#[derive(LogicBlock, SmartDefault)]
pub struct BlackBurst {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub line: Signal<In, Bits<10>>,
    pub pel: Signal<In, Bits<10>>,
    pub sample: Signal<Out, Bits<9>>,
    /// The sample is in the visible picture.
    pub visible: Signal<Out, Bit>,
    /// The sample's quarter of the subcarrier cycle. Burst peaks at 1 and dips at 3.
    pub quadrant: Signal<Out, Bits<2>>,
    level: DFF<Bits<9>>,
    in_picture: DFF<Bit>,
    subcarrier: DFF<Bits<2>>,
    half: Signal<Local, HalfLine>,
    #[default(Rom::new(HalfLine::first))]
    first_half: Rom<10, HalfLine>,
    #[default(Rom::new(HalfLine::second))]
    second_half: Rom<10, HalfLine>,
    #[default(Rom::within(&WHOLE_ACTIVE_LINES))]
    picture_line: Rom<10, Bit>,
    /// 2.3 µs.
    #[default(half_line_pulse(33))]
    equalising: Rom<10, Bit>,
    /// 27.1 µs.
    #[default(half_line_pulse(388))]
    serration: Rom<10, Bit>,
    /// 4.7 µs.
    #[default(Rom::within(&[SYNC_EDGE..=SYNC_EDGE + 66]))]
    line_sync: Rom<10, Bit>,
    /// Nine cycles, from 5.3 µs after the sync edge.
    #[default(Rom::within(&[SYNC_EDGE + 76..=SYNC_EDGE + 111]))]
    burst: Rom<10, Bit>,
    #[default(Rom::within(&[156..=907]))]
    picture_pel: Rom<10, Bit>,
    ntsc: Ntsc,
    burst_high: Const<9, { BLANKING_LEVEL + BURST_PEAK }>,
    burst_low: Const<9, { BLANKING_LEVEL - BURST_PEAK }>,
}

impl Logic for BlackBurst {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, level, in_picture, subcarrier);
        self.sample.next = self.level.q.val();
        self.visible.next = self.in_picture.q.val();
        self.quadrant.next = self.subcarrier.q.val();
        self.first_half.address.next = self.line.val();
        self.second_half.address.next = self.line.val();
        self.picture_line.address.next = self.line.val();
        self.equalising.address.next = self.pel.val();
        self.serration.address.next = self.pel.val();
        self.line_sync.address.next = self.pel.val();
        self.burst.address.next = self.pel.val();
        self.picture_pel.address.next = self.pel.val();
        if self.pel.val() < self.ntsc.half_line {
            self.half.next = self.first_half.data.val();
        } else {
            self.half.next = self.second_half.data.val();
        }

        if self.valid.val() {
            self.subcarrier.d.next = self.subcarrier.q.val() + 1;
            self.level.d.next = self.ntsc.blanking_level;
            self.in_picture.d.next = false;
            if self.half.val() == HalfLine::Ordinary {
                if self.line_sync.data.val() {
                    self.level.d.next = self.ntsc.sync_level;
                } else if self.burst.data.val() && self.subcarrier.q.val() == 0 {
                    self.level.d.next = self.burst_high.val();
                } else if self.burst.data.val() && self.subcarrier.q.val() == 2 {
                    self.level.d.next = self.burst_low.val();
                } else if self.picture_line.data.val() && self.picture_pel.data.val() {
                    self.level.d.next = self.ntsc.black_level;
                    self.in_picture.d.next = true;
                }
            } else if (self.half.val() == HalfLine::Equalising && self.equalising.data.val())
                || (self.half.val() == HalfLine::Serration && self.serration.data.val())
            {
                self.level.d.next = self.ntsc.sync_level;
            }
        }
    }
}
