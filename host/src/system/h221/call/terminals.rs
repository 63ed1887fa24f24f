//! The terminals that a call can have: a videophone, a 7 kHz audio terminal and a telephone.

use videotrunk_types::h221::BLOCK_OCTETS;

use super::procedure::{Action, Phase, Procedure, TELEPHONE_WAIT};
use crate::job::Session;
use crate::media::Fit;
use crate::system::Job;
use crate::system::h221::Lines;
use crate::system::h221::earpiece::Earpiece;
use crate::system::h221::message::Selection;
use crate::system::h221::mode::{Mode, Sound, name};
use crate::system::h221::plan::Plan;
use crate::system::h221::receiver::Receiver;
use crate::system::h221::sender::{Programme, Sender};
use crate::system::h221::sink::Sink;
use crate::system::h221::voice::Voice;
use crate::{Log, Result};

/// A terminal's remarks for the timeline, each with its phase.
pub type Remarks = Vec<(&'static str, String)>;

/// What a terminal has sent.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub frames: u64,
    pub frames_expected: Option<u64>,
    pub was_lost: bool,
}

pub trait Terminal {
    /// A step of each line. It is empty if that channel's call has been cleared.
    fn send(&mut self) -> Result<Lines>;

    fn receive(&mut self, lines: &Lines, remarks: &mut Remarks) -> Result<()>;

    /// Whether it keeps the call up. Only a videophone ever ends one.
    fn holds_call(&self) -> bool {
        false
    }

    fn progress(&self) -> Progress {
        Progress::default()
    }

    /// Writes what it saw and heard of the far end.
    fn finish(self: Box<Self>, far: Progress, session: &mut Session) -> Result<()>;
}

pub struct Videophone<'a> {
    pub job: &'a Job,
    pub log: Log,
    pub procedure: Procedure,
    pub sender: Sender,
    pub receiver: Receiver,
    /// The mode of the call's set-up, and then the one that is agreed.
    pub mode: Mode,
    pub connected: [bool; 2],
}

impl Videophone<'_> {
    fn act(&mut self, action: Action, remarks: &mut Remarks) -> Result<()> {
        match action {
            Action::Say(phase, text) => remarks.push((phase, text)),
            Action::SendCode(port, code) => self.sender.codes[port] = Some(code),
            Action::Send(port, messages) => self.sender.offer(port, &messages),
            Action::Expect(mode) => {
                self.mode = mode;
                self.receiver.set_mode(mode);
            }
            Action::Transfer(selection) => remarks.push(("C", self.transfer(selection)?)),
            Action::FallBack(sound) => {
                self.receiver.set_mode(Mode { sound, ..self.mode });
                self.receiver.expect_pcm = sound.law().is_some();
                self.start(Plan::sound_only(sound))?;
            }
            Action::Close => {
                self.sender.stop();
                self.receiver.stop_watching();
            }
            Action::Release(port) => self.connected[port] = false,
        }
        Ok(())
    }

    fn start(&mut self, plan: Plan) -> Result<()> {
        let programme = Programme::open(self.job, self.mode, plan, Fit::Letterbox, &self.log)?;
        // The far end is in alignment already. The wait is for a BAS that it may lose.
        self.sender.start(self.mode, plan, programme, 8);
        Ok(())
    }

    fn transfer(&mut self, selection: Selection) -> Result<String> {
        let plan = Plan::of(self.mode, selection.ports);
        match self.sender.plan() {
            None => self.start(plan)?,
            Some(_) => self.sender.change(plan)?,
        }
        let video = match plan.video {
            [true, true] => "both channels",
            [true, false] => "channel 1",
            _ => "channel 2",
        };
        let skew = self.receiver.skew.filter(|_| selection.ports == [true; 2]);
        let skew = skew.map(|seconds| format!("; channel 2 is {:+.1} ms", 1e3 * seconds));
        Ok(format!(
            "sends {} on channel {}, and video at {:.1} kbit/s on {video}{}",
            name(&plan.sound),
            plan.sound_port + 1,
            plan.video_rate(self.mode, 0) / 1e3,
            skew.unwrap_or_default(),
        ))
    }
}

