use super::{aligner::Aligner, pattern::PatternWatch};
use crate::line::multiplex::RemoteAlarm;
use crate::prelude::*;

/// DS3 M23 deframer (ANSI T1.107), with voted C bits, error pulses and alarms.
///
/// It hunts off line: while out of frame the payload keeps its old alignment. The frame
/// is lost when 3 of 16 F bits, or 2 of 4 M bits, are wrong. `in_frame` rises at the
/// start of an M-frame, and errors are reported only in frame.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct M23Deframer {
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
    /// With `valid`: this is that position, and most of the C bits call it stuffing.
    pub stuffed: Signal<Out, Bit>,
    /// High for a clock for the first bit of each M-frame, before its first `valid`.
    pub frame_start: Signal<Out, Bit>,
    /// Low for the OOF alarm.
    pub in_frame: Signal<Out, Bit>,
    /// Set by 1024 blocks in a row of AIS, or of ones with no frame, and cleared by 1024 of anything else.
    pub ais: Signal<Out, Bit>,
    /// The same for the idle signal.
    pub idle: Signal<Out, Bit>,
    /// Remote alarm: set by X = 0 in four M-frames in a row, and cleared by X = 1 in four.
    pub rai: Signal<Out, Bit>,
    /// High for a clock once in each M-frame, in frame.
    pub x_valid: Signal<Out, Bit>,
    /// With `x_valid`: X1.
    pub x_bit: Signal<Out, Bit>,
    /// High for a clock for each wrong F bit.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each wrong M bit.
    pub m_error: Signal<Out, Bit>,
    /// High for a clock for each M-frame in which either P bit is wrong.
    pub p_error: Signal<Out, Bit>,
    aligner: Aligner,
    ais_watch: PatternWatch,
    idle_watch: PatternWatch,
    remote: RemoteAlarm,
    /// The last three C bits, and the last of subframe 3.
    c_bits: DFF<Bits<3>>,
    idle_c_bit: DFF<Bit>,
    /// The last X1 or P1.
    lead: DFF<Bit>,
    phase: DFF<Bits<2>>,
    parity: DFF<Bit>,
    last_parity: DFF<Bit>,
    parity_known: DFF<Bit>,
    ready: DFF<Bit>,
    received: DFF<Bit>,
    lane: DFF<Bits<3>>,
    at_opportunity: DFF<Bit>,
    started: DFF<Bit>,
    x_ready: DFF<Bit>,
    p_wrong: DFF<Bit>,
}

impl Logic for M23Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, c_bits, idle_c_bit, lead, phase, parity);
        dff_setup!(self, clock, last_parity, parity_known, ready, received);
        dff_setup!(self, clock, lane, at_opportunity, started, x_ready, p_wrong);
        clock!(self, clock, aligner, ais_watch, idle_watch, remote);
        self.valid.next = self.ready.q.val();
        self.payload.next = self.received.q.val();
        self.tributary.next = self.lane.q.val();
        self.opportunity.next = self.at_opportunity.q.val();
        self.stuffed.next = self.at_opportunity.q.val()
            && (self.c_bits.q.val() == 0b011 || self.c_bits.q.val() > 0b100);
        self.frame_start.next = self.started.q.val();
        self.in_frame.next = self.aligner.in_frame.val();
        self.ais.next = self.ais_watch.active.val();
        self.idle.next = self.idle_watch.active.val();
        self.rai.next = self.remote.active.val();
        self.x_valid.next = self.x_ready.q.val();
        self.x_bit.next = self.lead.q.val();
        self.f_error.next = self.aligner.f_error.val();
        self.m_error.next = self.aligner.m_error.val();
        self.p_error.next = self.p_wrong.q.val();

        self.aligner.enable.next = self.enable.val();
        self.aligner.data.next = self.data.val();

        self.ais_watch.enable.next = self.enable.val();
        self.ais_watch.overhead.next = !self.aligner.at.is_payload.val();
        self.ais_watch.differs.next =
            self.data.val() == (self.phase.q.val().get_bit(0) & self.aligner.in_frame.val());
        self.ais_watch.plausible.next =
            !self.aligner.in_frame.val() || !self.c_bits.q.val().get_bit(0);
        self.idle_watch.enable.next = self.enable.val();
        self.idle_watch.overhead.next = !self.aligner.at.is_payload.val();
        self.idle_watch.differs.next = self.data.val() == self.phase.q.val().get_bit(1);
        self.idle_watch.plausible.next = self.aligner.in_frame.val() && !self.idle_c_bit.q.val();

        self.remote.each_frame.next = self.started.q.val();
        self.remote.in_frame.next = self.aligner.in_frame.val();
        // X bits that disagree count for neither side.
        self.remote.sample.next = self.x_ready.q.val();
        self.remote.is_sent.next = !self.lead.q.val();
        if self.lead.q.val() != self.received.q.val() {
            self.remote.is_sent.next = self.remote.active.val();
        }

        self.ready.d.next = false;
        self.started.d.next = false;
        self.x_ready.d.next = false;
        self.p_wrong.d.next = false;
        if self.enable.val() {
            self.received.d.next = self.data.val();
            self.lane.d.next = self.aligner.at.tributary.val();
            self.at_opportunity.d.next = self.aligner.at.opportunity.val();
            if self.aligner.at.is_payload.val() {
                self.ready.d.next = true;
                self.parity.d.next = self.parity.q.val() ^ self.data.val();
                self.phase.d.next = self.phase.q.val() + 1;
            } else {
                self.phase.d.next = 0.into();
                if !self.aligner.at.is_f_bit.val() {
                    if !self.aligner.at.is_lead.val() {
                        self.c_bits.d.next =
                            (self.c_bits.q.val() << 1).replace_bit(0, self.data.val());
                        if self.aligner.at.marks_idle.val() {
                            self.idle_c_bit.d.next = self.data.val();
                        }
                    } else if self.aligner.at.is_x1.val() {
                        self.started.d.next = true;
                        self.lead.d.next = self.data.val();
                        self.last_parity.d.next = self.parity.q.val();
                        self.parity.d.next = false;
                        self.parity_known.d.next = self.aligner.in_frame.val();
                    } else if self.aligner.at.is_x2.val() {
                        self.x_ready.d.next = self.aligner.in_frame.val();
                    } else if self.aligner.at.is_p1.val() {
                        self.lead.d.next = self.data.val();
                    } else if self.aligner.at.is_p2.val() {
                        self.p_wrong.d.next = self.aligner.in_frame.val()
                            && self.parity_known.q.val()
                            && (self.lead.q.val() != self.last_parity.q.val()
                                || self.data.val() != self.last_parity.q.val());
                    }
                }
            }
        }
    }
}
