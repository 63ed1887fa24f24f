//! A film's sound, mixed by the layout that it has at each moment.

use super::Film;
use super::descriptions::Descriptions;
use crate::files::{ffmpeg, limits};
use crate::media::sound::{Block, Mix, Splicer, wav};
use crate::media::timeline::Track;
use crate::{Log, Result};

/// A track may stray this many seconds from its stamps, as some containers round them coarsely.
const TOLERANCE: f64 = 0.02;

/// What a track's channels are wanted as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Channels {
    /// The speakers of a film: a front pair, and a back pair if it starts with surround.
    Speakers,
    /// The front pair alone.
    Stereo,
    /// Up to four stay apart, as they may be the line's own four.
    Separate,
}

impl Film {
    /// Its sound from `origin`, or from its own start.
    pub fn sound(
        &self,
        origin: Option<f64>,
        wanted: Channels,
        log: &Log,
    ) -> Result<Option<(Splicer, Mix)>> {
        let (probe, name) = (&self.probe, &self.probe.path);
        self.note_left_out(&["audio"], probe.sound(), log);
        let Some(stream) = probe.sound() else {
            return Ok(None);
        };
        let rate = match stream.sample_rate.parse() {
            Ok(rate @ 1..) => limits::SAMPLE_RATE.check(rate, name)? as u32,
            _ => 48_000,
        };
        let (mix, pan) = Mix::of_track(stream.channels, &stream.channel_layout, wanted);
        let filters = format!("{pan},aresample={rate},aformat=flt,asettb=AVTB,ashowinfo");
        let mut command = ffmpeg::verbose_command();
        probe.add_stream(&mut command, stream);
        command.args(["-af", &filters, "-c:a", "pcm_f32le", "-map_metadata", "-1"]);
        let (descriptions, mut output) =
            Descriptions::start(command.args(["-f", "wav", "-"]), name, log)?;
        let (width, mut samples) = (mix.width, None);
        match output.has_ended() {
            Ok(false) => samples = wav::Reader::new(output, log)?,
            // A broadcast may list a track and never send it.
            Err(_) if stream.channels == 0 => {
                log.warn(output.remark("its sound track has nothing that can be decoded"));
                return Ok(None);
            }
            Ok(true) => {}
            Err(error) => return Err(error),
        }
        let blocks = move || {
            let Some(samples) = &mut samples else {
                return Ok(None);
            };
            if samples.input_mut().has_ended()? {
                return Ok(None);
            }
            let said = descriptions.next()?;
            let count = said.get("nb_samples").parse().unwrap_or(0);
            let (stamp, rows) = (said.stamp(), samples.read(count, width)?);
            Ok(Some(Block { stamp, rows }))
        };
        let mut splicer = Splicer::new(Box::new(blocks), rate, width, self.clock(Track::Sound));
        (splicer.origin, splicer.tolerance) = (origin, TOLERANCE);
        Ok(Some((splicer, mix)))
    }
}
