//! The sending half of a terminal: it multiplexes a programme by a plan, a step at a time.

use std::collections::VecDeque;

use videotrunk_model::system::h221::{Allocation, Orders, Status, Streams};
use videotrunk_types::bch::{FRAME_BITS, LOCK_BITS};
use videotrunk_types::h221::{BLOCK_OCTETS, LowSpeed, Stream};

use super::Lines;
use super::camera::Camera;
use super::data::DataFiles;
use super::engine::{self, Transmitter};
use super::message::Message;
use super::mode::Mode;
use super::plan::Plan;
use super::voice::Voice;
use crate::job::Engine;
use crate::line::bits_of;
use crate::media::Fit;
use crate::media::picture::Look;
use crate::system::Job;
use crate::{Log, Result};

/// Steps after the last of a programme in which a receiver's BCH deframer empties.
const TAIL: u64 = 4;
/// A BCH deframer needs three words of eight frames to see that it has lost its lock.
const RELOCK_BITS: usize = 24 * FRAME_BITS + LOCK_BITS;

/// What a terminal has to say.
pub struct Programme {
    camera: Option<Camera>,
    voice: Voice,
    data: DataFiles,
    /// The step at which it starts.
    start: u64,
}

impl Programme {
    /// For a plan with no video, the pictures only give the sound its length.
    pub fn open(job: &Job, mode: Mode, plan: Plan, fit: Fit, log: &Log) -> Result<Self> {
        let data = DataFiles::open(job, mode, plan.data_port())?;
        let rates = match plan.video {
            [false, false] => [1e5, f64::MAX],
            _ => [data.share.share, 0].map(|data_rate| plan.video_rate(mode, data_rate)),
        };
        let mut camera = Camera::open(job.source(), mode, fit, rates, log)?;
        let own = camera.feed.pictures.sound.take();
        let mut voice = Voice::open(job.audio.as_deref(), own, plan.sound, log)?;
        voice.limit(job.frames.unwrap_or(u64::MAX));
        Ok(Self {
            camera: Some(camera),
            voice,
            data,
            start: 0,
        })
    }

    /// The shape that the decoded pictures should be shown in.
    pub fn look(&self) -> Look {
        (self.camera.as_ref()).map_or_else(Look::default, |camera| camera.feed.pictures.look)
    }

    /// Sound alone, which never ends.
    pub fn of_voice(voice: Voice) -> Self {
        Self {
            camera: None,
            voice,
            data: DataFiles::default(),
            start: 0,
        }
    }
}

/// A transmitter, and the ports that it drives.
struct Group(Box<dyn Transmitter>, [bool; 2]);

pub struct Sender {
    groups: Vec<Group>,
    no_crc: bool,
    /// A step, in seconds of the source's clock.
    period: f64,
    steps: u64,
    streams: Streams,
    in_force: [Allocation; 2],
    /// For each port, a BAS code to send once in place of the allocation.
    pub codes: [Option<u8>; 2],
    mode: Mode,
    plan: Option<Plan>,
    programme: Option<Programme>,
    idle_steps: u64,
}

impl Sender {
    /// It sends neutral frames on the lines of `mode`. The trace is of the end that has the video.
    pub fn new(job: &Job, mut engine: Engine, mode: Mode) -> Result<Self> {
        let mut groups = Vec::new();
        for ports in engine::groups(mode.lines()).into_iter().rev() {
            groups.push(Group(engine::transmitter(engine.share())?, ports));
        }
        Ok(Self {
            groups,
            no_crc: job.h221.no_crc,
            period: mode.connection.step() / (1.0 + job.ppm * 1e-6),
            steps: 0,
            streams: Streams::default(),
            in_force: [Allocation::NEUTRAL; 2],
            codes: [None; 2],
            mode,
            plan: None,
            programme: None,
            idle_steps: 0,
        })
    }

    /// Sends the plan's video framing at once. The programme starts when a receiver that needs
    /// `wait` steps to align has had the time to lock to that.
    pub fn start(&mut self, mode: Mode, plan: Plan, mut programme: Programme, wait: u64) {
        let locking = match plan.video {
            [false, false] => 0.0,
            _ => LOCK_BITS as f64 / plan.video_rate(mode, 0),
        };
        programme.start = self.steps + wait + mode.connection.steps(locking);
        (self.mode, self.plan, self.programme) = (mode, Some(plan), Some(programme));
    }

    pub fn plan(&self) -> Option<Plan> {
        self.plan
    }

    /// Moves the programme to other ports, and codes its pictures for their rate.
    pub fn change(&mut self, plan: Plan) -> Result<()> {
        let (Some(old), Some(programme)) = (self.plan.replace(plan), &mut self.programme) else {
            return Ok(());
        };
        let rate = plan.video_rate(self.mode, programme.data.share.share);
        let mut seconds = (self.steps as f64 - programme.start as f64) * self.period;
        let Some(camera) = &mut programme.camera else {
            return Ok(());
        };
        // The far end's video is broken if it has lost a port that had some.
        if (0..2).any(|port| old.video[port] && !plan.video[port] && plan.sound_port != port) {
            seconds += RELOCK_BITS as f64 / rate;
        }
        camera.restart(seconds, rate)
    }

    /// Goes back to neutral frames.
    pub fn stop(&mut self) {
        self.plan = None;
    }

    /// Sends a message, unless the port's C&I channel is still busy or it has none.
    pub fn offer(&mut self, port: usize, messages: &[Message]) {
        if self.mode.lines()[port] > 0 && self.in_force[port].is_framed() && !self.is_talking(port)
        {
            for message in messages {
                let queue = self.streams.bits(port, Stream::Control);
                queue.extend(bits_of(&message.bytes()));
            }
        }
    }

