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
