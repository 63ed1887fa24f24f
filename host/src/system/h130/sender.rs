//! Feeds a transmitter from a job's files, a supermultiframe at a time.

use videotrunk_types::bch::{self, VIDEO_BITS};
use videotrunk_types::ds1::{BIT_RATE, FRAME_BITS};
use videotrunk_types::g711::SAMPLE_RATE;
use videotrunk_types::h130::{Channel, Condition, Conditions, SUPERMULTIFRAME, Speech, Streams};

use super::engine::{self, Transmitter};
use crate::files::{Input, format_name};
use crate::job::{Session, Summary};
use crate::line::{Code, LineChunk};
use crate::media::h261::{Coding, Feed, Pictures, Size};
use crate::media::picture::{FRAME_RATE, Look};
use crate::media::{Fit, SoundReader};
use crate::stage::Emit;
use crate::system::Job;
use crate::{Log, Result};

/// Supermultiframes before the programme, for a receiver to lock on.
const LEAD_IN: u64 = 4;
const PERIOD_BITS: usize = SUPERMULTIFRAME * FRAME_BITS;
/// The share of the video's time slots that is left by the BCH framing.
const CODE_RATE: f64 = VIDEO_BITS as f64 / bch::FRAME_BITS as f64;
/// ffmpeg's rate is only near what it is asked for.
const HEADROOM: f64 = 0.94;

enum Sound {
    None,
    /// It is sent whole, however long the picture is.
    Alaw(Input),
    /// It ends with the picture.
    Linear(Box<SoundReader>),
}

/// A file for a channel, until it ends.
struct DataFeed {
    input: Option<Input>,
    /// Its first supermultiframe on the line.
    start: u64,
    /// What the next supermultiframe will carry.
    next: Vec<u8>,
}

pub struct Sender {
    transmitter: Box<dyn Transmitter>,
    has_symbols: bool,
    log: Log,
    conditions: Conditions,
    /// A supermultiframe, in seconds of the source's clock.
    period: f64,
    video: Feed,
    sound: Sound,
    most_samples: u64,
    samples: u64,
    feeds: Vec<DataFeed>,
    streams: Streams,
}

pub struct Sent {
    pub frames: u64,
    scrambler_errors: u64,
}

impl Sent {
    pub fn report(&self, summary: &mut Summary) {
        summary.frames = self.frames;
        summary
            .counts
            .insert("scrambler_errors", self.scrambler_errors);
    }
}

fn samples_in(frames: u64) -> u64 {
    (frames as f64 / FRAME_RATE * f64::from(SAMPLE_RATE)).round() as u64
}

impl Sender {
    pub fn open(job: &Job, session: &mut Session, code: Option<Code>, fit: Fit) -> Result<Self> {
        let transmitter = engine::transmitter(session.sending_engine()?, code)?;
        let log = &session.log;
        let period = PERIOD_BITS as f64 / (BIT_RATE * (1.0 + job.ppm * 1e-6));
        let conditions = job.t1.conditions()?;
        let (mut feeds, mut narrowest) = (Vec::new(), conditions);
        for (channel, files) in Channel::ALL.into_iter().zip(job.t1.channels()) {
            if let Some(condition) = channel.condition() {
                narrowest = narrowest.with(condition, files.input.is_some());
            }
            feeds.push(DataFeed {
                input: Input::open_if_named(&files.input)?,
                start: LEAD_IN + (files.start / period).ceil() as u64,
                next: Vec::new(),
            });
        }
        let coding = Coding {
            size: Size::Cif,
            frame_step: 1,
            bit_rate: (f64::from(narrowest.video_rate()) * CODE_RATE * HEADROOM) as u64,
            pipe_rate: f64::from(conditions.video_rate()) * CODE_RATE,
            restart: 0,
        };
        let mut pictures = Pictures::open(&session.source, coding, fit, SAMPLE_RATE, log)?;
        let sound = match &job.audio {
            Some(path) if format_name(path, None, "").is_ok_and(|name| name == "alaw") => {
                Sound::Alaw(Input::open(path)?)
            }
            Some(path) => Sound::Linear(Box::new(SoundReader::open(path, SAMPLE_RATE, log)?)),
            None => pictures
                .sound
                .take()
                .map_or(Sound::None, |reader| Sound::Linear(Box::new(reader))),
        };
        Ok(Self {
            transmitter,
            has_symbols: code.is_some(),
            log: log.clone(),
            conditions,
            period,
            video: Feed::new(pictures)?,
            sound,
            most_samples: job.frames.map_or(u64::MAX, samples_in),
            samples: 0,
            feeds,
            streams: Streams::default(),
        })
    }

