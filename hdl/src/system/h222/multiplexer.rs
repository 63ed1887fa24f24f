use super::clock::SystemClock;
use super::control::{ControlRepeater, MESSAGE_BYTES};
use super::packetiser::Packetiser;
use super::tables::ProgramTables;
use super::{LAST_BYTE, NULL_PID, SYNC_BYTE, SYSTEM_CLOCK_HZ};
use crate::prelude::*;

/// With no sound for 16 ms, a packet with only a PCR takes its place.
const PCR_CLOCKS: u64 = SYSTEM_CLOCK_HZ * 16 / 1000;
/// Four times a second: at the specification's two, slot jitter breaks TR 101 290.
const TABLE_CLOCKS: u64 = SYSTEM_CLOCK_HZ / 4;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Packet {
    Null,
    Video,
    Sound,
    Control,
    Data,
    Pat,
    Pmt,
    PcrOnly,
}

/// H.222.0 transport-stream multiplexer for conferencing (AVC-695), at a constant rate.
///
/// `clock` is the 27 MHz system clock. A slot goes to sound, with the PCR, when 64 bytes
/// wait; straight after that to control and then data; then to the PAT and PMT, four
/// times a second; then to video; and otherwise to a null packet. Each input is a stream
/// of bytes, taken when its `valid` and `ready` are high.
///
/// Latency: one PES packet and at most two slots, which for sound at 5 Mbit/s is 8.6 ms.
#[derive(LogicBlock, Default)]
pub struct TsMultiplexer {
    pub clock: Signal<In, Clock>,
    /// In bit/s, at most 27,000,000.
    pub rate: Signal<In, Bits<25>>,
    /// The streams that the PMT lists: from bit 0, video, sound, control and data.
    pub streams: Signal<In, Bits<4>>,
    /// The sound is MPEG audio, not G.722.
    pub mpeg_audio: Signal<In, Bit>,
    /// The specification's PIDs are 0x10 for the PMT, and 0x11 to 0x14 for these four.
    pub pmt_pid: Signal<In, Bits<13>>,
    pub video_pid: Signal<In, Bits<13>>,
    /// It carries the PCR, even with no sound.
    pub sound_pid: Signal<In, Bits<13>>,
    pub control_pid: Signal<In, Bits<13>>,
    pub data_pid: Signal<In, Bits<13>>,
    /// For the video's descriptor: 4 for 29.97 Hz, and 0x58 for Simple profile at Main level.
    pub frame_rate_code: Signal<In, Bits<4>>,
    pub profile_and_level: Signal<In, Bits<8>>,
    /// Sets the system time to `new_time`.
    pub set_time: Signal<In, Bit>,
    pub new_time: Signal<In, Bits<33>>,
    /// The system time, at 90 kHz.
    pub system_time: Signal<Out, Bits<33>>,
    pub video_valid: Signal<In, Bit>,
    pub video: Signal<In, Bits<8>>,
    pub video_ready: Signal<Out, Bit>,
    /// This byte ends its PES packet early.
    pub video_last: Signal<In, Bit>,
    /// This byte starts a picture, which has these two times.
    pub picture_start: Signal<In, Bit>,
    pub video_pts: Signal<In, Bits<33>>,
    pub video_dts: Signal<In, Bits<33>>,
    pub sound_valid: Signal<In, Bit>,
    pub sound: Signal<In, Bits<8>>,
    pub sound_ready: Signal<Out, Bit>,
    /// This byte ends its PES packet early.
    pub sound_last: Signal<In, Bit>,
    /// This byte starts an audio frame, as every G.722 byte does, at `sound_pts`.
    pub sound_start: Signal<In, Bit>,
    pub sound_pts: Signal<In, Bits<33>>,
    pub control_valid: Signal<In, Bit>,
    pub control: Signal<In, Bits<8>>,
    pub control_ready: Signal<Out, Bit>,
    /// This byte ends a message, as the 125th always does. The last message is repeated.
    pub control_last: Signal<In, Bit>,
    pub data_valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub data_ready: Signal<Out, Bit>,
    /// With a PES packet's first byte: its length, if that is to be under 800. Else 0.
    pub data_length: Signal<In, Bits<13>>,
    /// High for a clock with each byte of the transport stream.
    pub out_valid: Signal<Out, Bit>,
    pub out: Signal<Out, Bits<8>>,
    /// The byte is a packet's first.
    pub out_start: Signal<Out, Bit>,

