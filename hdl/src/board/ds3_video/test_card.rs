use crate::common::RateDivider;
use crate::prelude::*;
use crate::system::ds3_video::picture::BlackBurst;
use crate::system::ds3_video::picture::Ntsc;
use crate::system::ds3_video::picture::ntsc::{CLOCKS_PER_SAMPLES, SAMPLES_PER_CLOCKS};
use std::f64::consts::{FRAC_PI_2, PI};

/// Eight of them fill the 752 visible pels.
const BAR_PELS: u64 = 94;
const WHITE_LEVEL: u64 = 400;

/// The level of a 75 % colour bar (in the high three bits) in a quarter of the
/// subcarrier's cycle (in the low two), with 7.5 IRE of setup.
fn bar_level(address: u64) -> u64 {
    let (bar, quadrant) = (address >> 2, address & 3);
    let [blue, red, green] = [0, 1, 2].map(|bit| if bar >> bit & 1 == 0 { 0.75 } else { 0.0 });
    let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
    // The burst is on the -U axis, and peaks in quadrant 1.
    let angle = PI + FRAC_PI_2 * quadrant as f64;
    let chroma = 0.492 * (blue - luma) * angle.sin() + 0.877 * (red - luma) * angle.cos();
    (120.0 + 2.8 * (7.5 + 92.5 * (luma + chroma))).round() as u64
}

/// NTSC colour bars above a white block that moves four pels a frame, at the 4fsc rate that a
/// 44.736 MHz clock gives. Latency: three clocks from `enable`.
#[derive(LogicBlock, SmartDefault)]
pub struct TestCard {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub sample: Signal<Out, Bits<9>>,
    /// With `valid`: black for this sample, and whether it is a frame's first.
    pub black_sample: Signal<Out, Bits<9>>,
    pub starts_frame: Signal<Out, Bit>,
    rate: RateDivider<17, SAMPLES_PER_CLOCKS, CLOCKS_PER_SAMPLES>,
    black: BlackBurst,
    line: DFF<Bits<10>>,
    pel: DFF<Bits<10>>,
    block_start: DFF<Bits<10>>,
    bar: DFF<Bits<3>>,
    pel_in_bar: DFF<Bits<7>>,
    stage: DFF<Bits<2>>,
    level: DFF<Bits<9>>,
    into_block: Signal<Local, Bits<10>>,
    #[default(Rom::of(bar_level))]
    bars: Rom<5, Bits<9>>,
    #[default(Rom::within(&[0..=202, 263..=464]))]
    bar_line: Rom<10, Bit>,
    ntsc: Ntsc,
    last_in_bar: Const<7, { BAR_PELS - 1 }>,
    white: Const<9, WHITE_LEVEL>,
}

impl Logic for TestCard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, line, pel, block_start, bar, pel_in_bar, stage);
        dff_setup!(self, clock, level);
        clock!(self, clock, rate, black);
        self.rate.enable.next = self.enable.val();
        self.valid.next = self.stage.q.val().get_bit(1);
        self.sample.next = self.level.q.val();
        self.black_sample.next = self.black.sample.val();
        self.starts_frame.next = self.line.q.val() == 1 && self.pel.q.val() == 1;
        self.black.valid.next = self.rate.tick.val();
        self.black.line.next = self.line.q.val();
        self.black.pel.next = self.pel.q.val();
        self.bars.address.next =
            (bit_cast::<5, 3>(self.bar.q.val()) << 2) | bit_cast::<5, 2>(self.black.quadrant.val());
        self.bar_line.address.next = self.line.q.val();
        self.into_block.next = self.pel.q.val() - self.block_start.q.val();
        self.stage.d.next =
            (self.stage.q.val() << 1) | bit_cast::<2, 1>(self.rate.tick.val().into());

        if self.stage.q.val().get_bit(0) {
            self.level.d.next = self.black.sample.val();
            if !self.black.visible.val() {
                self.bar.d.next = 0.into();
                self.pel_in_bar.d.next = 0.into();
            } else {
                if self.bar_line.data.val() {
                    self.level.d.next = self.bars.data.val();
                } else if self.into_block.val() < 64 {
                    self.level.d.next = self.white.val();
                }
                self.pel_in_bar.d.next = self.pel_in_bar.q.val() + 1;
                if self.pel_in_bar.q.val() == self.last_in_bar.val() {
                    self.pel_in_bar.d.next = 0.into();
                    self.bar.d.next = self.bar.q.val() + 1;
                }
            }
            self.pel.d.next = self.pel.q.val() + 1;
            if self.pel.q.val() == self.ntsc.last_pel {
                self.pel.d.next = 0.into();
                self.line.d.next = self.line.q.val() + 1;
                if self.line.q.val() == self.ntsc.last_line {
                    self.line.d.next = 1.into();
                    self.block_start.d.next = self.block_start.q.val() + 4;
                }
            }
        }
    }
}
