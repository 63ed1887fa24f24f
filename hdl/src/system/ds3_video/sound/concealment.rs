use crate::prelude::*;

/// Replaces an errored sample by the mean of its neighbours, or by the one before
/// if the next is errored too (section 5).
///
/// Samples come a channel at a time, channel 0 first, and leave as a set.
/// Latency: one set and a clock.
#[derive(LogicBlock, Default)]
pub struct Concealment {
    pub clock: Signal<In, Clock>,
    pub sample_valid: Signal<In, Bit>,
    pub sample: Signal<In, Bits<16>>,
    pub errored: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub sound: Signal<Out, Bits<64>>,
    // Each of these turns once a set, so the current channel is always lowest.
    held: DFF<Bits<64>>,
    held_errored: DFF<Bits<4>>,
    played: DFF<Bits<64>>,
    channel: DFF<Bits<2>>,
    done: DFF<Bit>,
    sum: Signal<Local, Bits<17>>,
    chosen: Signal<Local, Bits<16>>,
}

impl Logic for Concealment {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, held_errored, played, channel, done);
        self.valid.next = self.done.q.val();
        self.sound.next = self.played.q.val();
        // With their top bits inverted, two's complement numbers add as unsigned ones.
        self.sum.next = (bit_cast::<17, 16>(self.played.q.val().get_bits::<16>(0)) ^ 0x8000)
            + (bit_cast::<17, 16>(self.sample.val()) ^ 0x8000);
        if !self.held_errored.q.val().get_bit(0) {
            self.chosen.next = self.held.q.val().get_bits::<16>(0);
        } else if self.errored.val() {
            self.chosen.next = self.played.q.val().get_bits::<16>(0);
        } else {
            self.chosen.next = self.sum.val().get_bits::<16>(1) ^ 0x8000;
        }

        self.done.d.next = false;
        if self.sample_valid.val() {
            self.held.d.next =
                (self.held.q.val() >> 16) | (bit_cast::<64, 16>(self.sample.val()) << 48);
            self.held_errored.d.next = (self.held_errored.q.val() >> 1)
                | (bit_cast::<4, 1>(self.errored.val().into()) << 3);
            self.played.d.next =
                (self.played.q.val() >> 16) | (bit_cast::<64, 16>(self.chosen.val()) << 48);
            self.channel.d.next = self.channel.q.val() + 1;
            self.done.d.next = self.channel.q.val() == 3;
        }
    }
}
