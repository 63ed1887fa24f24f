use crate::cores::{B3zsEncoder, Ds3Monitor, M23Deframer, M23Framer};
use crate::harness::{Drive, Random, Run, equivalent, equivalent_run};
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_model::line::{c_bit, ds3 as model};

const FRAME: usize = 4760;
const BLOCK: usize = 85;

/// Frames of random payload and stuffing, after `adjust` has set the framer for each bit.
fn line(frames: usize, mut adjust: impl FnMut(&mut M23Framer, usize)) -> Vec<bool> {
    let (mut framer, mut random) = (M23Framer::default(), Random(3));
    (framer.enable, framer.x_bit) = (true, true);
    let bits = (0..frames * FRAME).map(|at| {
        (framer.payload, framer.stuff) = (random.bit(), random.word() as u8);
        adjust(&mut framer, at);
        framer.tick();
        framer.data()
    });
    bits.collect()
}

fn plain(frames: usize) -> Vec<bool> {
    line(frames, |_, _| {})
}

/// The place of an overhead bit.
fn overhead(frame: usize, subframe: usize, block: usize) -> usize {
    frame * FRAME + (8 * subframe + block) * BLOCK
}

fn flipped(mut bits: Vec<bool>, places: impl IntoIterator<Item = usize>) -> Vec<bool> {
    places.into_iter().for_each(|at| bits[at] ^= true);
    bits
}

/// The bits after which `output` is high.
fn when(bits: &[bool], output: impl Fn(&M23Deframer) -> bool) -> Vec<usize> {
    let mut deframer = M23Deframer::default();
    deframer.enable = true;
    let high = (0..bits.len()).filter(|&at| {
        deframer.data = bits[at];
        deframer.tick();
        output(&deframer)
    });
    high.collect()
}

/// The bits at which a level changes.
pub(super) fn edges(high: &[usize], length: usize) -> Vec<usize> {
    let runs = high.chunk_by(|a, b| a + 1 == *b);
    runs.flat_map(|run| [run[0], run[run.len() - 1] + 1])
        .filter(|&at| at < length)
        .collect()
}

fn changes(bits: &[bool], output: impl Fn(&M23Deframer) -> bool) -> Vec<usize> {
    edges(&when(bits, output), bits.len())
}

equivalent!(framer, M23Framer, 30_000, |framer, drive| {
    drive.randomise(framer);
    framer.enable |= drive.cycle % 8 != 0;
    (framer.send_ais, framer.send_idle) = (drive.cycle / 5000 == 2, drive.cycle / 5000 == 3);
});

/// Errors, a slip and the remote alarm, then AIS and idle.
fn eventful_line() -> impl FnMut(&mut M23Deframer, &mut Drive) {
    let mut bits = line(54, |framer, at| {
        (framer.x_bit, framer.send_ais, framer.send_idle) = (
            at < FRAME,
            (12..33).contains(&(at / FRAME)),
            at > 31 * FRAME,
        );
    });
    bits = flipped(
        bits,
        [overhead(5, 0, 1), overhead(5, 5, 0), overhead(5, 6, 0) + 9],
    );
    bits.remove(overhead(8, 3, 0));
    let mut bits = bits.into_iter();
    move |deframer, drive| {
        deframer.enable = !drive.one_in(50);
        deframer.data = deframer.enable && bits.next().unwrap_or_default();
    }
}

equivalent_run!(
    deframer,
    Run::record(54 * FRAME as u64, eventful_line()),
    7 * FRAME as u64,
    "ais idle"
);

#[test]
fn stuffing_always_gives_the_models_frames() {
    let mut random = Random(4);
    let frames: Vec<[u8; model::FRAME_GROUPS]> = (0..5)
        .map(|_| std::array::from_fn(|_| random.below(128) as u8))
        .collect();
    let (mut expected, mut framer) = (vec![], model::Framer::default());
    frames
        .iter()
        .for_each(|groups| framer.frame(groups, &mut expected));
    let mut taken = [0; 7];
    let bits = line(5, |framer, _| {
        framer.stuff = 0x7F;
        if framer.take() {
            let tributary = usize::from(framer.tributary());
            framer.payload = frames.as_flattened()[taken[tributary]] >> tributary & 1 == 1;
            taken[tributary] += 1;
        }
    });
    // The model is the video coder's, which alternates C11.
    let bytes: Vec<u8> = flipped(bits, [1, 3].map(|frame| overhead(frame, 0, 2)))
        .chunks(8)
        .map(|eight| eight.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit)))
        .collect();
    assert_eq!(bytes, expected);
}

