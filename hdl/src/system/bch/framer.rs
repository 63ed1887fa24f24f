use super::{FrameBit, s_bit};
use crate::common::Fifo;
use crate::prelude::*;

/// BCH(511,493) framer for H.261 video (ITU-T H.261, 5.4), with fill frames.
///
/// A frame carries video if 492 bits are waiting when its S bit is sent, and is a fill frame
/// otherwise. So end a stream with zeros, up to a multiple of 492 bits. A receiver needs up to
/// 32 frames to lock, so start a stream after that many.
///
/// Latency: `data` is the bit that the next `enable` sends. Up to 1023 bits wait inside.
#[derive(LogicBlock, SmartDefault)]
pub struct BchFramer {
    pub clock: Signal<In, Clock>,
    /// A bit of video, taken when `video_valid` and `video_ready` are both high.
    pub video: Signal<In, Bit>,
    /// `video` has a bit.
    pub video_valid: Signal<In, Bit>,
    /// The core can take a bit of video.
    pub video_ready: Signal<Out, Bit>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// The next bit of the framed video.
    pub data: Signal<Out, Bit>,
    /// A frame of video is being sent, or a whole one waits.
    pub busy: Signal<Out, Bit>,
    waiting: Fifo<10, 1>,
    #[default(Rom::new(s_bit))]
    alignment: Rom<3, Bit>,
    /// The generator, less its top term.
    generator: Const<18, 0x0_95C9>,
    place: FrameBit,
    index: DFF<Bits<9>>,
    frame: DFF<Bits<3>>,
    coded: DFF<Bit>,
    parity: DFF<Bits<18>>,
    enough: Signal<Local, Bit>,
}

impl Logic for BchFramer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, index, frame, coded, parity);
        clock!(self, clock, waiting);
        self.waiting.write.next = self.video_valid.val();
        self.waiting.write_data.next = bit_cast::<1, 1>(self.video.val().into());
        self.video_ready.next = !self.waiting.full.val();
        self.enough.next = self.waiting.level.val() >= 492;
        self.busy.next = self.coded.q.val() || self.enough.val();
        self.alignment.address.next = self.frame.q.val();

        if self.index.q.val() == self.place.s_bit {
            self.data.next = self.alignment.data.val();
        } else if self.index.q.val() == self.place.fill_indicator {
            self.data.next = self.coded.q.val();
        } else if self.index.q.val() < self.place.parity {
            self.data.next = self.waiting.read_data.val().any() | !self.coded.q.val();
        } else {
            self.data.next = self.parity.q.val().get_bit(17);
        }

        self.waiting.read.next = false;
        if self.enable.val() {
            self.index.d.next = self.index.q.val() + 1;
            if self.index.q.val() == self.place.s_bit {
                self.coded.d.next = self.enough.val();
                self.frame.d.next = self.frame.q.val() + 1;
            } else {
                self.waiting.read.next =
                    self.coded.q.val() && self.index.q.val() < self.place.last_video;
                // The parity bits cancel their own feedback, which leaves the register at zero.
                self.parity.d.next = self.parity.q.val() << 1;
                if self.parity.q.val().get_bit(17) ^ self.data.val() {
                    self.parity.d.next = (self.parity.q.val() << 1) ^ self.generator.val();
                }
            }
        }
    }
}
