use crate::prelude::*;

/// The numbers on a `stream` port. 0 is the service channel, or a bit that carries nothing.
pub(super) const VIDEO: u64 = 1;
const SPEECH: u64 = 2;
pub(super) const AUDIO: u64 = 3;
const FAST_DATA: u64 = 4;
const DATA: u64 = 5;
const APPLICATION: u64 = 6;
const CONTROL: u64 = 7;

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
    video: Const<3, VIDEO>,
    speech: Const<3, SPEECH>,
    audio: Const<3, AUDIO>,
    fast_data: Const<3, FAST_DATA>,
    data: Const<3, DATA>,
    application: Const<3, APPLICATION>,
    control: Const<3, CONTROL>,
    is_last: Signal<Local, Bit>,
    is_low_speed: Signal<Local, Bit>,
}

impl Logic for Layout {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_last.next = self.column.val() == 7;
        self.is_low_speed.next = self.allocation.val().get_bit(3)
            && (self.is_last.val() || (self.column.val() == 6 && self.allocation.val().get_bit(2)));
        self.is_service.next = false;
        self.stream.next = 0.into();
        if self.allocation.val() == 7 {
            self.stream.next = self.fast_data.val();
        } else if self.allocation.val().get_bits::<6>(2) == 1 {
            self.stream.next = self.audio.val();
        } else if self.is_last.val() && self.row.val() < 16 {
            self.is_service.next = true;
        } else if self.is_last.val() && self.row.val() < 32 && self.allocation.val().get_bit(0) {
            self.stream.next = self.control.val();
        } else if self.allocation.val().get_bits::<7>(1) == 7 {
            self.stream.next = 0.into();
        } else if self.is_low_speed.val() {
            self.stream.next = self.data.val();
            if self.allocation.val().get_bit(1) {
                self.stream.next = self.application.val();
            }
        } else if self.allocation.val().get_bit(6) {
            self.stream.next = self.video.val();
            if self.allocation.val().get_bit(4) && self.column.val() < self.speech_bits.val() {
                self.stream.next = self.speech.val();
            }
        } else if self.allocation.val().get_bit(4) {
            self.stream.next = self.audio.val();
        } else if !self.is_last.val() {
            self.stream.next = self.fast_data.val();
        }
    }
}
