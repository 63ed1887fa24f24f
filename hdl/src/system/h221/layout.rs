use super::{Frame, bas::Code};
use crate::prelude::*;

constants! {
    /// The numbers on a `stream` port. 0 is the service channel, or a bit that carries nothing.
    pub(super) struct Stream {
        video: Bits<3> = 1,
        speech: Bits<3> = 2,
        audio: Bits<3> = 3,
        fast_data: Bits<3> = 4,
        data: Bits<3> = 5,
        application: Bits<3> = 6,
        control: Bits<3> = 7,
    }
}

/// Says who owns a bit of the frame, by the bits of the allocation's value. Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct Layout {
    pub allocation: Signal<In, Bits<8>>,
    pub speech_bits: Signal<In, Bits<3>>,
    /// 0 for bit 1 of an octet.
    pub column: Signal<In, Bits<3>>,
    pub row: Signal<In, Bits<7>>,
    pub stream: Signal<Out, Bits<3>>,
    /// The bit is FAS or BAS.
    pub is_service: Signal<Out, Bit>,
    streams: Stream,
    at: Frame,
    code: Code,
    is_last: Signal<Local, Bit>,
    is_low_speed: Signal<Local, Bit>,
}

impl Logic for Layout {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_last.next = self.column.val() == self.at.bit_8;
        self.is_low_speed.next = self.allocation.val().get_bit(self.code.has_data)
            && (self.is_last.val()
                || (self.column.val() == 6
                    && self.allocation.val().get_bit(self.code.data_has_bit_7)));
        self.is_service.next = false;
        self.stream.next = 0.into();
        if self.allocation.val() == self.code.data_64k {
            self.stream.next = self.streams.fast_data;
        } else if self.allocation.val().get_bits::<6>(2) == self.code.unframed {
            self.stream.next = self.streams.audio;
        } else if self.is_last.val() && self.row.val() < self.at.control_starts {
            self.is_service.next = true;
        } else if self.is_last.val()
            && self.row.val() < self.at.control_ended
            && self.allocation.val().get_bit(self.code.has_control)
        {
            self.stream.next = self.streams.control;
        } else if self.allocation.val().get_bits::<7>(1) == self.code.neutral {
            self.stream.next = 0.into();
        } else if self.is_low_speed.val() {
            self.stream.next = self.streams.data;
            if self.allocation.val().get_bit(self.code.data_is_application) {
                self.stream.next = self.streams.application;
            }
        } else if self.allocation.val().get_bit(self.code.has_video) {
            self.stream.next = self.streams.video;
            if self.allocation.val().get_bit(self.code.has_sound)
                && self.column.val() < self.speech_bits.val()
            {
                self.stream.next = self.streams.speech;
            }
        } else if self.allocation.val().get_bit(self.code.has_sound) {
            self.stream.next = self.streams.audio;
        } else if !self.is_last.val() {
            self.stream.next = self.streams.fast_data;
        }
    }
}
