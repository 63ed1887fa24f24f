//! The videophone's cores against the other simulators.

use crate::cores::{H221Deframer, H221Framer, H221Receiver, H221Transmitter};
use crate::harness::{Drive, Random, Run, equivalent, equivalent_run};

const BLOCK: u64 = 1280;

equivalent!(framer, H221Framer, 6 * BLOCK, |core, drive| {
    drive.randomise(core);
    core.enable = !drive.one_in(20);
    core.bas = [0x5D, 0x1B, 0x09, 0x06, 0x06, 0x40][(drive.cycle / BLOCK) as usize];
});

fn busy_transmitter(core: &mut H221Transmitter, drive: &mut Drive) {
    drive.randomise(core);
    (core.bas_0, core.bas_1) = (core.bas_0 & 0x07 | 0x58, core.bas_1 & 0x17 | 0x08);
}

equivalent_run!(
    transmitter,
    Run::record(40 * BLOCK, busy_transmitter),
    6000,
    ""
);

/// One of two channels that share video. It meets errors, then other streams, and then no frame.
fn eventful_line(channel: usize) -> impl FnMut() -> bool {
    let (mut far_end, mut random, mut bits) = (H221Transmitter::default(), Random(2), 0);
    move || {
        let block = bits / BLOCK;
        bits += 1;
        let [a_bit, e_bit, video] = [0; 3].map(|_| random.bit());
        (far_end.a_bit_0, far_end.a_bit_1) = (a_bit, a_bit);
        (far_end.e_bit_0, far_end.e_bit_1) = (e_bit, e_bit);
        (far_end.video, far_end.video_valid) = (video, true);
        (far_end.speech_bits, far_end.tea) = (2, block % 16 < 8);
        far_end.bas_0 = match block {
            ..72 => 0x40,
            72..84 => random.word() as u8 & 0x57 | 0x08,
            _ => 0x06,
        };
        (far_end.bas_1, far_end.enable) = (far_end.bas_0, true);
        far_end.tick();
        far_end.enable = false;
        while !far_end.valid() {
            far_end.audio = random.word() as u8;
            far_end.tick();
        }
        let is_wrong = match block {
            56..72 => random.one_in(200),
            // One in the BAS, and then three in the frame word.
            74 => bits % BLOCK == 80,
            75 => matches!(bits % BLOCK, 24 | 32 | 40),
            _ => false,
        };
        [far_end.data_0(), far_end.data_1()][channel] ^ is_wrong
    }
}

fn deframer_run() -> Run {
    let mut line = eventful_line(0);
    Run::record::<H221Deframer>(92 * BLOCK, move |core, drive| {
        (core.enable, core.speech_bits) = (!drive.one_in(50), 2);
        (core.expect_pcm, core.octet_starts) = (drive.cycle < 1000, drive.one_in(30));
        core.data = core.enable && line();
    })
}

equivalent_run!(
    deframer,
    deframer_run(),
    31_000,
    "bas_corrected bas_error framing_error block_failed"
);

/// The channels are crossed, and one is late. The clock is as slow as it may be.
fn receiver_run() -> Run {
    let (mut first, mut second) = (eventful_line(0), eventful_line(1));
    Run::record::<H221Receiver>(3 * 92 * BLOCK, move |core, drive| {
        core.speech_bits = 2;
        core.enable_0 = drive.cycle % 3 == 1;
        core.enable_1 = drive.cycle % 3 == drive.cycle / 100_000 % 3 && drive.cycle > 1000;
        core.data_0 = core.enable_0 && second();
        core.data_1 = core.enable_1 && first();
    })
}

equivalent_run!(
    receiver,
    receiver_run(),
    55_000,
    "audio_valid audio audio_bits bas_corrected bas_error framing_error block_failed far_a_bit \
     far_tea channel_number video video_valid video_locked corrected uncorrectable"
);
