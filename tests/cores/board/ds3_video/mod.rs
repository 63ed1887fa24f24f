//! The gateware of the DS3 video boards.

mod analog;
pub mod gateware;
pub mod pins;
mod replay;

use crate::cores::*;
use crate::harness::equivalent;

equivalent!(run_control, RunControl, 10_000, |core, drive| {
    core.rings_can_run = drive.bit();
    (core.stream, core.clock_choice) = ((drive.cycle / 700 % 4) as u8, (drive.cycle / 3000) as u8);
});
equivalent!(test_card, TestCard, 10_000, |core, drive| core.enable =
    !drive.one_in(50));
equivalent!(tones, Tones, 10_000, |core, _| core.enable = true);
equivalent!(payload_loop, PayloadLoop, 10_000, |core, drive| {
    (core.data, core.last_opportunity) = (drive.bit(), drive.cycle % 4760 == 100);
});
equivalent!(coder_streamer, CoderStreamer, 10_000, |core, drive| {
    drive.randomise(core);
    (core.video_step, core.sound_step, core.as_rails) =
        (0x51EF_0000, 0x0100_0000, drive.cycle > 5000);
});
equivalent!(player, Player, 6000, |core, drive| {
    drive.randomise(core);
    (core.is_batch, core.starts_frame) = (drive.cycle > 5000, drive.one_in(8));
});
equivalent!(recorder, Recorder, 3000, |core, drive| {
    drive.randomise(core);
    (core.decoded_line, core.decoded_pel) =
        ([1, 263][drive.below(2) as usize], drive.below(9) as u16);
});
equivalent!(decoder_streamer, DecoderStreamer, 10_000, |core, drive| {
    drive.randomise(core);
    (core.decoded_video_valid, core.decoded_sound_valid) =
        (drive.cycle % 3 == 0, drive.cycle % 50 == 0);
    core.as_rails = drive.cycle >= 5003;
});
