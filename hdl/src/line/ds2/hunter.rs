use crate::common::DelayLine;
use crate::prelude::*;

/// Searches for the DS2 frame in all 49 columns at once.
///
/// A frame fixes only eleven bits, so a column must show them in four frames in a row. Latency:
/// none.
#[derive(LogicBlock, Default)]
pub(super) struct Hunter {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// With `enable`: this bit is the last F bit of an M-frame. Combinational.
    pub found: Signal<Out, Bit>,
    /// For each column, from bit 0 up: its last 23 bits, `age` and `run`.
    columns: DelayLine<6, 30, 49>,
    /// Over the 24 overhead bits of a frame, with the last in bit 0.
    fixed: Const<24, 0b101001_101001_101001_001001>,
    pattern: Const<24, 0b000001_100001_100001_000001>,
    window: Signal<Local, Bits<24>>,
    fits: Signal<Local, Bit>,
    /// Blocks since the column last showed a frame.
    age: Signal<Local, Bits<5>>,
    /// The frames that it has shown in a row.
    run: Signal<Local, Bits<2>>,
}

impl Logic for Hunter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, columns);

        self.window.next =
            (self.columns.delayed.val().get_bits::<24>(0) << 1).replace_bit(0, self.data.val());
        self.age.next = self.columns.delayed.val().get_bits::<5>(23);
        self.run.next = self.columns.delayed.val().get_bits::<2>(28);
        self.fits.next = (self.window.val() & self.fixed.val()) == self.pattern.val();
        self.found.next = self.run.val().all() && self.age.val() == 23 && self.fits.val();
        if self.run.val() == 0 || self.age.val() == 23 {
            self.age.next = 0.into();
            if !self.fits.val() {
                self.run.next = 0.into();
            } else if !self.run.val().all() {
                self.run.next = self.run.val() + 1;
            }
        } else {
            self.age.next = self.age.val() + 1;
        }

        self.columns.enable.next = self.enable.val();
        self.columns.data.next = bit_cast::<30, 23>(self.window.val().get_bits::<23>(0))
            | (bit_cast::<30, 5>(self.age.val()) << 23)
            | (bit_cast::<30, 2>(self.run.val()) << 28);
    }
}
