//! Gives the multiplexer each stream at the pace of a live source, with its time stamps.

use videotrunk_model::system::h222::{Packet, PesHeader};
use videotrunk_types::h222::{PACKET_BYTES, Piece, STAMP_WRAP, Setup, Stamp, Stream};

use super::SECOND;
use super::bytes::{BYTES_A_SECOND, Bytes};
use super::engine::{Multiplexer, multiplexer};
use super::h262::Length;
use super::pictures::Pictures;
use super::sources::{Sources, lead, video_rate};
use crate::files::Input;
use crate::job::Session;
use crate::line::LineChunk;
use crate::media::picture::Colours;
use crate::system::Job;
use crate::{Log, Result};

/// With the ten repeats, these make the specification's sixteen.
const MESSAGES_A_SECOND: u64 = 6;
/// A frame of MPEG audio at 64 kbit/s and 48 kHz, and its coder's delay of 481 samples.
const MPEG_FRAME_BYTES: u64 = 192;
const MPEG_DELAY: u64 = 902;
const MOST_SECONDS_LATE: u64 = 3;
const PACKETS_AT_ONCE: usize = 64;

/// What a loop's receiver need not find out.
#[derive(Clone, Copy)]
pub struct Sent {
    pub length: Length,
    /// Of a video that was coded here.
    pub colours: Option<Colours>,
}

pub struct Sender {
    multiplexer: Box<dyn Multiplexer>,
    setup: Setup,
    /// The rate that the video was coded for.
    nominal_rate: u32,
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
    colours: Option<Colours>,
    log: Log,
}

impl Sender {
    pub fn open(job: &Job, session: &mut Session) -> Result<Self> {
        let log = session.log.clone();
        let sources = Sources::open(job, &log)?;
        let pictures = Pictures::new(sources.video, job.frames)?;
        let (mut setup, sequence) = (job.h222.setup(), pictures.length().sequence);
        // The sources keep to the system clock, so a fast line only has more slots to fill.
        setup.rate = (f64::from(setup.rate) * (1.0 + 1e-6 * job.ppm)).round() as u32;
        setup.frame_rate_code = sequence.frame_rate_code;
        setup.profile_and_level = sequence
            .profile_and_level
            .unwrap_or(setup.profile_and_level);
        let open = |path| Bytes::new(Input::open_if_named(path)?);
        let sound = Bytes::new(sources.sound)?;
        let control = open(&job.control)?;
        let data = open(&job.data)?;
        Ok(Self {
            multiplexer: multiplexer(session.sending_engine()?, setup)?,
            nominal_rate: job.h222.rate,
            used: [
                true,
                !sound.has_ended(),
                !control.has_ended(),
                !data.has_ended(),
            ],
            setup,
            pictures,
            sound,
            control,
            data,
            backlog: Default::default(),
            slot: 0,
            has_ended: false,
            total_frames: sources.frames.into_iter().chain(job.frames).min(),
            colours: sources.colours,
            log,
        })
    }

    pub fn has_sound(&self) -> bool {
        self.used[Stream::Sound as usize]
    }

    pub fn finish(self) -> Result<Sent> {
        let (length, colours) = (self.pictures.length(), self.colours);
        self.multiplexer.finish().map(|()| Sent { length, colours })
    }

    /// Some packets, until everything has been sent.
    pub fn next(&mut self) -> Result<Option<LineChunk>> {
        let mut bytes = Vec::new();
        while !self.has_ended && bytes.len() < PACKETS_AT_ONCE * PACKET_BYTES {
            bytes.extend(self.next_packet()?);
        }
        self.check_pace()?;
        self.log
            .progress(self.pictures.length().frames, self.total_frames);
        Ok((!bytes.is_empty()).then_some(LineChunk::Bits(bytes)))
    }

    fn check_pace(&self) -> Result<()> {
        let (input, rate) = (self.pictures.input(), video_rate(self.nominal_rate));
        let late = 8.0 * self.backlog[Stream::Video as usize].0 as f64 / rate as f64;
        let kilobits = rate / 1000;
        let too_fast =
            || format!("its video needs more than {kilobits} kbit/s, so raise --ts-rate");
        if late > MOST_SECONDS_LATE as f64 {
            return Err(input.fault(too_fast()));
        } else if late > lead(self.nominal_rate) {
            self.log
                .warn(input.remark(format!("some pictures arrive late: {}", too_fast())));
        }
        if self.pictures.length().sequence.has_pulldown {
            self.log
                .warn(input.remark("its time stamps ignore its repeated fields"));
        }
        Ok(())
    }

    fn push(&mut self, stream: Stream, piece: Piece) {
        self.backlog[stream as usize].0 += piece.bytes.len();
        self.multiplexer.push(stream, piece);
    }

    fn feed(&mut self, now: u64) -> Result<()> {
        let origin = self.setup.start_time + (lead(self.nominal_rate) * SECOND as f64) as u64;
        for piece in self.pictures.next(now, origin)? {
            self.push(Stream::Video, piece);
        }
        while self.sound.is_due(now) {
            let (at, mut piece) = (self.sound.sent, self.sound.take(1)?);
            let time = at * SECOND / BYTES_A_SECOND;
            if self.pictures.is_cut_by(time) {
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
        if !self.control.has_ended() && messages * SECOND <= now * MESSAGES_A_SECOND {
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
            self.pictures.has_ended(),
            self.sound.has_ended(),
            self.control.has_ended(),
            self.data.has_ended(),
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
