use super::answer::AnswerOut;
use super::cookie::Cookies;
use super::direction::{PointersOut, ServiceIn, ServiceOut};
use super::numbers::{Commands, Statuses};
use super::registers::WriteOut;
use super::request::RequestIn;
use crate::board::ethernet::Kinds;
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    /// Works out the peer's cookie, and compares it.
    Checking,
    Comparing,
    Acting,
    /// Waits for a `PUT` to be stored.
    Storing,
    Starting,
    Answering,
    Done,
}

/// Sees each request through: checks its cookie, has it carried out, and has it answered.
///
/// While answers are queued, a stranger is served only once in 4,096 clocks. So a flood takes little
/// of the time and the room that a stream needs. Latency: 30 clocks.
#[derive(LogicBlock, Default)]
pub(super) struct Server {
    pub clock: Signal<In, Clock>,
    pub noise: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub request: RequestIn,
    pub take: Signal<Out, Bit>,
    pub done: Signal<Out, Bit>,
    pub dropped: Signal<Out, Bit>,
    pub send: ServiceIn,
    pub receive: ServiceIn,
    pub write: WriteOut,
    pub answer: AnswerOut,
    cookies: Cookies,
    directions: DirectionSwitch,
    stage: DFF<Stage>,
    status: DFF<Bits<3>>,
    words: DFF<Bits<12>>,
    is_proven: DFF<Bit>,
    clocks_since_stranger: DFF<Bits<13>>,
    is_welcome: Signal<Local, Bit>,
    is_udp: Signal<Local, Bit>,
    is_for_stream: Signal<Local, Bit>,
    acting: Signal<Local, Bit>,
    kinds: Kinds,
    commands: Commands,
    statuses: Statuses,
}

impl Logic for Server {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, status, words, is_proven);
        dff_setup!(self, clock, clocks_since_stranger);
        clock!(self, clock, cookies);
        self.is_udp.next = self.request.kind.val() == self.kinds.udp;
        self.is_for_stream.next = self.request.command.val() >= self.commands.open
            && self.request.command.val() <= self.commands.get;
        self.acting.next = self.stage.q.val() == Stage::Acting;
        self.directions.receives.next = self.request.receives.val();
        ServiceIn::link(&mut self.send, &mut self.directions.send);
        ServiceIn::link(&mut self.receive, &mut self.directions.receive);
        self.directions.chosen.act.next = self.acting.val() && self.is_for_stream.val();
        PointersOut::link(
            &mut self.answer.pointers,
            &mut self.directions.chosen.pointers,
        );
        self.write.valid.next =
            self.acting.val() && self.request.command.val() == self.commands.write;
        self.answer.start.next = self.stage.q.val() == Stage::Starting;
        self.answer.status.next = self.status.q.val();
        self.answer.cookie.next = self.cookies.cookie.val();
        self.answer.words.next = self.words.q.val();
        self.take.next = self.directions.chosen.take.val();
        self.done.next = self.stage.q.val() == Stage::Done;

        self.cookies.noise.next = self.noise.val();
        self.cookies.address.next = self.request.peer_address.val();
        self.is_proven.d.next = self.request.cookie.val() == self.cookies.cookie.val()
            && !self.request.is_broadcast.val();
        self.is_welcome.next = self.answer.is_nearly_empty.val();
        if self.clocks_since_stranger.q.val().get_bit(12) {
            self.is_welcome.next = self.answer.has_plenty.val();
        } else {
            self.clocks_since_stranger.d.next = self.clocks_since_stranger.q.val() + 1;
        }
        self.cookies.start.next = false;
        self.dropped.next = false;
        match self.stage.q.val() {
            Stage::Idle => {
                self.words.d.next = 0.into();
                if self.valid.val() {
                    self.cookies.start.next = self.is_udp.val();
                    self.stage.d.next = Stage::Checking;
                    if !(self.is_udp.val()
                        && self.is_for_stream.val()
                        && self.directions.chosen.is_owner.val())
                    {
                        if self.is_welcome.val() {
                            self.clocks_since_stranger.d.next = 0.into();
                        } else {
                            self.dropped.next = true;
                            self.stage.d.next = Stage::Done;
                        }
                    }
                }
            }
            Stage::Checking => {
                if !self.is_udp.val() {
                    self.stage.d.next = Stage::Starting;
                } else if !self.cookies.busy.val() {
                    self.stage.d.next = Stage::Comparing;
                }
            }
            Stage::Comparing => {
                self.stage.d.next = Stage::Storing;
                if !self.is_proven.q.val() {
                    self.status.d.next = self.statuses.cookie;
                } else if !self.request.is_in_range.val() {
                    self.status.d.next = self.statuses.invalid;
                } else {
                    self.status.d.next = self.statuses.done;
                    self.stage.d.next = Stage::Acting;
                }
            }
            Stage::Acting => {
                self.stage.d.next = Stage::Storing;
                if self.is_for_stream.val() {
                    self.status.d.next = self.directions.chosen.status.val();
                } else if self.write.valid.val() && self.write.is_refused.val() {
                    self.status.d.next = self.statuses.taken;
                }
                if self.request.command.val() == self.commands.read {
                    self.words.d.next = self.request.value.val().get_bits::<12>(0);
                } else if self.request.command.val() == self.commands.get
                    && self.directions.chosen.is_owner.val()
                {
                    self.words.d.next = self.directions.chosen.granted.val();
                }
            }
            Stage::Storing => {
                if self.directions.chosen.busy.val() {
                    self.stage.d.next = Stage::Storing;
                } else if !self.answer.has_room.val()
                    || (self.request.is_quiet.val()
                        && self.request.command.val() == self.commands.put
                        && self.status.q.val() == self.statuses.done)
                {
                    self.stage.d.next = Stage::Done;
                } else {
                    self.stage.d.next = Stage::Starting;
                }
            }
            Stage::Starting => self.stage.d.next = Stage::Answering,
            Stage::Answering => {
                if !self.answer.busy.val() {
                    self.stage.d.next = Stage::Done;
                }
            }
            Stage::Done => self.stage.d.next = Stage::Idle,
        }
    }
}

