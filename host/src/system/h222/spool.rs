//! Records received video and sound, and plays them by the time stamps that can be believed.

use std::path::Path;
use std::sync::Arc;

use videotrunk_model::system::h222::PesHeader;
use videotrunk_types::h222::{Delivery, Stream};

use super::guide::Choice;
use super::h262::Length;
use super::scratch::{ORIGIN, Packer, Pieces, pes_header, restamp, stamp_of};
use super::sender::Sent;
use crate::files::probe::Probe;
use crate::job::Session;
use crate::media::SoundReader;
use crate::media::elementary::{self, Footage, Formats, Recording, Scratch};
use crate::media::film::{Channels, Film};
use crate::media::picture::{Colours, Look};
use crate::media::sound::{Block, Mix, Splicer, g722};
use crate::media::timeline::{BROADCAST_GAP, Clock, FILE_GAP, JOINED, Survey, Track};
use crate::{Error, Log, Result};

/// Pictures that last this many seconds longer than their count says have pauses between them.
const PAUSES: f64 = 0.25;
const TOP_FIELD_FIRST: &str =
    ",scale=interl=1,format=yuv422p,fieldorder=tff,scale=interl=1,format=yuv420p";

pub struct Spool {
    recording: Recording,
    coded_sound: Scratch,
    /// For the video and the sound.
    packers: [Packer; 2],
    survey: Survey,
    first_stamp: Option<u64>,
}

impl Spool {
    pub fn create(session: &mut Session) -> Result<Self> {
        let formats = Formats {
            video: "m2v",
            demuxer: &["-f", "mpegts"],
            sounds: &["g722", "mp2"],
        };
        let recording = Recording::create(&session.destination, formats, &mut session.outputs)?;
        Ok(Self {
            coded_sound: recording.coded_samples(&mut session.outputs)?,
            recording,
            packers: Default::default(),
            survey: Survey::new(BROADCAST_GAP),
            first_stamp: None,
        })
    }

    /// Takes video or sound from the demultiplexer.
    pub fn write_delivery(
        &mut self,
        choice: &Choice,
        pes: &Delivery,
        dts: Option<u64>,
    ) -> Result<()> {
        let stream_id = if pes.stream == Stream::Video {
            0xE0
        } else {
            0xC0
        };
        let mut bytes = if pes.first {
            pes_header(stream_id, pes.pts, dts)
        } else {
            Vec::new()
        };
        bytes.extend(&pes.bytes);
        self.write(pes.stream, choice, pes.first, &bytes)
    }

    /// Takes some of a PES packet of video or sound. A `unit_start` has the whole header.
    pub fn write(
        &mut self,
        stream: Stream,
        choice: &Choice,
        unit_start: bool,
        bytes: &[u8],
    ) -> Result<()> {
        let header = PesHeader::parse(bytes).filter(|_| unit_start);
        self.keep_coded(
            stream,
            &choice.name,
            &bytes[header.map_or(0, |header| header.header_bytes)..],
        )?;
        let (track, file) = match stream {
            Stream::Video => (Track::Video, &mut self.recording.pictures),
            _ => (Track::Sound, &mut self.coded_sound),
        };
        if let Some(header) = header
            && let Some(pts) = header.pts
            && let Some(stamp) = stamp_of(&header, *self.first_stamp.get_or_insert(pts))
        {
            self.survey.push(track, stamp);
        }
        self.packers[track as usize].write(file, choice, unit_start, bytes)
    }

    /// Writes a stream's own bytes, if the job wants them.
    fn keep_coded(&mut self, stream: Stream, codec: &str, bytes: &[u8]) -> Result<()> {
        let problem = match (stream, codec, self.recording.wanted_sound()) {
            (Stream::Video, "H.262" | "MPEG-1", _) => return self.recording.write_video(bytes),
            (Stream::Video, ..) if self.recording.wants_coded_video() => {
                format!(
                    "the video is {codec}, so it cannot be kept as .m2v: name a format such as .mp4"
                )
            }
            (Stream::Video, ..) | (_, _, None) => return Ok(()),
            (_, "MPEG", Some(wanted @ "mp2")) | (_, "G.722", Some(wanted @ "g722")) => {
                return self.recording.write_sound(wanted, bytes);
            }
            (_, "MPEG", _) => "the sound is MPEG audio, so --audio-out needs .mp2 or .wav".into(),
            (_, "G.722", _) => "the sound is G.722, so --audio-out needs .g722 or .wav".into(),
            _ => format!("the sound is {codec}, so --audio-out needs .wav"),
        };
        Err(Error::Usage(problem))
    }

