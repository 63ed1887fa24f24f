use super::{Overhead, mode::ModeWatch};
use crate::line::CodeWordDetector;
use crate::line::ds3::M23Deframer;
use crate::prelude::*;

/// DS3 deframer for C-bit parity and M23 (ANSI T1.107), with path parity, FEBE and FEAC.
///
/// It is an M23 deframer that also reads the C bits. It takes the line for C-bit parity after 31
/// M-frames in a row with C11 = 1, and for M23 when 4 of the last 31 have 0. It holds its choice out
/// of frame and in AIS. After a reset it acts on the first three ones, before `c_bit` rises.
///
/// Latency: one clock, and two for what the C bits say.
#[derive(LogicBlock, Default)]
pub struct CbitDeframer {
    /// The one clock.
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// A bit of the line.
    pub data: Signal<In, Bit>,
    /// High for a clock for each of an M-frame's 4704 payload bits, stuff bits included.
    pub valid: Signal<Out, Bit>,
    /// With `valid`: the bit.
    pub payload: Signal<Out, Bit>,
    /// With `valid`: whose bit it is, 0 to 6.
    pub tributary: Signal<Out, Bits<3>>,
    /// With `valid`: this is the tributary's stuffing position.
    pub opportunity: Signal<Out, Bit>,
    /// With `valid`: this bit is stuffing, as that position always is with C-bit parity.
    pub stuffed: Signal<Out, Bit>,
    /// High for a clock for the first bit of each M-frame, before its first `valid`.
    pub frame_start: Signal<Out, Bit>,
    /// High for a clock once in each M-frame, in frame.
    pub x_valid: Signal<Out, Bit>,
    /// With `x_valid`: X1.
    pub x_bit: Signal<Out, Bit>,
    /// Low for the OOF alarm.
    pub in_frame: Signal<Out, Bit>,
    /// The alarm indication signal, framed or as plain ones.
    pub ais: Signal<Out, Bit>,
    /// The idle signal.
    pub idle: Signal<Out, Bit>,
    /// The remote alarm.
    pub rai: Signal<Out, Bit>,
    /// High for a clock for each wrong F bit.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each wrong M bit.
    pub m_error: Signal<Out, Bit>,
    /// High for a clock for each M-frame in which either P bit is wrong.
    pub p_error: Signal<Out, Bit>,
    /// The line announces C-bit parity. Low for M23.
    pub c_bit: Signal<Out, Bit>,
    /// High for a clock for each M-frame in which most of the path parity bits are wrong.
    pub cp_error: Signal<Out, Bit>,
    /// High for a clock for each M-frame that reports a far-end block error.
    pub febe: Signal<Out, Bit>,
    /// High for a clock after each M-frame with a wrong F or M bit or path parity. It drives a multiplexer's `send_febe`.
    pub block_error: Signal<Out, Bit>,
    /// `feac` is being sent.
    pub feac_present: Signal<Out, Bit>,
    /// The six x of the FEAC word 0xxxxxx0 11111111. It holds until another is taken.
    pub feac: Signal<Out, Bits<6>>,
    /// High for a clock each time that the word comes, from the third on.
    pub feac_heard: Signal<Out, Bit>,
    deframer: M23Deframer,
    mode: ModeWatch,
    words: CodeWordDetector,
    at: Overhead,
    took: DFF<Bit>,
    is_overhead: Signal<Local, Bit>,
    /// The C bits mean what C-bit parity says.
    heeds: Signal<Local, Bit>,
    /// The place of the next overhead bit.
    place: DFF<Bits<6>>,
    /// Payload bits in a row that differ from the one before, up to 15.
    alternations: DFF<Bits<4>>,
    last_bit: DFF<Bit>,
    /// This M-frame looks like AIS, which takes 19 to be declared.
    blanked: DFF<Bit>,
    is_blank: Signal<Local, Bit>,
    /// The overhead bits before this one, with the newest in bit 0.
    earlier: DFF<Bits<4>>,
    three: Signal<Local, Bits<3>>,
    parity: DFF<Bit>,
    last_parity: DFF<Bit>,
    /// M-frames that have started in frame, as a row of ones. A parity needs two.
    starts: DFF<Bits<2>>,
    errored: DFF<Bit>,
    cp_wrong: DFF<Bit>,
    far_error: DFF<Bit>,
    near_error: DFF<Bit>,
}

