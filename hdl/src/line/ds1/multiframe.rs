use super::{ESF_PATTERN, SF_PATTERN};
use crate::prelude::*;

/// The place of the current bit in a multiframe, and what its F bit should be. Latency: none.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Multiframe {
    pub clock: Signal<In, Clock>,
    /// Takes `data`, and moves to the next bit.
    pub enable: Signal<In, Bit>,
    pub esf: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// With `enable`: this bit is really the first after a multiframe's first F bit.
    pub align: Signal<In, Bit>,
    pub bit_index: Signal<Out, Bits<8>>,
    pub frame: Signal<Out, Bits<5>>,
    pub is_f_bit: Signal<Out, Bit>,
    /// This frame's F bit is part of the framing pattern.
    pub has_pattern: Signal<Out, Bit>,
    /// This frame's F bit belongs to the data link.
    pub has_link: Signal<Out, Bit>,
    /// The pattern bit or the CRC bit.
    pub f_bit: Signal<Out, Bit>,
    #[default(Rom::new(|frame| frame < 24 && ESF_PATTERN >> (5 - frame / 4) & 1 == 1))]
    esf_pattern: Rom<5, Bit>,
    #[default(Rom::new(|frame| SF_PATTERN >> (11 - frame % 12) & 1 == 1))]
    sf_pattern: Rom<5, Bit>,
    index: DFF<Bits<8>>,
    in_payload: DFF<Bit>,
    number: DFF<Bits<5>>,
    crc: DFF<Bits<6>>,
    /// What is left to send of the last multiframe's CRC.
    check: DFF<Bits<6>>,
}

impl Logic for Multiframe {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, index, in_payload, number, crc, check);
        self.bit_index.next = self.index.q.val();
        self.frame.next = self.number.q.val();
        self.is_f_bit.next = !self.in_payload.q.val();
        self.has_pattern.next = !self.esf.val() || self.number.q.val().get_bits::<2>(0) == 3;
        self.has_link.next = self.esf.val() && !self.number.q.val().get_bit(0);
        self.esf_pattern.address.next = self.number.q.val();
        self.sf_pattern.address.next = self.number.q.val();
        if !self.esf.val() {
            self.f_bit.next = self.sf_pattern.data.val();
        } else if self.has_pattern.val() {
            self.f_bit.next = self.esf_pattern.data.val();
        } else {
            self.f_bit.next = self.check.q.val().get_bit(5);
        }

        if self.enable.val() {
            // x^6 + x + 1, with every F bit taken as 1.
            self.crc.d.next = self.crc.q.val() << 1;
            if self.crc.q.val().get_bit(5) ^ (self.data.val() | self.is_f_bit.val()) {
                self.crc.d.next = (self.crc.q.val() << 1) ^ 0b11;
            }
            self.index.d.next = self.index.q.val() + 1;
            self.in_payload.d.next = true;
            if self.align.val() {
                self.index.d.next = 2.into();
                self.number.d.next = 0.into();
            } else if self.index.q.val() == 192 {
                self.index.d.next = 0.into();
                self.in_payload.d.next = false;
                self.number.d.next = self.number.q.val() + 1;
                if self.number.q.val() == 23 || (!self.esf.val() && self.number.q.val() == 11) {
                    self.number.d.next = 0.into();
                }
            } else if self.is_f_bit.val() {
                if self.number.q.val() == 0 {
                    self.check.d.next = self.crc.q.val();
                    self.crc.d.next = 0b11.into();
                } else if self.has_pattern.val() {
                    self.check.d.next = self.check.q.val() << 1;
                }
            }
        }
    }
}
