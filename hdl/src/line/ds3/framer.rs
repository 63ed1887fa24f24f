use super::Position;
use crate::prelude::*;

/// DS3 M23 framer (ANSI T1.107), with parity, stuffing, AIS and idle.
///
/// It asks for each payload bit by `take` and `tributary`, which are combinational,
/// and starts at the first bit of an M-frame. It still takes payload during AIS and idle.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct M23Framer {
    pub clock: Signal<In, Clock>,
    /// Sends a bit. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// A bit for each tributary that needs stuffing. Sampled at the start of its subframe.
    pub stuff: Signal<In, Bits<7>>,
    /// Both X bits: 1 is normal, 0 the remote alarm. Sampled at the start of an M-frame.
    pub x_bit: Signal<In, Bit>,
    /// Sampled at the start of an M-frame. Overrides `send_idle`.
    pub send_ais: Signal<In, Bit>,
    /// Sampled at the start of an M-frame.
    pub send_idle: Signal<In, Bit>,
    /// The next bit of `tributary`. Sampled with `take`.
    pub payload: Signal<In, Bit>,
    /// High in a clock that consumes `payload`.
    pub take: Signal<Out, Bit>,
    /// High, in place of `take`, in a clock that sends a stuff bit.
    pub stuffing: Signal<Out, Bit>,
    /// Whose turn it is, 0 to 6. It does not depend on `enable`.
    pub tributary: Signal<Out, Bits<3>>,
    /// High in a clock that samples `x_bit`: the start of an M-frame.
    pub x_taken: Signal<Out, Bit>,
    /// High for a clock with each new bit.
    pub valid: Signal<Out, Bit>,
    /// Holds until the next bit.
    pub data: Signal<Out, Bit>,
    position: Position,
    requests: Signal<Local, Bits<8>>,
    is_stuff: Signal<Local, Bit>,
    next_bit: Signal<Local, Bit>,
    stuffed: DFF<Bit>,
    x: DFF<Bit>,
    ais: DFF<Bit>,
    /// AIS or idle replaces the payload.
    replaced: DFF<Bit>,
    phase: DFF<Bits<2>>,
    parity: DFF<Bit>,
    last_parity: DFF<Bit>,
    ready: DFF<Bit>,
    sent: DFF<Bit>,
}

impl Logic for M23Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stuffed, x, ais, replaced, phase, parity);
        dff_setup!(self, clock, last_parity, ready, sent);
        clock!(self, clock, position);
        self.position.enable.next = self.enable.val();
        self.position.align.next = false;
        self.requests.next = bit_cast::<8, 7>(self.stuff.val());
        self.is_stuff.next = self.position.at.opportunity.val() && self.stuffed.q.val();
        self.take.next =
            self.enable.val() && self.position.at.is_payload.val() && !self.is_stuff.val();
        self.stuffing.next = self.enable.val() && self.is_stuff.val();
        self.tributary.next = self.position.at.tributary.val();
        self.valid.next = self.ready.q.val();
        self.data.next = self.sent.q.val();

        self.next_bit.next = self.payload.val() & !self.is_stuff.val();
        if self.replaced.q.val() {
            self.next_bit.next = !self.phase.q.val().get_bit(1);
            if self.ais.q.val() {
                self.next_bit.next = !self.phase.q.val().get_bit(0);
            }
        }

        self.x_taken.next = self.enable.val()
            && !self.position.at.is_payload.val()
            && self.position.at.is_lead.val()
            && self.position.at.is_x1.val();
        self.ready.d.next = self.enable.val();
        if self.enable.val() {
            if self.position.at.is_payload.val() {
                self.sent.d.next = self.next_bit.val();
                self.parity.d.next = self.parity.q.val() ^ self.next_bit.val();
                // A block's 84 bits bring this back to zero.
                self.phase.d.next = self.phase.q.val() + 1;
            } else if self.position.at.is_f_bit.val() {
                self.sent.d.next = self.position.at.f_bit.val();
            } else if !self.position.at.is_lead.val() {
                self.sent.d.next = self.stuffed.q.val();
                if self.ais.q.val() || (self.replaced.q.val() && self.position.at.marks_idle.val())
                {
                    self.sent.d.next = false;
                }
            } else {
                self.stuffed.d.next = self
                    .requests
                    .val()
                    .get_bit(self.position.at.subframe.val().index());
                if self.position.at.is_x1.val() {
                    self.x.d.next = self.x_bit.val() | self.send_ais.val() | self.send_idle.val();
                    self.sent.d.next =
                        self.x_bit.val() | self.send_ais.val() | self.send_idle.val();
                    self.ais.d.next = self.send_ais.val();
                    self.replaced.d.next = self.send_ais.val() | self.send_idle.val();
                    self.last_parity.d.next = self.parity.q.val();
                    self.parity.d.next = false;
                } else if self.position.at.is_x2.val() {
                    self.sent.d.next = self.x.q.val();
                } else if !self.position.at.is_m_bit.val() {
                    self.sent.d.next = self.last_parity.q.val();
                } else {
                    self.sent.d.next = self.position.at.m_bit.val();
                }
            }
        }
    }
}