impl Logic for CbitDeframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, took, place, alternations, last_bit, blanked);
        dff_setup!(self, clock, earlier, parity, last_parity, starts, errored);
        dff_setup!(self, clock, cp_wrong, far_error, near_error);
        clock!(self, clock, deframer, mode, words);
        self.deframer.enable.next = self.enable.val();
        self.deframer.data.next = self.data.val();
        self.valid.next = self.deframer.valid.val();
        self.payload.next = self.deframer.payload.val();
        self.tributary.next = self.deframer.tributary.val();
        self.opportunity.next = self.deframer.opportunity.val();
        self.frame_start.next = self.deframer.frame_start.val();
        self.x_valid.next = self.deframer.x_valid.val();
        self.x_bit.next = self.deframer.x_bit.val();
        self.in_frame.next = self.deframer.in_frame.val();
        self.ais.next = self.deframer.ais.val();
        self.idle.next = self.deframer.idle.val();
        self.rai.next = self.deframer.rai.val();
        self.f_error.next = self.deframer.f_error.val();
        self.m_error.next = self.deframer.m_error.val();
        self.p_error.next = self.deframer.p_error.val();
        self.stuffed.next = self.deframer.stuffed.val()
            || (self.deframer.opportunity.val() && self.mode.presumed.val());
        self.c_bit.next = self.mode.c_bit.val();
        self.cp_error.next = self.cp_wrong.q.val();
        self.febe.next = self.far_error.q.val();
        self.block_error.next = self.near_error.q.val();
        self.feac_present.next = self.words.present.val();
        self.feac.next = self.words.word.val();
        self.feac_heard.next = self.words.heard.val();

        // The deframer's `payload` shows the overhead bits too.
        self.took.d.next = self.enable.val();
        self.is_overhead.next = self.took.q.val() && !self.valid.val() && !self.frame_start.val();
        self.is_blank.next =
            !self.payload.val() && (self.ais.val() || self.alternations.q.val().all());
        self.heeds.next = self.in_frame.val() && self.mode.presumed.val() && !self.blanked.q.val();
        self.mode.sample.next = self.is_overhead.val()
            && self.place.q.val() == self.at.c11
            && self.in_frame.val()
            && !self.is_blank.val();
        self.mode.c11.next = self.payload.val();
        self.words.enable.next = self.is_overhead.val() && self.place.q.val() == self.at.c13;
        self.words.data.next = self.payload.val() || !self.heeds.val();
        self.three.next = bit_cast::<3, 1>(self.payload.val().into())
            .replace_bit(1, self.earlier.q.val().get_bit(1))
            .replace_bit(2, self.earlier.q.val().get_bit(3));

        self.cp_wrong.d.next = false;
        self.far_error.d.next = false;
        self.near_error.d.next = false;
        if self.f_error.val() | self.m_error.val() | self.cp_wrong.q.val() {
            self.errored.d.next = true;
        }
        if self.valid.val() {
            self.parity.d.next = self.parity.q.val() ^ self.payload.val();
            self.last_bit.d.next = self.payload.val();
            if self.payload.val() == self.last_bit.q.val() {
                self.alternations.d.next = 0.into();
            } else if !self.alternations.q.val().all() {
                self.alternations.d.next = self.alternations.q.val() + 1;
            }
        } else if self.frame_start.val() {
            self.place.d.next = 1.into();
            self.last_parity.d.next = self.parity.q.val();
            self.parity.d.next = false;
            self.starts.d.next = (self.starts.q.val() << 1).replace_bit(0, self.in_frame.val());
            self.near_error.d.next = self.errored.q.val();
            self.errored.d.next = false;
        } else if self.is_overhead.val() {
            self.place.d.next = self.place.q.val() + 1;
            self.earlier.d.next = (self.earlier.q.val() << 1).replace_bit(0, self.payload.val());
            if self.place.q.val() == self.at.c11 {
                self.blanked.d.next = self.is_blank.val();
            } else if self.place.q.val() == self.at.c33 {
                self.cp_wrong.d.next = self.heeds.val()
                    && self.starts.q.val().all()
                    && (self.three.val() == 0b011 || self.three.val() > 0b100)
                        != self.last_parity.q.val();
            } else if self.place.q.val() == self.at.c43 {
                self.far_error.d.next = self.heeds.val() && !self.three.val().all();
            }
        }
    }
}
