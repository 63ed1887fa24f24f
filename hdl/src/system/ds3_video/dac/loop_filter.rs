use crate::common::SignExtend;
use crate::prelude::*;

/// Steers the read rate by the ring's mean fill over each block of 1,024 writes.
///
/// It starts fast, and halves its bandwidth seven times, to about 1 Hz, so that the time stamps'
/// sawtooth does not reach the colour. In gear g, from 3 to 10, the gains are 2^-g and 2^-(2g+2) after
/// a pole of 2^-(g-2), and it stays for 8 x 2^g blocks. An error of two pels starts it again.
/// Latency: four clocks from the end of a block.
#[derive(LogicBlock, Default)]
pub struct LoopFilter {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    /// How much too full the ring is, in 2^-12 of a pel. Signed.
    pub error: FlowIn<Bits<17>>,
    /// In 2^-34 of a pel a clock. Signed.
    pub trim: Signal<Out, Bits<34>>,
    /// The gear, less 3.
    gear: DFF<Bits<3>>,
    blocks: DFF<Bits<13>>,
    /// One-hot: scale, and integrate.
    stage: DFF<Bits<2>>,
    /// The error after the pole, with eight bits of fraction.
    smooth: DFF<Bits<25>>,
    proportional: DFF<Bits<36>>,
    integral: DFF<Bits<36>>,
    total: DFF<Bits<34>>,
    wide_error: SignExtend<17, 25>,
    settled: SignExtend<17, 36>,
    steady: SignExtend<24, 34>,
    haste: Signal<Local, Bits<3>>,
    change: Signal<Local, Bits<25>>,
    two_pels_up: Signal<Local, Bits<17>>,
    stay: Signal<Local, Bits<13>>,
}

impl Logic for LoopFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, gear, blocks, stage, smooth, proportional);
        dff_setup!(self, clock, integral, total);
        self.trim.next = self.total.q.val();
        self.wide_error.narrow.next = self.error.data.val();
        self.settled.narrow.next = self.smooth.q.val().get_bits::<17>(8);
        self.steady.narrow.next = self.integral.q.val().get_bits::<24>(12);
        self.haste.next = !self.gear.q.val();
        self.change.next = self.wide_error.wide.val() - self.settled.wide.val().get_bits::<25>(0);
        self.two_pels_up.next = self.error.data.val() + 0x2000;
        self.stay.next = bits::<13>(64) << self.gear.q.val();

        self.stage.d.next = self.stage.q.val() << 1;
        if self.error.valid.val() {
            self.stage.d.next = 1.into();
            self.smooth.d.next = self.smooth.q.val() + (self.change.val() << self.haste.val());
            self.blocks.d.next = self.blocks.q.val() + 1;
            if self.two_pels_up.val() >= 0x4000 {
                self.gear.d.next = 0.into();
                self.blocks.d.next = 0.into();
            } else if self.blocks.q.val() == self.stay.val() && !self.gear.q.val().all() {
                self.gear.d.next = self.gear.q.val() + 1;
                self.blocks.d.next = 0.into();
            }
        }
        if self.stage.q.val().get_bit(0) {
            self.proportional.d.next = self.settled.wide.val() << self.haste.val();
        }
        if self.stage.q.val().get_bit(1) {
            self.integral.d.next =
                self.integral.q.val() + (self.proportional.q.val() << self.haste.val());
            self.total.d.next =
                self.steady.wide.val() + self.proportional.q.val().get_bits::<34>(0);
        }
        if self.clear.val() {
            self.gear.d.next = 0.into();
            self.blocks.d.next = 0.into();
            self.smooth.d.next = 0.into();
            self.integral.d.next = 0.into();
        }
    }
}
