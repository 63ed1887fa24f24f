use crate::common::{Queue, RateDivider};
use crate::prelude::*;
use crate::system::ds3_video::Coder;
use crate::system::ds3_video::picture::ntsc::{CLOCKS_PER_SAMPLES, SAMPLES_PER_CLOCKS};
use videotrunk_types::{ds3, ds3_video::SOUND_RATE};

/// The coder of BellSouth's DS3 video specification, with AXI4-Stream inputs for video and sound.
///
/// `clock` is the line's, 44.736 MHz. The core draws 4fsc samples at 14.318 MHz and sound at 32 kHz
/// from it, so it suits a source that can wait, such as a frame store. A live source keeps its own
/// rate, and goes to `coder`. The video needs no markers, as it carries its own sync.
///
/// Latency: that of `coder`, and up to 32 samples of video and 4 of sound in the queues.
#[derive(LogicBlock, Default)]
pub struct AxisCoder {
    pub clock: Signal<In, Clock>,
    /// A 4fsc sample in the low nine bits, with sync at 8, blanking at 120 and white at 400.
    pub s_axis_video_tdata: Signal<In, Bits<16>>,
    /// The source offers a word.
    pub s_axis_video_tvalid: Signal<In, Bit>,
    /// The core can take one.
    pub s_axis_video_tready: Signal<Out, Bit>,
    /// Four 16-bit samples, channel 0 lowest.
    pub s_axis_sound_tdata: Signal<In, Bits<64>>,
    /// The source offers a word.
    pub s_axis_sound_tvalid: Signal<In, Bit>,
    /// The core can take one.
    pub s_axis_sound_tready: Signal<Out, Bit>,
    /// The sound's delay, in steps of 0.249 ms. 65 matches the picture.
    pub lip_sync: Signal<In, Bits<8>>,
    /// Both X bits of an M-frame. Tie it high if there is nothing to say.
    pub x_bit: Signal<In, Bit>,
    /// High in a clock that samples `x_bit`.
    pub x_taken: Signal<Out, Bit>,
    /// Sends AIS in place of the picture and sound.
    pub send_ais: Signal<In, Bit>,
    /// The line's positive rail.
    pub pos: Signal<Out, Bit>,
    /// Its negative rail.
    pub neg: Signal<Out, Bit>,
    /// Its bits, for a line chip that does B3ZS itself.
    pub nrz: Signal<Out, Bit>,
    /// The video's sync has been found. Until then black is sent.
    pub video_locked: Signal<Out, Bit>,
    /// High for a clock when a sample is due and none waits.
    pub video_underrun: Signal<Out, Bit>,
    /// The same for the sound.
    pub sound_underrun: Signal<Out, Bit>,
    /// The coder's own FIFO of video ran dry or over.
    pub video_slip: Signal<Out, Bit>,
    /// Its FIFO of sound ran over.
    pub sound_slip: Signal<Out, Bit>,
    samples: Queue<5, 9>,
    sets: Queue<2, 64>,
    video_rate: RateDivider<17, SAMPLES_PER_CLOCKS, CLOCKS_PER_SAMPLES>,
    sound_rate: RateDivider<12, 1, { ds3::RATE / SOUND_RATE as u64 }>,
    coder: Coder,
}

impl Logic for AxisCoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, samples, sets, video_rate, sound_rate, coder);
        self.samples.write.next = self.s_axis_video_tvalid.val();
        self.samples.write_data.next = self.s_axis_video_tdata.val().get_bits::<9>(0);
        self.s_axis_video_tready.next = !self.samples.level.val().all();
        self.video_rate.enable.next = true;
        self.samples.ready.next = self.video_rate.tick.val();
        self.coder.video_valid.next = self.video_rate.tick.val() && self.samples.valid.val();
        self.coder.video.next = self.samples.data.val();
        self.video_underrun.next = self.video_rate.tick.val() && !self.samples.valid.val();

        self.sets.write.next = self.s_axis_sound_tvalid.val();
        self.sets.write_data.next = self.s_axis_sound_tdata.val();
        self.s_axis_sound_tready.next = !self.sets.level.val().all();
        self.sound_rate.enable.next = true;
        self.sets.ready.next = self.sound_rate.tick.val();
        self.coder.sound_valid.next = self.sound_rate.tick.val() && self.sets.valid.val();
        self.coder.sound.next = self.sets.data.val();
        self.sound_underrun.next = self.sound_rate.tick.val() && !self.sets.valid.val();

        self.coder.outside_ds1.next = false;
        self.coder.ds1_valid.next = false;
        self.coder.ds1_data.next = false;
        self.coder.carry_data.next = false;
        self.coder.example_rule.next = false;
        self.coder.data_octet.next = 0.into();
        self.coder.lip_sync.next = self.lip_sync.val();
        self.coder.x_bit.next = self.x_bit.val();
        self.coder.send_ais.next = self.send_ais.val();
        self.x_taken.next = self.coder.x_taken.val();
        self.pos.next = self.coder.pos.val();
        self.neg.next = self.coder.neg.val();
        self.nrz.next = self.coder.nrz.val();
        self.video_locked.next = self.coder.video_locked.val();
        self.video_slip.next = self.coder.video_slip.val();
        self.sound_slip.next = self.coder.sound_slip.val();
    }
}