    /// Decoded video lasts as long as what was `sent`, if that is known.
    pub fn finish(
        mut self,
        received: Length,
        sent: Option<Sent>,
        session: &mut Session,
    ) -> Result<()> {
        let (name, log) = (&session.source.path, &session.log);
        let (timeline, zero) = (
            Arc::new(self.survey.finish()),
            self.first_stamp.unwrap_or(0),
        );
        let clock = |track| Clock::on(&timeline, track, BROADCAST_GAP);
        let (start, end) = timeline.extent(Track::Video).unwrap_or_default();
        if sent.is_none() && timeline.has_joins() {
            log.note(format!("{}: {JOINED}", name.display()));
        }
        if sent.is_none()
            && (end - start > session.summary.seconds + PAUSES || session.summary.seconds == 0.0)
        {
            session.summary.seconds = end - start;
        }
        let [video, sound] = self.packers.map(|packer| packer.choice);

        let mut probe = Probe::default();
        if let Some(path) = self.recording.pictures.close()? {
            restamp(path, zero, clock(Track::Video), start)?;
            if sent.is_none_or(|sent| sent.colours.is_none()) {
                // What the demultiplexer delivers is worth a try, however damaged its start is.
                probe = Probe::of(path).unwrap_or_default();
            }
            if let Some(video) = video.filter(|video| !video.is_delivered)
                && probe.video().is_none_or(|stream| stream.width == 0)
            {
                return Err(Error::input(
                    name,
                    format!(
                        "its video is {}, and ffmpeg decodes no picture of it",
                        video.name
                    ),
                ));
            }
        }
        let mut track = sound.as_ref().map(|_| elementary::Track::default());
        if let Some((sound, path)) = sound.zip(self.coded_sound.close()?) {
            let (first, last) = timeline.extent(Track::Sound).unwrap_or((start, end));
            let is_adrift = first > end + BROADCAST_GAP || last < start - BROADCAST_GAP;
            if is_adrift {
                log.warn(format!("{}: its sound's time stamps are far from the picture's, so the two start together", name.display()));
            }
            restamp(
                path,
                zero,
                clock(Track::Sound),
                if is_adrift { first } else { start },
            )?;
            track = match decode_sound(path, &sound, &mut self.recording.samples, log) {
                Err(error @ Error::Write { .. }) => return Err(error),
                Ok(track) if track.samples > 0 => Some(track),
                _ => {
                    let (codec, pid) = (&sound.name, sound.listing.pid);
                    log.warn(format!("{}: the {codec} sound on PID {pid:#06x} was left out, as none of it could be decoded with the picture", name.display()));
                    None
                }
            };
        }
        let footage = footage(&probe, received, sent);
        session.replay = Some(self.recording.finish(footage, track, log)?);
        Ok(())
    }
}

fn footage(probe: &Probe, received: Length, sent: Option<Sent>) -> Footage {
    let unknown = Default::default();
    let stream = probe.video().unwrap_or(&unknown);
    let size = (stream.width, stream.height);
    let rate = received.sequence.frame_rate().or(stream.frame_rate());
    let (over, under) = rate.unwrap_or((30_000, 1001));
    let steady = match sent
        .and_then(|sent| Some((sent.length.frames, sent.length.sequence.frame_rate()?)))
    {
        Some((frames, rate)) => Recording::held_for(frames, rate),
        None => format!("fps={over}/{under}:start_time=0:eof_action=pass"),
    };
    // A few frames may only have damaged headers.
    let [top, bottom] = received
        .sequence
        .interlaced_frames
        .map(|count| 20 * count > received.frames);
    let is_bottom_first = bottom || stream.field_order.starts_with('b');
    let order = if is_bottom_first { TOP_FIELD_FIRST } else { "" };
    Footage {
        look: Look {
            interlaced: top || is_bottom_first || stream.field_order.starts_with('t'),
            colours: sent.and_then(|sent| sent.colours).unwrap_or(Colours::named(
                &stream.color_space,
                &stream.color_primaries,
                &stream.color_transfer,
                size,
            )),
            ..Look::default()
        },
        size,
        filters: format!("setpts=PTS-{ORIGIN}/TB{order},{steady}"),
    }
}

/// Decodes a restamped file into `samples`, from the moment of the first picture.
fn decode_sound(
    path: &Path,
    choice: &Choice,
    samples: &mut Scratch,
    log: &Log,
) -> Result<elementary::Track> {
    // A decoder's complaints would name the scratch file, and the line's own counts say more.
    let quiet = Log::default();
    let (splicer, mix) = match choice.name.as_str() {
        "G.722" => (g722_of(Pieces::open(path)?), Mix::of_wav(1, 0)),
        _ => Film::open_placed(path)?
            .sound(Some(ORIGIN), Channels::Stereo, &quiet)?
            .ok_or_else(|| Error::input(path, "it has no sound"))?,
    };
    if mix.channels > 2 {
        log.note(format!(
            "the sound's {} channels are mixed to left and right, without any LFE",
            mix.channels
        ));
    }
    let mut track = elementary::Track {
        rate: splicer.rate,
        channels: if mix.channels == 1 { 1 } else { 2 },
        ..Default::default()
    };
    let mut reader = SoundReader::stamped(path, (splicer, mix), track.rate, &quiet)?;
    loop {
        let levels = reader.read_unpadded(4096, track.channels == 1)?;
        if levels.is_empty() {
            return Ok(track);
        }
        track.samples += levels.len() as u64 / u64::from(track.channels);
        samples.write(&Vec::from_iter(
            levels.into_iter().flat_map(i16::to_le_bytes),
        ))?;
    }
}

fn g722_of(mut pieces: Pieces) -> Splicer {
    let mut decoder = g722::Decoder::default();
    let blocks = move || {
        let Some(piece) = pieces.next()? else {
            return Ok(None);
        };
        let octets = &piece.payload[piece.header.map_or(0, |header| header.header_bytes)..];
        let samples = octets.iter().flat_map(|&octet| decoder.decode(octet, 8));
        Ok(Some(Block {
            stamp: piece
                .header
                .and_then(|header| Some(stamp_of(&header, 0)?.shown)),
            rows: vec![samples.map(|sample| f32::from(sample) / 32_768.0).collect()],
        }))
    };
    let clock = Clock::new(Track::Sound, FILE_GAP, None);
    let mut splicer = Splicer::new(Box::new(blocks), g722::SAMPLE_RATE, 1, clock);
    splicer.origin = Some(ORIGIN);
    splicer
}
