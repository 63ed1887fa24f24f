use crate::common::Persistence;
use crate::prelude::*;

/// Detects AIS: a window of 3 ms that holds at most five zeros and ends out of frame. Latency: a
/// clock from its end.
#[derive(LogicBlock, Default)]
pub(crate) struct AisWatch {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub in_frame: Signal<In, Bit>,
    /// This bit is the last of a window. Combinational.
    pub window_end: Signal<Out, Bit>,
    pub ais: Signal<Out, Bit>,
    elapsed: DFF<Bits<13>>,
    zeros: DFF<Bits<3>>,
    active: DFF<Bit>,
    total: Signal<Local, Bits<3>>,
}

impl Logic for AisWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, elapsed, zeros, active);
        self.ais.next = self.active.q.val();
        self.window_end.next = self.elapsed.q.val() == 4631;
        self.total.next = self.zeros.q.val();
        if self.zeros.q.val() != 6 && !self.data.val() {
            self.total.next = self.zeros.q.val() + 1;
        }
        if self.enable.val() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
            self.zeros.d.next = self.total.val();
            if self.window_end.val() {
                self.elapsed.d.next = 0.into();
                self.zeros.d.next = 0.into();
                self.active.d.next = self.total.val() != 6 && !self.in_frame.val();
            }
        }
    }
}

/// Detects the remote alarm in either format. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct RaiWatch {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub esf: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub in_frame: Signal<In, Bit>,
    /// This bit belongs to the ESF data link.
    pub is_link: Signal<In, Bit>,
    /// This bit is bit 2 of a DS0.
    pub is_bit_2: Signal<In, Bit>,
    pub rai: Signal<Out, Bit>,
    link: DFF<Bits<15>>,
    link_bits: DFF<Bits<4>>,
    /// The code word has ended somewhere in the current 16 link bits.
    seen: DFF<Bit>,
    matches_now: Signal<Local, Bit>,
    words: Persistence<5, 16>,
    zeros: DFF<Bits<9>>,
}

impl Logic for RaiWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, link, link_bits, seen, zeros);
        clock!(self, clock, words);
        self.matches_now.next = self.link.q.val() == 0x7F80 && !self.data.val();
        self.words.sample.next =
            self.enable.val() && self.is_link.val() && self.link_bits.q.val().all();
        self.words.condition.next =
            self.in_frame.val() && (self.seen.q.val() || self.matches_now.val());
        self.rai.next = self.zeros.q.val().get_bit(8);
        if self.esf.val() {
            self.rai.next = self.words.active.val();
        }
        if self.enable.val() {
            if self.is_link.val() {
                self.link.d.next = (self.link.q.val() << 1).replace_bit(0, self.data.val());
                self.link_bits.d.next = self.link_bits.q.val() + 1;
                self.seen.d.next =
                    !self.link_bits.q.val().all() && (self.seen.q.val() || self.matches_now.val());
            }
            if self.is_bit_2.val() {
                if self.data.val() || !self.in_frame.val() {
                    self.zeros.d.next = 0.into();
                } else if !self.zeros.q.val().get_bit(8) {
                    self.zeros.d.next = self.zeros.q.val() + 1;
                }
            }
        }
    }
}
