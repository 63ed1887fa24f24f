use crate::prelude::*;

/// The step of a `width`-bit phase that gives `rate` from `pace`, less the level of a half-full store.
pub(crate) const fn nominal_step(rate: u64, pace: u64, width: u32) -> u64 {
    ((rate << width) + pace / 2) / pace - 16
}

/// A demultiplexer's elastic store of 31 bits, read by a first-order digital PLL.
///
/// The phase advances by `STEP` plus the store's level. With `STEP` near 4096, a bit of level moves
/// the rate by some 240 ppm. That spans every rate that stuffing can carry, and averages the gaps
/// in the input over thousands of bits. Latency: about 16 bits.
#[derive(LogicBlock, SmartDefault)]
struct Desynchroniser<const WIDTH: usize, const STEP: u64> {
    clock: Signal<In, Clock>,
    pace: Signal<In, Bit>,
    alarm: Signal<In, Bit>,
    write: Signal<In, Bit>,
    write_data: Signal<In, Bit>,
    valid: Signal<Out, Bit>,
    data: Signal<Out, Bit>,
    slip: Signal<Out, Bit>,
    step: Const<WIDTH, STEP>,
    #[default(Constant::new((1 << (WIDTH - 1)).into()))]
    top: Constant<Bits<WIDTH>>,
    /// The phase, below a top bit that is its carry.
    phase: DFF<Bits<WIDTH>>,
    paced: DFF<Bit>,
    /// The newest bit is in bit 0.
    cells: DFF<Bits<31>>,
    level: DFF<Bits<5>>,
    ready: DFF<Bit>,
    sent: DFF<Bit>,
    slipped: DFF<Bit>,
    reading: Signal<Local, Bit>,
    by_level: Signal<Local, Bits<32>>,
    carry: Signal<Local, Bits<WIDTH>>,
}

impl<const WIDTH: usize, const STEP: u64> Logic for Desynchroniser<WIDTH, STEP> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, paced, cells, level, ready, sent);
        dff_setup!(self, clock, slipped);
        self.valid.next = self.ready.q.val();
        self.data.next = self.sent.q.val();
        self.slip.next = self.slipped.q.val();

        self.carry.next = self.phase.q.val() & self.top.val();
        self.paced.d.next = self.pace.val();
        if self.pace.val() {
            self.phase.d.next = (self.phase.q.val() & !self.top.val())
                + self.step.val()
                + bit_cast::<WIDTH, 5>(self.level.q.val());
        }
        self.reading.next = self.paced.q.val() && self.carry.val().any();
        self.by_level.next = (bit_cast::<32, 31>(self.cells.q.val()) << 1) | 1;
        self.ready.d.next = self.reading.val();
        if self.reading.val() {
            self.sent.d.next = self.by_level.val().get_bit(self.level.q.val().index());
        }

        self.slipped.d.next = false;
        if self.alarm.val() {
            self.cells.d.next = 0x7FFF_FFFF.into();
            self.level.d.next = 16.into();
        } else if self.write.val() {
            self.cells.d.next = (self.cells.q.val() << 1).replace_bit(0, self.write_data.val());
            if !self.reading.val() {
                self.level.d.next = self.level.q.val() + 1;
                if self.level.q.val().all() {
                    self.level.d.next = 16.into();
                    self.slipped.d.next = true;
                }
            }
        } else if self.reading.val() {
            self.level.d.next = self.level.q.val() - 1;
            if self.level.q.val() == 1 {
                self.level.d.next = 16.into();
                self.slipped.d.next = true;
            }
        }
    }
}

interface! {
    /// The payload of an M-frame, without its stuff bits.
    pub(crate) struct PayloadOut joins PayloadIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bit>,
        tributary: Signal<Out, Bits<3>>,
    }
}

/// The elastic stores of `N` tributaries, as a deframer sees them. `WIDTH` is one more than the
/// phase's. Latency: about 16 bits.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Desynchronisers<const N: usize, const WIDTH: usize, const STEP: u64> {
    pub clock: Signal<In, Clock>,
    /// The steady strobe that the output rate is a fraction of.
    pub pace: Signal<In, Bit>,
    /// Sends AIS, at the nominal rate.
    pub alarm: Signal<In, Bit>,
    pub payload: PayloadIn,
    pub valid: Signal<Out, Bits<N>>,
    pub data: Signal<Out, Bits<N>>,
    pub slip: Signal<Out, Bits<N>>,
    #[default(std::array::from_fn(|_| Desynchroniser::default()))]
    stores: [Desynchroniser<WIDTH, STEP>; N],
}

impl<const N: usize, const WIDTH: usize, const STEP: u64> Logic
    for Desynchronisers<N, WIDTH, STEP>
{
    #[hdl_gen]
    fn update(&mut self) {
        self.valid.next = 0.into();
        self.data.next = 0.into();
        self.slip.next = 0.into();
        for i in 0..N {
            self.stores[i].clock.next = self.clock.val();
            self.stores[i].pace.next = self.pace.val();
            self.stores[i].alarm.next = self.alarm.val();
            self.stores[i].write.next =
                self.payload.valid.val() && self.payload.tributary.val().index() == i;
            self.stores[i].write_data.next = self.payload.data.val();
            self.valid.next = self.valid.val().replace_bit(i, self.stores[i].valid.val());
            self.data.next = self.data.val().replace_bit(i, self.stores[i].data.val());
            self.slip.next = self.slip.val().replace_bit(i, self.stores[i].slip.val());
        }
    }
}
