//! A whole call between two simulated terminals, from its set-up to its release.

mod procedure;
mod summary;
mod terminals;

use std::path::{Path, PathBuf};

use clap::ValueEnum;
pub use summary::{CallEvent, CallSummary};
use videotrunk_types::h221::BLOCK_OCTETS;

use super::message::Capabilities;
use super::mode::{Connection, FrameRate, Mode, Picture, Sound, name};
use super::network::Network;
use super::receiver::Receiver;
use super::sender::Sender;
use super::sink::Sink;
use super::voice::Voice;
use crate::files::is_pipe;
use crate::job::{Session, Work};
use crate::media::picture::Look;
use crate::system::Job;
use crate::{Error, Log, Result};
use procedure::Procedure;
use terminals::{AudioTerminal, Telephone, Terminal, Videophone};

const SIDES: [&str; 2] = ["caller", "answerer"];
/// A bad line must not fill the memory.
const MOST_EVENTS: usize = 10_000;
/// The longest delay of the network, in seconds.
pub const MOST_DELAY: f64 = 2.0;

/// What kind of terminal answers a call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Answerer {
    /// A videophone that answers every channel
    #[default]
    #[value(help = None)]
    Videophone,
    /// A videophone that does not answer a second channel
    OneLine,
    /// A videophone, but the second channel reaches another
    WrongNumber,
    /// A 7 kHz audio terminal
    Audio,
    /// A telephone with A-law PCM
    Alaw,
    /// A telephone with µ-law PCM
    Ulaw,
}

impl Answerer {
    /// The sound of a terminal that has no picture.
    fn only_sound(self) -> Option<Sound> {
        match self {
            Self::Audio => Some(Sound::G722),
            Self::Alaw => Some(Sound::Alaw),
            Self::Ulaw => Some(Sound::Ulaw),
            _ => None,
        }
    }
}

/// The network drops one of two separate channels for good.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    /// 1 or 2.
    pub channel: usize,
    /// Seconds from the start of the call.
    pub at: f64,
}

/// A call between two simulated terminals, from its set-up to its release.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Call {
    /// What the caller sends, and the best mode that it has. The connection and the channel's
    /// faults are this job's. Its `output` and `audio_out` are not used.
    pub caller: Job,
    /// What the answerer sends, and the best mode that it has.
    pub answerer: Job,
    /// What kind of terminal answers.
    pub answerer_kind: Answerer,
    /// The folder for what each side saw and heard: `caller.mp4`, `answerer.wav` and so on.
    pub output: PathBuf,
    /// The extension of the two videos.
    pub output_format: String,
    /// The network's delay each way, up to 2 seconds.
    pub delay: f64,
    /// A channel that is lost during the call.
    pub cut: Option<Cut>,
}

impl Call {
    /// A call between two videophones, over a network with a delay of 10 ms.
    pub fn new(caller: Job, answerer: Job, output: impl Into<PathBuf>) -> Self {
        Self {
            caller,
            answerer,
            answerer_kind: Answerer::default(),
            output: output.into(),
            output_format: "mp4".into(),
            delay: 0.01,
            cut: None,
        }
    }

    fn jobs(&self) -> [&Job; 2] {
        [&self.caller, &self.answerer]
    }

    fn inputs(&self) -> Vec<&Path> {
        self.jobs().map(Job::inputs).concat()
    }

