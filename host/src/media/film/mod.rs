//! Files that ffmpeg decodes. It says what each frame is and when, and the host does the rest, so
//! anything about a file may change on the way through it.

mod descriptions;
mod pictures;
mod sound;

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::timeline::{BROADCAST_GAP, Clock, FILE_GAP, Lookup, Stamp, Survey, Timeline, Track};
use crate::files::probe::{Probe, Stream};
use crate::{Log, Result};

pub use pictures::Opening;
pub use sound::Channels;

/// The containers that can be cut and joined anywhere.
const BROADCASTS: &[&str] = &["mpegts", "mpeg", "ogg", "flv"];

pub struct Film {
    pub probe: Arc<Probe>,
    longest_gap: f64,
    timeline: Option<Lookup>,
}

impl Film {
    pub fn open(path: &Path) -> Result<Self> {
        let probe = Probe::of(path)?;
        let is_broadcast = probe.is_one_of(BROADCASTS);
        let longest_gap = if is_broadcast {
            BROADCAST_GAP
        } else {
            FILE_GAP
        };
        let (probe, surveyed) = (Arc::new(probe), Mutex::new(None));
        let file = probe.clone();
        let timeline = move || {
            let mut surveyed = surveyed.lock().unwrap_or_else(PoisonError::into_inner);
            let timeline = match surveyed.take() {
                Some(timeline) => timeline,
                None => Arc::new(survey(&file, longest_gap)?),
            };
            Ok(surveyed.insert(timeline).clone())
        };
        Ok(Self {
            probe,
            longest_gap,
            timeline: Some(Arc::new(timeline)),
        })
    }

    /// For a file of the host's own, whose stamps are on the time line already.
    pub fn open_placed(path: &Path) -> Result<Self> {
        Ok(Self {
            probe: Arc::new(Probe::of(path)?),
            longest_gap: FILE_GAP,
            timeline: None,
        })
    }

    fn clock(&self, track: Track) -> Clock {
        Clock::new(track, self.longest_gap, self.timeline.clone())
    }

    /// Names the tracks of these `kinds` that are not played.
    fn note_left_out(&self, kinds: &[&str], played: Option<&Stream>, log: &Log) {
        let is_left = |stream: &&Stream| {
            kinds.contains(&stream.codec_type.as_str())
                && !stream.is_cover_art()
                && played.is_none_or(|played| played.index != stream.index)
        };
        let name = |stream: &Stream| {
            let kind = stream.codec_type.replace("audio", "sound");
            format!(
                "{} ({})",
                stream.index,
                format!("{} {kind}", stream.codec_name).trim()
            )
        };
        let names: Vec<_> = self
            .probe
            .streams
            .iter()
            .filter(is_left)
            .map(name)
            .collect();
        let file = self.probe.path.display();
        match names.len() {
            0 => {}
            1 => log.note(format!("{file}: its track {} is left out", names[0])),
            _ => log.note(format!(
                "{file}: its tracks {} are left out",
                names.join(", ")
            )),
        }
    }
}

/// Reads the stamps of the whole file, and decodes nothing.
fn survey(probe: &Probe, longest_gap: f64) -> Result<Timeline> {
    let (mut packets, mut survey) = (probe.packets()?, Survey::new(longest_gap));
    let tracks = [(Track::Video, probe.video()), (Track::Sound, probe.sound())];
    while !packets.has_ended()? {
        let line = packets.line(1024)?;
        let line = String::from_utf8_lossy(&line);
        let mut cells = line.split(',').map(|cell| cell.trim().parse::<f64>().ok());
        let [index, pts, dts] = [(); 3].map(|()| cells.next().flatten());
        for (track, stream) in tracks {
            if let Some((decoded, shown)) = dts.or(pts).zip(pts.or(dts))
                && stream.is_some_and(|stream| Some(stream.index as f64) == index)
            {
                survey.push(track, Stamp { decoded, shown });
            }
        }
    }
    Ok(survey.finish())
}
