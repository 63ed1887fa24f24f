//! Records received video and sound with the time stamps that can be believed.

use videotrunk_model::system::h222::stamp_bytes;
use videotrunk_types::h222::{Delivery, STAMP_WRAP};

use super::h262::Length;
use crate::job::Session;
use crate::media::elementary::{Formats, Recording, Track};
use crate::{Error, Result};

const SECOND: i64 = super::SECOND as i64;
/// A time stamp that is further from the one before is damaged, or follows an outage.
const LARGEST_STEP: i64 = SECOND / 2;
/// A longer outage is closed up.
const LONGEST_OUTAGE: i64 = 8 * SECOND;
/// What G.722 sends for silence.
const G722_SILENCE: u8 = 0xFA;

fn between(earlier: u64, later: u64) -> i64 {
    (later.wrapping_sub(earlier).wrapping_add(STAMP_WRAP / 2) % STAMP_WRAP) as i64
        - STAMP_WRAP as i64 / 2
}

/// One stream's time stamps.
#[derive(Default)]
struct Clock {
    first: Option<u64>,
    previous: Option<u64>,
    /// The last stamp that was believed, and its time from the first.
    believed: Option<(u64, i64)>,
}

impl Clock {
    /// The time of a stamp from the first, if it can be believed.
    fn time(&mut self, pts: Option<u64>) -> Option<i64> {
        let pts = pts?;
        self.first.get_or_insert(pts);
        if between(self.previous.replace(pts).unwrap_or(pts), pts).abs() > LARGEST_STEP {
            return None;
        }
        let (last, time) = self.believed.unwrap_or((pts, 0));
        let step = Some(between(last, pts)).filter(|step| (-SECOND..LONGEST_OUTAGE).contains(step));
        Some(self.believed.insert((pts, time + step.unwrap_or(0))).1)
    }

    /// ffmpeg reads bare PES packets as a program stream.
    fn packet(&mut self, stream_id: u8, pes: &Delivery) -> Vec<u8> {
        let stamp = self
            .time(pes.pts)
            .map(|time| stamp_bytes(2, (time + SECOND).max(0) as u64));
        let [high, low] = (8 + pes.bytes.len() as u16).to_be_bytes();
        let flags = u8::from(stamp.is_some()) << 7;
        let header = [0, 0, 1, stream_id, high, low, 0x80, flags, 5];
        [&header[..], &stamp.unwrap_or([0xFF; 5]), &pes.bytes].concat()
    }
}

pub struct Spool {
    recording: Recording,
    video: Clock,
    sound: Clock,
    g722_bytes: usize,
    /// Whether the sound is MPEG audio, once there is some.
    mpeg_audio: Option<bool>,
}

impl Spool {
    pub fn create(session: &mut Session) -> Result<Self> {
        let formats = Formats {
            video: "m2v",
            demuxer: &["-f", "mpeg"],
            sounds: &["g722", "mp2"],
            has_linear_sound: false,
        };
        Ok(Self {
            recording: Recording::create(&session.destination, formats, &mut session.outputs)?,
            video: Clock::default(),
            sound: Clock::default(),
            g722_bytes: 0,
            mpeg_audio: None,
        })
    }

    pub fn write_video(&mut self, pes: &Delivery) -> Result<()> {
        self.recording.write_video(&pes.bytes)?;
        self.recording.spool_video(&self.video.packet(0xE0, pes))
    }

    pub fn write_sound(&mut self, pes: &Delivery, mpeg_audio: bool) -> Result<()> {
        let mpeg_audio = *self.mpeg_audio.get_or_insert(mpeg_audio);
        let (name, extension) = match mpeg_audio {
            true => ("MPEG audio", "mp2"),
            false => ("G.722", "g722"),
        };
        if self
            .recording
            .wanted_sound()
            .is_some_and(|wanted| wanted != extension)
        {
            return Err(Error::Usage(format!(
                "the sound is {name}, so --audio-out needs .{extension} or .wav"
            )));
        }
        self.recording.write_sound(extension, &pes.bytes)?;
        if mpeg_audio {
            return self.recording.spool_sound(&self.sound.packet(0xC0, pes));
        }
        let time = self.sound.time(pes.pts).unwrap_or(0).max(0);
        let lost = ((time * 8000 / SECOND) as usize).saturating_sub(self.g722_bytes);
        self.g722_bytes += lost + pes.bytes.len();
        self.recording.spool_sound(&vec![G722_SILENCE; lost])?;
        self.recording.spool_sound(&pes.bytes)
    }

    /// Decoded video lasts as long as what was `sent`, if that is known.
    pub fn finish(self, sent: Option<Length>, session: &mut Session) -> Result<()> {
        let late = (self.video.first.zip(self.sound.first))
            .map(|(video, sound)| between(video, sound))
            .filter(|late| late.abs() < LONGEST_OUTAGE)
            .map_or(0.0, |late| late as f64 / SECOND as f64);
        let track = self.mpeg_audio.map(|mpeg_audio| Track::Coded {
            format: if mpeg_audio { "mpeg" } else { "g722" },
            filters: format!(
                "asetpts=PTS-STARTPTS+({late})/TB,aresample=async=1:min_hard_comp=0.01:first_pts=0"
            ),
        });
        let length = sent.and_then(|sent| Some((sent.frames, sent.sequence.frame_rate()?)));
        let held = length.map(|(frames, rate)| Recording::held_for(frames, rate));
        let filters = held.unwrap_or("null".into());
        session.replay = Some(self.recording.finish(filters, track, &session.log)?);
        Ok(())
    }
}
