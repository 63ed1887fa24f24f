use super::packet_reader::PayloadsIn;
use super::sections::{Field, SectionIn, SectionOut, SectionParser};
use super::syntax::{Section, StreamType, TransportPacket};
use crate::prelude::*;

/// Takes the first stream of each kind from a PMT's entries (H.222.0 2.4.4.8). A private stream is
/// told by its first descriptor. With none it is G.722 only if it has AVC-695's own type.
/// Latency: a clock from `keep`.
#[derive(LogicBlock, Default)]
struct StreamList {
    pub clock: Signal<In, Clock>,
    pub section: SectionIn,
    /// The section that has ended is the program's PMT.
    pub keep: Signal<In, Bit>,
    pub streams: Signal<Out, Bits<4>>,
    pub pids: [Signal<Out, Bits<13>>; 4],
    pub mpeg_audio: Signal<Out, Bit>,
    stream_type: DFF<Bits<8>>,
    entry_pid: DFF<Bits<13>>,
    tag: DFF<Bits<8>>,
    has_tag: DFF<Bit>,
    // What the section says, and what the last good one said.
    new_streams: DFF<Bits<4>>,
    new_pids: [DFF<Bits<13>>; 4],
    new_mpeg: DFF<Bit>,
    listed: DFF<Bits<4>>,
    listed_pids: [DFF<Bits<13>>; 4],
    is_mpeg: DFF<Bit>,
    is_private: Signal<Local, Bit>,
    kind: Signal<Local, Bits<4>>,
    at: Section,
    types: StreamType,
}

impl Logic for StreamList {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stream_type, entry_pid, tag, has_tag);
        dff_setup!(self, clock, new_streams, new_mpeg, listed, is_mpeg);
        for i in 0..4 {
            self.new_pids[i].clock.next = self.clock.val();
            self.new_pids[i].d.next = self.new_pids[i].q.val();
            self.listed_pids[i].clock.next = self.clock.val();
            self.listed_pids[i].d.next = self.listed_pids[i].q.val();
            self.pids[i].next = self.listed_pids[i].q.val();
        }
        self.streams.next = self.listed.q.val();
        self.mpeg_audio.next = self.is_mpeg.q.val();
        if self.section.valid.val() {
            if self.section.field.val() == Field::Head {
                if self.section.count.val() == self.at.table_id {
                    self.new_streams.d.next = 0.into();
                }
            } else if self.section.field.val() == Field::Stream {
                if self.section.count.val() == self.at.stream_type {
                    self.stream_type.d.next = self.section.data.val();
                    self.tag.d.next = 0.into();
                    self.has_tag.d.next = false;
                } else if self.section.count.val() == self.at.elementary_pid {
                    self.entry_pid.d.next = self.section.pair.val().get_bits::<13>(0);
                }
            } else if (self.section.field.val() == Field::StreamInfo
                || self.section.field.val() == Field::ProgramInfo)
                && !self.has_tag.q.val()
            {
                self.tag.d.next = self.section.data.val();
                self.has_tag.d.next = true;
            }
        }

        self.is_private.next = self.stream_type.q.val() == self.types.private_pes
            || self.stream_type.q.val() == self.types.h222_1;
        if self.stream_type.q.val() == self.types.mpeg1_video
            || self.stream_type.q.val() == self.types.h262_video
        {
            self.kind.next = 0b0001.into();
        } else if self.is_private.val() && self.tag.q.val() == self.types.control_tag {
            self.kind.next = 0b0100.into();
        } else if self.is_private.val() && self.tag.q.val() == self.types.data_tag {
            self.kind.next = 0b1000.into();
        } else if self.stream_type.q.val() == self.types.mpeg1_audio
            || self.stream_type.q.val() == self.types.mpeg2_audio
            || (self.is_private.val() && self.tag.q.val() == self.types.audio_tag)
            || (self.stream_type.q.val() == self.types.h222_1 && self.tag.q.val() == 0)
        {
            self.kind.next = 0b0010.into();
        } else {
            self.kind.next = 0.into();
        }
        if self.section.entry_ended.val() {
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
        if self.keep.val() {
            self.listed.d.next = self.new_streams.q.val();
            self.is_mpeg.d.next = self.new_mpeg.q.val();
            for i in 0..4 {
                self.listed_pids[i].d.next = self.new_pids[i].q.val();
            }
        }
    }
}

