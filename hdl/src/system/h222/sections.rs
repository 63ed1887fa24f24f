use super::{
    crc::SectionCrc,
    packet_reader::PayloadsIn,
    syntax::{Section, TransportPacket},
};
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Field {
    Idle,
    Head,
    /// An entry of the PAT.
    Program,
    /// The PMT's own descriptors.
    ProgramInfo,
    /// An entry of the PMT, and then its descriptors.
    Stream,
    StreamInfo,
    Crc,
}

interface! {
    /// The bytes of the sections, each with its place.
    pub(super) struct SectionOut joins SectionIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bits<8>>,
        /// The byte before, above this one.
        pair: Signal<Out, Bits<16>>,
        is_pat: Signal<Out, Bit>,
        field: Signal<Out, Field>,
        /// The bytes of the field so far, or those left of descriptors.
        count: Signal<Out, Bits<12>>,
        /// High for a clock after an entry of the PMT, and after a section whose CRC is right.
        entry_ended: Signal<Out, Bit>,
        ended: Signal<Out, Bit>,
    }
}

/// Follows the syntax of the PAT and the PMT (H.222.0 2.4.4), and checks their CRCs. A packet may
/// hold the end of one section and any number of others.
///
/// Bytes must be four clocks apart. Latency: none for a byte, and two clocks for the CRC.
#[derive(LogicBlock, Default)]
pub(super) struct SectionParser {
    pub clock: Signal<In, Clock>,
    pub payload: PayloadsIn,
    pub section: SectionOut,
    pub crc_error: Signal<Out, Bit>,
    crc: SectionCrc,
    field: DFF<Field>,
    reading_pat: DFF<Bit>,
    count: DFF<Bits<12>>,
    section_left: DFF<Bits<12>>,
    previous: DFF<Bits<8>>,
    entry_done: DFF<Bit>,
    section_done: DFF<Bits<2>>,
    /// The bytes before the first section that starts in this packet.
    pointer_left: DFF<Bits<8>>,
    has_crc: DFF<Bit>,
    arrives: Signal<Local, Bit>,
    is_pat: Signal<Local, Bit>,
    length: Signal<Local, Bits<12>>,
    at: Section,
    ts: TransportPacket,
}

impl Logic for SectionParser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field, reading_pat, count, section_left);
        dff_setup!(self, clock, previous, entry_done, section_done);
        dff_setup!(self, clock, pointer_left, has_crc);
        clock!(self, clock, crc);
        self.arrives.next = self.payload.valid.val() > 0b1111;
        self.section.valid.next = self.arrives.val() && !self.payload.unit_start.val();
        self.is_pat.next = self.payload.valid.val().get_bit(4);
        self.section.data.next = self.payload.data.val();
        self.section.pair.next = (bit_cast::<16, 8>(self.previous.q.val()) << 8)
            | bit_cast::<16, 8>(self.payload.data.val());
        self.length.next = self.section.pair.val().get_bits::<12>(0);
        self.section.is_pat.next = self.reading_pat.q.val();
        self.section.field.next = self.field.q.val();
        self.section.count.next = self.count.q.val();
        self.section.entry_ended.next = self.entry_done.q.val();
        self.section.ended.next = self.section_done.q.val().get_bit(1) && !self.crc.crc.val().any();
        self.crc_error.next = self.section_done.q.val().get_bit(1)
            && self.crc.crc.val().any()
            && self.has_crc.q.val();
        self.crc.restart.next = self.field.q.val() == Field::Head
            && self.count.q.val() == self.at.table_id
            && !self.section.valid.val()
            && !self.section_done.q.val().any();
        self.crc.valid.next = self.section.valid.val();
        self.crc.data.next = self.payload.data.val();

        self.entry_done.d.next = false;
        self.section_done.d.next = self.section_done.q.val() << 1;
        if self.section.valid.val() {
            self.previous.d.next = self.payload.data.val();
            self.count.d.next = self.count.q.val() + 1;
            self.section_left.d.next = self.section_left.q.val() - 1;
            if self.field.q.val() == Field::Head {
                if self.count.q.val() == self.at.table_id {
                    self.section_left.d.next = 0xFFF.into();
                    self.has_crc.d.next = self.payload.data.val() < self.at.first_private_id;
                    if self.payload.data.val() == self.ts.stuffing_value {
                        self.field.d.next = Field::Idle;
                    }
                } else if self.count.q.val() == self.at.section_length {
                    self.section_left.d.next = self.length.val();
                    if self
                        .previous
                        .q
                        .val()
                        .get_bit(self.at.section_syntax_indicator)
                    {
                        self.has_crc.d.next = true;
                    }
                    if self.length.val() == 0 {
                        self.count.d.next = 0.into();
                    } else if self.length.val() <= self.at.crc_bytes {
                        self.field.d.next = Field::Crc;
                    }
                } else if self.count.q.val() == self.at.last_section_number
                    && self.reading_pat.q.val()
                {
                    self.field.d.next = Field::Program;
                    self.count.d.next = 0.into();
                } else if self.count.q.val() == self.at.program_info_length {
                    self.count.d.next = self.length.val();
                    self.field.d.next = Field::ProgramInfo;
                    if self.length.val() == 0 {
                        self.field.d.next = Field::Stream;
                    }
                }
            } else if self.field.q.val() == Field::Stream {
                if self.count.q.val() == self.at.es_info_length {
                    self.count.d.next = self.length.val();
                    if self.length.val() == 0 {
                        self.entry_done.d.next = true;
                    } else {
                        self.field.d.next = Field::StreamInfo;
                    }
                }
            } else if self.field.q.val() == Field::Crc {
                if self.section_left.q.val() == 1 {
                    self.field.d.next = Field::Head;
                    self.count.d.next = 0.into();
                    self.section_done.d.next = 1.into();
                }
            } else if self.field.q.val() != Field::Idle && self.field.q.val() != Field::Program {
                // Descriptors are counted down.
                self.count.d.next = self.count.q.val() - 1;
                if self.count.q.val() == 1 {
                    self.entry_done.d.next = self.field.q.val() == Field::StreamInfo;
                    self.field.d.next = Field::Stream;
                }
            }
            if self.section_left.q.val() == self.at.crc_bytes + 1
                && self.field.q.val() != Field::Idle
                && !(self.field.q.val() == Field::Head
                    && self.count.q.val() <= self.at.section_length)
            {
                self.field.d.next = Field::Crc;
            }
        }
        if self.arrives.val() {
            if self.payload.gap.val() || (self.is_pat.val() ^ self.reading_pat.q.val()) {
                self.field.d.next = Field::Idle;
                self.section_done.d.next = 0.into();
            }
            if self.payload.unit_start.val() {
                self.reading_pat.d.next = self.is_pat.val();
                self.pointer_left.d.next = self.payload.data.val();
                if self.payload.data.val() == 0 {
                    self.field.d.next = Field::Head;
                    self.count.d.next = 0.into();
                }
            } else if self.pointer_left.q.val().any() {
                self.pointer_left.d.next = self.pointer_left.q.val() - 1;
                if self.pointer_left.q.val() == 1 {
                    self.field.d.next = Field::Head;
                    self.count.d.next = 0.into();
                }
            }
        }
    }
}
