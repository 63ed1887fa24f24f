use super::frame::{Frame, PlacedIn, PlacedOut};
use crate::prelude::*;

/// What both ends know of a bit: whether the first stage inverts it, and whether it is a bit B.
/// Latency: none.
#[derive(LogicBlock, SmartDefault)]
struct Stages {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub bit_index: Signal<In, Bits<8>>,
    pub odd: Signal<In, Bit>,
    /// The bit between the two stages.
    pub data: Signal<In, Bit>,
    pub invert: Signal<Out, Bit>,
    /// Bit 7 of TS2 in an odd frame, which ends a block.
    pub is_control: Signal<Out, Bit>,
    pub is_b: Signal<Out, Bit>,
    /// I N I N N I, from the bit after F.
    #[default(Rom::new(|index| matches!(index % 6, 1 | 3 | 0)))]
    inversions: Rom<8, Bit>,
    at: Frame,
    zeros: DFF<Bits<4>>,
    /// F and the control bit count as zeros, and cannot be a B.
    is_overhead: Signal<Local, Bit>,
    before_overhead: Signal<Local, Bit>,
}

impl Logic for Stages {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, zeros);
        self.inversions.address.next = self.bit_index.val();
        self.invert.next = self.inversions.data.val();
        self.is_control.next = self.odd.val() && self.bit_index.val() == self.at.ts2_bit_7;
        self.is_overhead.next = self.is_control.val() || self.bit_index.val() == self.at.f_bit;
        self.before_overhead.next = self.bit_index.val() == self.at.last_bit
            || (self.odd.val() && self.bit_index.val() == self.at.ts2_bit_6);
        self.is_b.next = !self.is_overhead.val()
            && (self.zeros.q.val() == 15
                || (self.zeros.q.val() == 14 && self.before_overhead.val()));
        if self.enable.val() {
            self.zeros.d.next = self.zeros.q.val() + 1;
            if self.is_b.val() | (self.data.val() & !self.is_overhead.val()) {
                self.zeros.d.next = 0.into();
            }
        }
    }
}

/// Both stages of the scrambler of ITU-T H.130, section 2, which never sends 16 zeros in a row.
///
/// A bit B is always sent as 1, and the control bit after its block says what the block's first B
/// was. Any later B that differed reaches the far end wrong.
///
/// Latency: none. `scrambled` and `error` follow `data`.
#[derive(LogicBlock, Default)]
pub struct H130Scrambler {
    pub clock: Signal<In, Clock>,
    /// Takes `data`, for every bit of the frame. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 0 for the F bit, and 1 to 192 for the time slots.
    pub bit_index: Signal<In, Bits<8>>,
    /// The frame is an odd one of the multiframe.
    pub odd: Signal<In, Bit>,
    /// Ignored for the F bit and the control bit.
    pub data: Signal<In, Bit>,
    /// Has no meaning for the F bit.
    pub scrambled: Signal<Out, Bit>,
    /// With `enable`: the descrambler will get this bit wrong.
    pub error: Signal<Out, Bit>,
    stages: Stages,
    first_stage: Signal<Local, Bit>,
    had_b: DFF<Bit>,
    first_was_zero: DFF<Bit>,
}

impl Logic for H130Scrambler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, had_b, first_was_zero);
        clock!(self, clock, stages);
        self.stages.enable.next = self.enable.val();
        self.stages.bit_index.next = self.bit_index.val();
        self.stages.odd.next = self.odd.val();
        self.first_stage.next = self.data.val() ^ self.stages.invert.val();
        self.stages.data.next = self.first_stage.val();
        self.scrambled.next = self.first_stage.val() | self.stages.is_b.val();
        if self.stages.is_control.val() {
            self.scrambled.next = !self.first_was_zero.q.val();
        }
        self.error.next = self.enable.val()
            && self.stages.is_b.val()
            && self.had_b.q.val()
            && self.first_stage.val() == self.first_was_zero.q.val();
        if self.enable.val() {
            if self.stages.is_control.val() {
                self.had_b.d.next = false;
                self.first_was_zero.d.next = false;
            } else if self.stages.is_b.val() && !self.had_b.q.val() {
                self.had_b.d.next = true;
                self.first_was_zero.d.next = !self.first_stage.val();
            }
        }
    }
}

/// Undoes both stages. Latency: 386 enables, so a bit leaves at its own place two frames later.
#[derive(LogicBlock, Default)]
pub(super) struct Descrambler {
    pub clock: Signal<In, Clock>,
    pub line: PlacedIn,
    pub plain: PlacedOut,
    stages: Stages,
    /// Each bit, and above it whether it is a B.
    delay: Ram<9, 2>,
    head: DFF<Bits<9>>,
    invert_b: DFF<Bit>,
}

impl Logic for Descrambler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, invert_b);
        clock!(self, clock, stages, delay);
        self.stages.enable.next = self.line.valid.val();
        self.stages.bit_index.next = self.line.bit_index.val();
        self.stages.odd.next = self.line.frame.val().get_bit(0);
        self.stages.data.next = self.line.data.val();
        self.delay.write_enable.next = self.line.valid.val();
        self.delay.write_address.next = self.head.q.val();
        self.delay.write_data.next = bit_cast::<2, 1>(self.line.data.val().into())
            | (bit_cast::<2, 1>(self.stages.is_b.val().into()) << 1);
        self.delay.read_enable.next = self.line.valid.val();
        self.delay.read_address.next = self.head.q.val() - 385;
        self.plain.valid.next = self.line.valid.val();
        self.plain.bit_index.next = self.line.bit_index.val();
        self.plain.frame.next = self.line.frame.val() - 2;
        self.plain.data.next = self.delay.read_data.val().get_bit(0)
            ^ (self.delay.read_data.val().get_bit(1) & self.invert_b.q.val())
            ^ self.stages.invert.val();
        if self.line.valid.val() {
            self.head.d.next = self.head.q.val() + 1;
            if self.stages.is_control.val() {
                self.invert_b.d.next = !self.line.data.val();
            }
        }
    }
}
