use crate::prelude::*;

/// The system time clock: a 90 kHz base, and an extension that counts 300 to each.
///
/// It advances by `ticks`, 0 to 2, on every clock. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct SystemClock {
    pub clock: Signal<In, Clock>,
    pub ticks: Signal<In, Bits<2>>,
    pub load: Signal<In, Bit>,
    pub load_base: Signal<In, Bits<33>>,
    pub load_extension: Signal<In, Bits<9>>,
    pub base: Signal<Out, Bits<33>>,
    pub extension: Signal<Out, Bits<9>>,
    slow: DFF<Bits<33>>,
    fast: DFF<Bits<9>>,
    advanced: Signal<Local, Bits<9>>,
}

impl Logic for SystemClock {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, slow, fast);
        self.base.next = self.slow.q.val();
        self.extension.next = self.fast.q.val();
        self.advanced.next = self.fast.q.val() + bit_cast::<9, 2>(self.ticks.val());
        if self.load.val() {
            self.slow.d.next = self.load_base.val();
            self.fast.d.next = self.load_extension.val();
        } else if self.advanced.val() >= 300 {
            self.slow.d.next = self.slow.q.val() + 1;
            self.fast.d.next = self.advanced.val() - 300;
        } else {
            self.fast.d.next = self.advanced.val();
        }
    }
}

/// Locks a system time clock to the PCRs, by a second-order loop that skips or adds ticks.
///
/// With a PCR every 8 ms it settles in about half a second. A PCR that is more than
/// 0.3 ms out is loaded instead. Latency: three clocks.
#[derive(LogicBlock, Default)]
pub(super) struct PcrLoop {
    pub clock: Signal<In, Clock>,
    /// A PCR's six bytes, which must hold for two clocks after `valid`.
    pub pcr: FlowIn<Bits<48>>,
    pub system_time: Signal<Out, Bits<33>>,
    /// The last PCR was within 16 ticks, 0.6 µs.
    pub locked: Signal<Out, Bit>,
    /// The far clock's rate above ours, in two's complement, in units of 2^-26.
    pub offset: Signal<Out, Bits<20>>,
    system: SystemClock,
    stage: DFF<Bits<2>>,
    /// Plus 32, so that a near one is below 64.
    base_error: DFF<Bits<33>>,
    error: DFF<Bits<20>>,
    integral: DFF<Bits<20>>,
    trim: DFF<Bits<20>>,
    fraction: DFF<Bits<26>>,
    in_lock: DFF<Bit>,
    pcr_base: Signal<Local, Bits<33>>,
    pcr_extension: Signal<Local, Bits<9>>,
    is_far: Signal<Local, Bit>,
    base_ticks: Signal<Local, Bits<20>>,
    sum: Signal<Local, Bits<28>>,
    one_tick: Const<28, { 1 << 26 }>,
    sign_extension: Const<28, 0xFF0_0000>,
}

impl Logic for PcrLoop {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, base_error, error, integral, trim);
        dff_setup!(self, clock, fraction, in_lock);
        clock!(self, clock, system);
        self.system_time.next = self.system.base.val();
        self.locked.next = self.in_lock.q.val();
        self.offset.next = self.integral.q.val();

        self.sum.next = bit_cast::<28, 26>(self.fraction.q.val())
            + bit_cast::<28, 20>(self.trim.q.val())
            + self.one_tick.val();
        if self.trim.q.val().get_bit(19) {
            self.sum.next = self.sum.val() + self.sign_extension.val();
        }
        self.fraction.d.next = self.sum.val().get_bits::<26>(0);
        self.system.ticks.next = self.sum.val().get_bits::<2>(26);

        self.pcr_base.next = self.pcr.data.val().get_bits::<33>(15);
        self.pcr_extension.next = self.pcr.data.val().get_bits::<9>(0);
        self.is_far.next = self.base_error.q.val() >= 64;
        self.base_ticks.next = bit_cast::<20, 6>(self.base_error.q.val().get_bits::<6>(0));
        self.system.load.next = self.stage.q.val().get_bit(0) && self.is_far.val();
        self.system.load_base.next = self.pcr_base.val();
        self.system.load_extension.next = self.pcr_extension.val();
        self.stage.d.next =
            (self.stage.q.val() << 1) | bit_cast::<2, 1>(self.pcr.valid.val().into());
        if self.pcr.valid.val() {
            self.base_error.d.next = self.pcr_base.val() - self.system.base.val() + 32;
            self.error.d.next = bit_cast::<20, 9>(self.pcr_extension.val())
                - bit_cast::<20, 9>(self.system.extension.val())
                - 9600;
        }
        if self.stage.q.val().get_bit(0) {
            // 300 is 256 + 32 + 8 + 4.
            self.error.d.next = self.error.q.val()
                + (self.base_ticks.val() << 8)
                + (self.base_ticks.val() << 5)
                + (self.base_ticks.val() << 3)
                + (self.base_ticks.val() << 2);
        }
        if self.stage.q.val().get_bit(1) {
            if self.is_far.val() {
                self.in_lock.d.next = false;
                self.integral.d.next = 0.into();
                self.trim.d.next = 0.into();
            } else {
                self.in_lock.d.next = self.error.q.val() < 16 || self.error.q.val() > 0xF_FFF0;
                self.integral.d.next = self.integral.q.val() + self.error.q.val();
                self.trim.d.next = self.integral.q.val() + (self.error.q.val() << 5);
            }
        }
    }
}
