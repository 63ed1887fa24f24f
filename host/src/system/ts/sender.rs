//! Gives the multiplexer each stream at the pace of a live source, with its time stamps.

use std::collections::VecDeque;

use videotrunk_model::h222::{
    PACKET_BYTES, Packet, PesHeader, Piece, STAMP_WRAP, Setup, Stamp, Stream,
};

use super::engine::{Multiplexer, multiplexer};
use super::h262::{Frame, Scanner};
use super::sources::{Sources, lead, video_rate};
use crate::files::Input;
use crate::picture::FRAME_RATE;
use crate::system::Job;
use crate::{Log, Result};

/// Times here are in ticks of 90 kHz from the start.
const SECOND: u64 = 90_000;
/// Of sound and of data: 64 kbit/s.
const BYTES_A_SECOND: u64 = 8000;
/// With the ten repeats, these make the specification's sixteen.
const MESSAGES_A_SECOND: u64 = 6;
/// A frame of MPEG audio at 64 kbit/s and 48 kHz, and its coder's delay of 481 samples.
const MPEG_FRAME_BYTES: u64 = 192;
const MPEG_DELAY: u64 = 902;
/// A PES packet of video is cut short if it has not filled in this time.
const LONGEST_FILL: u64 = SECOND / 20;
/// Eight times Main level's buffer.
const MOST_PICTURE_BYTES: usize = 2 << 20;
const MOST_SECONDS_LATE: u64 = 3;
const PACKETS_AT_ONCE: usize = 64;

struct Pictures {
    input: Input,
    scanner: Scanner,
    held: Vec<u8>,
    /// The offset of `held`.
    position: u64,
    found: VecDeque<Frame>,
    sent: u64,
    most: u64,
    /// When the PES packet that is filling began, and its bytes.
    filling: (u64, usize),
}

impl Pictures {
    /// Reads on until the next frame is whole.
    fn read(&mut self) -> Result<()> {
        while self.found.len() < 2 && self.held.len() <= MOST_PICTURE_BYTES {
            let bytes = self.input.bytes(4096)?;
            if bytes.is_empty() {
                break;
            }
            self.found.extend(self.scanner.push(&bytes));
            self.held.extend(bytes);
        }
        let is_h262 = self.scanner.frames > 0 && self.scanner.sequence.time(0).is_some();
        match is_h262 && self.held.len() <= MOST_PICTURE_BYTES {
            true => Ok(()),
            false => Err(self.input.fault("it is not H.262 video")),
        }
    }

    fn time(&self, frame: u64) -> u64 {
        self.scanner.sequence.time(frame).unwrap_or_default()
    }

    /// From a picture's decoding to its showing, when none are out of order.
    fn reordering(&self) -> u64 {
        self.time(u64::from(!self.scanner.sequence.low_delay))
    }

    /// The next frame, if it has been made by `now`. It is decoded at `origin` after that.
    fn next(&mut self, now: u64, origin: u64) -> Result<Vec<Piece>> {
        let made = self.time(self.sent);
        let Some(frame) = (made <= now).then(|| self.found.pop_front()).flatten() else {
            return Ok(Vec::new());
        };
        self.sent += 1;
        let end = match self.found.front() {
            Some(next) if self.sent == self.most => next.headers,
            Some(next) => next.start_code,
            None => self.position + self.held.len() as u64,
        };
        let mut headers: Vec<_> = self.held.drain(..(end - self.position) as usize).collect();
        let total = self.filling.1 + headers.len();
        let bytes =
            headers.split_off(((frame.start_code - self.position) as usize).min(headers.len()));
        self.position = end;
        if self.sent == self.most {
            self.found.clear();
        } else {
            self.read()?;
        }
        let full = Stream::Video.pes_bytes();
        let began = if self.filling.1 == 0 || total >= full {
            made
        } else {
            self.filling.0
        };
        let ends = self.found.is_empty() || self.time(self.sent) - began > LONGEST_FILL;
        self.filling = (began, if ends { 0 } else { total % full });
        let stamp = Some(Stamp {
            pts: (origin + made.max(self.time(frame.shown) + self.reordering())) % STAMP_WRAP,
            dts: (origin + made) % STAMP_WRAP,
        });
        Ok(vec![
            Piece {
                bytes: headers,
                ..Piece::default()
            },
            Piece {
                bytes,
                stamp,
                ends,
                ..Piece::default()
            },
        ])
    }
}

