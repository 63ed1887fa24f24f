//! The receiving half of a terminal: it takes its lines apart into files, a step at a time.

use videotrunk_model::system::h221::{Arrivals, Status};
use videotrunk_types::h221::{CYCLE, Listening, Stream};

use super::earpiece::Earpiece;
use super::message::Message;
use super::mode::Mode;
use super::port::{Port, Unit};
use super::sink::Sink;
use super::{Lines, engine};
use crate::Result;
use crate::job::{Engine, Session};

/// Steps of alignment after which a receiver has read the multiframes' numbers.
pub const NUMBERING: u64 = 24;

/// What a step brought for the call procedure, on one port.
#[derive(Default)]
pub struct Signalling {
    pub codes: Vec<u8>,
    pub messages: Vec<Message>,
}

type Counts = [(&'static str, u64); 7];

pub struct Receiver {
    /// Each with its ports. The first has the video.
    receivers: Vec<(Box<dyn engine::Receiver>, [bool; 2])>,
    ports: [Port; 2],
    mode: Mode,
    pub expect_pcm: bool,
    earpiece: Earpiece,
    pub sink: Sink,
    steps: u64,
    /// For how long both lines have been in alignment.
    paired_steps: u64,
    /// How much later the second line is than the first, in seconds, once that is known.
    pub skew: Option<f64>,
    /// The lead of the latest line that is up.
    lead: f64,
    /// The counts when a call closed.
    last_counts: Option<Counts>,
}

impl Receiver {
    pub fn new(mut engine: Engine, mode: Mode, sink: Sink) -> Result<Self> {
        let mut receivers = Vec::new();
        for ports in engine::groups(mode.lines()).into_iter().rev() {
            receivers.push((engine::receiver(engine.share())?, ports));
        }
        Ok(Self {
            receivers,
            ports: Default::default(),
            mode,
            expect_pcm: false,
            earpiece: Earpiece::new(mode.sound),
            sink,
            steps: 0,
            paired_steps: 0,
            skew: None,
            lead: 0.0,
            last_counts: None,
        })
    }

    /// For a call that has settled on another mode, on the same lines.
    pub fn set_mode(&mut self, mode: Mode) {
        self.mode = mode;
        self.earpiece.expect(mode.sound);
    }

    pub fn status(&self) -> [Status; 2] {
        [0, 1].map(|port| {
            let receiver = self.receivers.iter().find(|(_, ports)| ports[port]);
            receiver.map_or_else(Status::default, |(receiver, _)| receiver.status()[port])
        })
    }

    /// Says how many frames were sent.
    pub fn expect(&mut self, frames: u64) {
        if let Some(recording) = self.sink.recording() {
            recording.expect(frames);
        }
    }

    pub fn has_aligned(&self) -> bool {
        self.ports.iter().any(|port| port.has_aligned)
    }

    fn seconds(&self) -> f64 {
        self.steps as f64 * self.mode.connection.step()
    }

    /// How much earlier a line is than the other.
    fn lead_of(&self, port: usize) -> f64 {
        let skew = self.skew.unwrap_or(0.0);
        [skew, -skew][port].max(0.0)
    }

    /// Takes a step of each line.
    pub fn step(&mut self, lines: &Lines) -> Result<[Signalling; 2]> {
        let listening = Listening {
            speech_bits: self.mode.speech_bits(),
            expect_pcm: [self.expect_pcm, false],
        };
        let (mut arrivals, mut video) = (Arrivals::default(), None);
        for (receiver, ports) in &mut self.receivers {
            let own = [0, 1].map(|port| if ports[port] { &lines[port][..] } else { &[] });
            receiver.push_octets(own, listening, &mut arrivals);
            video.get_or_insert(std::mem::take(&mut arrivals.video));
        }
        let mut signalling = <[Signalling; 2]>::default();
        for (port, events) in arrivals.channels.into_iter().enumerate() {
            for event in events {
                if let Some(unit) = self.ports[port].take(event, self.earpiece.speech_width()) {
                    self.take(unit, port, &mut signalling[port])?;
                }
            }
        }
        self.steps += 1;
        self.watch(lines.each_ref().map(|line| !line.is_empty()));
        let seconds = self.seconds() + self.lead;
        for heard in self.earpiece.release(seconds) {
            self.sink.write_sound(heard)?;
        }
        for bit in video.into_iter().flatten() {
            self.sink.write_video(bit)?;
        }
        Ok(signalling)
    }

    fn take(&mut self, unit: Unit, port: usize, signalling: &mut Signalling) -> Result<()> {
        if matches!(unit, Unit::Speech(_) | Unit::Audio { .. }) {
            (self.earpiece).select(port, self.seconds() + self.lead_of(port));
        }
        match unit {
            Unit::Speech(code) => self.earpiece.speech(code),
            Unit::Audio { octet, bits } => self.earpiece.audio(octet, bits),
            Unit::Byte(stream, byte) => self.sink.write_bytes(stream, &[byte])?,
            Unit::Message(Message::User(bytes)) => {
                self.sink.write_bytes(Stream::Control, &bytes)?
            }
            Unit::Message(message) => signalling.messages.push(message),
            Unit::Bas(code) => signalling.codes.push(code),
        }
        Ok(())
    }

    /// Follows the alarms and the skew. A line is `running` until its file ends.
    fn watch(&mut self, running: [bool; 2]) {
        let (status, seconds) = (self.status(), self.seconds());
        let is_watching = !self.expect_pcm && self.last_counts.is_none();
        for port in (0..2).filter(|&port| running[port] && is_watching) {
            self.ports[port].watch(&status[port], seconds);
        }
        let is_paired =
            self.mode.lines() == [1, 1] && (0..2).all(|p| running[p] && status[p].aligned);
        self.paired_steps = u64::from(is_paired) * (self.paired_steps + 1);
        if self.paired_steps >= NUMBERING {
            let octets = (status[0].place + CYCLE * 3 / 2 - status[1].place) % CYCLE;
            let rate = f64::from(self.mode.connection.channel_rate() / 8);
            self.skew = Some((octets as f64 - (CYCLE / 2) as f64) / rate);
        }
        let is_up = |&port: &usize| status[port].aligned || !status[port].allocation.is_framed();
        let leads = (0..2).filter(is_up).map(|port| self.lead_of(port));
        self.lead = leads.reduce(f64::min).unwrap_or(self.lead);
    }

    /// The far end is about to release the call, which is no error and no alarm.
    pub fn stop_watching(&mut self) {
        self.last_counts = Some(self.counts());
    }

    pub fn counts(&self) -> Counts {
        if let Some(counts) = self.last_counts {
            return counts;
        }
        let sum = |count: fn(&Status) -> u64| self.status().iter().map(count).sum();
        let [corrected, uncorrectable] = self.receivers[0].0.video_errors();
        [
            ("framing_errors", sum(|port| port.framing_errors)),
            ("crc_errors", sum(|port| port.crc_errors)),
            ("far_crc_errors", sum(|port| port.far_crc_errors)),
            ("bas_corrected", sum(|port| port.bas_corrected)),
            ("bas_errors", sum(|port| port.bas_errors)),
            ("corrected_bits", corrected),
            ("uncorrectable_frames", uncorrectable),
        ]
    }

    pub fn finish(mut self, session: &mut Session) -> Result<()> {
        let had_errors = self.counts().iter().any(|count| count.1 > 0);
        session.summary.counts.extend(self.counts());
        for port in &self.ports {
            session.summary.add_alarms(port.alarms.events());
        }
        for heard in self.earpiece.drain() {
            self.sink.write_sound(heard)?;
        }
        self.sink.finish(had_errors, session)?;
        (self.receivers.into_iter()).try_for_each(|(receiver, _)| receiver.finish())
    }
}
