use super::frame::Channel;
use crate::prelude::*;

constants! {
    /// Counted from 0, with the F bit as the last of the slot before.
    struct TimeSlot {
        ts1: Bits<5> = 0,
        ts2: Bits<5> = 1,
        ts16: Bits<5> = 15,
        ts17: Bits<5> = 16,
        ts18: Bits<5> = 17,
        f_bit: Bits<5> = 31,
    }
}

/// Says who owns a bit of the frame. Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct Layout {
    /// 0 for the F bit, and 1 to 192 for the time slots.
    pub bit_index: Signal<In, Bits<8>>,
    pub odd: Signal<In, Bit>,
    /// Bits 4.1, 4.3, 4.5 and 4.7, from bit 0 up: TS2, TS16, TS17 and TS18 are not video.
    pub not_video: Signal<In, Bits<4>>,
    pub is_speech: Signal<Out, Bit>,
    pub is_codec_to_codec: Signal<Out, Bit>,
    pub is_data: Signal<Out, Bit>,
    pub is_video: Signal<Out, Bit>,
    /// For data.
    pub channel: Signal<Out, Bits<2>>,
    slots: TimeSlot,
    channels: Channel,
    payload_index: Signal<Local, Bits<8>>,
    slot: Signal<Local, Bits<5>>,
}

impl Logic for Layout {
    #[hdl_gen]
    fn update(&mut self) {
        self.payload_index.next = self.bit_index.val() - 1;
        self.slot.next = self.payload_index.val().get_bits::<5>(3);
        self.is_speech.next = self.slot.val() == self.slots.ts1;
        self.is_codec_to_codec.next = self.slot.val() == self.slots.ts2 && self.odd.val();
        self.is_data.next = false;
        self.channel.next = self.channels.ts2;
        if self.slot.val() == self.slots.ts2 {
            self.is_data.next = !self.odd.val() && self.not_video.val().get_bit(0);
        } else if self.slot.val() == self.slots.ts16 {
            self.is_data.next = self.not_video.val().get_bit(1);
            self.channel.next = self.channels.ts16;
        } else if self.slot.val() == self.slots.ts17 {
            self.is_data.next = self.not_video.val().get_bit(2);
            self.channel.next = self.channels.ts17;
        }
        self.is_video.next = !(self.slot.val() == self.slots.f_bit
            || self.is_speech.val()
            || self.is_codec_to_codec.val()
            || self.is_data.val()
            || (self.slot.val() == self.slots.ts18 && self.not_video.val().get_bit(3)));
    }
}
