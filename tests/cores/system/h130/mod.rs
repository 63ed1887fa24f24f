//! The H.130 cores. This file holds them against the other simulators.

mod frame;
mod scrambler;

use crate::cores::{AlawCompressor, AlawExpander, H130Receiver, H130Scrambler, H130Transmitter};
use crate::harness::{Drive, Run, equivalent, equivalent_run};

const SUPERMULTIFRAME: u64 = 128 * 193;

equivalent!(compressor, AlawCompressor, 2000, |core, drive| {
    drive.randomise(core);
    core.sample = (core.sample.cast_signed() >> drive.below(12)).cast_unsigned();
});

equivalent!(expander, AlawExpander, 2000, |core, drive| drive
    .randomise(core));

equivalent!(scrambler_alone, H130Scrambler, 4000, |core, drive| {
    let index = drive.cycle % 193;
    (core.enable, core.bit_index, core.odd) = (true, index as u8, drive.cycle / 193 % 2 == 1);
    core.data = matches!(index % 6, 0 | 1 | 3) ^ drive.one_in(16);
});

fn busy_transmitter(core: &mut H130Transmitter, drive: &mut Drive) {
    drive.randomise(core);
    (core.enable, core.b8zs) = (!drive.one_in(50), drive.cycle > 2000);
    core.video_valid |= drive.cycle > 2 * SUPERMULTIFRAME;
}

equivalent_run!(
    transmitter,
    Run::record_except(5 * SUPERMULTIFRAME, &["scrambler_error"], busy_transmitter),
    55_000,
    ""
);

/// A line whose conditions all change, then noise on it, silence and AIS.
fn eventful_line() -> impl FnMut(&mut H130Receiver, &mut Drive) {
    let (mut far_end, mut symbols) = (H130Transmitter::default(), 0);
    move |core, drive| {
        let period = drive.cycle / SUPERMULTIFRAME;
        drive.randomise(&mut far_end);
        if period < 3 {
            for port in videotrunk_sim::Core::description(&far_end).inputs {
                videotrunk_sim::Core::set(&mut far_end, port.name, u64::MAX >> (64 - port.width));
            }
        }
        (far_end.enable, far_end.b8zs) = (!drive.one_in(50), true);
        far_end.tick();
        (core.enable, core.b8zs) = (far_end.symbol_valid(), true);
        // One error is planted in bit 8 of TS2.
        let is_wrong =
            symbols == 3 * SUPERMULTIFRAME + 193 + 16 || (period == 4 && drive.one_in(60));
        symbols += u64::from(core.enable);
        (core.pos, core.neg) = match period {
            _ if is_wrong => (!far_end.pos() && !far_end.neg(), false),
            5 => (drive.cycle % SUPERMULTIFRAME > 12_000, false),
            _ => (far_end.pos(), far_end.neg()),
        };
    }
}

fn receiver_run() -> Run {
    Run::record_except(6 * SUPERMULTIFRAME, &["ts18_data"], eventful_line())
}

equivalent_run!(
    receiver,
    receiver_run(),
    69_000,
    "los ais code_violation f_error multiframe_error corrected uncorrectable"
);
