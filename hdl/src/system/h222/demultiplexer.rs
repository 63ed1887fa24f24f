use super::packet_reader::{PacketReader, PayloadsOut};
use super::program::ProgramReader;
use super::sync::{PacketSync, PacketsOut};
use super::{clock::PcrLoop, depacketiser::Depacketiser};
use crate::prelude::*;

/// H.222.0 transport-stream demultiplexer for one program of video, sound, control and data (AVC-695).
///
/// It finds sync at any byte, follows the PAT and PMT, checks continuity and CRCs, and
/// locks a system time to the PCRs; for that, `clock` must be near 27 MHz. A packet that
/// is lost, or has its error bit set, costs the rest of its PES packet. A duplicate is
/// dropped. Bytes must be at least four clocks apart.
///
/// Latency: four packets and four clocks.
#[derive(LogicBlock, Default)]
pub struct H222Demultiplexer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`.
    pub valid: Signal<In, Bit>,
    /// A byte of the transport stream.
    pub data: Signal<In, Bits<8>>,
    /// High for a clock with each byte of a stream: from bit 0, video, sound, control and data.
    pub out_valid: Signal<Out, Bits<4>>,
    /// With `out_valid`: the byte.
    pub out: Signal<Out, Bits<8>>,
    /// The byte is the first of a PES packet. The next three go with it.
    pub first: Signal<Out, Bit>,
    /// The PES packet has a presentation time.
    pub has_pts: Signal<Out, Bit>,
    /// That time, at 90 kHz.
    pub pts: Signal<Out, Bits<33>>,
    /// The packet is marked as a copy, as a repeated control message is.
    pub is_copy: Signal<Out, Bit>,
    /// The packets' sync bytes have been found.
    pub in_sync: Signal<Out, Bit>,
    /// The streams that the PMT lists.
    pub streams: Signal<Out, Bits<4>>,
    /// The sound is MPEG audio, not G.722.
    pub mpeg_audio: Signal<Out, Bit>,
    /// The recovered system time, at 90 kHz.
    pub system_time: Signal<Out, Bits<33>>,
    /// The last PCR was within 0.6 µs of it.
    pub clock_locked: Signal<Out, Bit>,
    /// The far clock's rate above `clock`'s, in two's complement, in units of 2^-26.
    pub clock_offset: Signal<Out, Bits<20>>,
    /// High for a clock for each packet with a wrong sync byte.
    pub sync_error: Signal<Out, Bit>,
    /// High for a clock for each packet with its error bit set.
    pub transport_error: Signal<Out, Bit>,
    /// High for a clock for each gap in a continuity counter.
    pub continuity_error: Signal<Out, Bit>,
    /// High for a clock for each PAT or PMT with a wrong CRC.
    pub crc_error: Signal<Out, Bit>,
    sync: PacketSync,
    packets: PacketReader,
    tables: ProgramReader,
    pes: [Depacketiser; 4],
    recovery: PcrLoop,
}

impl Logic for H222Demultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sync, packets, tables, recovery);
        self.sync.in_valid.next = self.valid.val();
        self.sync.in_data.next = self.data.val();
        self.in_sync.next = self.sync.locked.val();
        self.sync_error.next = self.sync.sync_error.val();
        PacketsOut::join(&mut self.sync.bytes, &mut self.packets.bytes);
        self.transport_error.next = self.packets.transport_error.val();
        self.continuity_error.next = self.packets.payload.gap.val();

        PayloadsOut::join(&mut self.packets.payload, &mut self.tables.payload);
        self.tables.pid.next = self.packets.packet_pid.val();
        self.packets.pid_owner.next = self.tables.owner.val();
        self.packets.pcr_pid.next = self.tables.pcr_pid.val();
        self.streams.next = self.tables.streams.val();
        self.mpeg_audio.next = self.tables.mpeg_audio.val();
        self.crc_error.next = self.tables.crc_error.val();

        FlowOut::<Bits<48>>::join(&mut self.packets.pcrs, &mut self.recovery.pcr);
        self.system_time.next = self.recovery.system_time.val();
        self.clock_locked.next = self.recovery.locked.val();
        self.clock_offset.next = self.recovery.offset.val();

        self.out.next = self.packets.payload.data.val();
        self.out_valid.next = 0.into();
        self.first.next = false;
        self.has_pts.next = false;
        self.pts.next = 0.into();
        self.is_copy.next = false;
        for i in 0..4 {
            self.pes[i].clock.next = self.clock.val();
            self.pes[i].selected.next = self.packets.payload.valid.val().get_bit(i);
            PayloadsOut::join(&mut self.packets.payload, &mut self.pes[i].payload);
            if self.pes[i].valid.val() {
                self.out_valid.next = self.packets.stream.val();
                self.first.next = self.pes[i].first.val();
                self.has_pts.next = self.pes[i].has_pts.val();
                self.pts.next = self.pes[i].pts.val();
                self.is_copy.next = self.pes[i].is_copy.val();
            }
        }
    }
}
