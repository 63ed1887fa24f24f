use crate::prelude::*;

/// One bit of the codec-to-codec octet over a multiframe, by a majority of its last seven copies.
///
/// Latency: one clock. `votes` is in order, with frame 1 in bit 0, after frame 15.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Voter {
    pub clock: Signal<In, Clock>,
    /// Takes `copy`, once in every odd frame.
    pub enable: Signal<In, Bit>,
    pub copy: Signal<In, Bit>,
    pub votes: Signal<Out, Bits<8>>,
    #[default(Rom::new(|copies| copies.count_ones() >= 4))]
    majority: Rom<7, Bit>,
    /// Six multiframes, with the newest bit in bit 0.
    copies: DFF<Bits<48>>,
    result: DFF<Bits<8>>,
}

impl Logic for Voter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, copies, result);
        self.votes.next = self.result.q.val();
        self.majority.address.next = bit_cast::<7, 1>(self.copy.val().into())
            .replace_bit(1, self.copies.q.val().get_bit(7))
            .replace_bit(2, self.copies.q.val().get_bit(15))
            .replace_bit(3, self.copies.q.val().get_bit(23))
            .replace_bit(4, self.copies.q.val().get_bit(31))
            .replace_bit(5, self.copies.q.val().get_bit(39))
            .replace_bit(6, self.copies.q.val().get_bit(47));
        if self.enable.val() {
            self.copies.d.next = (self.copies.q.val() << 1).replace_bit(0, self.copy.val());
            self.result.d.next =
                (self.result.q.val() >> 1).replace_bit(7, self.majority.data.val());
        }
    }
}