    /// The mode that the caller sets the call up for.
    fn check(&self) -> Result<Mode> {
        let mode = self.caller.h221.mode(None)?;
        let is_unframed = |job: &Job| job.h221.sound.is_some_and(|sound| !sound.is_framed());
        let needs_two = matches!(
            self.answerer_kind,
            Answerer::OneLine | Answerer::WrongNumber
        );
        let problem = if self.inputs().into_iter().any(is_pipe) {
            "a call may have to read its pictures twice, so no input can be a pipe"
        } else if self.jobs().into_iter().any(is_unframed) {
            "videophones agree on a framed sound: g726-16, g726-32 or g722"
        } else if self.answerer_kind.only_sound().is_some() && mode.connection != Connection::One64
        {
            "only --connection 1x64 reaches a telephone or an audio terminal"
        } else if needs_two && !mode.connection.is_two_calls() {
            "that answerer needs two separate channels: --connection 2x56 or 2x64"
        } else if self.cut.is_some() && !mode.connection.is_two_calls() {
            "--cut needs two separate channels: --connection 2x56 or 2x64"
        } else if self.cut.is_some_and(|cut| !matches!(cut.channel, 1 | 2)) {
            "--cut takes channel 1 or 2"
        } else if !(0.0..=MOST_DELAY).contains(&self.delay) {
            "--delay must be from 0 to 2 s"
        } else {
            let mut jobs = self.jobs().into_iter();
            return jobs.try_for_each(|job| job.check(&job.h221)).map(|()| mode);
        };
        Err(Error::Usage(problem.into()))
    }

    /// The job of what a side receives, which the other side sends.
    fn receiving(&self, side: usize) -> Job {
        let path = |extension| self.output.join(format!("{}.{extension}", SIDES[side]));
        let (own, far) = (self.jobs()[side], self.jobs()[1 - side]);
        Job {
            input: far.input.clone(),
            audio: far.audio.clone(),
            frames: far.frames,
            output: path(self.output_format.trim_start_matches('.')),
            output_format: None,
            audio_out: Some(path("wav")),
            ..own.clone()
        }
    }

