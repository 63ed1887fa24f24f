//! DS1 files into a DS3.

use videotrunk_model::{ds1, ds3};
use videotrunk_sim::cores::M13Multiplexer;

use super::files::{BitReader, LineFile};
use super::{Carried, TRIBUTARIES, Transfer};
use crate::files::Outputs;
use crate::{Log, Result};

/// M-frames of AIS ahead of the files, in which a demultiplexer finds both levels of frame.
const LEAD_IN: u64 = 14;
/// M-frames after the longest file, which empty the elastic stores at both ends.
const LEAD_OUT: u64 = 2;

/// A file, and its clock's offset in ppm.
pub type Tributary<'a> = (LineFile<'a>, f64);

struct Source {
    reader: BitReader,
    bits: std::vec::IntoIter<bool>,
    ended: bool,
}

impl Source {
    fn next(&mut self) -> Result<Option<bool>> {
        while self.bits.len() == 0 && !self.ended {
            let bits = self.reader.next()?;
            self.ended = bits.is_none();
            self.bits = bits.unwrap_or_default().into_iter();
        }
        Ok(self.bits.next())
    }
}

/// Runs until the longest file ends. A DS1 carries AIS when it has no file, and after its own.
pub fn multiplex(
    tributaries: &[Option<Tributary>; TRIBUTARIES],
    line: &LineFile,
    log: &Log,
) -> Result<Transfer> {
    let mut outputs = Outputs::default();
    let mut sources = vec![];
    for tributary in tributaries {
        let reader = tributary
            .as_ref()
            .map(|(file, _)| file.open())
            .transpose()?;
        sources.push(reader.map(|reader| Source {
            reader,
            bits: Default::default(),
            ended: false,
        }));
        tributary
            .iter()
            .for_each(|(file, _)| outputs.protect(file.path));
    }
    let mut writer = line.create(&mut outputs)?;

    let steps = tributaries.each_ref().map(|tributary| {
        let ppm = tributary.as_ref().map_or(0.0, |(_, ppm)| *ppm);
        (ds1::BIT_RATE * (1.0 + ppm * 1e-6) / ds3::BIT_RATE * 2_f64.powi(32)).round() as u32
    });
    let (mut core, mut phases) = (Box::<M13Multiplexer>::default(), [0_u32; TRIBUTARIES]);
    (core.enable, core.x_bit) = (true, true);
    let (mut frames, mut frames_after_end) = (0, 0);
    while frames_after_end <= LEAD_OUT {
        for _ in 0..ds3::FRAME_BITS {
            (core.ds1_enable, core.ds1_data) = (0, u32::MAX);
            for (at, (phase, step)) in phases.iter_mut().zip(steps).enumerate() {
                let due;
                (*phase, due) = phase.overflowing_add(step);
                core.ds1_enable |= u32::from(due) << at;
                if due
                    && frames >= LEAD_IN
                    && let Some(source) = &mut sources[at]
                {
                    core.ds1_data ^= u32::from(source.next()? == Some(false)) << at;
                }
            }
            core.tick();
            writer.encoder.push(core.data());
        }
        writer.flush()?;
        frames += 1;
        frames_after_end += u64::from(sources.iter().flatten().all(|source| source.ended));
        log.progress(frames, None);
    }
    writer.finish()?;

    let mut carried = vec![];
    for (at, (tributary, source)) in tributaries.iter().zip(sources).enumerate() {
        if let (
            Some((file, _)),
            Some(Source {
                reader: BitReader {
                    reader, decoder, ..
                },
                ..
            }),
        ) = (tributary, source)
        {
            if decoder.code_violations > 0 {
                log.warn(
                    reader
                        .input()
                        .remark(format!("{} code violations", decoder.code_violations)),
                );
            }
            carried.push(Carried {
                tributary: at + 1,
                file: file.path.display().to_string(),
                bits: decoder.position,
            });
        }
    }
    Transfer::commit(frames * ds3::FRAME_BITS as u64, carried, outputs, log)
}
