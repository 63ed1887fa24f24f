use super::{ESF_PATTERN, SF_PATTERN};
use crate::common::DelayLine;
use crate::prelude::*;

/// `value` times x to the `power`, modulo x^6 + x + 1.
fn shifted(value: u64, power: u64) -> u64 {
    (0..power).fold(value, |value, _| (value << 1) ^ ((value >> 5) * 0b100_0011))
}

/// What taking the last four F bits as ones adds to a CRC. The newest is in bit 0.
fn forced_ones(f_bits: u64) -> u64 {
    let zeros = (0..4).filter(|age| f_bits >> age & 1 == 0);
    zeros.fold(0, |sum, age| sum ^ shifted(0b11, 193 * (age + 1) - 1))
}

/// Whether four bits in a row can come from the repeating ESF pattern.
fn in_esf_pattern(four: u64) -> bool {
    (0..6).any(|age| (ESF_PATTERN << 6 | ESF_PATTERN) >> age & 15 == four)
}

/// Searches for the multiframe at every bit at once, CRC-6 included.
///
/// Each of the 772 bits in four frames is a candidate for the F bit of frame 0, 4, 8, .. The CRC is
/// linear, so a candidate stores only how its own differs from one that runs over the whole line.
/// That difference needs an update only once in four frames. Steady tones often imitate the
/// pattern, and the CRC tells them apart in the same pass. Latency: one clock.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Hunter {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub esf: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// The last bit began a multiframe, after two right CRCs in ESF or 40 frames of the pattern in SF.
    pub proven: Signal<Out, Bit>,
    /// The last bit began a multiframe, after four with the right pattern.
    pub likely: Signal<Out, Bit>,
    /// For each bit of a frame, its values in the last 16 frames, with the newest in bit 0.
    columns: DelayLine<8, 16, 193>,
    /// For each candidate: `difference`, `check`, `run`, `good` and `wrong`, from bit 0 up.
    candidates: DelayLine<10, 18, 772>,
    #[default(Rom::of(|value| shifted(value, 772)))]
    aged: Rom<6, Bits<6>>,
    #[default(Rom::of(forced_ones))]
    forced: Rom<4, Bits<6>>,
    #[default(Rom::new(in_esf_pattern))]
    esf_fits: Rom<4, Bit>,
    esf_end: Const<4, { ESF_PATTERN & 15 }>,
    sf_twice: Const<24, { SF_PATTERN << 12 | SF_PATTERN }>,
    /// The bits of it that are fixed, which are all but frame 12's.
    sf_fixed: Const<24, 0xFF_EFFE>,
    line_crc: DFF<Bits<6>>,
    is_proven: DFF<Bit>,
    is_likely: DFF<Bit>,
    history: Signal<Local, Bits<16>>,
    esf_bits: Signal<Local, Bits<4>>,
    fits: Signal<Local, Bit>,
    at_start: Signal<Local, Bit>,
    difference: Signal<Local, Bits<6>>,
    /// What is left to compare of the last multiframe's CRC.
    check: Signal<Local, Bits<6>>,
    /// Multiframe starts since the pattern last failed.
    run: Signal<Local, Bits<4>>,
    /// The last CRC was right.
    good: Signal<Local, Bit>,
    /// A bit of this one was not.
    wrong: Signal<Local, Bit>,
}

impl Logic for Hunter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, line_crc, is_proven, is_likely);
        clock!(self, clock, columns, candidates);
        self.proven.next = self.is_proven.q.val();
        self.likely.next = self.is_likely.q.val();

        self.history.next = self.columns.delayed.val();
        self.esf_bits.next = self
            .history
            .val()
            .get_bits::<4>(0)
            .replace_bit(1, self.history.val().get_bit(4))
            .replace_bit(2, self.history.val().get_bit(8))
            .replace_bit(3, self.history.val().get_bit(12));
        self.esf_fits.address.next = self.esf_bits.val();
        if self.esf.val() {
            self.at_start.next = self.esf_bits.val() == self.esf_end.val();
            self.fits.next = self.esf_fits.data.val();
        } else {
            self.at_start.next = (self.history.val() & self.sf_fixed.val().get_bits::<16>(0))
                == self.sf_twice.val().get_bits::<16>(0);
            self.fits.next = self.at_start.val()
                || (self.history.val() & self.sf_fixed.val().get_bits::<16>(4))
                    == self.sf_twice.val().get_bits::<16>(4)
                || (self.history.val() & self.sf_fixed.val().get_bits::<16>(8))
                    == self.sf_twice.val().get_bits::<16>(8);
        }

        self.aged.address.next = self.candidates.delayed.val().get_bits::<6>(0);
        self.forced.address.next = self.history.val().get_bits::<4>(0);
        self.difference.next = self.aged.data.val() ^ self.forced.data.val();
        self.check.next = self.candidates.delayed.val().get_bits::<6>(6);
        self.run.next = self.candidates.delayed.val().get_bits::<4>(12);
        self.good.next = self.candidates.delayed.val().get_bit(16);
        self.wrong.next = self.candidates.delayed.val().get_bit(17)
            | (self.check.val().get_bit(5) ^ self.history.val().get_bit(2));

        if self.enable.val() {
            self.line_crc.d.next = self.line_crc.q.val() << 1;
            if self.line_crc.q.val().get_bit(5) ^ self.data.val() {
                self.line_crc.d.next = (self.line_crc.q.val() << 1) ^ 0b11;
            }
            self.is_proven.d.next = self.at_start.val()
                && self.run.val() >= 2
                && (!self.esf.val()
                    || (self.run.val() >= 3 && self.good.val() && !self.wrong.val()));
            self.is_likely.d.next = self.at_start.val() && self.run.val() >= 4;
        }

        self.check.next = self.check.val() << 1;
        if self.at_start.val() {
            self.check.next = self.difference.val() ^ self.line_crc.q.val();
            self.difference.next = self.line_crc.q.val();
            self.good.next = !self.wrong.val();
            self.wrong.next = false;
            if !self.run.val().get_bit(2) {
                self.run.next = self.run.val() + 1;
            }
        } else if !self.fits.val() {
            self.run.next = 0.into();
        }

        self.columns.enable.next = self.enable.val();
        self.columns.data.next = (self.history.val() << 1).replace_bit(0, self.data.val());
        self.candidates.enable.next = self.enable.val();
        self.candidates.data.next = (bit_cast::<18, 6>(self.difference.val())
            | (bit_cast::<18, 6>(self.check.val()) << 6)
            | (bit_cast::<18, 4>(self.run.val()) << 12))
            .replace_bit(16, self.good.val())
            .replace_bit(17, self.wrong.val());
    }
}
