//! The files that a terminal's receiver writes.

use videotrunk_types::h221::Stream;

use super::earpiece::Heard;
use super::mode::{Sound, name};
use crate::files::{Output, format_name};
use crate::job::Session;
use crate::media::h261::Recording;
use crate::media::picture::Look;
use crate::media::sound::g722::SAMPLE_RATE;
use crate::media::sound::wav;
use crate::system::Job;
use crate::{Error, Result};

const CODED_SOUNDS: &[&str] = &["g722", "alaw", "ulaw"];
/// Each stream of bytes, and the option that keeps it.
const STREAMS: [&str; 3] = ["data", "application", "control"];

enum Media {
    Programme(Box<Recording>),
    /// In a call with no picture.
    Sound(wav::Writer),
}

pub struct Sink {
    media: Media,
    sound: Sound,
    /// Octets that have been lost since the last that came.
    gap: usize,
    files: [Option<Output>; 3],
    unkept: [bool; 3],
}

impl Sink {
    /// The job's outputs, for a line that has `sound`.
    pub fn programme(job: &Job, session: &mut Session, sound: Sound, look: Look) -> Result<Self> {
        let wanted = job.audio_out.as_deref();
        let wanted = wanted.and_then(|path| format_name(path, None, "").ok());
        if let Some(wanted) = wanted.filter(|wanted| CODED_SOUNDS.contains(&wanted.as_str()))
            && Some(wanted.as_str()) != sound.extension()
        {
            return Err(Error::Usage(format!(
                "the line's sound is {}, so it cannot be kept as .{wanted}",
                name(&sound)
            )));
        }
        let (destination, outputs) = (&session.destination, &mut session.outputs);
        let recording = Recording::create(destination, outputs, look, SAMPLE_RATE, CODED_SOUNDS)?;
        let mut sink = Self::new(Media::Programme(Box::new(recording)), sound);
        let paths = [&job.data_out, &job.h221.application_out, &job.control_out];
        for (file, path) in sink.files.iter_mut().zip(paths) {
            *file = outputs.create_if_named(path)?;
        }
        Ok(sink)
    }

    /// A WAV file alone.
    pub fn sound_only(output: Output, sound: Sound) -> Result<Self> {
        let writer = wav::Writer::new(output, SAMPLE_RATE, 1)?;
        Ok(Self::new(Media::Sound(writer), sound))
    }

    fn new(media: Media, sound: Sound) -> Self {
        Self {
            media,
            sound,
            gap: 0,
            files: Default::default(),
            unkept: [false; 3],
        }
    }

    pub fn recording(&mut self) -> Option<&mut Recording> {
        match &mut self.media {
            Media::Programme(recording) => Some(recording),
            Media::Sound(_) => None,
        }
    }

    /// `None` is a loss of the video's framing.
    pub fn write_video(&mut self, bit: Option<bool>) -> Result<()> {
        match (self.recording(), bit) {
            (Some(recording), Some(bit)) => recording.write_video([bit]),
            (Some(recording), None) => recording.interrupt(),
            (None, _) => Ok(()),
        }
    }

    pub fn write_sound(&mut self, (samples, octet): Heard) -> Result<()> {
        let recording = match &mut self.media {
            Media::Programme(recording) => recording,
            Media::Sound(writer) => return writer.write(&samples),
        };
        if let (Some(octet), Some(extension)) = (octet, self.sound.extension()) {
            for _ in 0..std::mem::take(&mut self.gap) {
                recording.write_coded_sound(extension, &[self.sound.idle()])?;
            }
            recording.write_coded_sound(extension, &[octet])?;
        } else {
            self.gap += 1;
        }
        recording.write_sound(&samples)
    }

    pub fn write_bytes(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        let at = match stream {
            Stream::Application => 1,
            Stream::Control => 2,
            _ => 0,
        };
        self.unkept[at] |= self.files[at].is_none();
        (self.files[at].as_mut()).map_or(Ok(()), |file| file.write(bytes))
    }

    /// On a line with errors, a wrong BAS can make data of anything.
    pub fn finish(self, had_errors: bool, session: &mut Session) -> Result<()> {
        for (name, unkept) in STREAMS.into_iter().zip(self.unkept) {
            if unkept && !had_errors {
                let note =
                    format!("the line's {name} channel is in use: --{name}-out FILE keeps it");
                session.log.note(note);
            }
        }
        (self.files.into_iter().flatten()).try_for_each(Output::finish)?;
        match self.media {
            Media::Programme(recording) => session.record(*recording),
            Media::Sound(writer) => writer.finish(),
        }
    }
}
