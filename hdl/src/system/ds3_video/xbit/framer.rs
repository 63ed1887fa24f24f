use super::{DLE, ETX, STX, crc::Crc16};
use crate::prelude::*;

/// What is being sent.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Idle,
    OpeningDle,
    Stx,
    Payload,
    CrcLow,
    CrcHigh,
    ClosingDle,
    Etx,
}

/// X-bit packet framer (BellSouth DS3 video, section 7.2): DLE framing and CRC-16.
///
/// Bytes go LSB first, with at least one byte of ones between packets. Once a packet has
/// begun the line cannot wait, so each byte must be there when `ready` comes.
///
/// Latency: a packet starts at the next byte boundary.
#[derive(LogicBlock, Default)]
pub struct XbitFramer {
    pub clock: Signal<In, Clock>,
    /// The DS3 framer has taken `x_bit`.
    pub x_taken: Signal<In, Bit>,
    /// A packet of 1 to 256 bytes is waiting.
    pub valid: Signal<In, Bit>,
    /// The packet's next byte.
    pub data: Signal<In, Bits<8>>,
    /// `data` is the packet's last byte.
    pub last: Signal<In, Bit>,
    /// High in a clock that takes `data`.
    pub ready: Signal<Out, Bit>,
    /// The X bit of the next M-frame.
    pub x_bit: Signal<Out, Bit>,
    crc: Crc16,
    dle: Const<8, DLE>,
    stx: Const<8, STX>,
    etx: Const<8, ETX>,
    part: DFF<Part>,
    octet: DFF<Bits<8>>,
    place: DFF<Bits<3>>,
    /// This byte is the second of a doubled DLE.
    repeating: DFF<Bit>,
    was_last: DFF<Bit>,
    current: Signal<Local, Bits<8>>,
    must_repeat: Signal<Local, Bit>,
    wants_byte: Signal<Local, Bit>,
}

impl Logic for XbitFramer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, part, octet, place, repeating, was_last);
        clock!(self, clock, crc);
        match self.part.q.val() {
            Part::Idle => self.current.next = 0xFF.into(),
            Part::OpeningDle => self.current.next = self.dle.val(),
            Part::Stx => self.current.next = self.stx.val(),
            Part::Payload => self.current.next = self.octet.q.val(),
            Part::CrcLow => self.current.next = self.crc.check.val().get_bits::<8>(0),
            Part::CrcHigh => self.current.next = self.crc.check.val().get_bits::<8>(8),
            Part::ClosingDle => self.current.next = self.dle.val(),
            Part::Etx => self.current.next = self.etx.val(),
        }
        self.x_bit.next = self.current.val().get_bit(self.place.q.val().index());
        self.must_repeat.next = self.current.val() == self.dle.val()
            && !self.repeating.q.val()
            && self.part.q.val() != Part::OpeningDle
            && self.part.q.val() != Part::ClosingDle;
        self.wants_byte.next = self.part.q.val() == Part::Stx
            || (self.part.q.val() == Part::Payload && !self.was_last.q.val());
        self.ready.next = self.x_taken.val()
            && self.place.q.val().all()
            && self.wants_byte.val()
            && !self.must_repeat.val();

        self.crc.restart.next = self.x_taken.val() && self.part.q.val() == Part::Stx;
        self.crc.enable.next =
            self.x_taken.val() && self.part.q.val() == Part::Payload && !self.repeating.q.val();
        self.crc.data.next = self.x_bit.val();

        if self.x_taken.val() {
            self.place.d.next = self.place.q.val() + 1;
            if self.place.q.val().all() {
                self.repeating.d.next = self.must_repeat.val();
                if self.ready.val() {
                    self.part.d.next = Part::Payload;
                    self.octet.d.next = self.data.val();
                    self.was_last.d.next = self.last.val();
                } else if !self.must_repeat.val() {
                    match self.part.q.val() {
                        Part::Idle => {
                            if self.valid.val() {
                                self.part.d.next = Part::OpeningDle;
                            }
                        }
                        Part::OpeningDle => self.part.d.next = Part::Stx,
                        Part::Payload => self.part.d.next = Part::CrcLow,
                        Part::CrcLow => self.part.d.next = Part::CrcHigh,
                        Part::CrcHigh => self.part.d.next = Part::ClosingDle,
                        Part::ClosingDle => self.part.d.next = Part::Etx,
                        _ => self.part.d.next = Part::Idle,
                    }
                }
            }
        }
    }
}
