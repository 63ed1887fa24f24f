use super::control::{ControlRepeater, MESSAGE_BYTES};
use super::packet_writer::{PacketWriter, PayloadOut, PayloadSwitch};
use super::scheduler::{Scheduler, SlotOut};
use super::{clock::SystemClock, packetiser::Packetiser, syntax::StreamId, tables::ProgramTables};
use crate::prelude::*;

/// H.222.0 transport-stream multiplexer for conferencing (AVC-695), at a constant rate.
///
/// `clock` is the 27 MHz system clock. A slot goes to sound, with the PCR, when 64 bytes
/// wait; straight after that to control and then data; then to the PAT and PMT, four
/// times a second; then to video; and otherwise to a null packet. Each input is a stream
/// of bytes, taken when its `valid` and `ready` are high.
///
/// Latency: one PES packet and at most two slots, which for sound at 5 Mbit/s is 8.6 ms.
#[derive(LogicBlock, Default)]
pub struct H222Multiplexer {
    pub clock: Signal<In, Clock>,
    /// In bit/s, at most 27,000,000.
    pub rate: Signal<In, Bits<25>>,
    /// The streams that the PMT lists: from bit 0, video, sound, control and data.
    pub streams: Signal<In, Bits<4>>,
    /// The sound is MPEG audio, not G.722.
    pub mpeg_audio: Signal<In, Bit>,
    /// The PMT's PID. The specification's is 0x10, and 0x11 to 0x14 for the next four.
    pub pmt_pid: Signal<In, Bits<13>>,
    /// The video's PID.
    pub video_pid: Signal<In, Bits<13>>,
    /// The sound's PID. It carries the PCR, even with no sound.
    pub sound_pid: Signal<In, Bits<13>>,
    /// The control messages' PID.
    pub control_pid: Signal<In, Bits<13>>,
    /// The data's PID.
    pub data_pid: Signal<In, Bits<13>>,
    /// For the video's descriptor: 4 for 29.97 Hz.
    pub frame_rate_code: Signal<In, Bits<4>>,
    /// For the same: 0x58 for Simple profile at Main level.
    pub profile_and_level: Signal<In, Bits<8>>,
    /// Sets the system time to `new_time`.
    pub set_time: Signal<In, Bit>,
    /// A time, at 90 kHz.
    pub new_time: Signal<In, Bits<33>>,
    /// The system time, at 90 kHz.
    pub system_time: Signal<Out, Bits<33>>,
    /// `video` has a byte.
    pub video_valid: Signal<In, Bit>,
    /// A byte of video.
    pub video: Signal<In, Bits<8>>,
    /// The core can take `video`.
    pub video_ready: Signal<Out, Bit>,
    /// This byte ends its PES packet early.
    pub video_last: Signal<In, Bit>,
    /// This byte starts a picture, which has these two times.
    pub picture_start: Signal<In, Bit>,
    /// The picture's presentation time, at 90 kHz.
    pub video_pts: Signal<In, Bits<33>>,
    /// Its decoding time.
    pub video_dts: Signal<In, Bits<33>>,
    /// `sound` has a byte.
    pub sound_valid: Signal<In, Bit>,
    /// A byte of sound.
    pub sound: Signal<In, Bits<8>>,
    /// The core can take `sound`.
    pub sound_ready: Signal<Out, Bit>,
    /// This byte ends its PES packet early.
    pub sound_last: Signal<In, Bit>,
    /// This byte starts an audio frame, as every G.722 byte does, at `sound_pts`.
    pub sound_start: Signal<In, Bit>,
    /// The audio frame's presentation time, at 90 kHz.
    pub sound_pts: Signal<In, Bits<33>>,
    /// `control` has a byte.
    pub control_valid: Signal<In, Bit>,
    /// A byte of a control message.
    pub control: Signal<In, Bits<8>>,
    /// The core can take `control`.
    pub control_ready: Signal<Out, Bit>,
    /// This byte ends a message, as the 125th always does. The last message is repeated.
    pub control_last: Signal<In, Bit>,
    /// `data` has a byte.
    pub data_valid: Signal<In, Bit>,
    /// A byte of data.
    pub data: Signal<In, Bits<8>>,
    /// The core can take `data`.
    pub data_ready: Signal<Out, Bit>,
    /// With a PES packet's first byte: its length, if that is to be under 800. Else 0.
    pub data_length: Signal<In, Bits<13>>,
    /// High for a clock with each byte of the transport stream.
    pub out_valid: Signal<Out, Bit>,
    /// With `out_valid`: the byte.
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
    scheduler: Scheduler,
    switch: PayloadSwitch,
    writer: PacketWriter,
    stream_id: StreamId,
    /// A message takes effect 50 ms on, when it has surely arrived.
    control_delay: Const<33, 4500>,
}

