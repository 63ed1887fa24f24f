//! The sound cores, against the other simulators and J.41's numbers.

use crate::cores::*;
use crate::harness::{Drive, equivalent};

equivalent!(compressor, Compressor, 10_000, |core, drive| {
    core.sample_valid = drive.bit();
    core.sample = (drive.word() as i16 >> drive.below(12)).cast_unsigned();
});
equivalent!(expander, Expander, 10_000, |core, drive| drive
    .randomise(core));
equivalent!(concealment, Concealment, 10_000, |core, drive| drive
    .randomise(core));
equivalent!(sound_encoder, SoundEncoder, 10_000, |core, drive| {
    drive.randomise(core);
    core.sound_valid = drive.cycle % 256 == 0;
    core.carry_data = drive.cycle > 5000;
});
equivalent!(lip_sync, LipSync, 14_000, |core, drive| {
    drive.randomise(core);
    core.delay = (drive.cycle / 4000) as u8;
    core.read = drive.cycle > 5000 && drive.one_in(8);
});
equivalent!(ds1_playout, Ds1Playout, 40_000, |core, drive| {
    drive.randomise(core);
    core.words_valid = drive.cycle < 1000 && drive.cycle % 7 == 0;
    core.words_broken = drive.one_in(300);
});
equivalent!(sound_decoder, SoundDecoder, 60_000, ds1_of_noise());

/// A DS1 at a bit a clock, until the deframer has had time to lock, and then at one in eight.
fn ds1_of_noise() -> impl FnMut(&mut SoundDecoder, &mut Drive) {
    let mut framer = Ds1Framer::default();
    framer.esf = true;
    move |core, drive| {
        framer.enable = !(42_000..50_000).contains(&drive.cycle) || drive.cycle % 8 == 0;
        framer.payload = drive.bit();
        framer.tick();
        core.ds1_valid = framer.valid();
        core.ds1_data =
            framer.data() ^ (drive.cycle > 24_000 && drive.one_in(2000)) || drive.cycle > 50_000;
        core.ds1_mark = drive.cycle > 20_000;
        core.carry_data = drive.cycle > 46_000;
    }
}

fn compress(sample: i16) -> u16 {
    let mut core = Compressor::default();
    (core.sample_valid, core.sample) = (true, sample.cast_unsigned());
    (0..3).for_each(|_| core.tick());
    core.word()
}

fn expand(word: u16) -> Option<i16> {
    let mut core = Expander::default();
    (core.word_valid, core.word) = (true, word);
    (0..2).for_each(|_| core.tick());
    (!core.errored()).then_some(core.sample().cast_signed())
}

#[test]
fn every_sample_comes_back_within_half_its_segments_step() {
    for sample in i16::MIN..=i16::MAX {
        let magnitude = i32::from(sample).abs() - i32::from(sample < 0);
        let half_step = (magnitude.max(512) as u32).ilog2() - 8;
        let error = (i32::from(expand(compress(sample)).unwrap()) - i32::from(sample)).abs();
        assert!(error <= 1 << half_step, "{sample} is off by {error}");
    }
}

#[test]
fn parity_covers_the_seven_top_bits() {
    let word = compress(12_345);
    for bit in 0..12 {
        assert_eq!(
            expand(word ^ 1 << bit).is_none(),
            !(1..5).contains(&bit),
            "bit {bit}"
        );
    }
}

#[test]
fn an_errored_sample_becomes_the_mean_of_its_neighbours_or_is_held() {
    let mut core = Concealment::default();
    let samples = [Some(-100), None, Some(301), None, None, Some(1), Some(0)];
    let played = samples.map(|sample: Option<i16>| {
        core.sample_valid = true;
        (core.sample, core.errored) = (sample.unwrap_or(9999).cast_unsigned(), sample.is_none());
        (0..4).for_each(|_| core.tick());
        core.sound() as i16
    });
    assert_eq!(played[1..], [-100, 100, 301, 301, 151, 1]);
}
