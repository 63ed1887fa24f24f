//! Pairs a `.tbc`'s fields into frames.

use super::metadata::Metadata;
use super::{EXTRA_BITS, FIELD_ROWS, FIELD_SAMPLES, SHIFTS, Sidecars};
use crate::files::Input;
use crate::media::composite::{FrameSource, warn_of_remainder};
use crate::media::ntsc::{
    BLANKING, FRAME_PELS, Frame, GREATEST_LEVEL, HALF_LINE, LINE_PELS, SYNC_EDGE, Setup, WHITE,
    blank_frame, frame_of, sync,
};
use crate::media::picture::quantise;
use crate::{Log, Result};

const PAL_ROW: usize = 1135;
const ONLY_NTSC: &str = "and the codec carries only NTSC (910 x 263)";
/// The search for the first sync gives up after this many fields, which is ten seconds.
const SEARCH_FIELDS: usize = 600;
/// White is left where it is if it is within this many of the codec's levels of its place: 2 IRE.
const WHITE_TOLERANCE: f32 = 5.6;

pub struct Reader {
    input: Input,
    chroma: Option<Input>,
    metadata: Option<Metadata>,
    log: Log,
    /// The column of the sync edge, once it has been seen.
    edge: Option<usize>,
    /// What brings a sample to the codec's levels, if the file's white is not the usual one.
    gain_and_offset: Option<(f32, f32)>,
    fields_read: usize,
}

impl Reader {
    /// `sidecars` are those of a file. A pipe has none.
    pub fn new(
        mut input: Input,
        sidecars: Option<&Sidecars>,
        setup: Setup,
        log: &Log,
    ) -> Result<Self> {
        input.refuse_empty()?;
        let metadata = sidecars
            .map(|sidecars| Metadata::read(sidecars, log))
            .transpose()?
            .flatten();
        if let Some(parameters) = metadata.as_ref().map(|metadata| &metadata.video_parameters) {
            let is_pal = parameters.is_source_pal;
            let implied = if is_pal { "PAL" } else { "NTSC" };
            let system = parameters.system.as_deref().unwrap_or(implied);
            let size = (
                parameters.field_width.unwrap_or(LINE_PELS as f64),
                parameters.field_height.unwrap_or(FIELD_ROWS as f64),
            );
            if system.to_uppercase().contains("PAL")
                || size != (LINE_PELS as f64, FIELD_ROWS as f64)
            {
                return Err(input.fault(format!(
                    "its metadata says {system:.16} ({} x {}), {ONLY_NTSC}",
                    size.0, size.1
                )));
            }
            if setup == Setup::Standard
                && parameters
                    .black16b_ire
                    .is_some_and(|black| black < f64::from(128 << EXTRA_BITS))
            {
                let text = "its black is at blanking, which needs --no-setup to be shown right";
                log.note(input.remark(text));
            }
        }
        let chroma = sidecars
            .filter(|sidecars| sidecars.chroma.is_file())
            .map(|sidecars| Input::open(&sidecars.chroma))
            .transpose()?;
        if let Some(chroma) = &chroma {
            log.note(input.remark(format!("its colour comes from {}", chroma.name().display())));
        }
        Ok(Self {
            input,
            chroma,
            metadata,
            log: log.clone(),
            edge: None,
            gain_and_offset: None,
            fields_read: 0,
        })
    }

    /// The shape that its pictures should be shown in.
    pub fn aspect(&self) -> (u64, u64) {
        match &self.metadata {
            Some(metadata) if metadata.video_parameters.is_widescreen => (16, 9),
            _ => (4, 3),
        }
    }

    /// Only the metadata can say where white is. Blanking is taken from the signal.
    fn find_levels(&self, samples: &[u16]) -> Option<(f32, f32)> {
        let white = self.metadata.as_ref()?.video_parameters.white16b_ire? as f32;
        let usual_gain = 1.0 / (1 << EXTRA_BITS) as f32;
        if (white * usual_gain - WHITE).abs() <= WHITE_TOLERANCE {
            return None;
        }
        let blanking = sync::find_lines(samples, LINE_PELS)?.blanking;
        let gain = (WHITE - BLANKING) / (white - blanking);
        if !(0.5..2.0).contains(&(gain / usual_gain)) {
            let text = format!("its metadata puts white at {white}, which cannot be right");
            self.log.warn(self.input.remark(text));
            return None;
        }
        let text = format!("its white is at {white}, so its levels are scaled to the usual 51200");
        self.log.note(self.input.remark(text));
        Some((gain, BLANKING - gain * blanking))
    }

    /// The column of the sync edge, or a refusal if the samples are plainly something else.
    fn find_edge(&self, samples: &[u16]) -> Result<Option<usize>> {
        let nominal = |lines: &sync::LineSync| {
            lines.tip < 10_000.0 && (8000.0..26_000.0).contains(&lines.blanking)
        };
        if let Some(lines) = sync::find_lines(samples, LINE_PELS).filter(nominal) {
            // A known layout keeps its columns when it is written again, however the edge rounds.
            let is_near = |&column: &usize| (lines.edge - 0.4 - column as f32).abs() < 1.5;
            let known = SHIFTS
                .map(|shift| SYNC_EDGE - shift)
                .into_iter()
                .find(is_near);
            return Ok(known.or(Some(lines.edge_sample() % LINE_PELS)));
        }
        let signed: Vec<i16> = samples.iter().map(|sample| sample.cast_signed()).collect();
        if sync::find_lines(samples, PAL_ROW).is_some_and(|lines| nominal(&lines)) {
            Err(self
                .input
                .fault(format!("it is PAL (1135 x 313), {ONLY_NTSC}")))
        } else if sync::find_lines(&signed, LINE_PELS).is_some_and(|lines| lines.tip < 0.0) {
            Err(self
                .input
                .fault("its samples are signed, and those of a .tbc are not: name it .s16"))
        } else {
            Ok(None)
        }
    }

