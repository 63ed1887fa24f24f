use crate::cores::{H222Demultiplexer, H222Multiplexer};
use crate::harness::equivalent;
use videotrunk_model::system::h222::{Multiplexer, Piece, STAMP_WRAP, Setup, Stamp, Stream};

equivalent!(multiplexer, H222Multiplexer, 16_000, |core, drive| {
    drive.randomise(core);
    (core.rate, core.set_time) = (27_000_000, drive.one_in(3000));
    (core.video_last, core.control_last) = (drive.one_in(150), drive.one_in(20));
    (core.sound_last, core.data_length) = (drive.one_in(30), 40);
    core.sound_valid = drive.one_in(200);
});

// The tables, and then a packet of each stream, with a little damage.
equivalent!(demultiplexer, H222Demultiplexer, 18_000, {
    let mut setup = Setup::default();
    // Four clocks a byte would be 54 Mbit/s, so the far clock seems a little fast.
    (setup.rate, setup.start_time, setup.mpeg_audio) = (53_900_000, 1 << 32, true);
    let mut model = Multiplexer::new(setup);
    model.list([true; 4]);
    let mut bytes = vec![0x47, 1, 2];
    for slot in 0..24 {
        for stream in Stream::ALL.into_iter().filter(|_| slot % 5 == 0) {
            let stamp = Some(Stamp {
                pts: 0x1_2345_6789,
                dts: 0x1_2345_6789,
            });
            let stamp = stamp.filter(|_| stream != Stream::Data);
            model.push(
                stream,
                Piece {
                    bytes: (0..60).collect(),
                    stamp,
                    ends: true,
                    remaining: 60,
                },
            );
        }
        let mut packet = model.next_packet();
        match slot {
            7 => packet[1] |= 0x80,
            9 => packet[0] = 0,
            // A copy of the PAT with a wrong CRC.
            11 => {
                packet.copy_from_slice(&bytes[3..191]);
                (packet[3], packet[187]) = (packet[3] + 1, 0);
            }
            // A control message that is marked as a copy.
            16 => packet[120] ^= 1,
            _ => {}
        }
        bytes.extend(packet);
    }
    move |core, drive| {
        (core.valid, core.data) = (
            drive.cycle % 4 == 0,
            bytes[drive.cycle as usize / 4 % bytes.len()],
        );
    }
});

#[test]
fn the_clock_is_recovered_from_a_far_one_that_is_30_ppm_fast_and_wraps() {
    let mut setup = Setup::default();
    setup.start_time = STAMP_WRAP - 45_000;
    let (mut model, mut core) = (Multiplexer::new(setup), H222Demultiplexer::default());
    model.list([false, true, false, false]);
    let (mut clocks, mut bytes, mut lag) = (0_u64, 0, 0);
    for slot in 0..5000 {
        if slot % 27 == 0 {
            model.push(
                Stream::Sound,
                Piece {
                    bytes: vec![0; 64],
                    ..Piece::default()
                },
            );
        }
        for byte in model.next_packet() {
            (core.valid, core.data) = (true, byte);
            bytes += 1;
            while (clocks as f64) < f64::from(bytes) * 43.2 / 1.000_03 {
                core.tick();
                (core.valid, clocks) = (false, clocks + 1);
            }
        }
        let far = (setup.start_time + (f64::from(bytes) * 43.2 / 300.0) as u64) % STAMP_WRAP;
        lag = far.wrapping_sub(core.system_time());
        assert!(slot < 4000 || core.clock_locked(), "slot {slot}");
    }
    // It follows the PCRs as they leave its delay of four packets.
    assert!((107..=110).contains(&lag), "{lag}");
    let ppm = f64::from(core.clock_offset()) / f64::from(1 << 26) * 1e6;
    assert!((ppm - 30.0).abs() < 1.0, "{ppm}");
}