impl Terminal for Videophone<'_> {
    fn send(&mut self) -> Result<Lines> {
        let mut lines = self.sender.step(Some(self.receiver.status()))?;
        for (line, is_connected) in lines.iter_mut().zip(self.connected) {
            line.retain(|_| is_connected);
        }
        Ok(lines)
    }

    fn receive(&mut self, lines: &Lines, remarks: &mut Remarks) -> Result<()> {
        if self.procedure.phase == Phase::Released {
            return Ok(());
        }
        let own = [0, 1].map(|port| match self.connected[port] {
            true => lines[port].clone(),
            false => vec![0xFF; lines[port].len()],
        });
        let news = self.receiver.step(&own)?;
        let (status, has_finished) = (self.receiver.status(), self.sender.has_finished());
        let actions = self.procedure.step(status, news, has_finished);
        (actions.into_iter()).try_for_each(|action| self.act(action, remarks))
    }

    fn holds_call(&self) -> bool {
        self.procedure.phase != Phase::Released
    }

    fn progress(&self) -> Progress {
        let (frames, frames_expected) = self.sender.frames();
        Progress {
            frames,
            frames_expected,
            was_lost: self.procedure.was_lost,
        }
    }

    fn finish(mut self: Box<Self>, far: Progress, session: &mut Session) -> Result<()> {
        let own = self.progress();
        self.receiver.expect(far.frames);
        self.receiver.finish(session)?;
        (self.sender).finish(own.was_lost || self.job.frames == Some(own.frames))
    }
}

/// It frames as a videophone does, but sends no code of its own and has no C&I.
pub struct AudioTerminal {
    pub sender: Sender,
    pub receiver: Receiver,
    pub mode: Mode,
    /// Until the far end speaks.
    pub voice: Option<Voice>,
}

impl Terminal for AudioTerminal {
    fn send(&mut self) -> Result<Lines> {
        self.sender.step(Some(self.receiver.status()))
    }

    fn receive(&mut self, lines: &Lines, remarks: &mut Remarks) -> Result<()> {
        self.receiver.step(lines)?;
        let status = self.receiver.status()[0];
        if let Some(voice) = self.voice.take_if(|_| status.aligned && !status.far_a_bit) {
            remarks.push(("C", "sends g722".into()));
            let plan = Plan::sound_only(Sound::G722);
            (self.sender).start(self.mode, plan, Programme::of_voice(voice), 0);
        }
        Ok(())
    }

    fn finish(self: Box<Self>, _: Progress, session: &mut Session) -> Result<()> {
        self.receiver.finish(session)?;
        self.sender.finish(true)
    }
}

/// It knows of no frame. Its user is silent until a videophone has had the time to fall back.
pub struct Telephone {
    sound: Sound,
    voice: Voice,
    earpiece: Earpiece,
    sink: Sink,
    silent_steps: u64,
}

impl Telephone {
    pub fn new(mode: Mode, sound: Sound, voice: Voice, sink: Sink) -> Self {
        Self {
            sound,
            voice,
            earpiece: Earpiece::new(sound),
            sink,
            silent_steps: mode.connection.steps(TELEPHONE_WAIT),
        }
    }
}

impl Terminal for Telephone {
    fn send(&mut self) -> Result<Lines> {
        let octets = match self.silent_steps {
            0 => self.voice.octets(BLOCK_OCTETS, self.sound)?,
            _ => vec![self.sound.idle(); BLOCK_OCTETS],
        };
        self.silent_steps = self.silent_steps.saturating_sub(1);
        Ok([octets, Vec::new()])
    }

    fn receive(&mut self, lines: &Lines, _: &mut Remarks) -> Result<()> {
        for &octet in &lines[0] {
            self.earpiece.audio(octet, 8);
        }
        (self.earpiece.drain()).try_for_each(|heard| self.sink.write_sound(heard))
    }

    fn finish(self: Box<Self>, _: Progress, session: &mut Session) -> Result<()> {
        self.sink.finish(false, session)
    }
}