/// A stream of plain bytes, read a PES packet ahead.
#[derive(Default)]
struct Bytes {
    input: Option<Input>,
    held: VecDeque<u8>,
    sent: u64,
}

impl Bytes {
    fn new(input: Option<Input>) -> Result<Self> {
        let mut bytes = Self {
            input,
            ..Self::default()
        };
        bytes.take(0)?;
        Ok(bytes)
    }

    fn take(&mut self, most: usize) -> Result<Piece> {
        let (remaining, ahead) = (self.held.len(), Stream::Data.pes_bytes());
        let bytes: Vec<_> = self.held.drain(..most.min(remaining)).collect();
        self.sent += bytes.len() as u64;
        if let Some(input) = self.input.as_mut().filter(|_| self.held.len() <= ahead) {
            self.held.extend(input.bytes(2 * ahead)?);
        }
        Ok(Piece {
            bytes,
            stamp: None,
            ends: self.held.is_empty(),
            remaining,
        })
    }

    fn is_due(&self, now: u64) -> bool {
        !self.held.is_empty() && self.sent * SECOND < now * BYTES_A_SECOND
    }
}

pub struct Sender {
    multiplexer: Box<dyn Multiplexer>,
    setup: Setup,
    pictures: Pictures,
    sound: Bytes,
    control: Bytes,
    data: Bytes,
    /// Of each stream: the bytes inside the multiplexer, and when some last left it.
    backlog: [(usize, u64); 4],
    used: [bool; 4],
    slot: u64,
    has_ended: bool,
    total_frames: Option<u64>,
    log: Log,
}

impl Sender {
    pub fn open(job: &Job, log: &Log) -> Result<Self> {
        let sources = Sources::open(job, log)?;
        let mut pictures = Pictures {
            input: sources.video,
            scanner: Scanner::default(),
            held: Vec::new(),
            position: 0,
            found: VecDeque::new(),
            sent: 0,
            most: job.frames.unwrap_or(u64::MAX),
            filling: (0, 0),
        };
        pictures.input.refuse_empty()?;
        pictures.read()?;
        let (mut setup, sequence) = (job.ts.setup, pictures.scanner.sequence);
        setup.frame_rate_code = sequence.frame_rate_code;
        setup.profile_and_level = sequence
            .profile_and_level
            .unwrap_or(setup.profile_and_level);
        let open =
            |path: &Option<_>| Bytes::new(Option::as_deref(path).map(Input::open).transpose()?);
        let (sound, control, data) = (
            Bytes::new(sources.sound)?,
            open(&job.ts.control)?,
            open(&job.data)?,
        );
        let in_file = sources.seconds.map(|seconds| (seconds * FRAME_RATE) as u64);
        Ok(Self {
            multiplexer: multiplexer(&job.engine, setup),
            used: [
                true,
                !sound.held.is_empty(),
                !control.held.is_empty(),
                !data.held.is_empty(),
            ],
            setup,
            pictures,
            sound,
            control,
            data,
            backlog: Default::default(),
            slot: 0,
            has_ended: false,
            total_frames: in_file.into_iter().chain(job.frames).min(),
            log: log.clone(),
        })
    }

    /// The frames so far, and how many seconds they last.
    pub fn length(&self) -> (u64, f64) {
        let frames = self.pictures.sent;
        (frames, self.pictures.time(frames) as f64 / SECOND as f64)
    }

    /// Some packets, until everything has been sent.
    pub fn next(&mut self) -> Result<Option<Vec<u8>>> {
        let mut bytes = Vec::new();
        while !self.has_ended && bytes.len() < PACKETS_AT_ONCE * PACKET_BYTES {
            bytes.extend(self.next_packet()?);
        }
        self.check_pace()?;
        self.log.progress(self.pictures.sent, self.total_frames);
        Ok((!bytes.is_empty()).then_some(bytes))
    }

