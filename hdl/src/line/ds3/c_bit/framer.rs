use super::Overhead;
use crate::line::CodeWordSender;
use crate::line::ds3::M23Framer;
use crate::prelude::*;

/// Builds M-frames with C-bit parity. The ports are those of the M23 framer and of the multiplexer.
///
/// An M23 framer that always stuffs sends every C bit as 1, but for the zeros of AIS and idle. This
/// adds the other zeros. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct CbitFramer {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub x_bit: Signal<In, Bit>,
    pub send_ais: Signal<In, Bit>,
    pub send_idle: Signal<In, Bit>,
    pub send_febe: Signal<In, Bit>,
    pub out_of_frame: Signal<In, Bit>,
    pub feac_valid: Signal<In, Bit>,
    pub feac: Signal<In, Bits<6>>,
    pub payload: Signal<In, Bit>,
    pub feac_ready: Signal<Out, Bit>,
    pub take: Signal<Out, Bit>,
    pub tributary: Signal<Out, Bits<3>>,
    pub x_taken: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    framer: M23Framer,
    words: CodeWordSender,
    at: Overhead,
    is_overhead: Signal<Local, Bit>,
    /// The place of the next overhead bit.
    place: DFF<Bits<6>>,
    after_p1: DFF<Bit>,
    parity: DFF<Bit>,
    /// Errored frames that are still to be reported, and whether this M-frame reports one.
    owed: DFF<Bits<4>>,
    pays: Signal<Local, Bit>,
    reporting: DFF<Bit>,
    link_bits: DFF<Bits<3>>,
    zero: DFF<Bit>,
}

impl Logic for CbitFramer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, after_p1, parity, owed, reporting);
        dff_setup!(self, clock, link_bits, zero);
        clock!(self, clock, framer, words);
        self.framer.stuff.next = 0x7F.into();
        self.framer.enable.next = self.enable.val();
        self.framer.x_bit.next = self.x_bit.val();
        self.framer.send_ais.next = self.send_ais.val();
        self.framer.send_idle.next = self.send_idle.val();
        self.framer.payload.next = self.payload.val();
        self.take.next = self.framer.take.val();
        self.tributary.next = self.framer.tributary.val();
        self.x_taken.next = self.framer.x_taken.val();
        self.valid.next = self.framer.valid.val();
        self.data.next = self.framer.data.val() & !self.zero.q.val();
        self.is_overhead.next =
            self.enable.val() && !self.framer.take.val() && !self.framer.stuffing.val();
        self.words.enable.next = self.is_overhead.val() && self.place.q.val() == self.at.c13;
        self.words.word_valid.next = self.feac_valid.val();
        self.words.word.next = self.feac.val();
        self.feac_ready.next = self.words.word_ready.val();

        self.pays.next = self.framer.x_taken.val() && self.owed.q.val().any();
        if self.send_febe.val() && !self.pays.val() && !self.owed.q.val().all() {
            self.owed.d.next = self.owed.q.val() + 1;
        } else if self.pays.val() && !self.send_febe.val() {
            self.owed.d.next = self.owed.q.val() - 1;
        }
        if self.enable.val() {
            self.zero.d.next = false;
            self.after_p1.d.next = self.is_overhead.val() && self.place.q.val() == self.at.p1;
            if self.after_p1.q.val() {
                self.parity.d.next = self.framer.data.val();
            }
        }
        if self.is_overhead.val() {
            self.place.d.next = self.place.q.val() + 1;
            if self.framer.x_taken.val() {
                self.place.d.next = 1.into();
                self.reporting.d.next = self.pays.val() || self.out_of_frame.val();
            } else if self.place.q.val() == self.at.c13 {
                self.zero.d.next = !self.words.data.val();
            } else if !self.place.q.val().get_bit(0) && self.place.q.val().get_bits::<3>(0).any() {
                if self.place.q.val().get_bits::<3>(3) == self.at.parity_subframe {
                    self.zero.d.next = !self.parity.q.val();
                } else if self.place.q.val().get_bits::<3>(3) == self.at.febe_subframe {
                    self.zero.d.next = self.reporting.q.val();
                } else if self.place.q.val().get_bits::<3>(3) == self.at.link_subframe {
                    // The link idles with HDLC flags.
                    self.link_bits.d.next = self.link_bits.q.val() + 1;
                    self.zero.d.next = self.link_bits.q.val() == 0 || self.link_bits.q.val() == 7;
                }
            }
        }
    }
}
