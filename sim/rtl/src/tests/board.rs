//! The blocks at a board's edge, against the other simulators.

use crate::cores::*;
use crate::equivalence::{Drive, Run, equivalent};
use std::collections::VecDeque;

/// Random inputs, and either of two clocks.
fn two_clocks(core: &mut impl crate::Core, drive: &mut Drive) {
    drive.randomise(core);
    // Each clock is the faster one for a time.
    drive.clock = usize::from(drive.one_in(3) ^ (drive.cycle / 500).is_multiple_of(2));
}

equivalent!(async_fifo, SmallAsyncFifo, 10_000, two_clocks);
equivalent!(elastic_store, SmallElasticStore, 10_000, two_clocks);
equivalent!(sample_crossing, SampleCrossing, 10_000, two_clocks);
equivalent!(pulse_crossing, PulseCrossing, 10_000, two_clocks);
equivalent!(pulse_counter, PulseCounter, 10_000, two_clocks);
equivalent!(video_output, VideoOutput, 10_000, two_clocks);
equivalent!(output_ring, SmallOutputRing, 10_000, |core, drive| {
    two_clocks(core, drive);
    (core.core_reset, core.tail) = (drive.one_in(3000), 0);
});
equivalent!(input_ring, SmallInputRing, 10_000, |core, drive| {
    two_clocks(core, drive);
    (core.clear, core.core_reset) = (drive.cycle / 50 == 100, drive.cycle / 50 == 100);
    core.read &= core.can_run();
    core.offset = core.head() + drive.below(2) as u16;
});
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
equivalent!(i2s_receiver, I2sReceiver, 10_000, |core, drive| {
    core.bit_clock = drive.cycle % 6 >= 3;
    core.word_clock = drive.cycle / 6 % 48 >= 24;
    core.data = drive.below(4) as u8;
});
equivalent!(i2s_transmitter, I2sTransmitter, 10_000, |core, drive| {
    (core.valid, core.sound) = (drive.cycle % 1400 == 0, drive.word());
});
equivalent!(coder_streamer, CoderStreamer, 10_000, |core, drive| {
    drive.randomise(core);
    (core.video_step, core.sound_step, core.as_rails) =
        (0x51EF_0000, 0x0100_0000, drive.cycle > 5000);
});
equivalent!(decoder_streamer, DecoderStreamer, 10_000, |core, drive| {
    drive.randomise(core);
    (core.video_valid, core.sound_valid) = (drive.cycle % 3 == 0, drive.cycle % 50 == 0);
    core.as_rails = drive.cycle >= 5003;
});
equivalent!(transports, Transports, 10_000, |core, drive| {
    let level = core.uart_rx ^ drive.one_in(5);
    drive.randomise(core);
    (core.uart_step, core.uart_rx) = (15_000, level);
    core.pipe_in_write &= drive.cycle > 5000;
});
equivalent!(responder, Responder, 10_000, |core, drive| {
    core.get = !core.busy() && !core.get && drive.one_in(4);
    if core.get {
        core.header = drive.word() & 0x1F_FFFF_FFFF;
    }
    (core.fetched, core.ready) = (0x78 + drive.below(8) as u8, drive.bit());
});
equivalent!(register_file, RegisterFile, 10_000, |core, drive| drive
    .randomise(core));
equivalent!(request_parser, RequestParser, 10_000, |core, drive| {
    // A write and a read with their CRCs, from Python's zlib.
    const WIRE: &[u8] = b"\x7E\x01\x07\x10\x00\x02\x00\x7D\x5E\x41\x17\x0E\x97\x75\x7E\x7C\x7E\x83\x08\x00\x01\x04\x00\x27\x23\x38\x7D\x5C\x7E";
    let next = WIRE[drive.cycle as usize / 4 % WIRE.len()];
    (core.valid, core.data) = (drive.cycle % 4 == 0, next ^ u8::from(drive.one_in(60)));
});

#[test]
fn an_async_fifo_loses_and_reorders_nothing_at_unrelated_rates() {
    let (mut waiting, mut was_read, mut read) = (VecDeque::new(), false, 0);
    Run::record(200_000, |fifo: &mut SmallAsyncFifo, drive| {
        if std::mem::take(&mut was_read) {
            assert_eq!(Some(fifo.read_data()), waiting.pop_front());
            read += 1;
        }
        two_clocks(fifo, drive);
        // The writer's view of the reader is late, so it must keep some room in hand.
        fifo.write &= waiting.len() < 6;
        match drive.clock {
            0 => waiting.extend(fifo.write.then_some(fifo.write_data)),
            _ => was_read = fifo.read && fifo.level() > 0,
        }
    });
    assert!(read > 10_000, "{read}");
}

fn reset_now_and_then(core: &mut ResettableFramer, drive: &mut Drive) {
    drive.randomise(core);
    (core.enable, core.reset) = (true, drive.cycle == 1234);
}

#[test]
fn a_reset_returns_a_core_to_its_power_up_state() {
    let mut fresh = M23Framer::default();
    Run::record(10_000, |core: &mut ResettableFramer, drive| {
        reset_now_and_then(core, drive);
        if drive.cycle > 1234 {
            (fresh.enable, fresh.payload, fresh.stuff, fresh.x_bit) =
                (true, core.payload, core.stuff, core.x_bit);
            (fresh.send_ais, fresh.send_idle) = (core.send_ais, core.send_idle);
            assert_eq!((core.data(), core.take()), (fresh.data(), fresh.take()));
            fresh.tick();
        }
    });
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_reset_in_icarus() {
    Run::record(10_000, reset_now_and_then).check_icarus();
}