    fn terminal(
        &self,
        side: usize,
        mode: Mode,
        receiving: &Job,
        session: &mut Session,
    ) -> Result<Box<dyn Terminal + '_>> {
        let (job, log) = (self.jobs()[side], session.log.clone());
        for input in self.inputs() {
            session.outputs.protect(input);
        }
        let only_sound = self.answerer_kind.only_sound();
        let sink = match (only_sound, &receiving.audio_out) {
            (Some(sound), Some(path)) => Sink::sound_only(session.outputs.create(path)?, sound)?,
            _ => Sink::programme(receiving, session, mode.sound, Look::default())?,
        };
        let sender = Sender::new(job, session.sending_engine()?, mode)?;
        let Some(sound) = only_sound.filter(|_| side == 1) else {
            let mut connected = mode.lines().map(|blocks| blocks > 0);
            connected[1] &= side == 0 || self.answerer_kind != Answerer::OneLine;
            let pcm = only_sound.filter(|sound| sound.law().is_some());
            let (own, pcm) = (self.capabilities(side, mode), pcm.unwrap_or(Sound::Ulaw));
            return Ok(Box::new(Videophone {
                job,
                log,
                procedure: Procedure::new(side == 0, own, mode, connected, pcm),
                sender,
                receiver: Receiver::new(session.receiving_engine()?, mode, sink)?,
                mode,
                connected,
            }));
        };
        let path = job.audio.as_deref().unwrap_or(&job.input);
        let voice = Voice::open(Some(path), None, sound, &log)?;
        Ok(match sound {
            Sound::G722 => Box::new(AudioTerminal {
                sender,
                receiver: Receiver::new(session.receiving_engine()?, mode, sink)?,
                mode,
                voice: Some(voice),
            }),
            _ => Box::new(Telephone::new(mode, sound, voice, sink)),
        })
    }

    /// What a side says of itself on each port. An answerer has whatever is not ruled out.
    fn capabilities(&self, side: usize, mode: Mode) -> [Capabilities; 2] {
        let settings = &self.jobs()[side].h221;
        let (picture, frame_rate, sound) = match side {
            0 => (mode.picture, mode.frame_rate, mode.sound),
            _ => (Picture::Cif, FrameRate::Full, Sound::G722),
        };
        let has_stranger = side == 1 && self.answerer_kind == Answerer::WrongNumber;
        [false, has_stranger].map(|is_stranger| Capabilities {
            terminal: 1 + side as u32 + u32::from(is_stranger),
            picture: settings.picture.unwrap_or(picture),
            frame_rate: settings.frame_rate.unwrap_or(frame_rate),
            sound: settings.sound.unwrap_or(sound),
        })
    }

    /// Plays the call, and writes what each side saw and heard.
    pub fn run(&self, log: &Log) -> Result<CallSummary> {
        let mode = self.check()?;
        let is_new = !self.output.exists();
        std::fs::create_dir_all(&self.output).map_err(Error::writing(&self.output))?;
        self.play_in(mode, log).inspect_err(|_| {
            // It is empty unless one side's files were written.
            let _ = is_new.then(|| std::fs::remove_dir(&self.output));
        })
    }

    fn play_in(&self, mode: Mode, log: &Log) -> Result<CallSummary> {
        let jobs = [0, 1].map(|side| self.receiving(side));
        let start = |side: usize| super::start(&jobs[side], mode, Work::Decode, log);
        let mut sessions = [start(0)?, start(1)?];
        let mut terminals = [
            self.terminal(0, mode, &jobs[0], &mut sessions[0])?,
            self.terminal(1, mode, &jobs[1], &mut sessions[1])?,
        ];
        let timeline = self.connect(mode, &mut terminals, &mut sessions)?;
        let sent = terminals.each_ref().map(|terminal| terminal.progress());
        if sent[0].frames == 0 || (sent[1].frames == 0 && self.answerer_kind.only_sound().is_none())
        {
            return Err(Error::Engine(
                "the call failed: the terminals set no mode on this line".into(),
            ));
        } else if sent.iter().any(|side| side.was_lost) {
            log.warn("the call was lost before its end".into());
        }
        for (side, terminal) in terminals.into_iter().enumerate() {
            terminal.finish(sent[1 - side], &mut sessions[side])?;
        }
        let [caller, answerer] = sessions;
        Ok(CallSummary {
            timeline,
            caller: caller.finish()?,
            answerer: answerer.finish()?,
        })
    }

    /// Runs the network between the terminals, until the call is released and all has arrived.
    fn connect(
        &self,
        mode: Mode,
        terminals: &mut [Box<dyn Terminal + '_>; 2],
        sessions: &mut [Session; 2],
    ) -> Result<Vec<CallEvent>> {
        let connection = mode.connection;
        let mut networks = [0, 1].map(|side| Network::new(&self.caller, mode, self.delay, side));
        let mut timeline = Vec::new();
        let mut note = |step: u64, side, (phase, event)| {
            let seconds = step as f64 * connection.step();
            let entry = (timeline.len() < MOST_EVENTS).then_some(CallEvent {
                seconds,
                side,
                phase,
                event,
            });
            timeline.extend(entry);
        };
        let event = format!("connects {}", name(&connection));
        note(0, "network", ("A", event));
        let cut = self
            .cut
            .map(|cut| (cut.channel - 1, connection.steps(cut.at)));
        let mut in_flight = connection.steps(self.delay);
        for step in 0.. {
            if let Some((port, _)) = cut.filter(|&(_, at)| at == step) {
                note(step, "network", ("", format!("cuts channel {}", port + 1)));
            }
            let sent = [terminals[0].send()?, terminals[1].send()?];
            for (side, mut lines) in [1, 0].into_iter().zip(sent) {
                for (port, line) in lines.iter_mut().enumerate() {
                    line.retain(|_| cut.is_none_or(|(cut, at)| cut != port || step < at));
                    line.resize(BLOCK_OCTETS * mode.lines()[port] as usize, 0xFF);
                }
                let lines = networks[side].pass(lines, &mut sessions[side].summary);
                let mut remarks = Vec::new();
                terminals[side].receive(&lines, &mut remarks)?;
                for remark in remarks {
                    note(step + 1, SIDES[side], remark);
                }
            }
            let progress = terminals[0].progress();
            (sessions[0].log).progress(progress.frames, progress.frames_expected);
            if !terminals.iter().any(|terminal| terminal.holds_call()) {
                let Some(left) = in_flight.checked_sub(1) else {
                    break;
                };
                in_flight = left;
            }
        }
        for (network, session) in networks.iter().zip(sessions) {
            network.report(&mut session.summary);
        }
        Ok(timeline)
    }
}
