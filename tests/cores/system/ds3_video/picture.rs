//! The picture cores, against the other simulators and the specification's numbers.

use crate::cores::*;
use crate::harness::{Drive, equivalent};
use videotrunk_sim::Core;

/// The raster jumps between these lines, so that a short run stores a line, guesses it a
/// field later, and meets the test lines and both fields' sync.
const LINES: [u64; 9] = [23, 285, 22, 10, 263, 264, 272, 525, 1];
const RASTER_CYCLES: u64 = LINES.len() as u64 * 455 * 6;

/// Drives whichever of the usual raster ports the core has, a position every six clocks, and
/// the other inputs at random.
fn raster(core: &mut impl Core, drive: &mut Drive) {
    let (count, phase) = (drive.cycle / 6, drive.cycle % 6);
    if phase == 0 {
        drive.randomise(core);
    }
    let line_at = |count: u64| LINES[(count / 455) as usize % LINES.len()];
    let (line, position) = (line_at(count), count % 455);
    let late_line = line_at(count.saturating_sub(32));
    let index = if position < 32 {
        position + 455
    } else {
        position
    };
    core.set("raster$index", index);
    core.set("raster$line", late_line);
    core.set("raster$phase", 1 << phase);
    core.set("phase", 1 << phase);
    core.set("shown_line", (line + 262) % 525 + 1);
    for words in ["words", "newest"] {
        core.set(&format!("{words}$valid"), (phase == 0).into());
        core.set(&format!("{words}$line"), line);
        core.set(&format!("{words}$position"), position);
    }
    core.set("words$pel_tick", (phase % 3 == 0).into());
    core.set("words$live", (line != 23).into());
    for fresh in ["fresh", "words$fresh"] {
        core.set(fresh, (line != 525).into());
    }
    core.set("bits$valid", (phase == 0).into());
    core.set("bits$run_start", (count % 700 == 0).into());
}

/// Numbered samples of those lines, one every three clocks.
fn numbered_samples(core: &mut impl Core, drive: &mut Drive) {
    let count = drive.cycle / 3;
    core.set("samples$valid", drive.cycle.is_multiple_of(3).into());
    core.set("samples$data", drive.below(512));
    core.set("samples$line", LINES[(count / 910) as usize % LINES.len()]);
    core.set("samples$pel", count % 910);
    core.set("example_rule", (count / 910 == 2).into());
}

/// Sync and noise at this many samples from line 262, which takes in the second field's sync.
fn composite(count: u64, drive: &mut Drive) -> u16 {
    let (half, pel) = (2 * 261 + count / 455, count % 455);
    let width = match half % 525 {
        0..6 | 12..18 => 33,
        6..12 => 388,
        _ if half % 2 == 0 => 67,
        _ => 0,
    };
    let level = if (20..20 + width).contains(&pel) {
        4
    } else {
        116
    };
    level + drive.below(9) as u16
}

equivalent!(sync_separator, SyncSeparator, 14_000, |core, drive| {
    core.valid = true;
    core.sample = composite(drive.cycle, drive);
});
equivalent!(video_input, VideoInput, 18_000, |core, drive| {
    core.source_valid = drive.cycle % 3 == 0 && drive.cycle < 17_000;
    core.source_data = composite(drive.cycle / 3 + 1, drive);
});
equivalent!(black_burst, BlackBurst, 10_000, |core, drive| drive
    .randomise(core));
equivalent!(dpcm_encoder, DpcmEncoder, 10_000, raster);
equivalent!(dpcm_decoder, DpcmDecoder, 10_000, raster);
equivalent!(word_coder, WordCoder, RASTER_CYCLES, numbered_samples);
equivalent!(field_store, FieldStore, RASTER_CYCLES, raster);
equivalent!(interpolator, Interpolator, 10_000, raster);
equivalent!(reconstruction, Reconstruction, 12_000, raster);
equivalent!(line_terms, LineTerms, 12_000, raster);
equivalent!(equaliser, Equaliser, 10_000, raster);
equivalent!(high_pass, HighPass, 10_000, raster);
equivalent!(
    interpolation_error,
    InterpolationError,
    10_000,
    |core, drive| {
        raster(core, drive);
        if drive.cycle > 9900 {
            core.raster_line = 12;
        }
    }
);
equivalent!(error_store, ErrorStore, 3000, |core, drive| {
    drive.randomise(core);
    (core.port_rewind, core.port_read) = (drive.one_in(100), drive.one_in(3));
});
equivalent!(residual_coder, ResidualCoder, RASTER_CYCLES, raster);
equivalent!(line_delay, LineDelay, 10_000, raster);
equivalent!(picture_coder, PictureCoder, 12_000, |core, drive| {
    numbered_samples(core, drive);
    if core.samples_line == 263 {
        core.samples_line = 12;
    }
});
equivalent!(
    neighbours,
    Neighbours,
    RASTER_CYCLES + 9000,
    |core, drive| {
        raster(core, drive);
        core.words_live = true;
    }
);
equivalent!(block_decoder, BlockDecoder, 10_000, raster);
equivalent!(residual_decoder, ResidualDecoder, RASTER_CYCLES, raster);
equivalent!(correction_filter, CorrectionFilter, 10_000, raster);
equivalent!(blanking, Blanking, RASTER_CYCLES, raster);
equivalent!(picture_decoder, PictureDecoder, 20_000, raster);
equivalent!(block_coder, BlockCoder, 10_000, |core, drive| {
    core.example_rule = drive.cycle > 5000;
    core.align = drive.cycle == 3005;
    core.errors_valid = drive.cycle % 12 == 0;
    let reach = 1 << (drive.cycle / 108 % 9 + 1);
    core.errors_data = (drive.below(2 * reach - 1) as u16).wrapping_sub(reach as u16 - 1) & 0x3FF;
});
equivalent!(block_sender, BlockSender, 10_000, |core, drive| {
    core.field_start = drive.cycle % 4000 == 0;
    core.coded_valid = drive.cycle % 108 == 50 && drive.cycle % 4000 < 2000;
    core.coded_data = drive.below(1 << 20) as u32;
    core.advance = drive.cycle % 7 == 0;
    core.run_start = drive.cycle % 4000 / 7 == 60;
});
equivalent!(clock_recovery, ClockRecovery, 10_000, |core, drive| {
    drive.randomise(core);
    core.line_end = drive.one_in(50);
});
equivalent!(playout, Playout, 14_000, |core, drive| {
    drive.randomise(core);
    core.slots_start = drive.cycle % 2843 == 10;
    core.slots_frame_start = drive.cycle < 100 || drive.cycle > 11_000;
    core.slots_flag_good = drive.cycle < 8000;
    core.slots_framed = true;
    core.unseen = drive.cycle < 100;
});

