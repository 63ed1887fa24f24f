use crate::common::Queue;
use crate::prelude::*;
use crate::system::h222::H222Multiplexer;
use videotrunk_types::h222::PACKET_BYTES;

/// H.222.0 transport-stream multiplexer for conferencing (AVC-695), with AXI4-Stream ports.
///
/// `clock` is the 27 MHz system clock. It is `ts_multiplexer`, with each time stamp in its stream's
/// `tuser`. The output has a constant rate, so a sink may stall for no more than 512 bytes. A stall
/// also moves the PCRs from their times.
///
/// Latency: one PES packet and at most two slots, and two clocks.
#[derive(LogicBlock, Default)]
pub struct AxisTsMultiplexer {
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
    /// A byte of video.
    pub s_axis_video_tdata: Signal<In, Bits<8>>,
    /// The source offers a word.
    pub s_axis_video_tvalid: Signal<In, Bit>,
    /// The core can take one.
    pub s_axis_video_tready: Signal<Out, Bit>,
    /// This byte ends its PES packet early.
    pub s_axis_video_tlast: Signal<In, Bit>,
    /// Bit 0: this byte starts a picture. Bits 33 to 1: its PTS. The rest: its PTS less its DTS.
    pub s_axis_video_tuser: Signal<In, Bits<64>>,
    /// A byte of sound.
    pub s_axis_sound_tdata: Signal<In, Bits<8>>,
    /// The source offers a word.
    pub s_axis_sound_tvalid: Signal<In, Bit>,
    /// The core can take one.
    pub s_axis_sound_tready: Signal<Out, Bit>,
    /// This byte ends its PES packet early.
    pub s_axis_sound_tlast: Signal<In, Bit>,
    /// Bit 0: this byte starts an audio frame, as every G.722 byte does. The rest: its PTS.
    pub s_axis_sound_tuser: Signal<In, Bits<34>>,
    /// A byte of a control message.
    pub s_axis_control_tdata: Signal<In, Bits<8>>,
    /// The source offers a word.
    pub s_axis_control_tvalid: Signal<In, Bit>,
    /// The core can take one.
    pub s_axis_control_tready: Signal<Out, Bit>,
    /// This byte ends a message, as the 125th always does. The last message is repeated.
    pub s_axis_control_tlast: Signal<In, Bit>,
    /// A byte of data.
    pub s_axis_data_tdata: Signal<In, Bits<8>>,
    /// The source offers a word.
    pub s_axis_data_tvalid: Signal<In, Bit>,
    /// The core can take one.
    pub s_axis_data_tready: Signal<Out, Bit>,
    /// With a PES packet's first byte: its length, if that is to be under 800. Else 0.
    pub s_axis_data_tuser: Signal<In, Bits<13>>,
    /// A byte of the transport stream.
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    /// The core offers a word.
    pub m_axis_tvalid: Signal<Out, Bit>,
    /// The sink can take one.
    pub m_axis_tready: Signal<In, Bit>,
    /// The last of its packet.
    pub m_axis_tlast: Signal<Out, Bit>,
    /// High for a clock for each byte that is lost because the sink has stalled.
    pub overflow: Signal<Out, Bit>,
    multiplexer: H222Multiplexer,
    queue: Queue<9, 9>,
    /// The place in its packet of the next byte, unless that is the first.
    place: DFF<Bits<8>>,
    ends_packet: Signal<Local, Bit>,
    last_place: Const<8, { PACKET_BYTES as u64 - 1 }>,
}

impl Logic for AxisTsMultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place);
        clock!(self, clock, multiplexer, queue);
        self.multiplexer.rate.next = self.rate.val();
        self.multiplexer.streams.next = self.streams.val();
        self.multiplexer.mpeg_audio.next = self.mpeg_audio.val();
        self.multiplexer.pmt_pid.next = self.pmt_pid.val();
        self.multiplexer.video_pid.next = self.video_pid.val();
        self.multiplexer.sound_pid.next = self.sound_pid.val();
        self.multiplexer.control_pid.next = self.control_pid.val();
        self.multiplexer.data_pid.next = self.data_pid.val();
        self.multiplexer.frame_rate_code.next = self.frame_rate_code.val();
        self.multiplexer.profile_and_level.next = self.profile_and_level.val();
        self.multiplexer.set_time.next = self.set_time.val();
        self.multiplexer.new_time.next = self.new_time.val();
        self.system_time.next = self.multiplexer.system_time.val();

        self.multiplexer.video.next = self.s_axis_video_tdata.val();
        self.multiplexer.video_valid.next = self.s_axis_video_tvalid.val();
        self.s_axis_video_tready.next = self.multiplexer.video_ready.val();
        self.multiplexer.video_last.next = self.s_axis_video_tlast.val();
        self.multiplexer.picture_start.next = self.s_axis_video_tuser.val().get_bit(0);
        self.multiplexer.video_pts.next = self.s_axis_video_tuser.val().get_bits::<33>(1);
        self.multiplexer.video_dts.next = self.s_axis_video_tuser.val().get_bits::<33>(1)
            - bit_cast::<33, 30>(self.s_axis_video_tuser.val().get_bits::<30>(34));
        self.multiplexer.sound.next = self.s_axis_sound_tdata.val();
        self.multiplexer.sound_valid.next = self.s_axis_sound_tvalid.val();
        self.s_axis_sound_tready.next = self.multiplexer.sound_ready.val();
        self.multiplexer.sound_last.next = self.s_axis_sound_tlast.val();
        self.multiplexer.sound_start.next = self.s_axis_sound_tuser.val().get_bit(0);
        self.multiplexer.sound_pts.next = self.s_axis_sound_tuser.val().get_bits::<33>(1);
        self.multiplexer.control.next = self.s_axis_control_tdata.val();
        self.multiplexer.control_valid.next = self.s_axis_control_tvalid.val();
        self.s_axis_control_tready.next = self.multiplexer.control_ready.val();
        self.multiplexer.control_last.next = self.s_axis_control_tlast.val();
        self.multiplexer.data.next = self.s_axis_data_tdata.val();
        self.multiplexer.data_valid.next = self.s_axis_data_tvalid.val();
        self.s_axis_data_tready.next = self.multiplexer.data_ready.val();
        self.multiplexer.data_length.next = self.s_axis_data_tuser.val();

        if self.multiplexer.out_start.val() && self.multiplexer.out_valid.val() {
            self.place.d.next = 1.into();
        } else if self.multiplexer.out_valid.val() {
            self.place.d.next = self.place.q.val() + 1;
        }
        self.ends_packet.next = self.place.q.val() == self.last_place.val();
        self.queue.write.next = self.multiplexer.out_valid.val();
        self.queue.write_data.next =
            bit_cast::<9, 8>(self.multiplexer.out.val()).replace_bit(8, self.ends_packet.val());
        self.overflow.next = self.multiplexer.out_valid.val() && self.queue.level.val().all();
        self.m_axis_tdata.next = self.queue.data.val().get_bits::<8>(0);
        self.m_axis_tlast.next = self.queue.data.val().get_bit(8);
        self.m_axis_tvalid.next = self.queue.valid.val();
        self.queue.ready.next = self.m_axis_tready.val();
    }
}
