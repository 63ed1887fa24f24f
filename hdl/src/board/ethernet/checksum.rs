use super::headers::Numbers;
use crate::prelude::*;

/// The ones' complement sum of RFC 1071, over up to 512 words. Latency: four clocks.
#[derive(LogicBlock, Default)]
pub(super) struct Checksum {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub words: FlowIn<Bits<32>>,
    pub sum: Signal<Out, Bits<16>>,
    pair: DFF<Bits<17>>,
    total: DFF<Bits<26>>,
    folded: DFF<Bits<17>>,
    result: DFF<Bits<16>>,
}

impl Logic for Checksum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pair, total, folded, result);
        self.pair.d.next = 0.into();
        if self.words.valid.val() {
            self.pair.d.next = bit_cast::<17, 16>(self.words.data.val().get_bits::<16>(16))
                + bit_cast::<17, 16>(self.words.data.val().get_bits::<16>(0));
        }
        self.total.d.next = self.total.q.val() + bit_cast::<26, 17>(self.pair.q.val());
        if self.clear.val() {
            self.total.d.next = 0.into();
        }
        self.folded.d.next = bit_cast::<17, 16>(self.total.q.val().get_bits::<16>(0))
            + bit_cast::<17, 10>(self.total.q.val().get_bits::<10>(16));
        self.result.d.next = self.folded.q.val().get_bits::<16>(0)
            + bit_cast::<16, 1>(self.folded.q.val().get_bits::<1>(16));
        self.sum.next = self.result.q.val();
    }
}

/// Checks the two sums of a frame that is arriving. Latency: four clocks from `ends`.
#[derive(LogicBlock, Default)]
pub(super) struct ReceivedSums {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub is_udp: Signal<In, Bit>,
    /// A word, its place in the frame, and the packet's bytes from it on.
    pub valid: Signal<In, Bit>,
    pub word: Signal<In, Bits<32>>,
    pub index: Signal<In, Bits<5>>,
    pub bytes_left: Signal<In, Bits<11>>,
    /// The word, with nothing after the end of the packet.
    pub masked: Signal<Out, Bits<32>>,
    /// The frame has ended, and had this much after its IP header.
    pub ends: Signal<In, Bit>,
    pub body_bytes: Signal<In, Bits<11>>,
    pub header_is_right: Signal<Out, Bit>,
    pub body_is_right: Signal<Out, Bit>,
    header: Checksum,
    body: Checksum,
    of: Numbers,
}

impl Logic for ReceivedSums {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, header, body);
        match self.bytes_left.val().index() {
            0 => self.masked.next = 0.into(),
            1 => self.masked.next = self.word.val() & 0xFF00_0000_u64,
            2 => self.masked.next = self.word.val() & 0xFFFF_0000_u64,
            3 => self.masked.next = self.word.val() & 0xFFFF_FF00_u64,
            _ => self.masked.next = self.word.val(),
        }
        self.header.clear.next = self.clear.val();
        self.header.words.valid.next =
            self.valid.val() && self.index.val() >= 4 && self.index.val() < 9;
        self.header.words.data.next = self.word.val();
        self.header_is_right.next = self.header.sum.val().all();
        self.body.clear.next = self.clear.val();
        self.body_is_right.next = self.body.sum.val().all();
        // A datagram's sum also takes in both addresses, its protocol and its length.
        if self.ends.val() {
            self.body.words.valid.next = self.is_udp.val();
            self.body.words.data.next =
                (bit_cast::<32, 8>(self.of.udp) << 16) | bit_cast::<32, 11>(self.body_bytes.val());
        } else if self.index.val() < 9 {
            self.body.words.valid.next =
                self.valid.val() && self.is_udp.val() && self.index.val() >= 7;
            self.body.words.data.next = self.word.val();
        } else {
            self.body.words.valid.next = self.valid.val();
            self.body.words.data.next = self.masked.val();
        }
    }
}
