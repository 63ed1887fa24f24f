use super::crc::SectionCrc;
use super::{AUDIO_TAG, CONTROL_TAG, DATA_TAG, NULL_PID, PRIVATE_PES};
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Field {
    Idle,
    Pointer,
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

/// Reads the PAT's first program, and that program's PMT (H.222.0 section 2.4.4).
///
/// It takes the first stream of each kind. A private stream is told by its first
/// descriptor, and with none it is G.722. Nothing changes unless the CRC
/// is good. Bytes must be four clocks apart. Latency: three clocks.
#[derive(LogicBlock, Default)]
pub(super) struct SectionReader {
    pub clock: Signal<In, Clock>,
    /// A byte of payload. The rest go with it.
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub is_pat: Signal<In, Bit>,
    /// It is the pointer field.
    pub unit_start: Signal<In, Bit>,
    /// A packet of this table was lost.
    pub gap: Signal<In, Bit>,
    pub has_program: Signal<Out, Bit>,
    pub pmt_pid: Signal<Out, Bits<13>>,
    pub pcr_pid: Signal<Out, Bits<13>>,
    pub streams: Signal<Out, Bits<4>>,
    pub pids: [Signal<Out, Bits<13>>; 4],
    pub mpeg_audio: Signal<Out, Bit>,
    pub crc_error: Signal<Out, Bit>,
    crc: SectionCrc,
    field: DFF<Field>,
    reading_pat: DFF<Bit>,
    /// The bytes of the field so far, or those left of a pointer or of descriptors.
    count: DFF<Bits<12>>,
    section_left: DFF<Bits<12>>,
    previous: DFF<Bits<8>>,
    wanted: DFF<Bit>,
    number: DFF<Bits<16>>,
    stream_type: DFF<Bits<8>>,
    entry_pid: DFF<Bits<13>>,
    tag: DFF<Bits<8>>,
    has_tag: DFF<Bit>,
    entry_done: DFF<Bit>,
    section_done: DFF<Bits<2>>,
    // What the section says, and what the last good one said.
    new_program: DFF<Bits<16>>,
    new_pid: DFF<Bits<13>>,
    new_streams: DFF<Bits<4>>,
    new_pids: [DFF<Bits<13>>; 4],
    new_mpeg: DFF<Bit>,
    program_number: DFF<Bits<16>>,
    map_pid: DFF<Bits<13>>,
    clock_pid: DFF<Bits<13>>,
    listed: DFF<Bits<4>>,
    listed_pids: [DFF<Bits<13>>; 4],
    is_mpeg: DFF<Bit>,
    pair: Signal<Local, Bits<16>>,
    is_private: Signal<Local, Bit>,
    kind: Signal<Local, Bits<4>>,
    private_pes: Const<8, PRIVATE_PES>,
    audio_tag: Const<8, AUDIO_TAG>,
    control_tag: Const<8, CONTROL_TAG>,
    data_tag: Const<8, DATA_TAG>,
    null_pid: Const<13, NULL_PID>,
}

impl Logic for SectionReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field, reading_pat, count, section_left);
        dff_setup!(self, clock, previous, wanted, number, stream_type);
        dff_setup!(self, clock, entry_pid, tag, has_tag, entry_done);
        dff_setup!(self, clock, section_done, new_program, new_pid, new_streams);
        dff_setup!(self, clock, new_mpeg, program_number, map_pid, clock_pid);
        dff_setup!(self, clock, listed, is_mpeg);
        clock!(self, clock, crc);
        for i in 0..4 {
            self.new_pids[i].clock.next = self.clock.val();
            self.new_pids[i].d.next = self.new_pids[i].q.val();
            self.listed_pids[i].clock.next = self.clock.val();
            self.listed_pids[i].d.next = self.listed_pids[i].q.val();
            self.pids[i].next = self.listed_pids[i].q.val();
        }
        self.has_program.next = self.program_number.q.val().any();
        self.pmt_pid.next = self.map_pid.q.val();
        // Inverted, so that it starts as the null PID, which means none.
        self.pcr_pid.next = self.clock_pid.q.val() ^ self.null_pid.val();
        self.streams.next = self.listed.q.val();
        self.mpeg_audio.next = self.is_mpeg.q.val();
        self.crc.restart.next = self.valid.val() && self.unit_start.val();
        self.crc.valid.next = self.valid.val() && self.field.q.val() != Field::Pointer;
        self.crc.data.next = self.data.val();
        self.pair.next =
            (bit_cast::<16, 8>(self.previous.q.val()) << 8) | bit_cast::<16, 8>(self.data.val());

        self.entry_done.d.next = false;
        self.section_done.d.next = self.section_done.q.val() << 1;
        if self.valid.val() {
            self.previous.d.next = self.data.val();
            self.count.d.next = self.count.q.val() + 1;
            self.section_left.d.next = self.section_left.q.val() - 1;
            match self.field.q.val() {
                Field::Idle => {}
                Field::Pointer => {
                    self.count.d.next = self.count.q.val() - 1;
                    if self.count.q.val() == 1 {
                        self.field.d.next = Field::Head;
                    }
                }
                Field::Head => {
                    if self.count.q.val() == 0 {
                        self.new_streams.d.next = 0.into();
                        self.new_program.d.next = 0.into();
                        self.section_left.d.next = 0xFFF.into();
                        self.wanted.d.next = (self.reading_pat.q.val() && self.data.val() == 0)
                            || (!self.reading_pat.q.val() && self.data.val() == 2);
                    } else if self.count.q.val() == 2 {
                        self.section_left.d.next = self.pair.val().get_bits::<12>(0);
                    } else if self.count.q.val() == 4 {
                        self.number.d.next = self.pair.val();
                    } else if self.count.q.val() == 5 && !self.data.val().get_bit(0) {
                        self.wanted.d.next = false;
                    } else if self.count.q.val() == 7 && self.reading_pat.q.val() {
                        self.field.d.next = Field::Program;
                        self.count.d.next = 0.into();
                    } else if self.count.q.val() == 9 {
                        self.new_pid.d.next = self.pair.val().get_bits::<13>(0);
                    } else if self.count.q.val() == 11 {
                        self.count.d.next = self.pair.val().get_bits::<12>(0);
                        self.field.d.next = Field::ProgramInfo;
                        if self.pair.val().get_bits::<12>(0) == 0 {
                            self.field.d.next = Field::Stream;
                        }
                    }
                }
                Field::Program => {
                    if self.count.q.val().get_bits::<2>(0) == 1 {
                        self.number.d.next = self.pair.val();
                    } else if self.count.q.val().get_bits::<2>(0) == 3
                        && self.new_program.q.val() == 0
                    {
                        self.new_program.d.next = self.number.q.val();
                        self.new_pid.d.next = self.pair.val().get_bits::<13>(0);
                    }
                }
                Field::Stream => {
                    if self.count.q.val() == 0 {
                        self.stream_type.d.next = self.data.val();
                        self.tag.d.next = 0.into();
                        self.has_tag.d.next = false;
                    } else if self.count.q.val() == 2 {
                        self.entry_pid.d.next = self.pair.val().get_bits::<13>(0);
                    } else if self.count.q.val() == 4 {
                        self.count.d.next = self.pair.val().get_bits::<12>(0);
                        if self.pair.val().get_bits::<12>(0) == 0 {
                            self.entry_done.d.next = true;
                        } else {
                            self.field.d.next = Field::StreamInfo;
                        }
                    }
                }
                Field::Crc => {
                    if self.section_left.q.val() == 1 {
                        self.field.d.next = Field::Idle;
                        self.section_done.d.next = 1.into();
                    }
                }
                _ => {
                    self.count.d.next = self.count.q.val() - 1;
                    if !self.has_tag.q.val() {
                        self.tag.d.next = self.data.val();
                        self.has_tag.d.next = true;
                    }
                    if self.count.q.val() == 1 {
                        self.entry_done.d.next = self.field.q.val() == Field::StreamInfo;
                        self.field.d.next = Field::Stream;
                    }
                }
            }
            if self.section_left.q.val() == 5
                && self.field.q.val() != Field::Idle
                && self.field.q.val() != Field::Pointer
                && !(self.field.q.val() == Field::Head && self.count.q.val() < 3)
            {
                self.field.d.next = Field::Crc;
            }
            if self.unit_start.val() {
                self.reading_pat.d.next = self.is_pat.val();
                self.count.d.next = bit_cast::<12, 8>(self.data.val());
                self.section_done.d.next = 0.into();
                self.field.d.next = Field::Pointer;
                if self.data.val() == 0 {
                    self.field.d.next = Field::Head;
                }
            } else if self.gap.val() || (self.is_pat.val() ^ self.reading_pat.q.val()) {
                self.field.d.next = Field::Idle;
                self.section_done.d.next = 0.into();
            }
        }

        // AVC-695 itself gives its private streams the type 9.
        self.is_private.next =
            self.stream_type.q.val() == self.private_pes.val() || self.stream_type.q.val() == 9;
        if self.stream_type.q.val() == 1 || self.stream_type.q.val() == 2 {
            self.kind.next = 0b0001.into();
        } else if self.is_private.val() && self.tag.q.val() == self.control_tag.val() {
            self.kind.next = 0b0100.into();
        } else if self.is_private.val() && self.tag.q.val() == self.data_tag.val() {
            self.kind.next = 0b1000.into();
        } else if self.stream_type.q.val() == 3
            || self.stream_type.q.val() == 4
            || (self.is_private.val()
                && (self.tag.q.val() == 0 || self.tag.q.val() == self.audio_tag.val()))
        {
            self.kind.next = 0b0010.into();
        } else {
            self.kind.next = 0.into();
        }
        if self.entry_done.q.val() {
            self.new_streams.d.next = self.new_streams.q.val() | self.kind.val();
            for i in 0..4 {
                if self.kind.val().get_bit(i) && !self.new_streams.q.val().get_bit(i) {
                    self.new_pids[i].d.next = self.entry_pid.q.val();
                }
            }
            if self.kind.val().get_bit(1) && !self.new_streams.q.val().get_bit(1) {
                self.new_mpeg.d.next = !self.is_private.val();
            }
        }

        self.crc_error.next = self.section_done.q.val().get_bit(1) && self.crc.crc.val().any();
        if self.section_done.q.val().get_bit(1) && !self.crc.crc.val().any() && self.wanted.q.val()
        {
            if self.reading_pat.q.val() {
                self.program_number.d.next = self.new_program.q.val();
                self.map_pid.d.next = self.new_pid.q.val();
            } else if self.number.q.val() == self.program_number.q.val() {
                self.clock_pid.d.next = self.new_pid.q.val() ^ self.null_pid.val();
                self.listed.d.next = self.new_streams.q.val();
                self.is_mpeg.d.next = self.new_mpeg.q.val();
                for i in 0..4 {
                    self.listed_pids[i].d.next = self.new_pids[i].q.val();
                }
            }
        }
    }
}