/// Picks the direction that a request is for. Latency: none.
#[derive(LogicBlock, Default)]
struct DirectionSwitch {
    pub receives: Signal<In, Bit>,
    pub send: ServiceIn,
    pub receive: ServiceIn,
    pub chosen: ServiceOut,
}

impl Logic for DirectionSwitch {
    #[hdl_gen]
    fn update(&mut self) {
        self.send.act.next = self.chosen.act.val() && !self.receives.val();
        self.receive.act.next = self.chosen.act.val() && self.receives.val();
        if self.receives.val() {
            self.chosen.status.next = self.receive.status.val();
            self.chosen.is_owner.next = self.receive.is_owner.val();
            self.chosen.busy.next = self.receive.busy.val();
            self.chosen.take.next = self.receive.take.val();
            self.chosen.granted.next = self.receive.granted.val();
            self.chosen.pointers.input_head.next = self.receive.pointers.input_head.val();
            self.chosen.pointers.input_tail.next = self.receive.pointers.input_tail.val();
            self.chosen.pointers.output_head.next = self.receive.pointers.output_head.val();
            self.chosen.pointers.note.next = self.receive.pointers.note.val();
        } else {
            self.chosen.status.next = self.send.status.val();
            self.chosen.is_owner.next = self.send.is_owner.val();
            self.chosen.busy.next = self.send.busy.val();
            self.chosen.take.next = self.send.take.val();
            self.chosen.granted.next = self.send.granted.val();
            self.chosen.pointers.input_head.next = self.send.pointers.input_head.val();
            self.chosen.pointers.input_tail.next = self.send.pointers.input_tail.val();
            self.chosen.pointers.output_head.next = self.send.pointers.output_head.val();
            self.chosen.pointers.note.next = self.send.pointers.note.val();
        }
    }
}
