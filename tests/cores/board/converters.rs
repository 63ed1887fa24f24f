//! The ports to video and sound converters.

use crate::cores::*;
use crate::harness::{equivalent, two_clocks};

equivalent!(video_output, VideoOutput, 10_000, two_clocks);
equivalent!(i2s_receiver, I2sReceiver, 10_000, |core, drive| {
    core.bit_clock = drive.cycle % 6 >= 3;
    core.word_clock = drive.cycle / 6 % 48 >= 24;
    core.data = drive.below(4) as u8;
});
equivalent!(i2s_transmitter, I2sTransmitter, 10_000, |core, drive| {
    (core.valid, core.sound) = (drive.cycle % 1400 == 0, drive.word());
});
equivalent!(sound_jack, SoundJack, 10_000, |core, drive| {
    core.bit_clock = drive.cycle % 6 >= 3;
    core.word_clock = drive.cycle / 6 % 48 >= 24;
    core.data = drive.below(4) as u8;
});

#[test]
fn the_jack_has_one_volt_from_sync_to_white() {
    // Its 16 steps span 3.3 V, which the television's 75 ohms halve.
    let volts = |sample| {
        let mut core = VideoOutput::default();
        (core.valid, core.sample) = (true, sample);
        let steps = (0..1026).map(|_| {
            core.tick_clock();
            f64::from(core.composite())
        });
        steps.skip(2).sum::<f64>() / 1024.0 * 3.3 / 15.0 / 2.0
    };
    assert!((volts(400) - volts(8) - 1.0).abs() < 0.02);
    assert!((1..512).all(|sample| volts(sample) >= volts(sample - 1)));
}

#[test]
fn the_jack_plays_the_first_two_channels_to_the_last_bit() {
    for (left, right) in [(0, 1), (i16::MIN, i16::MAX), (12_345, -321)] {
        let (mut i2s, mut jack) = (I2sTransmitter::default(), SoundJack::default());
        let [low, high] = [left, right].map(|level: i16| u64::from(level.cast_unsigned()));
        i2s.sound = 0x5555_AAAA << 32 | high << 16 | low;
        let mut sums = [0; 2];
        for clock in 0..2 << 13 {
            i2s.valid = clock % 1398 == 699;
            (jack.bit_clock, jack.word_clock) = (i2s.bit_clock(), i2s.word_clock());
            jack.data = i2s.data();
            i2s.tick();
            jack.tick();
            if clock >= 1 << 13 {
                sums = [
                    sums[0] + i32::from(jack.left()),
                    sums[1] + i32::from(jack.right()),
                ];
            }
        }
        assert_eq!(sums, [left, right].map(|level| i32::from(level) + 0x8000));
    }
}