#[test]
fn a_single_wrong_c_bit_is_outvoted() {
    let mut stuffings = vec![];
    let bits = line(12, |framer, at| {
        stuffings.extend((framer.stuffing() && at > 4 * FRAME).then_some(at))
    });
    let bits = flipped(
        bits,
        (0..12 * 7).map(|subframe| overhead(0, subframe, 2 + subframe % 3 * 2)),
    );
    let mut seen = when(&bits, |deframer| deframer.valid() && deframer.stuffed());
    seen.retain(|&at| at > 4 * FRAME);
    assert!(seen.len() > 20);
    assert_eq!(seen, stuffings);
}

/// The bits until the deframer is in frame, from `start`.
fn reframe_bits(bits: &[bool], start: usize) -> usize {
    let mut deframer = M23Deframer::default();
    deframer.enable = true;
    let mut length = 0;
    while !deframer.in_frame() {
        deframer.data = bits[start + length];
        deframer.tick();
        length += 1;
    }
    assert_eq!(
        (start + length - 1) % FRAME,
        0,
        "a false lock from bit {start}"
    );
    length
}

#[test]
fn the_mean_time_to_reframe_is_under_a_millisecond() {
    let bits = plain(12);
    let times: Vec<_> = (0..FRAME)
        .map(|start| reframe_bits(&bits, start) as f64 / 44_736.0)
        .collect();
    let (mean, worst) = (
        times.iter().sum::<f64>() / FRAME as f64,
        times.iter().copied().fold(0.0, f64::max),
    );
    println!("reframe: {mean:.3} ms on average, {worst:.3} ms at worst");
    assert!(mean < 0.5 && worst < 1.0);
}

#[test]
fn idle_ds1s_do_not_delay_the_lock() {
    let ds1s = vec![vec![true; 9000]; 28];
    let ds2s = vec![Multiplex::M12.multiplex(&ds1s[..4], &[0.0; 4]); 7];
    for bits in [
        Multiplex::M23.multiplex(&ds2s, &[0.0; 7]),
        c_bit::multiplex(&ds1s, &[0.0; 28]),
    ] {
        let times = (0..5 * FRAME)
            .step_by(101)
            .map(|start| reframe_bits(&bits, start));
        let worst = times.max().unwrap() as f64 / 44_736.0;
        println!("reframe: {worst:.3} ms at worst");
        assert!(worst < 0.7);
    }
}

#[test]
fn payload_that_imitates_the_f_bits_does_not_keep_the_lock() {
    let bits = line(30, |framer, at| {
        if [3, 40, 120].contains(&(at % 170)) {
            framer.payload = at / 340 % 2 == 0;
        }
    });
    for start in (0..FRAME).step_by(97) {
        let starts = when(&bits[start..], |deframer| {
            deframer.frame_start() && deframer.in_frame()
        });
        let expected: Vec<_> = (20..30).map(|frame| frame * FRAME - start).collect();
        assert!(starts.ends_with(&expected), "from bit {start}");
    }
}

#[test]
fn planted_errors_are_counted_exactly() {
    let f_bits = [overhead(4, 0, 1), overhead(4, 3, 7), overhead(6, 6, 5)];
    let m_bits = [overhead(5, 4, 0), overhead(7, 5, 0)];
    // One payload bit, two that cancel, one P bit, and both.
    let others = [
        4 * FRAME + 7,
        6 * FRAME + 7,
        6 * FRAME + 900,
        overhead(8, 2, 0),
        overhead(9, 2, 0),
        overhead(9, 3, 0),
    ];
    let bits = flipped(plain(11), [&f_bits[..], &m_bits, &others].concat());
    assert_eq!(when(&bits, M23Deframer::f_error), f_bits);
    assert_eq!(when(&bits, M23Deframer::m_error), m_bits);
    assert_eq!(
        when(&bits, M23Deframer::p_error),
        [5, 8, 9].map(|frame| overhead(frame, 3, 0))
    );
    assert_eq!(changes(&bits, M23Deframer::in_frame).len(), 1);
}

#[test]
fn the_frame_is_lost_at_3_of_16_f_bits_or_2_of_4_m_bits() {
    let lost_at = |places: &[usize]| {
        let changes = changes(
            &flipped(plain(12), places.iter().copied()),
            M23Deframer::in_frame,
        );
        assert_eq!(changes.len() % 2, 1, "it did not reframe");
        changes.get(1).copied()
    };
    let f_bit = |n: usize| overhead(5, 0, 2 * n + 1);
    assert_eq!(lost_at(&[f_bit(0), f_bit(7), f_bit(15)]), Some(f_bit(15)));
    assert_eq!(lost_at(&[f_bit(0), f_bit(7), f_bit(16)]), None);
    assert_eq!(
        lost_at(&[overhead(5, 4, 0), overhead(6, 4, 0)]),
        Some(overhead(6, 4, 0))
    );
    assert_eq!(lost_at(&[overhead(5, 4, 0), overhead(6, 5, 0)]), None);
}