    fn is_talking(&mut self, port: usize) -> bool {
        self.streams.bits(port, Stream::Control).len()
            > self.in_force[port].bits(Stream::Control, 0)
    }

    /// Steps since the programme started.
    pub fn elapsed(&self) -> Option<u64> {
        self.steps.checked_sub(self.programme.as_ref()?.start)
    }

    /// The NTSC frames that have been taken, and how many are expected.
    pub fn frames(&self) -> (u64, Option<u64>) {
        let camera = self.programme.as_ref().and_then(|p| p.camera.as_ref());
        let pictures = camera.map(|camera| &camera.feed.pictures);
        pictures.map_or((0, None), |all| (all.frames(), all.frames_expected))
    }

    /// Whether all of the programme has been sent, and enough after it.
    pub fn has_finished(&self) -> bool {
        self.idle_steps > TAIL
    }

    /// A step of each line. `heard` is the state of this terminal's receiver, if it has one.
    pub fn step(&mut self, heard: Option<[Status; 2]>) -> Result<Lines> {
        let is_idle = self.feed_step()?;
        self.idle_steps = u64::from(is_idle) * (self.idle_steps + 1);
        let mut lines = [Vec::new(), Vec::new()];
        for group in 0..self.groups.len() {
            let ports = self.groups[group].1;
            let mut sent = [Vec::new(), Vec::new()];
            // Only the first group has the video.
            let video = (group > 0).then(|| std::mem::take(&mut self.streams.video));
            for _ in 0..self.mode.lines()[usize::from(!ports[0])] {
                let orders = self.orders(ports, heard)?;
                let announced = (self.groups[group].0).send(&orders, &mut self.streams, &mut sent);
                for port in (0..2).filter(|&port| ports[port]) {
                    let allocation = Allocation::of(announced[port]);
                    self.in_force[port] = allocation.unwrap_or(self.in_force[port]);
                    lines[port].append(&mut sent[port]);
                }
            }
            self.streams.video.extend(video.into_iter().flatten());
        }
        self.steps += 1;
        Ok(lines)
    }

    /// Lets go the pictures and messages that are due, and says whether nothing is left to send.
    fn feed_step(&mut self) -> Result<bool> {
        let (Some(elapsed), Some(plan)) = (self.elapsed(), self.plan) else {
            return Ok(self.has_finished());
        };
        let port = plan.data_port();
        let is_talking = self.is_talking(port);
        let Some(Programme {
            camera: Some(camera),
            voice,
            data,
            ..
        }) = &mut self.programme
        else {
            return Ok(false);
        };
        let mut unsent = VecDeque::new();
        let queue = match plan.video {
            [false, false] => &mut unsent,
            _ => &mut self.streams.video,
        };
        camera.feed.release(elapsed as f64 * self.period, queue)?;
        if camera.feed.has_ended() {
            voice.end_with(camera.feed.pictures.frames());
        }
        let message = if is_talking { None } else { data.message()? };
        let has_ended = camera.feed.has_ended() && voice.has_ended() && data.has_ended();
        self.offer(port, message.as_slice());
        Ok(has_ended && self.streams.video.is_empty() && !self.groups[0].0.is_busy())
    }

    /// Fills the queues of `ports` for a sub-multiframe, and asks for what the next one needs.
    fn orders(&mut self, ports: [bool; 2], heard: Option<[Status; 2]>) -> Result<Orders> {
        let mut orders = Orders {
            no_crc: self.no_crc,
            speech_bits: self.mode.speech_bits(),
            speech: self.mode.speech_share(),
            ..Orders::default()
        };
        for port in (0..2).filter(|&port| ports[port]) {
            let allocation = self.feed_port(port)?.with_control(self.is_talking(port));
            orders.bas[port] = self.codes[port].take().unwrap_or(allocation.bas());
            if let Some(heard) = heard {
                orders.a_bits[port] = !heard[port].aligned;
                orders.e_bits[port] = heard[port].block_failed;
            }
        }
        if let Some(programme) = &self.programme {
            orders.data = programme.data.share;
        }
        Ok(orders)
    }

    fn feed_port(&mut self, port: usize) -> Result<Allocation> {
        let has_started = self.elapsed().is_some();
        let (Some(plan), Some(programme)) = (self.plan, &mut self.programme) else {
            return Ok(Allocation::NEUTRAL);
        };
        let (in_force, voice) = (self.in_force[port], &mut programme.voice);
        let speech = in_force.bits(Stream::Speech, self.mode.speech_bits());
        voice.speech(speech, self.streams.bits(port, Stream::Speech))?;
        if in_force.bits(Stream::Audio, 0) > 0 {
            self.streams.audio[port].extend(voice.octets(BLOCK_OCTETS, plan.sound)?);
        }
        let data = match has_started && port == plan.data_port() {
            true => programme.data.feed(&mut self.streams, port, in_force)?,
            false => LowSpeed::Off,
        };
        // A receiver would hear the way back from an unframed mode, so that is never left.
        let has_sound = has_started && !(voice.has_ended() && plan.sound.is_framed());
        Ok(plan.allocation(port, has_sound, data))
    }

    /// `is_cut` says that the programme was stopped before its sound could end.
    pub fn finish(self, is_cut: bool) -> Result<()> {
        if let Some(programme) = self.programme.filter(|p| !is_cut && p.camera.is_some()) {
            programme.voice.finish()?;
        }
        (self.groups.into_iter()).try_for_each(|group| group.0.finish())
    }
}
