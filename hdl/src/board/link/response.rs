use super::ReadsIn;
use crate::common::Queue;
use crate::common::crc32::Crc32Step;
use crate::prelude::*;
use videotrunk_registers::protocol::{ESCAPE, ESCAPE_MASK, FLAG, HEADER_BYTES, IDLE};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Nothing,
    Opening,
    Header,
    Data,
    Crc,
    Closing,
}

/// Answers a read with its own header, the bytes asked for and a CRC, a byte a clock.
///
/// Latency: five clocks to the first byte. `fetched` must come a clock after `fetch`.
#[derive(LogicBlock, Default)]
pub struct Responder {
    pub clock: Signal<In, Clock>,
    pub reads: ReadsIn,
    pub fetch: FlowOut<Bits<16>>,
    pub fetched: Signal<In, Bits<8>>,
    pub bytes: StreamOut<Bits<8>>,
    step: Crc32Step,
    /// Bytes before they are escaped. Bit 8 marks a flag.
    queue: Queue<4, 9>,
    part: DFF<Part>,
    count: DFF<Bits<3>>,
    cursor: DFF<Bits<16>>,
    bytes_left: DFF<Bits<16>>,
    // The byte that was asked for a clock ago, and the one that is being queued.
    asked: DFF<Part>,
    header_byte: DFF<Bits<8>>,
    queueing: DFF<Part>,
    plain: DFF<Bits<8>>,
    crc: DFF<Bits<32>>,
    escape_sent: DFF<Bit>,
    has_room: Signal<Local, Bit>,
    header_offset: Signal<Local, Bits<6>>,
    rest_of_header: Signal<Local, Bits<48>>,
    reserved: Signal<Local, Bit>,
    flag: Const<9, { FLAG as u64 }>,
    escape: Const<9, { ESCAPE as u64 }>,
    escape_mask: Const<8, { ESCAPE_MASK as u64 }>,
    idle: Const<9, { IDLE as u64 }>,
    last_header_byte: Const<3, { HEADER_BYTES as u64 - 1 }>,
}

impl Logic for Responder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, part, count, cursor, bytes_left, asked);
        dff_setup!(self, clock, header_byte, queueing, plain, crc, escape_sent);
        clock!(self, clock, queue);
        self.reads.busy.next = self.part.q.val() != Part::Nothing;
        self.has_room.next = !self.queue.level.val().get_bit(3);
        self.fetch.valid.next = self.has_room.val() && self.part.q.val() == Part::Data;
        self.fetch.data.next = self.cursor.q.val();
        self.header_offset.next = bit_cast::<6, 3>(self.count.q.val()) << 3;
        self.rest_of_header.next = self.reads.header.val() >> self.header_offset.val();

        self.asked.d.next = Part::Nothing;
        if self.reads.valid.val() {
            self.part.d.next = Part::Opening;
            self.cursor.d.next = self.reads.header.val().get_bits::<16>(16);
            self.bytes_left.d.next = self.reads.header.val().get_bits::<16>(32);
        } else if self.has_room.val() && self.reads.busy.val() {
            self.asked.d.next = self.part.q.val();
            self.count.d.next = 0.into();
            match self.part.q.val() {
                Part::Opening => self.part.d.next = Part::Header,
                Part::Header => {
                    self.header_byte.d.next = self.rest_of_header.val().get_bits::<8>(0);
                    if self.count.q.val() != self.last_header_byte.val() {
                        self.count.d.next = self.count.q.val() + 1;
                    } else if self.bytes_left.q.val().any() {
                        self.part.d.next = Part::Data;
                    } else {
                        self.part.d.next = Part::Crc;
                    }
                }
                Part::Data => {
                    self.cursor.d.next = self.cursor.q.val() + 1;
                    self.bytes_left.d.next = self.bytes_left.q.val() - 1;
                    if self.bytes_left.q.val() == 1 {
                        self.part.d.next = Part::Crc;
                    }
                }
                Part::Crc => {
                    self.count.d.next = self.count.q.val() + 1;
                    if self.count.q.val() == 3 {
                        self.part.d.next = Part::Closing;
                    }
                }
                _ => self.part.d.next = Part::Nothing,
            }
        }

        self.queueing.d.next = self.asked.q.val();
        if self.asked.q.val() == Part::Header {
            self.plain.d.next = self.header_byte.q.val();
        } else if self.asked.q.val() == Part::Data {
            self.plain.d.next = self.fetched.val();
        }
        self.step.crc.next = self.crc.q.val();
        self.step.data.next = self.plain.q.val();
        self.queue.write.next = self.queueing.q.val() != Part::Nothing;
        self.queue.write_data.next = self.flag.val() | 0x100;
        if self.queueing.q.val() == Part::Header || self.queueing.q.val() == Part::Data {
            self.queue.write_data.next = bit_cast::<9, 8>(self.plain.q.val());
            self.crc.d.next = self.step.next_crc.val();
        } else if self.queueing.q.val() == Part::Crc {
            // Four shifts leave zero, ready for the next frame.
            self.queue.write_data.next = bit_cast::<9, 8>(self.crc.q.val().get_bits::<8>(0));
            self.crc.d.next = self.crc.q.val() >> 8;
        }

        self.reserved.next = self.queue.data.val() == self.flag.val()
            || self.queue.data.val() == self.escape.val()
            || self.queue.data.val() == self.idle.val();
        self.bytes.valid.next = self.queue.valid.val();
        self.queue.ready.next =
            self.bytes.ready.val() && (self.escape_sent.q.val() || !self.reserved.val());
        if self.escape_sent.q.val() {
            self.bytes.data.next = self.queue.data.val().get_bits::<8>(0) ^ self.escape_mask.val();
        } else if self.reserved.val() {
            self.bytes.data.next = bit_cast::<8, 9>(self.escape.val());
        } else {
            self.bytes.data.next = self.queue.data.val().get_bits::<8>(0);
        }
        if self.queue.valid.val() && self.bytes.ready.val() {
            self.escape_sent.d.next = self.reserved.val() && !self.escape_sent.q.val();
        }
    }
}