#[test]
fn the_remote_alarm_needs_four_frames_each_way() {
    let bits = line(30, |framer, at| {
        framer.x_bit = !matches!(at / FRAME, 5..8 | 10..14 | 17..19)
    });
    assert_eq!(
        changes(&bits, M23Deframer::rai),
        [13, 22].map(|frame| overhead(frame, 1, 0) + 1)
    );
}

#[test]
fn ais_and_idle_are_sent_as_the_standard_says() {
    for (ais, pattern) in [
        (true, [true, false, true, false]),
        (false, [true, true, false, false]),
    ] {
        let bits = line(3, |framer, _| {
            (framer.send_ais, framer.send_idle, framer.x_bit) = (ais, true, false)
        });
        for (number, block) in bits.chunks(BLOCK).enumerate() {
            assert!(block[1..].chunks(4).all(|four| four == pattern));
            match (number / 8 % 7, number % 8) {
                (0 | 1, 0) => assert!(block[0]),
                (subframe, 2 | 4 | 6) if ais || subframe == 2 => assert!(!block[0]),
                (2 | 3, 0) => assert!(!block[0], "42 ones in each block have even parity"),
                _ => {}
            }
        }
    }
}

#[test]
fn ais_and_idle_need_1024_blocks_each_way() {
    let send = |ais: bool| {
        line(56, |framer, at| {
            let on = (5..30).contains(&(at / FRAME));
            (framer.send_ais, framer.send_idle, framer.stuff) = (on && ais, on && !ais, 0);
        })
    };
    let errors = |count: usize| (1..=count).map(|bit| overhead(6, 0, 0) + bit);
    let after = |start: usize| start + 1024 * BLOCK;
    for (ais, output) in [
        (true, M23Deframer::ais as fn(&_) -> _),
        (false, M23Deframer::idle),
    ] {
        assert_eq!(
            changes(&flipped(send(ais), errors(3)), output),
            [after(5 * FRAME), after(30 * FRAME)]
        );
        assert_eq!(
            changes(&flipped(send(ais), errors(4)), output)[0],
            after(overhead(6, 0, 1))
        );
        assert_eq!(changes(&send(!ais), output), []);
    }
    let c_bits =
        (0..56 * 7).flat_map(|subframe| [2, 4, 6].map(|block| overhead(0, subframe, block)));
    assert_eq!(changes(&flipped(send(true), c_bits), M23Deframer::ais), []);
}

/// Sends `bits` to a monitor, which is cleared at `clear_at`. A pulse is added to the rails at each of `clashes`.
fn monitored(bits: Vec<bool>, clashes: &[u64], clear_at: u64) -> impl FnMut(&mut Ds3Monitor, u64) {
    let mut encoder = B3zsEncoder::default();
    let mut owed = false;
    move |monitor, cycle| {
        (encoder.enable, encoder.data) = (true, bits[cycle as usize]);
        encoder.tick();
        (monitor.enable, monitor.pos, monitor.neg) =
            (encoder.valid(), encoder.pos(), encoder.neg());
        // A negative pulse on both rails is one violation, and no bit error.
        owed |= clashes.contains(&cycle);
        if owed && monitor.neg && bits[cycle as usize - 2] {
            (monitor.pos, owed) = (true, false);
        }
        monitor.clear = cycle == clear_at;
    }
}

fn planted() -> Vec<bool> {
    flipped(
        plain(7),
        [
            overhead(4, 1, 1),
            overhead(5, 1, 3),
            overhead(5, 5, 0),
            4 * FRAME + 3,
        ],
    )
}

#[test]
fn the_monitor_counts_each_kind_of_error() {
    for (clear_at, expected) in [(0, (2, 1, 1, 3)), (5 * FRAME as u64, (1, 1, 1, 1))] {
        let (mut monitor, mut send) = (
            Ds3Monitor::default(),
            monitored(planted(), &[100, 9000, 30_000], clear_at),
        );
        for cycle in 0..7 * FRAME as u64 {
            send(&mut monitor, cycle);
            monitor.tick();
        }
        assert_eq!(
            (
                monitor.f_errors(),
                monitor.m_errors(),
                monitor.p_errors(),
                monitor.code_errors()
            ),
            expected
        );
    }
}

fn monitor_run() -> Run {
    let mut send = monitored(planted(), &[100, 9000], 22_000);
    Run::record_except(
        6 * FRAME as u64,
        &["los", "ais", "idle", "rai"],
        |monitor, drive| send(monitor, drive.cycle),
    )
}

equivalent_run!(monitor, monitor_run(), 28_000, "");