    system: SystemClock,
    videos: Packetiser<13, 4397, 10, 184>,
    sounds: Packetiser<8, 64, 5, 176>,
    repeater: ControlRepeater,
    controls: Packetiser<8, MESSAGE_BYTES, 5, 182>,
    datas: Packetiser<10, 800, 0, 182>,
    tables: ProgramTables,
    /// Below zero until the next byte is due.
    credit: DFF<Bits<29>>,
    /// One-hot, for each byte: choose the packet, learn its length, fetch, send.
    stage: DFF<Bits<5>>,
    at: DFF<Bits<8>>,
    packet: DFF<Packet>,
    pid: DFF<Bits<13>>,
    starts_unit: DFF<Bit>,
    /// Where the payload begins: 4 if there is no adaptation field.
    payload_at: DFF<Bits<8>>,
    /// The counters of video, sound, control, data, the PAT and the PMT, lowest first.
    counters: DFF<Bits<24>>,
    counter: DFF<Bits<4>>,
    pcr: DFF<Bits<48>>,
    since_pcr: DFF<Bits<19>>,
    since_tables: DFF<Bits<23>>,
    pat_sent: DFF<Bit>,
    pmt_sent: DFF<Bit>,
    announced: DFF<Bit>,
    sent: DFF<Bits<8>>,
    has_pcr: Signal<Local, Bit>,
    choosing: Signal<Local, Bit>,
    chosen: Signal<Local, Packet>,
    taking: Signal<Local, Bit>,
    counter_offset: Signal<Local, Bits<5>>,
    counters_from: Signal<Local, Bits<24>>,
    next_counter: Signal<Local, Bits<4>>,
    bit_clocks_per_byte: Const<29, { 8 * SYSTEM_CLOCK_HZ }>,
    pcr_clocks: Const<19, PCR_CLOCKS>,
    table_clocks: Const<23, { TABLE_CLOCKS - 1 }>,
    last_byte: Const<8, LAST_BYTE>,
    sync_byte: Const<8, SYNC_BYTE>,
    null_pid: Const<13, NULL_PID>,
}

