//! The sound of a DS1's time slots, as WAV files.

use std::path::PathBuf;

use serde::Serialize;
use videotrunk_model::line::bits::Bits;
use videotrunk_model::system::g711::Law;
use videotrunk_types::ds1::{DS0S, FRAME_BITS};

use crate::files::{Input, Outputs};
use crate::line::LineEngine;
use crate::line::framing::Framing;
use crate::media::sound::wav;
use crate::{Log, Result};

const SAMPLE_RATE: u32 = 8000;
/// After this long in one frame format, the other is given up.
const TRIAL_BITS: u64 = 1000 * FRAME_BITS as u64;
/// A lock that has not come to that in ten seconds was by chance.
const MOST_WAITING: usize = 10 * SAMPLE_RATE as usize * DS0S;

/// One DS0 that came out of a line.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Voice {
    /// Its place, from 1.
    pub ds0: usize,
    /// Its file.
    pub file: String,
    /// Its length, at 8000 a second.
    pub samples: u64,
}

/// The octets that one frame format finds, from its first lock. Out of frame they are `None`.
struct View {
    framing: Framing,
    octets: Vec<(usize, Option<u8>)>,
}

impl View {
    fn new(esf: bool, engine: LineEngine) -> Self {
        Self {
            framing: Framing::new(esf, engine),
            octets: Vec::new(),
        }
    }

    fn push(&mut self, bits: &Bits) {
        let mut has_locked = self.framing.framed_bits > 0;
        for (at, stretch) in self.framing.push(bits) {
            has_locked |= stretch.in_frame;
            if has_locked {
                let octets = self.framing.octets(at, &stretch);
                let heard = |&octet: &u8| stretch.in_frame.then_some(octet);
                self.octets
                    .extend((octets.first..).zip(octets.values().iter().map(heard)));
            }
        }
    }
}

/// Takes a DS1, and writes some of its DS0s.
pub(super) struct Recorder {
    /// SF and ESF, and then the one that it is. There is none for a line with no F bits.
    views: Vec<View>,
    /// The next DS0 of a line with no F bits, which comes in whole octets.
    slot: usize,
    ready: Vec<(usize, Option<u8>)>,
    files: Vec<(wav::Writer, Voice)>,
    lost_octets: u64,
}

impl Recorder {
    pub fn create(
        wanted: &[(usize, PathBuf)],
        has_f_bits: bool,
        engine: LineEngine,
        outputs: &mut Outputs,
    ) -> Result<Self> {
        let mut files = Vec::new();
        for (ds0, path) in wanted {
            let voice = Voice {
                ds0: *ds0,
                file: path.display().to_string(),
                samples: 0,
            };
            files.push((
                wav::Writer::new(outputs.create(path)?, SAMPLE_RATE, 1)?,
                voice,
            ));
        }
        let views = [false, true]
            .into_iter()
            .filter(|_| has_f_bits)
            .map(|esf| View::new(esf, engine));
        Ok(Self {
            views: views.collect(),
            slot: 0,
            ready: Vec::new(),
            files,
            lost_octets: 0,
        })
    }

    pub fn push(&mut self, bits: &Bits) -> Result<()> {
        self.views.iter_mut().for_each(|view| view.push(bits));
        if self.views.is_empty() {
            for octet in bits.to_bytes() {
                self.ready.push((self.slot, Some(octet)));
                self.slot = (self.slot + 1) % DS0S;
            }
        }
        self.flush()
    }

    fn choose(&mut self) {
        if let [sf, esf] = &self.views[..] {
            self.views
                .remove(usize::from(!Framing::is_esf(&sf.framing, &esf.framing)));
        }
    }

    fn flush(&mut self) -> Result<()> {
        if self
            .views
            .iter()
            .any(|view| view.framing.framed_bits >= TRIAL_BITS)
        {
            self.choose();
        }
        match &mut self.views[..] {
            [only] => self.ready.append(&mut only.octets),
            both => {
                for view in both
                    .iter_mut()
                    .filter(|view| view.octets.len() > MOST_WAITING)
                {
                    (view.framing.framed_bits, view.octets) = (0, Vec::new());
                }
            }
        }
        for (writer, voice) in &mut self.files {
            let octets = self.ready.iter().filter(|(slot, _)| slot + 1 == voice.ds0);
            let sample =
                |(_, octet): &(_, Option<u8>)| octet.map_or(0, |octet| Law::Mu.decode(octet));
            let samples: Vec<_> = octets.map(sample).collect();
            voice.samples += samples.len() as u64;
            writer.write(&samples)?;
        }
        self.lost_octets += self
            .ready
            .drain(..)
            .filter(|(_, octet)| octet.is_none())
            .count() as u64;
        Ok(())
    }

    /// Messages call the DS1 `subject`.
    pub fn finish(mut self, input: &Input, subject: &str, log: &Log) -> Result<Vec<Voice>> {
        self.choose();
        self.flush()?;
        if self.files.iter().any(|(_, voice)| voice.samples == 0) {
            return Err(input.fault(format!(
                "{subject} has no DS1 frame, and so no DS0s. `videotrunk inspect` shows what it carries"
            )));
        }
        if let samples @ 1.. = self.lost_octets.div_ceil(DS0S as u64) {
            log.warn(input.remark(format!(
                "the DS1's frame was lost, so {samples} samples are silent"
            )));
        }
        let finish = |(writer, voice): (wav::Writer, Voice)| writer.finish().map(|()| voice);
        self.files.into_iter().map(finish).collect()
    }
}