    fn check_pace(&self) -> Result<()> {
        let (input, rate) = (&self.pictures.input, video_rate(self.setup.rate));
        let late = 8.0 * self.backlog[Stream::Video as usize].0 as f64 / rate as f64;
        let too_fast = || {
            format!(
                "its video needs more than {} kbit/s, so raise --ts-rate",
                rate / 1000
            )
        };
        if late > MOST_SECONDS_LATE as f64 {
            return Err(input.fault(too_fast()));
        }
        let warnings = [
            (
                late > lead(self.setup.rate),
                format!("some pictures arrive late: {}", too_fast()),
            ),
            (
                self.pictures.scanner.sequence.has_pulldown,
                "its time stamps ignore its repeated fields".into(),
            ),
        ];
        for (_, text) in warnings.into_iter().filter(|warning| warning.0) {
            let warning = input.remark(text);
            if !self.log.messages().warnings.contains(&warning) {
                self.log.warn(warning);
            }
        }
        Ok(())
    }

    fn push(&mut self, stream: Stream, piece: Piece) {
        self.backlog[stream as usize].0 += piece.bytes.len();
        self.multiplexer.push(stream, piece);
    }

    fn feed(&mut self, now: u64) -> Result<()> {
        let origin = self.setup.start_time + (lead(self.setup.rate) * SECOND as f64) as u64;
        for piece in self.pictures.next(now, origin)? {
            self.push(Stream::Video, piece);
        }
        while self.sound.is_due(now) {
            let (at, mut piece) = (self.sound.sent, self.sound.take(1)?);
            let time = at * SECOND / BYTES_A_SECOND;
            if self.pictures.sent == self.pictures.most
                && time >= self.pictures.time(self.pictures.most)
            {
                (self.sound, piece.ends) = (Bytes::default(), true);
            }
            let (frame_bytes, delay) = if self.setup.mpeg_audio {
                (MPEG_FRAME_BYTES, MPEG_DELAY)
            } else {
                (1, 0)
            };
            let pts = (origin + self.pictures.reordering() + time - delay) % STAMP_WRAP;
            piece.stamp = at
                .is_multiple_of(frame_bytes)
                .then_some(Stamp { pts, dts: pts });
            self.push(Stream::Sound, piece);
        }
        let message_bytes = Stream::Control.pes_bytes();
        let messages = self.control.sent / message_bytes as u64;
        if !self.control.held.is_empty() && messages * SECOND <= now * MESSAGES_A_SECOND {
            let piece = Piece {
                ends: true,
                ..self.control.take(message_bytes)?
            };
            self.push(Stream::Control, piece);
        }
        // Data follows only sound or a PCR, so with no sound it has to wait.
        while self.data.is_due(now)
            && self.backlog[Stream::Data as usize].0 < Stream::Data.pes_bytes()
        {
            let piece = self.data.take(1)?;
            self.push(Stream::Data, piece);
        }
        Ok(())
    }

    fn next_packet(&mut self) -> Result<[u8; PACKET_BYTES]> {
        let now = self.slot * 8 * PACKET_BYTES as u64 * SECOND / u64::from(self.setup.rate);
        self.slot += 1;
        self.feed(now)?;
        let done = [
            self.pictures.found.is_empty(),
            self.sound.held.is_empty(),
            self.control.held.is_empty(),
            self.data.held.is_empty(),
        ];
        let is_over =
            |stream: Stream| done[stream as usize] && self.backlog[stream as usize].0 == 0;
        // A receiver needs five packets to lock, and a player more to tell what they are.
        self.has_ended =
            Stream::ALL.into_iter().all(is_over) && self.slot >= PACKETS_AT_ONCE as u64;
        for stream in [Stream::Video, Stream::Data] {
            // TR 101 290 counts a PID that is listed and silent as a fault.
            if is_over(stream) && now > self.backlog[stream as usize].1 + SECOND {
                self.used[stream as usize] = false;
            }
        }
        self.multiplexer.list(self.used);

        let bytes = self.multiplexer.next_packet();
        let packet = Packet::parse(&bytes);
        if let Some(stream) = self.setup.pids.iter().position(|&pid| pid == packet.pid) {
            let left = match PesHeader::parse(packet.payload).filter(|_| packet.unit_start) {
                Some(header) if header.is_copy => 0,
                Some(header) => packet.payload.len() - header.header_bytes,
                None => packet.payload.len(),
            };
            self.backlog[stream] = (self.backlog[stream].0 - left, now);
        }
        Ok(bytes)
    }
}