/// Codes one block, and gives its four words.
fn coded_block(errors: [i16; 9], example_rule: bool) -> [u32; 4] {
    let mut core = BlockCoder::default();
    core.example_rule = example_rule;
    for clock in 0..9 * 12 + 100 {
        core.errors_valid = clock % 12 == 0 && clock < 9 * 12;
        core.errors_data = errors[clock / 12 % 9].cast_unsigned() & 0x3FF;
        core.tick();
        if core.blocks_valid() {
            return [15, 10, 5, 0].map(|shift| core.blocks_data() >> shift & 31);
        }
    }
    panic!("no block came");
}

#[test]
fn the_worked_example_of_section_4_3_2_1() {
    // - + -, - - 0, 0 + 0 in Table 4.4, and a = 8 in Table 4.5.
    assert_eq!(
        coded_block([-5, 7, -4, -5, -9, 1, 0, 5, -2], true),
        [23, 24, 3, 1]
    );
}

#[test]
fn least_squares_leaves_small_errors_alone() {
    assert_eq!(coded_block([1, -2, 0, 2, 1, -1, 0, 2, -2], false), [0; 4]);
    assert_eq!(
        coded_block([40, 0, 0, 0, -38, 0, 0, 0, 3], false),
        [9, 6, 0, 8]
    );
}

fn encode(encoder: &mut DpcmEncoder, pel: u16, restart: bool) -> u8 {
    (encoder.pel, encoder.restart) = (pel, restart);
    for phase in 0..6 {
        encoder.phase = 1 << phase;
        encoder.tick();
    }
    encoder.word()
}

fn decode(decoder: &mut DpcmDecoder, word: u8, restart: bool) -> u16 {
    (decoder.word, decoder.restart) = (word, restart);
    for phase in 0..6 {
        decoder.phase = 1 << phase;
        decoder.tick();
    }
    decoder.pel()
}

#[test]
fn table_4_2_from_the_restart_prediction() {
    let rows = [
        (0, 0),
        (4, 3),
        (5, 5),
        (11, 10),
        (12, 13),
        (67, 63),
        (68, 72),
        (298, 285),
        (299, 311),
    ];
    for (error, representative) in rows.into_iter().chain([(-98, -93), (-99, -104)]) {
        let mut encoder = DpcmEncoder::default();
        encode(&mut encoder, (128 + error) as u16, true);
        assert_eq!(
            i32::from(encoder.reconstruction()),
            128 + representative,
            "error {error}"
        );
    }
}

/// If C1 + C2 left ±31 for some pel and prediction, the word would not carry it.
#[test]
fn every_pel_at_every_prediction_reaches_the_decoder() {
    let mut states = vec![None; 512];
    let mut ends = (DpcmEncoder::default(), DpcmDecoder::default());
    let code = |(encoder, decoder): &mut (DpcmEncoder, DpcmDecoder), pel, restart| {
        let word = encode(encoder, pel, restart);
        assert_ne!(word, 0x3F);
        assert_eq!(decode(decoder, word, restart), encoder.reconstruction());
        encoder.reconstruction()
    };
    // Pels go in twice, so that the last reconstruction is the next prediction.
    let mut unexplored = vec![code(&mut ends, 0, true)];
    code(&mut ends, 0, true);
    states[usize::from(unexplored[0])] = Some(ends);
    while let Some(prediction) = unexplored.pop() {
        for pel in 0..512 {
            let mut ends = states[usize::from(prediction)].clone().unwrap();
            let next = code(&mut ends, pel, false);
            code(&mut ends, pel, false);
            if states[usize::from(next)].is_none() {
                states[usize::from(next)] = Some(ends);
                unexplored.push(next);
            }
        }
    }
    assert!(states.iter().all(Option::is_some));
}

#[test]
fn an_error_decays() {
    let (mut encoder, mut decoder) = (DpcmEncoder::default(), DpcmDecoder::default());
    let errors: Vec<_> = (0..379)
        .map(|n| {
            let pel = 250.0 + 90.0 * (f64::from(n) * 0.37).sin();
            let word = encode(&mut encoder, pel as u16, n < 2) ^ if n == 100 { 0x10 } else { 0 };
            decode(&mut decoder, word, n < 2).abs_diff(encoder.reconstruction())
        })
        .collect();
    assert!(errors[100] > 30, "{}", errors[100]);
    assert!(errors[200..].iter().all(|&error| error <= 3), "{errors:?}");
}