impl Logic for H222Multiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, system, videos, sounds, repeater, controls);
        clock!(self, clock, datas, tables, scheduler, writer);
        self.system.ticks.next = 1.into();
        self.system.load.next = self.set_time.val();
        self.system.load_base.next = self.new_time.val();
        self.system.load_extension.next = 0.into();
        self.system_time.next = self.system.base.val();

        self.videos.bytes.valid.next = self.video_valid.val();
        self.videos.bytes.data.next = self.video.val();
        self.video_ready.next = self.videos.bytes.ready.val();
        self.videos.last.next = self.video_last.val();
        self.videos.unit.stream_id.next = self.stream_id.video;
        self.videos.unit.starts.next = self.picture_start.val();
        self.videos.unit.pts.next = self.video_pts.val();
        self.videos.unit.dts.next = self.video_dts.val();
        self.videos.unit.is_copy.next = false;
        self.videos.announced.next = 0.into();

        self.sounds.bytes.valid.next = self.sound_valid.val();
        self.sounds.bytes.data.next = self.sound.val();
        self.sound_ready.next = self.sounds.bytes.ready.val();
        self.sounds.last.next = self.sound_last.val();
        self.sounds.unit.stream_id.next = self.stream_id.private_stream_1;
        if self.mpeg_audio.val() {
            self.sounds.unit.stream_id.next = self.stream_id.audio;
        }
        self.sounds.unit.starts.next = self.sound_start.val();
        self.sounds.unit.pts.next = self.sound_pts.val();
        self.sounds.unit.dts.next = self.sound_pts.val();
        self.sounds.unit.is_copy.next = false;
        self.sounds.announced.next = 0.into();

        self.repeater.source.valid.next = self.control_valid.val();
        self.repeater.source.data.next = self.control.val();
        self.control_ready.next = self.repeater.source.ready.val();
        self.repeater.source_last.next = self.control_last.val();
        StreamOut::<Bits<8>>::join(&mut self.repeater.bytes, &mut self.controls.bytes);
        self.controls.last.next = self.repeater.last.val();
        self.controls.unit.stream_id.next = self.stream_id.private_stream_1;
        self.controls.unit.starts.next = true;
        self.controls.unit.pts.next = self.system.base.val() + self.control_delay.val();
        self.controls.unit.dts.next = self.system.base.val() + self.control_delay.val();
        self.controls.unit.is_copy.next = self.repeater.is_copy.val();
        self.controls.announced.next = 0.into();

        self.datas.bytes.valid.next = self.data_valid.val();
        self.datas.bytes.data.next = self.data.val();
        self.data_ready.next = self.datas.bytes.ready.val();
        self.datas.last.next = false;
        self.datas.unit.stream_id.next = self.stream_id.private_stream_1;
        self.datas.unit.starts.next = false;
        self.datas.unit.pts.next = 0.into();
        self.datas.unit.dts.next = 0.into();
        self.datas.unit.is_copy.next = false;
        self.datas.announced.next = self.data_length.val();

        self.tables.streams.next = self.streams.val();
        self.tables.mpeg_audio.next = self.mpeg_audio.val();
        self.tables.frame_rate_code.next = self.frame_rate_code.val();
        self.tables.profile_and_level.next = self.profile_and_level.val();
        self.tables.start_pat.next = self.scheduler.start_pat.val();
        self.tables.start_pmt.next = self.scheduler.start_pmt.val();
        self.tables.pids[0].next = self.video_pid.val();
        self.tables.pids[1].next = self.sound_pid.val();
        self.tables.pids[2].next = self.control_pid.val();
        self.tables.pids[3].next = self.data_pid.val();
        self.tables.pids[4].next = self.pmt_pid.val();
        for i in 0..5 {
            self.switch.pids[i].next = self.tables.pids[i].val();
        }
        PayloadOut::join(&mut self.videos.payload, &mut self.switch.video);
        PayloadOut::join(&mut self.sounds.payload, &mut self.switch.sound);
        PayloadOut::join(&mut self.controls.payload, &mut self.switch.control);
        PayloadOut::join(&mut self.datas.payload, &mut self.switch.data);
        PayloadOut::join(&mut self.tables.payload, &mut self.switch.tables);
        PayloadOut::join(&mut self.switch.chosen, &mut self.writer.payload);

        self.scheduler.video_waits.next = self.videos.waiting.val();
        self.scheduler.sound_waits.next = self.sounds.waiting.val();
        self.scheduler.control_waits.next = self.controls.waiting.val();
        self.scheduler.data_waits.next = self.datas.waiting.val();
        SlotOut::join(&mut self.scheduler.slot, &mut self.writer.slot);
        self.switch.packet.next = self.scheduler.slot.packet.val();
        self.writer.payload_pid.next = self.switch.pid.val();
        self.writer.rate.next = self.rate.val();
        self.writer.pcr_base.next = self.system.base.val();
        self.writer.pcr_extension.next = self.system.extension.val();
        self.out_valid.next = self.writer.bytes.valid.val();
        self.out.next = self.writer.bytes.data.val();
        self.out_start.next = self.writer.first.val();
    }
}
