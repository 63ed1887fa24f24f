use crate::prelude::*;

/// Rounds video to four bits, and moves the error out of the picture's band.
///
/// The error goes through 1 - 1.875/z + 1/z², whose null is at 2.5 MHz. A step is 42.7 levels, which
/// on the ULX3S's jack makes 1 V from sync to white. Latency: two clocks.
#[derive(LogicBlock, Default)]
pub struct Ladder {
    pub clock: Signal<In, Clock>,
    /// In eighths.
    pub level: Signal<In, Bits<12>>,
    pub steps: Signal<Out, Bits<4>>,
    /// In 1/256 of a step, and one step up, to leave room for the error.
    wanted: DFF<Bits<12>>,
    shaped: DFF<Bits<12>>,
    older_error: DFF<Bits<8>>,
    error: Signal<Local, Bits<12>>,
}

impl Logic for Ladder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, wanted, shaped, older_error);
        self.steps.next = self.shaped.q.val().get_bits::<4>(8);
        self.error.next = self.shaped.q.val() & 0xFF;
        self.wanted.d.next = self.level.val() - (self.level.val() >> 2) + 256;
        self.shaped.d.next = self.wanted.q.val() + (self.error.val() << 1)
            - (self.error.val() >> 3)
            - bit_cast::<12, 8>(self.older_error.q.val());
        self.older_error.d.next = self.shaped.q.val().get_bits::<8>(0);
    }
}
