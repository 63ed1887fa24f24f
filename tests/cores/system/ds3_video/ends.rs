//! The codec's multiplex, and the whole coder and decoder.

use crate::cores::*;
use crate::harness::{Drive, Run, equivalent, equivalent_run};

pub const FRAME_CLOCKS: u64 = 1_492_691;

equivalent!(slot_multiplexer, SlotMultiplexer, 24_000, |core, drive| {
    let count = drive.cycle / 6;
    core.words_valid = drive.cycle % 6 == 0 && drive.cycle < 18_000;
    core.words_line = [1, 22, 23, 285, 4, 30, 31, 32, 33][count as usize / 455];
    core.words_position = (count % 455) as u16;
    (core.words_data, core.sound_word) = (drive.below(63) as u8, drive.below(64) as u8);
    core.sound_ready = count / 455 % 2 == 1;
    core.read = drive.cycle % 7 == 0;
});

/// Time slots as the format page gives them, with DS1 words that imitate a SOF.
fn slots(count: usize, drive: &mut Drive) -> Vec<u8> {
    let mut words = Vec::new();
    for slot in 0..count {
        let (flag, length) = match slot % 4 {
            _ if slot == 1 => ([0x3F, 0x0C, 0x33], 455),
            0 => ([0x3F, 0x15, 0x15], 455),
            2 => ([0x3F, 0x2A, 0x2A], 379),
            _ => ([0x3F, 0x33, 0x0C], 379),
        };
        words.extend(flag);
        if flag[1] == 0x33 {
            words.extend([0x3F, 0x0C, 0x33].repeat(8));
        }
        words.extend((0..length).map(|_| drive.below(63) as u8));
    }
    words
}

#[test]
fn imitated_flags_and_single_errors_do_not_move_the_slots() {
    let mut lines = Vec::new();
    let mut words = Vec::new();
    let stimulus = |core: &mut SlotDemultiplexer, drive: &mut Drive| {
        if drive.cycle == 0 {
            words = slots(245, drive);
        }
        let index = drive.cycle as usize / 7;
        // From the sixth slot on, one bit of every word is wrong: three of each flag would be too many.
        let error = if index > 2500 && index.is_multiple_of(3) {
            1 << drive.below(6)
        } else {
            0
        };
        core.in_frame = true;
        core.lanes_valid = drive.cycle.is_multiple_of(7);
        core.lanes_data = (words[index] ^ error) << 1 | u8::from(drive.bit());
        if core.video_start() && core.video_framed() {
            lines.push(core.line());
        }
    };
    Run::record_except(700_000, &["video$flag_good", "sound$broken"], stimulus);
    assert!(
        lines.len() > 234 && lines.iter().copied().eq(1..=lines.len() as u16),
        "{lines:?}"
    );
}

fn damaged_slots() -> impl FnMut(&mut SlotDemultiplexer, &mut Drive) {
    let mut words = Vec::new();
    move |core, drive| {
        if drive.cycle == 0 {
            words = slots(30, drive);
        }
        core.in_frame = drive.cycle > 10;
        core.lanes_valid = drive.cycle % 7 == 0;
        let word = words[(drive.cycle as usize / 7 + words.len() - 3) % words.len()];
        let damage = if drive.cycle > 20_000 {
            drive.below(128) & drive.below(128) & drive.below(128)
        } else {
            0
        };
        core.lanes_data = word << 1 ^ damage as u8;
    }
}

/// Slots 22 and 234, and a loss of lock, are too far in for the slow simulators: the whole
/// decoder's test has them.
fn demultiplexer_run() -> Run {
    let still = ["second$run_start", "sound$mark", "sound$broken"];
    Run::record_except(30_000, &still, damaged_slots())
}

#[test]
fn slot_demultiplexer_in_rust_hdl() {
    demultiplexer_run().check_rust_hdl();
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn slot_demultiplexer_in_icarus() {
    demultiplexer_run().check_icarus();
}

/// The lane of a payload bit, and whether it is that lane's stuff bit, in a frame of ten rounds.
fn lane(cycle: u64) -> (u8, bool) {
    ((cycle % 7) as u8, cycle / 7 % 10 == cycle % 7 + 1)
}

equivalent!(lane_transmitter, LaneTransmitter, 10_000, |core, drive| {
    drive.randomise(core);
    (core.tributary, core.stuffing) = lane(drive.cycle);
    core.take = !core.stuffing;
});
equivalent!(lane_receiver, LaneReceiver, 10_000, |core, drive| {
    (core.valid, core.payload) = (true, drive.bit());
    (core.tributary, core.opportunity) = lane(drive.cycle);
});

/// Sync, a noisy picture and noisy sound, at their nominal rates from line 258.
pub fn source() -> impl FnMut(&mut Coder, &mut Drive) {
    let mut black = BlackBurst::default();
    let mut samples = 257 * 910;
    move |core, drive| {
        let due = |cycle: u64| cycle * 13_125 / 41_008;
        core.video_valid = due(drive.cycle + 1) > due(drive.cycle);
        if core.video_valid {
            black.valid = true;
            (black.line, black.pel) = ((samples / 910 % 525 + 1) as u16, (samples % 910) as u16);
            black.tick();
            let has_content = black.visible() || (black.pel > 160 && black.line % 263 / 10 == 1);
            let noise = if has_content {
                drive.below(1 << (black.line % 9)) as u16
            } else {
                0
            };
            core.video = black.sample() + noise;
            samples += 1;
        }
        core.sound_valid = drive.cycle % 1398 == 0;
        core.sound = drive.word();
        core.data_octet = drive.word() as u8;
        core.carry_data = drive.cycle > FRAME_CLOCKS;
        core.example_rule = drive.cycle > 2 * FRAME_CLOCKS;
        core.x_bit = true;
    }
}

/// That source's line, with a few errors and then a cut.
fn line(errors_from: u64, cut_at: u64) -> impl FnMut(&mut Decoder, &mut Drive) {
    let (mut coder, mut feed) = (Box::<Coder>::default(), source());
    move |core, drive| {
        feed(&mut coder, drive);
        coder.tick();
        let wrong = drive.cycle > errors_from && drive.one_in(200);
        core.pos = drive.cycle < cut_at && (coder.pos() ^ wrong);
        core.neg = drive.cycle < cut_at && coder.neg();
    }
}

/// The outputs that only an alarm signal, or a source at the wrong rate, would move.
const QUIET_CODER: [&str; 2] = ["video_slip", "sound_slip"];
const QUIET_DECODER: [&str; 4] = ["ais", "idle", "ds1_ais", "video_slip"];

fn coder_run() -> Run {
    Run::record_except(FRAME_CLOCKS * 26 / 10, &QUIET_CODER, source())
}

fn decoder_run() -> Run {
    let end = FRAME_CLOCKS * 31 / 10;
    let still = [&QUIET_DECODER[..], &["rai"]].concat();
    Run::record_except(end, &still, line(end - 300_000, end - 60_000))
}

equivalent_run!(coder, coder_run(), 10_000, "data_take video_locked");
equivalent_run!(
    decoder,
    decoder_run(),
    16_000,
    "video_valid sound sound_mark data_valid los slots_locked video_live ds1_in_frame slot_line \
     f_error m_error p_error flag_corrected flag_missed sound_crc_error sound_parity_error sound_slip"
);
