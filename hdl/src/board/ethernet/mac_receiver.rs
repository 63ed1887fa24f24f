use crate::common::crc32::{Crc32Step, RESIDUE};
use crate::common::crossing::AsyncQueue;
use crate::prelude::*;

/// From RGMII to words on `clock`, which must be over a third as fast as `rx_clock`.
///
/// An entry with bit 32 ends each spell of carrier, and has bit 33 if that was a frame with a right
/// FCS. A last word that is not whole is left out, as it holds only FCS. Latency: about ten clocks.
#[derive(LogicBlock, Default)]
pub(super) struct MacReceiver {
    pub rx_clock: Signal<In, Clock>,
    pub at_rise: Signal<In, Bits<5>>,
    pub at_fall: Signal<In, Bits<5>>,
    pub clock: Signal<In, Clock>,
    pub entries: StreamOut<Bits<34>>,
    queue: AsyncQueue<4, 34>,
    step: Crc32Step,
    octet: DFF<Bits<8>>,
    carrier: DFF<Bit>,
    phy_error: DFF<Bit>,
    // The second stage.
    had_carrier: DFF<Bit>,
    after_delimiter: DFF<Bit>,
    is_content: DFF<Bit>,
    content: DFF<Bits<8>>,
    // The third.
    crc: DFF<Bits<32>>,
    word: DFF<Bits<32>>,
    lane: DFF<Bits<2>>,
    /// One-hot: the clocks since the carrier ended.
    ending: DFF<Bits<3>>,
    /// Where the CRC differs from that of a good frame. It is tested over two clocks, for speed.
    difference: Signal<Local, Bits<32>>,
    halves_agree: DFF<Bits<2>>,
    errored: DFF<Bit>,
    is_good: DFF<Bit>,
    pushing: DFF<Bit>,
    delimiter: Const<8, 0xD5>,
    residue: Const<32, RESIDUE>,
}

impl Logic for MacReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, rx_clock, octet, carrier, phy_error, had_carrier);
        dff_setup!(self, rx_clock, after_delimiter, is_content, content, crc);
        dff_setup!(self, rx_clock, word, lane, ending, halves_agree, errored);
        dff_setup!(self, rx_clock, is_good, pushing);
        clock!(self, clock, queue);
        self.octet.d.next = (bit_cast::<8, 4>(self.at_fall.val().get_bits::<4>(0)) << 4)
            | bit_cast::<8, 4>(self.at_rise.val().get_bits::<4>(0));
        self.carrier.d.next = self.at_rise.val().get_bit(4);
        self.phy_error.d.next = self.at_rise.val().get_bit(4) && !self.at_fall.val().get_bit(4);

        self.had_carrier.d.next = self.carrier.q.val();
        self.after_delimiter.d.next = self.carrier.q.val()
            && (self.after_delimiter.q.val() || self.octet.q.val() == self.delimiter.val());
        self.is_content.d.next = self.carrier.q.val() && self.after_delimiter.q.val();
        self.content.d.next = self.octet.q.val();

        self.step.crc.next = self.crc.q.val();
        self.step.data.next = self.content.q.val();
        self.word.d.next = (self.word.q.val() << 8) | bit_cast::<32, 8>(self.content.q.val());
        if self.is_content.q.val() {
            self.crc.d.next = self.step.next_crc.val();
            self.lane.d.next = self.lane.q.val() + 1;
        } else {
            self.crc.d.next = 0.into();
            self.lane.d.next = 2.into();
        }

        self.ending.d.next = self.ending.q.val() << 1;
        if self.had_carrier.q.val() && !self.carrier.q.val() {
            self.ending.d.next = (self.ending.q.val() << 1) | 1;
        }
        self.difference.next = self.crc.q.val() ^ self.residue.val();
        self.halves_agree.d.next = bits::<2>(0)
            .replace_bit(0, self.difference.val().get_bits::<16>(0) == 0)
            .replace_bit(1, self.difference.val().get_bits::<16>(16) == 0);
        self.errored.d.next =
            self.phy_error.q.val() || (self.errored.q.val() && !self.ending.q.val().get_bit(2));
        self.is_good.d.next = self.halves_agree.q.val().all() && !self.errored.q.val();
        self.pushing.d.next =
            self.ending.q.val().get_bit(1) || (self.is_content.q.val() && self.lane.q.val().all());

        self.queue.source_clock.next = self.rx_clock.val();
        self.queue.write.next = self.pushing.q.val();
        self.queue.write_data.next = bit_cast::<34, 32>(self.word.q.val())
            | (bit_cast::<34, 1>(self.ending.q.val().get_bits::<1>(2)) << 32)
            | (bit_cast::<34, 1>(self.is_good.q.val().into()) << 33);
        StreamOut::<Bits<34>>::link(&mut self.entries, &mut self.queue.words);
    }
}
