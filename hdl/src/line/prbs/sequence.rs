use crate::prelude::*;

/// Predicts the next bit of a pseudo-random pattern from those before it. Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct Sequence {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    /// 0 for 2^15-1, 1 for 2^23-1, 2 for QRSS, 3 for 2^11-1.
    pub pattern: Signal<In, Bits<2>>,
    /// Learns from `data` in place of the prediction.
    pub load: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// The next bit of the shift-register sequence.
    pub linear: Signal<Out, Bit>,
    /// The same, with QRSS's limit on runs of zeros.
    pub predicted: Signal<Out, Bit>,
    /// The register may be in the one state that it never leaves.
    pub stuck: Signal<Out, Bit>,
    /// The sequence's last bits, newest in bit 0. They are inverted, so that zero is a good start.
    history: DFF<Bits<23>>,
    last_pattern: DFF<Bits<2>>,
    is_qrss: Signal<Local, Bit>,
    /// O.150 sends 2^15-1 and 2^23-1 inverted, and the other two as they are.
    is_upright: Signal<Local, Bit>,
    feedback: Signal<Local, Bit>,
}

impl Logic for Sequence {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, history, last_pattern);
        self.is_qrss.next = self.pattern.val() == 2;
        self.is_upright.next = self.pattern.val().get_bit(1);
        self.stuck.next = self.history.q.val().get_bits::<15>(0).all();
        if self.pattern.val() == 3 {
            self.feedback.next =
                self.history.q.val().get_bit(10) == self.history.q.val().get_bit(8);
        } else if self.is_qrss.val() {
            self.feedback.next =
                self.history.q.val().get_bit(19) == self.history.q.val().get_bit(16);
        } else if self.pattern.val().get_bit(0) {
            self.feedback.next =
                self.history.q.val().get_bit(22) == self.history.q.val().get_bit(17);
        } else {
            self.feedback.next =
                self.history.q.val().get_bit(14) == self.history.q.val().get_bit(13);
        }
        self.linear.next = self.feedback.val() ^ self.is_upright.val();
        // The taps of the 14 bits after this one are equal just when all 14 are zeros.
        self.predicted.next = self.linear.val()
            | (self.is_qrss.val()
                && self.history.q.val().get_bits::<14>(2)
                    == self.history.q.val().get_bits::<14>(5));

        if self.load.val() {
            self.feedback.next = self.data.val() ^ self.is_upright.val();
        }
        if self.enable.val() {
            self.history.d.next = (self.history.q.val() << 1).replace_bit(0, self.feedback.val());
            self.last_pattern.d.next = self.pattern.val();
            // Part of one pattern's state can be the dead state of a shorter one.
            if self.pattern.val() != self.last_pattern.q.val() {
                self.history.d.next = bit_cast::<23, 1>(self.feedback.val().into());
            }
        }
    }
}
