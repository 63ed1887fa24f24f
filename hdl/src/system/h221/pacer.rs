//! Statistical multiplexing: a stream that is on in only some sub-multiframes.

use super::bas::is_allocation;
use crate::prelude::*;

/// Picks `share` sub-multiframes out of every `period`, as evenly as it can. Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct Pacer {
    pub clock: Signal<In, Clock>,
    /// Moves to the next sub-multiframe.
    pub enable: Signal<In, Bit>,
    pub share: Signal<In, Bits<20>>,
    pub period: Signal<In, Bits<20>>,
    pub due: Signal<Out, Bit>,
    credit: DFF<Bits<21>>,
    sum: Signal<Local, Bits<21>>,
    /// The sum less the period. Its top bit is the borrow, so one subtractor also compares them.
    left: Signal<Local, Bits<22>>,
}

impl Logic for Pacer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, credit);
        self.sum.next = self.credit.q.val() + bit_cast::<21, 20>(self.share.val());
        self.left.next = bit_cast::<22, 21>(self.sum.val()) - bit_cast::<22, 20>(self.period.val());
        self.due.next = !self.left.val().get_bit(21);
        if self.enable.val() {
            if self.share.val() >= self.period.val() {
                self.credit.d.next = 0.into();
            } else if self.due.val() {
                self.credit.d.next = self.left.val().get_bits::<21>(0);
            } else {
                self.credit.d.next = self.sum.val();
            }
        }
    }
}

/// Takes from an allocation the streams that are not due. Latency: none.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Thinner {
    pub bas: Signal<In, Bits<8>>,
    pub speech_due: Signal<In, Bit>,
    pub data_due: Signal<In, Bit>,
    pub thinned: Signal<Out, Bits<8>>,
    #[default(Rom::new(|bas| is_allocation(bas) && bas & 0x50 == 0x50))]
    with_speech: Rom<8, Bit>,
    #[default(Rom::new(|bas| is_allocation(bas) && bas & 8 != 0 && bas >> 1 != 7))]
    with_data: Rom<8, Bit>,
    kept: Signal<Local, Bits<8>>,
}

impl Logic for Thinner {
    #[hdl_gen]
    fn update(&mut self) {
        self.with_speech.address.next = self.bas.val();
        self.with_data.address.next = self.bas.val();
        self.kept.next = self.bas.val();
        if self.with_speech.data.val() && !self.speech_due.val() {
            self.kept.next = self.kept.val() & 0xEF;
        }
        if self.with_data.data.val() && !self.data_due.val() {
            self.kept.next = self.kept.val() & 0xF1;
        }
        self.thinned.next = self.kept.val();
    }
}
