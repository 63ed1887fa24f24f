use super::alarms::{AisWatch, EsfRaiWatch, SfRaiWatch};
use super::{hunter::Hunter, multiframe::Multiframe};
use crate::prelude::*;

/// DS1 deframer for SF and ESF (ANSI T1.403), with CRC-6, error pulses and alarms.
///
/// It tests every alignment at once, off line, and takes an ESF one after two right CRCs:
/// within 14 ms on a clean line. After 15 to 18 ms out of frame it accepts the pattern
/// alone. After four wrong CRCs in a row it moves to any alignment whose CRCs are right.
/// The frame is lost when 2 of 4 framing bits are wrong. `in_frame` rises with an F bit,
/// and errors are reported only in frame. Frame 12's F bit in an SF is no framing bit, as it
/// may carry the remote alarm. Loss of signal comes from the line decoder.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct Ds1Deframer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 1 for ESF, 0 for SF.
    pub esf: Signal<In, Bit>,
    /// A bit of the line.
    pub data: Signal<In, Bit>,
    /// High for a clock for every bit, F bits included, in frame or not.
    pub valid: Signal<Out, Bit>,
    /// The bit. This and its place hold until the next.
    pub payload: Signal<Out, Bit>,
    /// 0 for the F bit, and 1 to 192 for the DS0s, each MSB first.
    pub bit_index: Signal<Out, Bits<8>>,
    /// 0 to 23 in ESF, and 0 to 11 in SF.
    pub frame: Signal<Out, Bits<5>>,
    /// Low for the OOF alarm.
    pub in_frame: Signal<Out, Bit>,
    /// Set by a 3 ms window with at most five zeros, out of frame. Cleared by the frame, or by a window with 24.
    pub ais: Signal<Out, Bit>,
    /// Remote alarm: the code word of an ESF, or in an SF zeros in bit 2 of every DS0 or ones in frame 12's F bit. Errors do not clear it.
    pub rai: Signal<Out, Bit>,
    /// High for a clock for each wrong bit of the framing pattern.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each multiframe with a wrong CRC.
    pub crc_error: Signal<Out, Bit>,
    multiframe: Multiframe,
    hunter: Hunter,
    ais_watch: AisWatch,
    esf_rai: EsfRaiWatch,
    sf_rai: SfRaiWatch,
    align: Signal<Local, Bit>,
    wrong: Signal<Local, Bit>,
    is_frame_12: Signal<Local, Bit>,
    aligned: DFF<Bit>,
    locked: DFF<Bit>,
    /// Windows of 3 ms that have ended since the frame was lost, up to 16.
    waited: DFF<Bits<5>>,
    f_history: DFF<Bits<3>>,
    /// Multiframe starts since the alignment was taken, as a row of ones. A CRC needs two.
    starts: DFF<Bits<2>>,
    crc_differs: DFF<Bit>,
    wrong_crcs: DFF<Bits<3>>,
    ready: DFF<Bit>,
    received: DFF<Bit>,
    index: DFF<Bits<8>>,
    number: DFF<Bits<5>>,
    f_wrong: DFF<Bit>,
    crc_wrong: DFF<Bit>,
}