impl Logic for TsMultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, credit, stage, at, packet, pid, starts_unit);
        dff_setup!(self, clock, payload_at, counters, counter, pcr, since_pcr);
        dff_setup!(self, clock, since_tables, pat_sent, pmt_sent, announced);
        dff_setup!(self, clock, sent);
        clock!(self, clock, system, videos, sounds, repeater, controls);
        clock!(self, clock, datas, tables);
        self.system.ticks.next = 1.into();
        self.system.load.next = self.set_time.val();
        self.system.load_base.next = self.new_time.val();
        self.system.load_extension.next = 0.into();
        self.system_time.next = self.system.base.val();

        self.videos.stream_id.next = 0xE0.into();
        self.videos.valid.next = self.video_valid.val();
        self.videos.data.next = self.video.val();
        self.videos.last.next = self.video_last.val();
        self.videos.unit_start.next = self.picture_start.val();
        self.videos.pts.next = self.video_pts.val();
        self.videos.dts.next = self.video_dts.val();
        self.videos.is_copy.next = false;
        self.videos.announces.next = false;
        self.videos.announced.next = 0.into();
        self.video_ready.next = self.videos.ready.val();

        self.sounds.stream_id.next = 0xBD.into();
        if self.mpeg_audio.val() {
            self.sounds.stream_id.next = 0xC0.into();
        }
        self.sounds.valid.next = self.sound_valid.val();
        self.sounds.data.next = self.sound.val();
        self.sounds.last.next = self.sound_last.val();
        self.sounds.unit_start.next = self.sound_start.val();
        self.sounds.pts.next = self.sound_pts.val();
        self.sounds.dts.next = self.sound_pts.val();
        self.sounds.is_copy.next = false;
        self.sounds.announces.next = false;
        self.sounds.announced.next = 0.into();
        self.sound_ready.next = self.sounds.ready.val();

        self.repeater.in_valid.next = self.control_valid.val();
        self.repeater.in_data.next = self.control.val();
        self.repeater.in_last.next = self.control_last.val();
        self.repeater.ready.next = self.controls.ready.val();
        self.control_ready.next = self.repeater.in_ready.val();
        self.controls.stream_id.next = 0xBD.into();
        self.controls.valid.next = self.repeater.valid.val();
        self.controls.data.next = self.repeater.data.val();
        self.controls.last.next = self.repeater.last.val();
        self.controls.unit_start.next = true;
        // A message takes effect 50 ms on, when it has surely arrived.
        self.controls.pts.next = self.system.base.val() + 4500;
        self.controls.dts.next = self.system.base.val() + 4500;
        self.controls.is_copy.next = self.repeater.is_copy.val();
        self.controls.announces.next = false;
        self.controls.announced.next = 0.into();

        self.datas.stream_id.next = 0xBD.into();
        self.datas.valid.next = self.data_valid.val();
        self.datas.data.next = self.data.val();
        self.datas.last.next = false;
        self.datas.unit_start.next = false;
        self.datas.pts.next = 0.into();
        self.datas.dts.next = 0.into();
        self.datas.is_copy.next = false;
        self.datas.announces.next = true;
        self.datas.announced.next = self.data_length.val();
        self.data_ready.next = self.datas.ready.val();

        self.tables.streams.next = self.streams.val();
        self.tables.mpeg_audio.next = self.mpeg_audio.val();
        self.tables.pids[0].next = self.video_pid.val();
        self.tables.pids[1].next = self.sound_pid.val();
        self.tables.pids[2].next = self.control_pid.val();
        self.tables.pids[3].next = self.data_pid.val();
        self.tables.pids[4].next = self.pmt_pid.val();
        self.tables.frame_rate_code.next = self.frame_rate_code.val();
        self.tables.profile_and_level.next = self.profile_and_level.val();

        // The byte clock, and the two timers.
        self.stage.d.next = self.stage.q.val() << 1;
        if self.credit.q.val().get_bit(28) {
            self.credit.d.next = self.credit.q.val() + bit_cast::<29, 25>(self.rate.val());
        } else {
            self.credit.d.next = self.credit.q.val() + bit_cast::<29, 25>(self.rate.val())
                - self.bit_clocks_per_byte.val();
            self.stage.d.next = 1.into();
        }
        if self.since_pcr.q.val() != self.pcr_clocks.val() {
            self.since_pcr.d.next = self.since_pcr.q.val() + 1;
        }
        self.since_tables.d.next = self.since_tables.q.val() + 1;

        // Section 3's rules. Nothing goes before the first tables, as it could not be read.
        self.has_pcr.next =
            self.packet.q.val() == Packet::Sound || self.packet.q.val() == Packet::PcrOnly;
        if self.sounds.waiting.val() && self.announced.q.val() {
            self.chosen.next = Packet::Sound;
        } else if self.since_pcr.q.val() == self.pcr_clocks.val() {
            self.chosen.next = Packet::PcrOnly;
        } else if self.has_pcr.val() && self.controls.waiting.val() {
            self.chosen.next = Packet::Control;
        } else if (self.has_pcr.val() || self.packet.q.val() == Packet::Control)
            && self.datas.waiting.val()
        {
            self.chosen.next = Packet::Data;
        } else if !self.pat_sent.q.val() {
            self.chosen.next = Packet::Pat;
        } else if !self.pmt_sent.q.val() {
            self.chosen.next = Packet::Pmt;
        } else if self.videos.waiting.val() {
            self.chosen.next = Packet::Video;
        } else {
            self.chosen.next = Packet::Null;
        }
        self.choosing.next = self.stage.q.val().get_bit(0) && self.at.q.val() == 0;
        self.tables.start_pat.next = self.choosing.val() && self.chosen.val() == Packet::Pat;
        self.tables.start_pmt.next = self.choosing.val() && self.chosen.val() == Packet::Pmt;
        if self.choosing.val() {
            self.packet.d.next = self.chosen.val();
        }

        self.counter_offset.next = 4.into();
        match self.packet.q.val() {
            Packet::Video => self.counter_offset.next = 0.into(),
            Packet::Control => self.counter_offset.next = 8.into(),
            Packet::Data => self.counter_offset.next = 12.into(),
            Packet::Pat => self.counter_offset.next = 16.into(),
            Packet::Pmt => self.counter_offset.next = 20.into(),
            _ => {}
        }
        self.counters_from.next = self.counters.q.val() >> self.counter_offset.val();
        self.next_counter.next = self.counters_from.val().get_bits::<4>(0) + 1;
        if self.stage.q.val().get_bit(1) && self.at.q.val() == 0 {
            self.starts_unit.d.next = false;
            self.counter.d.next = self.counters_from.val().get_bits::<4>(0);
            if self.packet.q.val() == Packet::PcrOnly {
                // With no payload, it repeats the count of the packet before.
                self.counter.d.next = self.counters_from.val().get_bits::<4>(0) - 1;
            } else if self.packet.q.val() != Packet::Null {
                self.counters.d.next = (self.counters.q.val()
                    & !(bits::<24>(15) << self.counter_offset.val()))
                    | (bit_cast::<24, 4>(self.next_counter.val()) << self.counter_offset.val());
            }
            if self.has_pcr.val() {
                self.since_pcr.d.next = 0.into();
            }
            match self.packet.q.val() {
                Packet::Null => {
                    self.pid.d.next = self.null_pid.val();
                    self.payload_at.d.next = 4.into();
                }
                Packet::Video => {
                    self.pid.d.next = self.video_pid.val();
                    self.starts_unit.d.next = self.videos.starts.val();
                    self.payload_at.d.next = bits::<8>(188) - self.videos.payload.val();
                }
                Packet::Sound => {
                    self.pid.d.next = self.sound_pid.val();
                    self.starts_unit.d.next = self.sounds.starts.val();
                    self.payload_at.d.next = bits::<8>(188) - self.sounds.payload.val();
                }
                Packet::Control => {
                    self.pid.d.next = self.control_pid.val();
                    self.starts_unit.d.next = self.controls.starts.val();
                    self.payload_at.d.next = bits::<8>(188) - self.controls.payload.val();
                }
                Packet::Data => {
                    self.pid.d.next = self.data_pid.val();
                    self.starts_unit.d.next = self.datas.starts.val();
                    self.payload_at.d.next = bits::<8>(188) - self.datas.payload.val();
                }
                Packet::Pat => {
                    self.pid.d.next = 0.into();
                    self.starts_unit.d.next = true;
                    self.payload_at.d.next = bits::<8>(188) - self.tables.payload.val();
                    self.pat_sent.d.next = true;
                }
                Packet::Pmt => {
                    self.pid.d.next = self.pmt_pid.val();
                    self.starts_unit.d.next = true;
                    self.payload_at.d.next = bits::<8>(188) - self.tables.payload.val();
                    self.pmt_sent.d.next = true;
                    self.announced.d.next = true;
                }
                Packet::PcrOnly => {
                    self.pid.d.next = self.sound_pid.val();
                    self.payload_at.d.next = 188.into();
                }
            }
        }
        if self.since_tables.q.val() == self.table_clocks.val() {
            self.since_tables.d.next = 0.into();
            self.pat_sent.d.next = false;
            self.pmt_sent.d.next = false;
        }

        // The packet, a byte at a time.
        self.taking.next =
            self.stage.q.val().get_bit(2) && self.at.q.val() >= self.payload_at.q.val();
        self.videos.take.next = self.taking.val() && self.packet.q.val() == Packet::Video;
        self.sounds.take.next = self.taking.val() && self.packet.q.val() == Packet::Sound;
        self.controls.take.next = self.taking.val() && self.packet.q.val() == Packet::Control;
        self.datas.take.next = self.taking.val() && self.packet.q.val() == Packet::Data;
        self.tables.take.next = self.taking.val()
            && (self.packet.q.val() == Packet::Pat || self.packet.q.val() == Packet::Pmt);
        self.out_valid.next = self.stage.q.val().get_bit(4);
        self.out.next = self.sent.q.val();
        self.out_start.next = self.at.q.val() == 1;
        if self.stage.q.val().get_bit(3) {
            self.at.d.next = self.at.q.val() + 1;
            if self.at.q.val() == self.last_byte.val() {
                self.at.d.next = 0.into();
            }
            self.sent.d.next = 0xFF.into();
            if self.at.q.val() >= self.payload_at.q.val() {
                match self.packet.q.val() {
                    Packet::Video => self.sent.d.next = self.videos.out.val(),
                    Packet::Sound => self.sent.d.next = self.sounds.out.val(),
                    Packet::Control => self.sent.d.next = self.controls.out.val(),
                    Packet::Data => self.sent.d.next = self.datas.out.val(),
                    Packet::Pat => self.sent.d.next = self.tables.out.val(),
                    Packet::Pmt => self.sent.d.next = self.tables.out.val(),
                    _ => {}
                }
            } else if self.at.q.val() == 0 {
                self.sent.d.next = self.sync_byte.val();
            } else if self.at.q.val() == 1 {
                self.sent.d.next = (bit_cast::<8, 1>(self.starts_unit.q.val().into()) << 6)
                    | bit_cast::<8, 5>(self.pid.q.val().get_bits::<5>(8));
            } else if self.at.q.val() == 2 {
                self.sent.d.next = self.pid.q.val().get_bits::<8>(0);
            } else if self.at.q.val() == 3 {
                self.sent.d.next = bit_cast::<8, 4>(self.counter.q.val())
                    .replace_bit(4, self.payload_at.q.val() != 188)
                    .replace_bit(5, self.payload_at.q.val() != 4);
            } else if self.at.q.val() == 4 {
                self.sent.d.next = self.payload_at.q.val() - 5;
            } else if self.at.q.val() == 5 {
                // Taken five bytes early in every packet, which no receiver can tell.
                self.sent.d.next = bit_cast::<8, 1>(self.has_pcr.val().into()) << 4;
                self.pcr.d.next = (bit_cast::<48, 33>(self.system.base.val()) << 15)
                    | bit_cast::<48, 9>(self.system.extension.val())
                    | 0x7E00;
            } else if self.at.q.val() < 12 && self.has_pcr.val() {
                self.sent.d.next = self.pcr.q.val().get_bits::<8>(40);
                self.pcr.d.next = self.pcr.q.val() << 8;
            }
        }
    }
}
