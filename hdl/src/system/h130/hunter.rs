use super::ALIGNMENT;
use crate::common::DelayLine;
use crate::line::ds1::SF_PATTERN;
use crate::prelude::*;

/// Three multiframe words, as a column holds them just after frame 13.
const fn in_column(word: u64) -> u64 {
    let (mut spread, mut at) = (0, 0);
    while at < 7 {
        spread |= (word >> at & 1) << (2 * at);
        at += 1;
    }
    spread << 32 | spread << 16 | spread
}

/// Searches all 193 places for 24 right F bits, with three multiframe words 16 bits after them.
///
/// A tone in TS1 can imitate the F bits for ever, so they alone cannot be trusted. Bit 8 of TS2 is
/// changed by neither stage of the scrambler, so it can be read from the line as it is. Latency:
/// none.
#[derive(LogicBlock, Default)]
pub(super) struct Hunter {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// This bit is bit 8 of TS2 in frame 13. Combinational.
    pub found: Signal<Out, Bit>,
    /// With `found`: the last twelve F bits, with the newest in bit 0.
    pub f_bits: Signal<Out, Bits<12>>,
    /// For each bit of a frame, its last values, with the newest in bit 0.
    columns: DelayLine<8, 44, 193>,
    /// The last 16 places' F bits, or zero where those were wrong.
    candidates: Ram<5, 12>,
    pattern: Const<12, SF_PATTERN>,
    words: Const<45, { in_column(ALIGNMENT) }>,
    mask: Const<45, { in_column(0x7F) }>,
    candidate: DFF<Bits<5>>,
    history: Signal<Local, Bits<45>>,
    rotated: Signal<Local, Bits<12>>,
    fits: Signal<Local, Bit>,
}

impl Logic for Hunter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, candidate);
        clock!(self, clock, columns, candidates);
        self.history.next = bit_cast::<45, 44>(self.columns.delayed.val());
        self.history.next = (self.history.val() << 1).replace_bit(0, self.data.val());
        self.columns.enable.next = self.enable.val();
        self.columns.data.next = self.history.val().get_bits::<44>(0);

        self.fits.next = false;
        self.rotated.next = self.pattern.val();
        for _turn in 0..12 {
            self.fits.next =
                self.fits.val() | (self.history.val().get_bits::<12>(0) == self.rotated.val());
            self.rotated.next = (self.rotated.val() << 1) | (self.rotated.val() >> 11);
        }
        self.candidates.write_enable.next = self.enable.val();
        self.candidates.write_address.next = self.candidate.q.val();
        self.candidates.write_data.next = 0.into();
        if self.history.val().get_bits::<12>(0) == self.history.val().get_bits::<12>(12)
            && self.fits.val()
        {
            self.candidates.write_data.next = self.history.val().get_bits::<12>(0);
        }
        self.candidates.read_enable.next = self.enable.val();
        self.candidates.read_address.next = self.candidate.q.val() - 15;
        self.f_bits.next = self.candidates.read_data.val();
        self.found.next =
            self.f_bits.val().any() && (self.history.val() & self.mask.val()) == self.words.val();

        if self.enable.val() {
            self.candidate.d.next = self.candidate.q.val() + 1;
        }
    }
}
