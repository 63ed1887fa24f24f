use crate::common::Queue;
use crate::prelude::*;
use crate::system::ds3_video::Decoder;
use videotrunk_types::ntsc::LINE_PELS;

/// The decoder of BellSouth's DS3 video specification, with AXI4-Stream outputs for video and sound.
///
/// `clock` is the line's, 44.736 MHz, and a symbol arrives on each. The video is the whole raster,
/// with its sync, and a packet is one line. The line cannot wait, so a sink may stall for no more than
/// 1024 samples of video, which is 71 microseconds, or 16 sets of sound, which is 0.5 ms.
///
/// Latency: that of `decoder`, and two clocks.
#[derive(LogicBlock, Default)]
pub struct AxisDecoder {
    pub clock: Signal<In, Clock>,
    /// The line's positive rail.
    pub pos: Signal<In, Bit>,
    /// Its negative rail.
    pub neg: Signal<In, Bit>,
    /// `pos` has the line's bits, from a line chip that does B3ZS itself.
    pub nrz: Signal<In, Bit>,
    /// Show black, not the last picture, while the line is lost.
    pub black_on_loss: Signal<In, Bit>,
    /// A 4fsc sample in the low nine bits, with sync at 8, blanking at 120 and white at 400.
    pub m_axis_video_tdata: Signal<Out, Bits<16>>,
    /// The core offers a word.
    pub m_axis_video_tvalid: Signal<Out, Bit>,
    /// The sink can take one.
    pub m_axis_video_tready: Signal<In, Bit>,
    /// The last sample of a line.
    pub m_axis_video_tlast: Signal<Out, Bit>,
    /// The first sample of a frame.
    pub m_axis_video_tuser: Signal<Out, Bit>,
    /// Four 16-bit samples, channel 0 lowest.
    pub m_axis_sound_tdata: Signal<Out, Bits<64>>,
    /// The core offers a word.
    pub m_axis_sound_tvalid: Signal<Out, Bit>,
    /// The sink can take one.
    pub m_axis_sound_tready: Signal<In, Bit>,
    /// High for a clock for each sample that is lost because the sink has stalled.
    pub video_overflow: Signal<Out, Bit>,
    /// The same for the sound.
    pub sound_overflow: Signal<Out, Bit>,
    /// Loss of signal.
    pub los: Signal<Out, Bit>,
    /// The DS3 is in frame.
    pub in_frame: Signal<Out, Bit>,
    /// The far end sends AIS.
    pub ais: Signal<Out, Bit>,
    /// The far end sends the remote alarm.
    pub rai: Signal<Out, Bit>,
    /// The picture is the line's, not a frozen or black one.
    pub video_live: Signal<Out, Bit>,
    /// High for a clock for each B3ZS code violation.
    pub code_violation: Signal<Out, Bit>,
    /// High for a clock for each M-frame with wrong parity.
    pub p_error: Signal<Out, Bit>,
    decoder: Decoder,
    samples: Queue<10, 11>,
    sets: Queue<4, 64>,
    ends_line: Signal<Local, Bit>,
    starts_frame: Signal<Local, Bit>,
    last_pel: Const<10, { LINE_PELS as u64 - 1 }>,
}

impl Logic for AxisDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, decoder, samples, sets);
        self.decoder.pos.next = self.pos.val();
        self.decoder.neg.next = self.neg.val();
        self.decoder.nrz.next = self.nrz.val();
        self.decoder.black_on_loss.next = self.black_on_loss.val();
        self.decoder.carry_data.next = false;
        self.los.next = self.decoder.los.val();
        self.in_frame.next = self.decoder.in_frame.val();
        self.ais.next = self.decoder.ais.val();
        self.rai.next = self.decoder.rai.val();
        self.video_live.next = self.decoder.video_live.val();
        self.code_violation.next = self.decoder.code_violation.val();
        self.p_error.next = self.decoder.p_error.val();

        self.ends_line.next = self.decoder.video_pel.val() == self.last_pel.val();
        self.starts_frame.next =
            self.decoder.video_line.val() == 1 && self.decoder.video_pel.val() == 0;
        self.samples.write.next = self.decoder.video_valid.val();
        self.samples.write_data.next = bit_cast::<11, 9>(self.decoder.video.val())
            .replace_bit(9, self.ends_line.val())
            .replace_bit(10, self.starts_frame.val());
        self.video_overflow.next = self.decoder.video_valid.val() && self.samples.level.val().all();
        self.m_axis_video_tdata.next = bit_cast::<16, 9>(self.samples.data.val().get_bits::<9>(0));
        self.m_axis_video_tlast.next = self.samples.data.val().get_bit(9);
        self.m_axis_video_tuser.next = self.samples.data.val().get_bit(10);
        self.m_axis_video_tvalid.next = self.samples.valid.val();
        self.samples.ready.next = self.m_axis_video_tready.val();

        self.sets.write.next = self.decoder.sound_valid.val();
        self.sets.write_data.next = self.decoder.sound.val();
        self.sound_overflow.next = self.decoder.sound_valid.val() && self.sets.level.val().all();
        self.m_axis_sound_tdata.next = self.sets.data.val();
        self.m_axis_sound_tvalid.next = self.sets.valid.val();
        self.sets.ready.next = self.m_axis_sound_tready.val();
    }
}
