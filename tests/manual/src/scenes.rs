//! What each family of cores is given for its timing diagram.

use videotrunk_sim::cores::*;
use videotrunk_types::genlock::ratio;
use videotrunk_types::ntsc::{FRAME_PELS, black_frame};

use crate::timing::diagram;

/// Bits that look like data.
fn noise(count: usize) -> bool {
    (count as u32)
        .wrapping_mul(0x9E37_79B9)
        .rotate_left(count as u32 % 7)
        >> 31
        == 1
}

pub fn all() -> Vec<(&'static str, String)> {
    vec![
        ("b3zs", line_code()),
        ("ds1-framer", ds1()),
        ("m23-framer", ds3()),
        ("m12-multiplexer", multiplex()),
        ("prbs-checker", pattern()),
        ("xbit-framer", x_bits()),
        ("coder", coder()),
        ("genlock", genlock()),
        ("h221-framer", videophone()),
        ("h130-transmitter", conference()),
        ("ts-multiplexer", transport_stream()),
        ("axis-ds1-port", stream()),
    ]
}

fn line_code() -> String {
    diagram(
        "enable data valid pos neg pos-neg",
        |core: &mut B3zsEncoder, clock| {
            (core.enable, core.data) = (true, b"101100010000001101000000"[clock] == b'1');
            true
        },
    )
}

fn ds1() -> String {
    diagram(
        "enable frame bit_index payload valid data",
        |core: &mut Ds1Framer, clock| {
            (core.esf, core.enable, core.payload) = (true, clock % 2 == 1, noise(clock / 2));
            core.frame() == 2 && core.bit_index() == 192
        },
    )
}

fn ds3() -> String {
    let mut taken = 0;
    diagram(
        "enable take tributary payload valid data",
        |core: &mut M23Framer, clock| {
            (core.enable, core.x_bit, core.payload) = (true, true, noise(taken));
            taken += usize::from(core.take());
            clock > 100 && !core.take()
        },
    )
}

fn multiplex() -> String {
    diagram(
        "ds1_enable# ds1_data# enable valid data",
        |core: &mut M12Multiplexer, clock| {
            // The clock is twice the DS2's rate.
            let bits = |clock: usize, ds1: usize| (clock + 3 * ds1) * 1544 / (2 * 6312);
            let each =
                |bit: &dyn Fn(usize) -> bool| (0..4).map(|ds1| u8::from(bit(ds1)) << ds1).sum();
            core.enable = clock % 2 == 0;
            core.ds1_enable = each(&|ds1| bits(clock + 1, ds1) > bits(clock, ds1));
            core.ds1_data = each(&|ds1| noise(4 * bits(clock, ds1) + ds1));
            clock == 2000
        },
    )
}

fn pattern() -> String {
    let mut generator = PrbsGenerator::default();
    diagram(
        "enable data locked error errors",
        |core: &mut PrbsChecker, clock| {
            (generator.enable, generator.inject) = (true, clock == 1000 || clock == 1009);
            (core.enable, core.data) = (generator.valid(), generator.data());
            generator.tick();
            clock == 1000
        },
    )
}

fn x_bits() -> String {
    let mut sent = 0;
    diagram(
        "valid data# last ready x_taken x_bit",
        |core: &mut XbitFramer, clock| {
            (core.valid, core.data, core.last) = (true, [0xF0, 0x01][sent % 2], sent % 2 == 1);
            core.x_taken = clock % 2 == 0;
            sent += usize::from(core.ready());
            core.ready()
        },
    )
}

fn coder() -> String {
    let (frame, pels) = (black_frame(), |clock: usize| clock * 13_125 / 41_008);
    let ports = "video_valid video slot_start slot_format nrz pos-neg";
    diagram(ports, |core: &mut Coder, clock| {
        core.video_valid = pels(clock + 1) > pels(clock);
        (core.video, core.x_bit) = (frame[pels(clock) % FRAME_PELS], true);
        clock > 100_000 && core.slot_start()
    })
}

fn genlock() -> String {
    let frame = black_frame();
    diagram(
        "adc_valid adc valid pel sample usable",
        |core: &mut Genlock, clock| {
            let pel = clock / 2 * 2 * 13_125 / 41_008;
            (core.ratio, core.adc_valid) = (ratio(22.368e6), clock % 2 == 0);
            core.adc = 1000 + 4 * frame[pel % FRAME_PELS] + u16::from(noise(clock / 2));
            core.usable() && core.line() == 300 && core.pel() == 18
        },
    )
}

fn videophone() -> String {
    diagram(
        "enable boundary stream payload data",
        |core: &mut H221Framer, clock| {
            (core.bas, core.speech_bits, core.channel_number) = (0b0101_0000, 2, 1);
            (core.enable, core.payload) = (true, noise(clock));
            clock > 4000 && core.boundary()
        },
    )
}

fn conference() -> String {
    let ports = "enable speech_ready video_valid video_ready video valid data";
    let mut taken = 0;
    diagram(ports, |core: &mut H130Transmitter, clock| {
        (core.enable, core.video_valid, core.video) = (true, true, noise(taken));
        taken += usize::from(core.video_ready());
        clock > 1000 && core.speech_ready()
    })
}

fn transport_stream() -> String {
    let mut packets = 0;
    diagram(
        "out_valid out# out_start",
        |core: &mut H222Multiplexer, _| {
            (core.rate, core.streams, core.pmt_pid, core.sound_pid) = (27_000_000, 2, 0x10, 0x12);
            packets += usize::from(core.out_valid() && core.out_start());
            packets == 2
        },
    )
}

fn stream() -> String {
    let ports = "s_axis_tvalid s_axis_tready s_axis_tdata# tx_enable tx_valid tx_pos-tx_neg";
    let mut octets = 0_u8;
    diagram(ports, |core: &mut AxisDs1Port, clock| {
        (core.esf, core.b8zs, core.tx_enable, core.s_axis_tvalid) = (true, true, true, true);
        core.s_axis_tdata = octets.wrapping_mul(0x35);
        octets = octets.wrapping_add(core.s_axis_tready().into());
        clock > 1000 && core.s_axis_tready()
    })
}
