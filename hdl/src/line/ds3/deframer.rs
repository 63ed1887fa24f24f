use super::{Position, hunter::Hunter, pattern::PatternWatch};
use crate::common::Persistence;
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
    /// Set by 1024 blocks of AIS in a row, and cleared by 1024 of anything else.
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
    position: Position,
    hunter: Hunter,
    ais_watch: PatternWatch,
    idle_watch: PatternWatch,
    remote: Persistence<3, 4>,
    wrong: Signal<Local, Bit>,
    aligned: DFF<Bit>,
    locked: DFF<Bit>,
    /// Which of the last 15 F bits were wrong, and how many.
    f_history: DFF<Bits<15>>,
    f_count: DFF<Bits<2>>,
    m_history: DFF<Bits<3>>,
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
    f_wrong: DFF<Bit>,
    m_wrong: DFF<Bit>,
    p_wrong: DFF<Bit>,
}

impl Logic for M23Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, aligned, locked, f_history, f_count, m_history);
        dff_setup!(self, clock, c_bits, idle_c_bit, lead, phase, parity);
        dff_setup!(self, clock, last_parity, parity_known, ready, received);
        dff_setup!(self, clock, lane, at_opportunity, started, x_ready, f_wrong);
        dff_setup!(self, clock, m_wrong, p_wrong);
        clock!(self, clock, position, hunter, ais_watch, idle_watch, remote);
        self.valid.next = self.ready.q.val();
        self.payload.next = self.received.q.val();
        self.tributary.next = self.lane.q.val();
        self.opportunity.next = self.at_opportunity.q.val();
        self.stuffed.next = self.at_opportunity.q.val()
            && (self.c_bits.q.val() == 0b011 || self.c_bits.q.val() > 0b100);
        self.frame_start.next = self.started.q.val();
        self.in_frame.next = self.locked.q.val();
        self.ais.next = self.ais_watch.active.val();
        self.idle.next = self.idle_watch.active.val();
        self.rai.next = self.remote.active.val();
        self.x_valid.next = self.x_ready.q.val();
        self.x_bit.next = self.lead.q.val();
        self.f_error.next = self.f_wrong.q.val();
        self.m_error.next = self.m_wrong.q.val();
        self.p_error.next = self.p_wrong.q.val();

        self.hunter.enable.next = self.enable.val() && !self.aligned.q.val();
        self.hunter.data.next = self.data.val();
        self.position.enable.next = self.enable.val();
        self.position.align.next = self.hunter.found.val();

        self.ais_watch.enable.next = self.enable.val();
        self.ais_watch.overhead.next = self.position.overhead.val();
        self.ais_watch.differs.next = self.data.val() == self.phase.q.val().get_bit(0);
        self.ais_watch.plausible.next = self.locked.q.val() && !self.c_bits.q.val().get_bit(0);
        self.idle_watch.enable.next = self.enable.val();
        self.idle_watch.overhead.next = self.position.overhead.val();
        self.idle_watch.differs.next = self.data.val() == self.phase.q.val().get_bit(1);
        self.idle_watch.plausible.next = self.locked.q.val() && !self.idle_c_bit.q.val();

        // X bits that disagree count for neither side.
        self.remote.sample.next = self.x_ready.q.val();
        self.remote.condition.next = !self.lead.q.val();
        if self.lead.q.val() != self.received.q.val() {
            self.remote.condition.next = self.remote.active.val();
        }

        // Meaningful for an F or M bit.
        self.wrong.next = self.data.val() != (self.position.subframe.val() == 5);
        if self.position.block.val().get_bit(0) {
            self.wrong.next = self.data.val()
                == (self.position.block.val().get_bit(1) ^ self.position.block.val().get_bit(2));
        }

        self.ready.d.next = false;
        self.started.d.next = false;
        self.x_ready.d.next = false;
        self.f_wrong.d.next = false;
        self.m_wrong.d.next = false;
        self.p_wrong.d.next = false;
        if self.enable.val() {
            self.received.d.next = self.data.val();
            self.lane.d.next = self.position.tributary.val();
            self.at_opportunity.d.next = self.position.opportunity.val();
            if self.hunter.found.val() {
                self.aligned.d.next = true;
            }
            if !self.position.overhead.val() {
                self.ready.d.next = true;
                self.parity.d.next = self.parity.q.val() ^ self.data.val();
                self.phase.d.next = self.phase.q.val() + 1;
            } else {
                self.phase.d.next = 0.into();
                if self.position.block.val().get_bit(0) {
                    if self.locked.q.val() {
                        self.f_wrong.d.next = self.wrong.val();
                        self.f_history.d.next =
                            (self.f_history.q.val() << 1).replace_bit(0, self.wrong.val());
                        self.f_count.d.next = self.f_count.q.val() + self.wrong.val()
                            - bit_cast::<2, 1>(self.f_history.q.val().get_bits::<1>(14));
                        if self.wrong.val() && self.f_count.q.val() == 2 {
                            self.aligned.d.next = false;
                            self.locked.d.next = false;
                        }
                    }
                } else if self.position.block.val() != 0 {
                    self.c_bits.d.next = (self.c_bits.q.val() << 1).replace_bit(0, self.data.val());
                    if self.position.subframe.val() == 2 {
                        self.idle_c_bit.d.next = self.data.val();
                    }
                } else if self.position.subframe.val() == 0 {
                    self.started.d.next = true;
                    self.lead.d.next = self.data.val();
                    self.last_parity.d.next = self.parity.q.val();
                    self.parity.d.next = false;
                    self.parity_known.d.next = self.locked.q.val();
                    if !self.locked.q.val() {
                        self.locked.d.next = self.aligned.q.val();
                        self.f_history.d.next = 0.into();
                        self.f_count.d.next = 0.into();
                        self.m_history.d.next = 0.into();
                    }
                } else if self.position.subframe.val() == 1 {
                    self.x_ready.d.next = self.locked.q.val();
                } else if self.position.subframe.val() == 2 {
                    self.lead.d.next = self.data.val();
                } else if self.position.subframe.val() == 3 {
                    self.p_wrong.d.next = self.locked.q.val()
                        && self.parity_known.q.val()
                        && (self.lead.q.val() != self.last_parity.q.val()
                            || self.data.val() != self.last_parity.q.val());
                } else if self.locked.q.val() {
                    self.m_wrong.d.next = self.wrong.val();
                    self.m_history.d.next =
                        (self.m_history.q.val() << 1).replace_bit(0, self.wrong.val());
                    if self.wrong.val() && self.m_history.q.val().any() {
                        self.aligned.d.next = false;
                        self.locked.d.next = false;
                    }
                }
            }
        }
    }
}