impl Logic for Ds1Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, aligned, locked, waited, f_history, starts);
        dff_setup!(self, clock, crc_differs, wrong_crcs, ready, received, index);
        dff_setup!(self, clock, number, f_wrong, crc_wrong);
        clock!(self, clock, multiframe, hunter, ais_watch, esf_rai, sf_rai);
        self.valid.next = self.ready.q.val();
        self.payload.next = self.received.q.val();
        self.bit_index.next = self.index.q.val();
        self.frame.next = self.number.q.val();
        self.in_frame.next = self.locked.q.val();
        self.ais.next = self.ais_watch.ais.val();
        self.rai.next = self.sf_rai.rai.val();
        if self.esf.val() {
            self.rai.next = self.esf_rai.rai.val();
        }
        self.f_error.next = self.f_wrong.q.val();
        self.crc_error.next = self.crc_wrong.q.val();

        self.align.next = self.hunter.proven.val() && self.wrong_crcs.q.val() == 4;
        if !self.aligned.q.val() {
            self.align.next =
                self.hunter.proven.val() || (self.hunter.likely.val() && self.waited.q.val() >= 6);
        }
        self.hunter.enable.next = self.enable.val();
        self.hunter.esf.next = self.esf.val();
        self.hunter.data.next = self.data.val();
        self.multiframe.enable.next = self.enable.val();
        self.multiframe.esf.next = self.esf.val();
        self.multiframe.data.next = self.data.val();
        self.multiframe.align.next = self.align.val();
        self.ais_watch.enable.next = self.enable.val();
        self.ais_watch.data.next = self.data.val();
        self.ais_watch.in_frame.next = self.locked.q.val();
        self.is_frame_12.next =
            self.multiframe.is_f_bit.val() && !self.esf.val() && self.multiframe.frame.val() == 11;
        self.esf_rai.enable.next =
            self.enable.val() && self.multiframe.is_f_bit.val() && self.multiframe.has_link.val();
        self.esf_rai.data.next = self.data.val();
        self.esf_rai.in_frame.next = self.locked.q.val();
        self.sf_rai.bit_2.next = self.enable.val()
            && !self.esf.val()
            && self.multiframe.bit_index.val().get_bits::<3>(0) == 2;
        self.sf_rai.frame_12.next = self.enable.val() && self.is_frame_12.val();
        self.sf_rai.data.next = self.data.val();
        self.sf_rai.in_frame.next = self.locked.q.val();
        self.sf_rai.forget.next =
            !self.locked.q.val() && (self.ais_watch.ais.val() || self.waited.q.val() == 16);

        self.wrong.next = self.data.val() != self.multiframe.f_bit.val();
        self.ready.d.next = self.enable.val();
        self.f_wrong.d.next = false;
        self.crc_wrong.d.next = false;
        if self.enable.val() {
            self.received.d.next = self.data.val();
            self.index.d.next = self.multiframe.bit_index.val();
            self.number.d.next = self.multiframe.frame.val();
            if self.align.val() {
                self.aligned.d.next = true;
                self.waited.d.next = 0.into();
                self.f_history.d.next = 0.into();
                self.starts.d.next = 0.into();
                self.wrong_crcs.d.next = 0.into();
            } else if !self.aligned.q.val() {
                if self.ais_watch.window_end.val() && self.waited.q.val() != 16 {
                    self.waited.d.next = self.waited.q.val() + 1;
                }
            } else if self.multiframe.is_f_bit.val() && !self.is_frame_12.val() {
                self.locked.d.next = true;
                if self.multiframe.has_pattern.val() {
                    self.f_wrong.d.next = self.wrong.val();
                    self.f_history.d.next =
                        (self.f_history.q.val() << 1).replace_bit(0, self.wrong.val());
                    if self.wrong.val() && self.f_history.q.val().any() {
                        self.aligned.d.next = false;
                        self.locked.d.next = false;
                    }
                } else if !self.multiframe.has_link.val() {
                    self.crc_differs.d.next = self.crc_differs.q.val() | self.wrong.val();
                } else if self.multiframe.frame.val() == 0 {
                    self.starts.d.next = (self.starts.q.val() << 1) | 1;
                    self.crc_differs.d.next = false;
                } else if self.multiframe.frame.val() == 22 && self.starts.q.val().all() {
                    self.crc_wrong.d.next = self.crc_differs.q.val();
                    if !self.crc_differs.q.val() {
                        self.wrong_crcs.d.next = 0.into();
                    } else if self.wrong_crcs.q.val() != 4 {
                        self.wrong_crcs.d.next = self.wrong_crcs.q.val() + 1;
                    }
                }
            }
        }
    }
}
