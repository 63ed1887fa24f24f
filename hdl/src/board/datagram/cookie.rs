use crate::prelude::*;

/// The block cipher Speck32/64 (Beaulieu and others, 2013). Latency: 23 clocks from `start`.
#[derive(LogicBlock, Default)]
pub struct Speck {
    pub clock: Signal<In, Clock>,
    pub start: Signal<In, Bit>,
    pub key: Signal<In, Bits<64>>,
    pub plain: Signal<In, Bits<32>>,
    pub busy: Signal<Out, Bit>,
    pub cipher: Signal<Out, Bits<32>>,
    running: DFF<Bit>,
    round: DFF<Bits<5>>,
    x: DFF<Bits<16>>,
    y: DFF<Bits<16>>,
    k: DFF<Bits<16>>,
    /// Three words, the oldest lowest.
    l: DFF<Bits<48>>,
    oldest_l: Signal<Local, Bits<16>>,
    next_x: Signal<Local, Bits<16>>,
    next_l: Signal<Local, Bits<16>>,
}

impl Logic for Speck {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, round, x, y, k, l);
        self.busy.next = self.running.q.val();
        self.cipher.next =
            (bit_cast::<32, 16>(self.x.q.val()) << 16) | bit_cast::<32, 16>(self.y.q.val());
        self.next_x.next = (self.x.q.val() >> 7) | (self.x.q.val() << 9);
        self.next_x.next = (self.next_x.val() + self.y.q.val()) ^ self.k.q.val();
        self.oldest_l.next = self.l.q.val().get_bits::<16>(0);
        self.next_l.next = (self.oldest_l.val() >> 7) | (self.oldest_l.val() << 9);
        self.next_l.next =
            (self.next_l.val() + self.k.q.val()) ^ bit_cast::<16, 5>(self.round.q.val());
        if self.start.val() {
            self.running.d.next = true;
            self.round.d.next = 0.into();
            self.x.d.next = self.plain.val().get_bits::<16>(16);
            self.y.d.next = self.plain.val().get_bits::<16>(0);
            self.k.d.next = self.key.val().get_bits::<16>(0);
            self.l.d.next = self.key.val().get_bits::<48>(16);
        } else if self.running.q.val() {
            self.running.d.next = self.round.q.val() != 21;
            self.round.d.next = self.round.q.val() + 1;
            self.x.d.next = self.next_x.val();
            self.y.d.next = ((self.y.q.val() << 2) | (self.y.q.val() >> 14)) ^ self.next_x.val();
            self.k.d.next = ((self.k.q.val() << 2) | (self.k.q.val() >> 14)) ^ self.next_l.val();
            self.l.d.next = (self.l.q.val() >> 16) | (bit_cast::<48, 16>(self.next_l.val()) << 32);
        }
    }
}

/// An address's cookie, which is the address under a secret key. Only a program that receives at
/// that address can know it, and the board keeps nothing for strangers.
///
/// The key is stirred from power-up until the first request. Latency: that of [`Speck`].
#[derive(LogicBlock, Default)]
pub(super) struct Cookies {
    pub clock: Signal<In, Clock>,
    /// A level from an unrelated clock.
    pub noise: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub address: Signal<In, Bits<32>>,
    pub busy: Signal<Out, Bit>,
    pub cookie: Signal<Out, Bits<32>>,
    speck: Speck,
    key: DFF<Bits<64>>,
    is_set: DFF<Bit>,
    feedback: Signal<Local, Bit>,
}

impl Logic for Cookies {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, key, is_set);
        clock!(self, clock, speck);
        self.feedback.next = !self.noise.val()
            ^ self.key.q.val().get_bit(63)
            ^ self.key.q.val().get_bit(62)
            ^ self.key.q.val().get_bit(60)
            ^ self.key.q.val().get_bit(59);
        if self.start.val() {
            self.is_set.d.next = true;
        } else if !self.is_set.q.val() {
            self.key.d.next =
                (self.key.q.val() << 1) | bit_cast::<64, 1>(self.feedback.val().into());
        }
        self.speck.start.next = self.start.val();
        self.speck.key.next = self.key.q.val();
        self.speck.plain.next = self.address.val();
        self.busy.next = self.speck.busy.val();
        self.cookie.next = self.speck.cipher.val();
    }
}
