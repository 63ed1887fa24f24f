use crate::common::Persistence;
use crate::prelude::*;

/// Detects AIS: a window of 3 ms that holds at most five zeros and ends out of frame. Errors at 1e-3
/// put more in a third of windows, so only a frame or 24 zeros clear it. Latency: a clock from a
/// window's end.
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
    zeros: DFF<Bits<5>>,
    active: DFF<Bit>,
    total: Signal<Local, Bits<5>>,
}

impl Logic for AisWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, elapsed, zeros, active);
        self.ais.next = self.active.q.val();
        self.window_end.next = self.elapsed.q.val() == 4631;
        self.total.next = self.zeros.q.val();
        if self.zeros.q.val() != 24 && !self.data.val() {
            self.total.next = self.zeros.q.val() + 1;
        }
        if self.enable.val() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
            self.zeros.d.next = self.total.val();
            if self.window_end.val() {
                self.elapsed.d.next = 0.into();
                self.zeros.d.next = 0.into();
                if self.in_frame.val() || self.total.val() == 24 {
                    self.active.d.next = false;
                } else if self.total.val() <= 5 {
                    self.active.d.next = true;
                }
            }
        }
    }
}

/// Detects the remote alarm of an ESF, on its data link.
///
/// The 16th code word sets it, and three of those before may be damaged. The time of 16 with none
/// clears it. RAI-CI, which interrupts the alarm once a second, holds it. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct EsfRaiWatch {
    pub clock: Signal<In, Clock>,
    /// Takes a bit of the link, where it was last known to be.
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub in_frame: Signal<In, Bit>,
    pub rai: Signal<Out, Bit>,
    /// All but the last bit of each word, with the newest in bit 0.
    rai_word: Const<15, 0b111_1111_1000_0000>,
    rai_ci_word: Const<15, 0b111_1111_1011_1110>,
    link: DFF<Bits<15>>,
    link_bits: DFF<Bits<4>>,
    /// The code word has ended somewhere in the current 16 link bits.
    seen: DFF<Bit>,
    heard: Signal<Local, Bit>,
    /// Words' times that have counted towards a change.
    run: DFF<Bits<4>>,
    misses: DFF<Bits<2>>,
    active: DFF<Bit>,
}

impl Logic for EsfRaiWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, link, link_bits, seen, run, misses, active);
        self.rai.next = self.active.q.val();
        self.heard.next = self.link.q.val() == self.rai_word.val() && self.in_frame.val();
        if self.active.q.val() {
            self.heard.next = self.link.q.val() == self.rai_word.val()
                || self.link.q.val() == self.rai_ci_word.val();
        }
        self.heard.next = self.seen.q.val() || (self.heard.val() && !self.data.val());
        if self.enable.val() {
            self.link.d.next = (self.link.q.val() << 1).replace_bit(0, self.data.val());
            self.link_bits.d.next = self.link_bits.q.val() + 1;
            self.seen.d.next = self.heard.val() && !self.link_bits.q.val().all();
            if self.link_bits.q.val().all() {
                if self.heard.val() != self.active.q.val() {
                    self.run.d.next = self.run.q.val() + 1;
                    if self.run.q.val().all() {
                        self.active.d.next = self.heard.val();
                        self.misses.d.next = 0.into();
                    }
                } else if self.active.q.val() || self.run.q.val() == 0 || self.misses.q.val().all()
                {
                    self.run.d.next = 0.into();
                    self.misses.d.next = 0.into();
                } else {
                    self.misses.d.next = self.misses.q.val() + 1;
                    if !self.run.q.val().all() {
                        self.run.d.next = self.run.q.val() + 1;
                    }
                }
            }
        }
    }
}

/// Detects the remote alarm of an SF, in either form.
///
/// Bit 2 sets it when it is 0 in 256 DS0s in a row, and clears it at 8 ones in 256. Frame 12's F
/// bit sets it when it is 1 four times in a row, and clears it likewise. It outlasts a short loss of
/// frame, which errors alone can cause. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct SfRaiWatch {
    pub clock: Signal<In, Clock>,
    /// Takes bit 2 of a DS0.
    pub bit_2: Signal<In, Bit>,
    /// Takes the F bit of frame 12.
    pub frame_12: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub in_frame: Signal<In, Bit>,
    /// The frame is gone for good.
    pub forget: Signal<In, Bit>,
    pub rai: Signal<Out, Bit>,
    /// Zeros in a row, or during the alarm the place in a window.
    ds0s: DFF<Bits<8>>,
    ones: DFF<Bits<3>>,
    in_bit_2: DFF<Bit>,
    in_f_bit: Persistence<3, 4>,
}

impl Logic for SfRaiWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ds0s, ones, in_bit_2);
        clock!(self, clock, in_f_bit);
        self.in_f_bit.sample.next =
            self.frame_12.val() && (self.in_frame.val() || self.forget.val());
        self.in_f_bit.condition.next = self.data.val() && self.in_frame.val();
        self.rai.next = self.in_bit_2.q.val() || self.in_f_bit.active.val();
        if self.bit_2.val() {
            self.ds0s.d.next = self.ds0s.q.val() + 1;
            if !self.in_bit_2.q.val() {
                self.ones.d.next = 0.into();
                if self.data.val() || !self.in_frame.val() {
                    self.ds0s.d.next = 0.into();
                } else if self.ds0s.q.val().all() {
                    self.in_bit_2.d.next = true;
                }
            } else if self.forget.val() || (self.data.val() && self.ones.q.val().all()) {
                self.in_bit_2.d.next = false;
                self.ds0s.d.next = 0.into();
            } else if self.ds0s.q.val().all() {
                self.ones.d.next = 0.into();
            } else if self.data.val() {
                self.ones.d.next = self.ones.q.val() + 1;
            }
        }
    }
}