/// Reads the PAT's first program, and that program's PMT (H.222.0 2.4.4).
///
/// Nothing changes unless the CRC is good. Bytes must be four clocks apart. Latency: three clocks.
#[derive(LogicBlock, Default)]
pub(super) struct ProgramReader {
    pub clock: Signal<In, Clock>,
    pub payload: PayloadsIn,
    pub pid: Signal<In, Bits<13>>,
    /// Whose that is, numbered as `payload.valid` is. Combinational.
    pub owner: Signal<Out, Bits<6>>,
    pub pcr_pid: Signal<Out, Bits<13>>,
    pub streams: Signal<Out, Bits<4>>,
    pub mpeg_audio: Signal<Out, Bit>,
    pub crc_error: Signal<Out, Bit>,
    parser: SectionParser,
    list: StreamList,
    wanted: DFF<Bit>,
    number: DFF<Bits<16>>,
    // What the section says, and what the last good one said.
    new_program: DFF<Bits<16>>,
    new_pid: DFF<Bits<13>>,
    program_number: DFF<Bits<16>>,
    map_pid: DFF<Bits<13>>,
    clock_pid: DFF<Bits<13>>,
    is_ours: Signal<Local, Bit>,
    at: Section,
    ts: TransportPacket,
}

impl Logic for ProgramReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, wanted, number, new_program, new_pid);
        dff_setup!(self, clock, program_number, map_pid, clock_pid);
        clock!(self, clock, parser, list);
        PayloadsIn::link(&mut self.payload, &mut self.parser.payload);
        SectionOut::join(&mut self.parser.section, &mut self.list.section);
        // Inverted, so that it starts as the null PID, which means none.
        self.pcr_pid.next = self.clock_pid.q.val() ^ self.ts.null_pid;
        self.streams.next = self.list.streams.val();
        self.mpeg_audio.next = self.list.mpeg_audio.val();
        self.crc_error.next = self.parser.crc_error.val();

        self.owner.next = 0.into();
        for i in 0..4 {
            if self.list.streams.val().get_bit(i) && self.pid.val() == self.list.pids[i].val() {
                self.owner.next = bits::<6>(0).replace_bit(i, true);
            }
        }
        if self.pid.val() == self.ts.pat_pid {
            self.owner.next = 0b01_0000.into();
        } else if self.program_number.q.val().any() && self.pid.val() == self.map_pid.q.val() {
            self.owner.next = 0b10_0000.into();
        }

        if self.parser.section.valid.val() {
            if self.parser.section.field.val() == Field::Head {
                if self.parser.section.count.val() == self.at.table_id {
                    self.new_program.d.next = 0.into();
                    self.wanted.d.next = self.payload.data.val() == self.at.pmt_id;
                    if self.parser.section.is_pat.val() {
                        self.wanted.d.next = self.payload.data.val() == self.at.pat_id;
                    }
                } else if self.parser.section.count.val() == self.at.program_number {
                    self.number.d.next = self.parser.section.pair.val();
                } else if self.parser.section.count.val() == self.at.version_number {
                    if !self
                        .payload
                        .data
                        .val()
                        .get_bit(self.at.current_next_indicator)
                    {
                        self.wanted.d.next = false;
                    }
                } else if self.parser.section.count.val() == self.at.section_number {
                    // The first program is in the first section of a PAT.
                    if self.payload.data.val().any() {
                        self.wanted.d.next = false;
                    }
                } else if self.parser.section.count.val() == self.at.pcr_pid {
                    self.new_pid.d.next = self.parser.section.pair.val().get_bits::<13>(0);
                }
            } else if self.parser.section.field.val() == Field::Program {
                if self.parser.section.count.val().get_bits::<2>(0) == self.at.entry_number {
                    self.number.d.next = self.parser.section.pair.val();
                } else if self.parser.section.count.val().get_bits::<2>(0)
                    == self.at.program_map_pid
                    && self.new_program.q.val() == 0
                {
                    self.new_program.d.next = self.number.q.val();
                    self.new_pid.d.next = self.parser.section.pair.val().get_bits::<13>(0);
                }
            }
        }

        self.is_ours.next = false;
        if self.parser.section.ended.val() && self.wanted.q.val() {
            if self.parser.section.is_pat.val() {
                self.program_number.d.next = self.new_program.q.val();
                self.map_pid.d.next = self.new_pid.q.val();
            } else if self.number.q.val() == self.program_number.q.val() {
                self.is_ours.next = true;
                self.clock_pid.d.next = self.new_pid.q.val() ^ self.ts.null_pid;
            }
        }
        self.list.keep.next = self.is_ours.val();
    }
}