    /// The next field, as the codec's pels from pel 0.
    fn read_field(&mut self) -> Result<Option<Vec<u16>>> {
        let (mut samples, bytes) = self.input.words(FIELD_SAMPLES)?;
        if self.edge.is_none() {
            self.edge = self.find_edge(&samples)?;
            self.gain_and_offset = self.edge.and_then(|_| self.find_levels(&samples));
        }
        let whole = samples.len() == FIELD_SAMPLES;
        if self.edge.is_none()
            && (!whole && self.fields_read > 0 || self.fields_read == SEARCH_FIELDS)
        {
            let is_pal = self
                .input
                .size()
                .is_some_and(|size| size % (2 * 313 * PAL_ROW as u64) == 0);
            return Err(self.input.fault(match is_pal {
                true => format!("its size is that of PAL fields (1135 x 313), {ONLY_NTSC}"),
                false => "it has no NTSC sync pulses at the levels of a .tbc".into(),
            }));
        } else if !whole {
            warn_of_remainder(&self.input, bytes, &self.log);
            return Ok(None);
        }
        self.fields_read += 1;
        if let Some(chroma) = &mut self.chroma {
            let colour = chroma.words(FIELD_SAMPLES)?.0;
            for (sample, colour) in samples.iter_mut().zip(&colour) {
                *sample = sample.saturating_add_signed((colour ^ 0x8000).cast_signed());
            }
            if colour.len() < FIELD_SAMPLES {
                self.log.warn(chroma.remark(format!(
                    "it ends in field {}, so the rest has no colour",
                    self.fields_read
                )));
                self.chroma = None;
            }
        }
        // An edge at the end of a row belongs to the row after.
        let edge = self.edge.map_or(SYNC_EDGE as isize, |edge| {
            ((edge + HALF_LINE) % LINE_PELS) as isize - HALF_LINE as isize
        });
        let shift = SYNC_EDGE as isize - edge;
        let mut pels = vec![BLANKING as u16; shift.max(0) as usize];
        let kept = samples[(-shift).max(0) as usize..].iter();
        match self.gain_and_offset {
            Some((gain, offset)) => pels.extend(
                kept.map(|&sample| quantise(f32::from(sample) * gain + offset, GREATEST_LEVEL)),
            ),
            None => pels.extend(kept.map(|sample| sample >> EXTRA_BITS)),
        }
        pels.resize(FIELD_SAMPLES, BLANKING as u16);
        Ok(Some(pels))
    }

    /// By its vertical sync, or by the metadata if that is damaged.
    fn is_first(&self, field: &[u16]) -> Option<bool> {
        let listed = || {
            let fields = &self.metadata.as_ref()?.fields;
            fields.get(self.fields_read - 1)?.is_first_field
        };
        let seen = [
            (sync::starts_first_field(field), true),
            (sync::starts_second_field(field), false),
        ];
        seen.into_iter()
            .find_map(|(matches, first)| matches.then_some(first))
            .or_else(listed)
    }

    fn leave_out(&self, number: usize, why: &str) {
        self.log.warn(
            self.input
                .remark(format!("field {number} {why}, and was left out")),
        );
    }

    /// Gives a frame the sync pulses that the coder needs, where the capture's are damaged.
    fn mend_sync(&self, frame: &mut Frame) {
        let lines_good = sync::has_line_sync(frame);
        if lines_good
            && sync::starts_first_field(frame)
            && sync::starts_second_field(&frame[FIELD_SAMPLES..])
        {
            return;
        }
        self.log.warn(self.input.remark(format!(
            "the sync of fields {} and {} is damaged, and was replaced",
            self.fields_read - 1,
            self.fields_read
        )));
        let clean = blank_frame(0);
        for (index, (half, clean)) in frame
            .chunks_mut(HALF_LINE)
            .zip(clean.chunks(HALF_LINE))
            .enumerate()
        {
            let width = if index % 525 < 18 {
                HALF_LINE
            } else if index % 2 == 0 && !lines_good {
                92
            } else {
                0
            };
            half[..width].copy_from_slice(&clean[..width]);
        }
    }
}

impl FrameSource for Reader {
    fn next(&mut self) -> Result<Option<Box<Frame>>> {
        let mut first: Option<Vec<u16>> = None;
        while let Some(field) = self.read_field()? {
            if self.edge.is_none() {
                self.leave_out(self.fields_read, "has no sync");
            } else if self.is_first(&field).unwrap_or(first.is_none()) {
                if first.replace(field).is_some() {
                    self.leave_out(self.fields_read - 1, "is a first field with no second");
                }
            } else if let Some(mut pels) = first.take() {
                pels.extend(&field[..FRAME_PELS - FIELD_SAMPLES]);
                let mut frame = frame_of(pels);
                self.mend_sync(&mut frame);
                return Ok(Some(frame));
            } else {
                self.leave_out(self.fields_read, "is a second field with no first");
            }
        }
        if first.is_some() {
            self.leave_out(self.fields_read, "is a first field with no second");
        }
        let listed = self
            .metadata
            .take()
            .and_then(|metadata| metadata.video_parameters.number_of_sequential_fields);
        if let Some(listed) = listed.filter(|&listed| listed != self.fields_read as f64) {
            self.log.warn(self.input.remark(format!(
                "its metadata counts {listed} fields, and it has {}",
                self.fields_read
            )));
        }
        Ok(None)
    }
}
