//! DS1 files out of a DS3.

use videotrunk_model::ds3::FRAME_BITS;
use videotrunk_sim::cores::M13Demultiplexer;

use super::{Carried, LineFile, Transfer};
use crate::files::Outputs;
use crate::{Log, Result};

/// Writes each of the `wanted` tributaries, numbered from 1, from the moment its DS2 is in frame.
pub fn demultiplex(line: &LineFile, wanted: &[(usize, LineFile)], log: &Log) -> Result<Transfer> {
    let mut outputs = Outputs::default();
    let mut reader = line.open()?;
    outputs.protect(line.path);
    let mut sinks = vec![];
    for (tributary, file) in wanted {
        let carried = Carried {
            tributary: *tributary,
            file: file.path.display().to_string(),
            bits: 0,
        };
        sinks.push((file.create(&mut outputs)?, carried, 0_u64));
    }

    let mut core = Box::<M13Demultiplexer>::default();
    core.enable = true;
    let (mut ever_framed, mut parity_errors) = (false, 0_u64);
    while let Some(bits) = reader.next()? {
        for bit in bits {
            core.data = bit;
            core.tick();
            ever_framed |= core.in_frame();
            parity_errors += u64::from(core.p_error());
            let valid = core.ds1_valid();
            for (writer, carried, lost) in sinks
                .iter_mut()
                .filter(|sink| valid >> (sink.1.tributary - 1) & 1 == 1)
            {
                let at = carried.tributary - 1;
                let framed = core.in_frame() && core.ds2_in_frame() >> (at / 4) & 1 == 1;
                if framed || carried.bits > 0 {
                    writer.encoder.push(core.ds1_data() >> at & 1 == 1);
                    carried.bits += 1;
                    *lost += u64::from(!framed);
                }
            }
        }
        sinks
            .iter_mut()
            .try_for_each(|(writer, ..)| writer.flush())?;
        log.progress(
            reader.decoder.position / FRAME_BITS as u64,
            reader.reader.periods().map(|bits| bits / FRAME_BITS as u64),
        );
    }

    let input = reader.reader.input();
    if !ever_framed {
        return Err(input.fault("it has no DS3 frame"));
    }
    if parity_errors > 0 {
        log.warn(input.remark(format!(
            "{parity_errors} M-frames have parity errors, so some bits may be wrong"
        )));
    }
    let mut all = vec![];
    for (writer, carried, lost) in sinks {
        let number = carried.tributary;
        if carried.bits == 0 {
            let ds2 = number.div_ceil(4);
            return Err(input.fault(format!("it has no DS1 {number}, as DS2 {ds2} has no frame. `videotrunk inspect` shows what it carries")));
        }
        if lost > 0 {
            log.warn(input.remark(format!(
                "the frame was lost, so {lost} bits of DS1 {number} are AIS"
            )));
        }
        writer.finish()?;
        all.push(carried);
    }
    Transfer::commit(reader.decoder.position, all, outputs, log)
}