    pub fn look(&self) -> Look {
        self.video.pictures.look
    }

    /// Sends the lead-in, the programme, and an idle supermultiframe that empties a receiver.
    pub fn run(mut self, emit: Emit<LineChunk>) -> Result<Sent> {
        for number in 0.. {
            if let Some(elapsed) = u64::checked_sub(number, LEAD_IN) {
                let seconds = (elapsed + 1) as f64 * self.period;
                self.video.release(seconds, &mut self.streams.video)?;
                self.feed_speech()?;
            }
            let wanted = self.feed_data(number + 1)?;
            let is_last = self.video.has_ended()
                && self.streams.video.is_empty()
                && !self.transmitter.is_busy()
                && self.streams.speech.is_empty()
                && self.streams.octets.iter().all(|octets| octets.is_empty())
                && self.feeds.iter().all(|feed| feed.input.is_none());
            let mut line = Vec::with_capacity(PERIOD_BITS);
            // The warning stands until the programme starts, so a decoder knows its first sample.
            let wanted = wanted.with(Condition::Interruption, number + 1 < LEAD_IN);
            self.transmitter.send(wanted, &mut self.streams, &mut line);
            emit(match self.has_symbols {
                true => LineChunk::Symbols(line),
                false => LineChunk::of_bits(line.iter().map(|&bit| bit != 0)),
            })?;
            self.log.progress(
                self.video.pictures.frames(),
                self.video.pictures.frames_expected,
            );
            if is_last {
                break;
            }
        }
        if let (Sound::Linear(reader), true) = (self.sound, self.samples < self.most_samples) {
            reader.finish()?;
        }
        let sent = Sent {
            frames: self.video.pictures.frames(),
            scrambler_errors: self.transmitter.scrambler_errors(),
        };
        self.transmitter.finish().map(|()| sent)
    }

    fn feed_speech(&mut self) -> Result<()> {
        let end = match (&self.sound, self.video.has_ended()) {
            (Sound::Alaw(_), _) | (_, false) => self.most_samples,
            (_, true) => samples_in(self.video.pictures.frames()),
        };
        let count = end.saturating_sub(self.samples).min(SUPERMULTIFRAME as u64) as usize;
        self.samples += count as u64;
        let speech = &mut self.streams.speech;
        match &mut self.sound {
            Sound::None => speech.extend(std::iter::repeat_n(Speech::Linear(0), count)),
            Sound::Alaw(input) => speech.extend(input.bytes(count)?.into_iter().map(Speech::Alaw)),
            Sound::Linear(reader) => {
                speech.extend(reader.read_mono(count)?.into_iter().map(Speech::Linear));
            }
        }
        Ok(())
    }

    /// Lets go what was announced, and gives the conditions for supermultiframe `next`.
    fn feed_data(&mut self, next: u64) -> Result<Conditions> {
        let mut wanted = self.conditions;
        for (channel, feed) in Channel::ALL.into_iter().zip(&mut self.feeds) {
            self.streams.octets[channel as usize].extend(feed.next.drain(..));
            if let Some(input) = feed.input.as_mut().filter(|_| next >= feed.start) {
                feed.next = input.bytes(channel.octets())?;
                feed.input.take_if(|_| feed.next.is_empty());
            }
            if let Some(condition) = channel.condition().filter(|_| !feed.next.is_empty()) {
                wanted = wanted.with(condition, true);
                self.video
                    .pictures
                    .displace((8 * channel.octets()) as f64 * CODE_RATE);
            }
        }
        Ok(wanted)
    }
}
