use super::CoderCore;
use super::picture::{ErrorStore, StoreOut};
use super::slots::SlotFormat;
use crate::prelude::*;

/// The coder of BellSouth's DS3 video specification: NTSC and four sound channels
/// in, a B3ZS line out.
///
/// `clock` is the line's, 44.736 MHz, and a symbol leaves on each. Video and sound
/// keep their own rates, as strobes. With no video it sends black. Latency: 1.3 to
/// 2.2 lines for the picture, and `lip_sync` for the sound.
#[derive(LogicBlock, Default)]
pub struct Coder {
    pub clock: Signal<In, Clock>,
    /// Takes `video`. Strobes must be at least three clocks apart.
    pub video_valid: Signal<In, Bit>,
    /// A 4fsc sample, with sync at 8, blanking at 120 and white at 400.
    pub video: Signal<In, Bits<9>>,
    /// Takes `sound`, at 32 kHz.
    pub sound_valid: Signal<In, Bit>,
    /// Four 16-bit samples, channel 0 lowest.
    pub sound: Signal<In, Bits<64>>,
    /// Carry `ds1_data`, a bit with each `ds1_valid`, in place of the four channels.
    pub outside_ds1: Signal<In, Bit>,
    /// Takes `ds1_data`.
    pub ds1_valid: Signal<In, Bit>,
    /// A bit of the outside DS1.
    pub ds1_data: Signal<In, Bit>,
    /// Give DS0s 19 to 24 to `data_octet`, in place of the fourth channel.
    pub carry_data: Signal<In, Bit>,
    /// `data_octet` is taken for DS0 19 + `data_ds0`.
    pub data_take: Signal<Out, Bit>,
    /// 0 to 5, for DS0s 19 to 24.
    pub data_ds0: Signal<Out, Bits<3>>,
    /// The octet for that DS0.
    pub data_octet: Signal<In, Bits<8>>,
    /// The sound's delay, in steps of 0.249 ms. 65 matches the picture.
    pub lip_sync: Signal<In, Bits<8>>,
    /// Choose corrections as the specification's example does.
    pub example_rule: Signal<In, Bit>,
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
    /// High for a clock as a time slot starts.
    pub slot_start: Signal<Out, Bit>,
    /// Its format: 0 for SOF, 1 for SYNC, 2 for VIDEO and 3 for VIDAUX.
    pub slot_format: Signal<Out, SlotFormat>,
    /// The words in the video's FIFO.
    pub fifo_level: Signal<Out, Bits<10>>,
    /// The video's FIFO ran dry or over.
    pub video_slip: Signal<Out, Bit>,
    /// The sound's FIFO ran over.
    pub sound_slip: Signal<Out, Bit>,
    core: CoderCore,
    store: ErrorStore,
}

impl Logic for Coder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, core, store);
        StoreOut::join(&mut self.core.store, &mut self.store.port);
        self.core.video_valid.next = self.video_valid.val();
        self.core.video.next = self.video.val();
        self.core.sound_valid.next = self.sound_valid.val();
        self.core.sound.next = self.sound.val();
        self.core.outside_ds1.next = self.outside_ds1.val();
        self.core.ds1_valid.next = self.ds1_valid.val();
        self.core.ds1_data.next = self.ds1_data.val();
        self.core.carry_data.next = self.carry_data.val();
        self.core.data_octet.next = self.data_octet.val();
        self.core.lip_sync.next = self.lip_sync.val();
        self.core.example_rule.next = self.example_rule.val();
        self.core.x_bit.next = self.x_bit.val();
        self.core.send_ais.next = self.send_ais.val();

        self.data_take.next = self.core.data_take.val();
        self.data_ds0.next = self.core.data_ds0.val();
        self.x_taken.next = self.core.x_taken.val();
        self.pos.next = self.core.pos.val();
        self.neg.next = self.core.neg.val();
        self.nrz.next = self.core.nrz.val();
        self.video_locked.next = self.core.video_locked.val();
        self.slot_start.next = self.core.slot_start.val();
        self.slot_format.next = self.core.slot_format.val();
        self.fifo_level.next = self.core.fifo_level.val();
        self.video_slip.next = self.core.video_slip.val();
        self.sound_slip.next = self.core.sound_slip.val();
    }
}
