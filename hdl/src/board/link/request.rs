use super::{ReadsOut, WritesOut};
use crate::common::crc32::{Crc32Step, RESIDUE};
use crate::prelude::*;
use videotrunk_registers::protocol::{ESCAPE, ESCAPE_MASK, FLAG, HEADER_BYTES, IDLE};

/// Takes requests apart, a byte a clock.
///
/// A write's bytes are handed on as they come, before its CRC is known, so their
/// destination must hold them until `commit`. Latency: two clocks.
#[derive(LogicBlock, Default)]
pub struct RequestParser {
    pub clock: Signal<In, Clock>,
    pub bytes: StreamIn<Bits<8>>,
    pub reads: ReadsOut,
    pub channel: Signal<Out, Bits<3>>,
    pub writes: WritesOut,
    pub damaged: Signal<Out, Bit>,
    step: Crc32Step,
    escaped: DFF<Bit>,
    has_byte: DFF<Bit>,
    has_flag: DFF<Bit>,
    plain: DFF<Bits<8>>,
    crc: DFF<Bits<32>>,
    header_bytes: DFF<Bits<3>>,
    fields: DFF<Bits<48>>,
    bytes_left: DFF<Bits<16>>,
    cursor: DFF<Bits<16>>,
    starting: DFF<Bit>,
    putting: DFF<Bit>,
    payload: DFF<Bits<8>>,
    accepted: DFF<Bit>,
    refused: DFF<Bit>,
    is_get: Signal<Local, Bit>,
    flag: Const<8, { FLAG as u64 }>,
    escape: Const<8, { ESCAPE as u64 }>,
    escape_mask: Const<8, { ESCAPE_MASK as u64 }>,
    idle: Const<8, { IDLE as u64 }>,
    whole_header: Const<3, { HEADER_BYTES as u64 }>,
    residue: Const<32, RESIDUE>,
}

impl Logic for RequestParser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, escaped, has_byte, has_flag, plain, crc);
        dff_setup!(self, clock, header_bytes, fields, bytes_left, cursor);
        dff_setup!(self, clock, starting, putting, payload, accepted, refused);
        self.is_get.next = self.fields.q.val().get_bit(7);
        self.reads.header.next = self.fields.q.val();
        self.channel.next = self.fields.q.val().get_bits::<3>(0);
        self.writes.start.next = self.starting.q.val() && !self.is_get.val();
        self.writes.valid.next = self.putting.q.val();
        self.writes.data.next = self.payload.q.val();
        self.writes.offset.next = self.cursor.q.val();
        self.writes.commit.next = self.accepted.q.val() && !self.is_get.val();
        self.reads.valid.next = self.accepted.q.val() && self.is_get.val();
        self.damaged.next = self.refused.q.val();
        self.bytes.ready.next =
            !self.reads.busy.val() && !self.has_flag.q.val() && !self.accepted.q.val();

        self.has_byte.d.next = false;
        self.has_flag.d.next = false;
        if self.bytes.valid.val()
            && self.bytes.ready.val()
            && self.bytes.data.val() != self.idle.val()
        {
            self.escaped.d.next = self.bytes.data.val() == self.escape.val();
            self.has_flag.d.next = self.bytes.data.val() == self.flag.val();
            self.has_byte.d.next = self.bytes.data.val() != self.escape.val()
                && self.bytes.data.val() != self.flag.val();
            self.plain.d.next = self.bytes.data.val();
            if self.escaped.q.val() {
                self.plain.d.next = self.bytes.data.val() ^ self.escape_mask.val();
            }
        }

        self.step.crc.next = self.crc.q.val();
        self.step.data.next = self.plain.q.val();
        self.starting.d.next = false;
        self.putting.d.next = false;
        self.accepted.d.next = false;
        self.refused.d.next = false;
        if self.putting.q.val() {
            self.cursor.d.next = self.cursor.q.val() + 1;
        }
        if self.has_byte.q.val() {
            self.crc.d.next = self.step.next_crc.val();
            if self.header_bytes.q.val() != self.whole_header.val() {
                self.header_bytes.d.next = self.header_bytes.q.val() + 1;
                self.fields.d.next =
                    (self.fields.q.val() >> 8) | (bit_cast::<48, 8>(self.plain.q.val()) << 40);
                // These are right once the last byte of the header is here.
                self.starting.d.next = self.header_bytes.q.val() == 5;
                self.cursor.d.next = self.fields.q.val().get_bits::<16>(24);
                self.bytes_left.d.next = (bit_cast::<16, 8>(self.plain.q.val()) << 8)
                    | bit_cast::<16, 8>(self.fields.q.val().get_bits::<8>(40));
            } else if self.bytes_left.q.val().any() && !self.is_get.val() {
                self.bytes_left.d.next = self.bytes_left.q.val() - 1;
                self.putting.d.next = true;
                self.payload.d.next = self.plain.q.val();
            }
        }
        if self.has_flag.q.val() {
            self.crc.d.next = 0.into();
            self.header_bytes.d.next = 0.into();
            if self.crc.q.val() == self.residue.val()
                && self.header_bytes.q.val() == self.whole_header.val()
                && (self.is_get.val() || !self.bytes_left.q.val().any())
            {
                self.accepted.d.next = true;
            } else {
                self.refused.d.next = self.header_bytes.q.val().any();
            }
        }
    }
}
