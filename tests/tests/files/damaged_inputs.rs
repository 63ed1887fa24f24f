//! Seeded damage to a good file never makes a reader panic, hang or take memory without bound.

use fastrand::Rng;
use videotrunk::line::LineKind;
use videotrunk::system::EngineChoice;
use videotrunk::system::ds3_video::engine::Engine;
use videotrunk_test_support::trunk::{SF, random_bits, sf};
use videotrunk_tests::analyser::Probe;
use videotrunk_tests::media::*;
use videotrunk_tests::{Scratch, conference, for_each_engine, readers};

const MOST_BYTES: u64 = 96 << 20;
const TOKENS: [&[u8]; 10] = [
    b"\xFF\xFF\xFF\xFF",
    b"\0\0\0\0",
    b"8192",
    b"99999999999999999999",
    b"-1",
    b"1e308",
    b"\n",
    b" ",
    b"\"",
    b"[[[[[",
];

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    // Small scales come as often as large ones, so headers get their share.
    let scaled =
        |random: &mut Rng, most: usize| (most as f64 + 1.0).powf(random.f64()) as usize - 1;
    let at = if random.bool() {
        scaled(random, bytes.len())
    } else {
        random.usize(..=bytes.len())
    };
    let span = at..at + scaled(random, bytes.len() - at);
    let token = TOKENS[random.usize(..TOKENS.len())];
    match random.u8(..7) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(span)),
        2 => bytes[span].fill([0, 1, 0xFF][random.usize(..3)]),
        3 => random.fill(&mut bytes[span]),
        4 => drop(bytes.splice(at..at, bytes[span].to_vec())),
        5 => drop(bytes.splice(at..at, token.iter().copied())),
        _ => bytes[at..]
            .iter_mut()
            .zip(token)
            .for_each(|(byte, new)| *byte = *new),
    }
}

#[track_caller]
fn survives(good: &[u8], cases: u64, read: impl Fn(&[u8]) -> bool) {
    assert!(read(good));
    let mut accepted = 0;
    for seed in 0..cases {
        let (mut bytes, mut random) = (good.to_vec(), Rng::with_seed(seed));
        (0..random.u8(1..5)).for_each(|_| mutate(&mut bytes, &mut random));
        eprintln!("seed {seed}");
        let memory = allocation_counter::measure(|| accepted += u64::from(read(&bytes)));
        assert!(
            memory.bytes_max < MOST_BYTES,
            "seed {seed} took {} bytes",
            memory.bytes_max
        );
    }
    assert!(
        accepted > 0,
        "the damage was always fatal, so it tried little of the reader"
    );
}

#[test]
fn y4m_reader() {
    for tags in ["F25:1 It A10:11 C420p10", "F60:1 C422 XCOLORRANGE=FULL"] {
        survives(&y4m(9, 7, tags, 2), 250, |bytes| {
            readers::video("y4m", bytes)
        });
    }
}

#[test]
fn wav_reader() {
    for (channels, rate, bits, float) in [
        (2, 44_100, 16, false),
        (6, 48_000, 24, false),
        (1, 32_000, 32, true),
    ] {
        survives(
            &wav(&tones(40, 32e3), channels, rate, bits, float),
            700,
            readers::wav,
        );
    }
}

#[test]
fn composite_readers() {
    let frames = ntsc(2);
    survives(&tbc_fields(&frames).concat(), 100, |bytes| {
        readers::video("tbc", bytes)
    });
    for format in ["pcm9", "s16"] {
        survives(&to_bytes(frames.as_flattened()), 100, |bytes| {
            readers::video(format, bytes)
        });
    }
}

#[test]
fn tbc_metadata_readers() {
    let source = Scratch::default();
    source.write("in.y4m", plain_y4m(1));
    source.json("loop in.y4m -o out.tbc --engine model");
    for suffix in ["json", "db"] {
        let folder = Scratch::default();
        folder.write("any.tbc", source.read("out.tbc"));
        survives(&source.read(&format!("out.tbc.{suffix}")), 200, |bytes| {
            readers::tbc_metadata(&folder, suffix, bytes)
        });
    }
}

#[test]
fn capture_readers() {
    let (folder, line) = (Scratch::default(), sf(&random_bits(1, 192 * 60), SF));
    let probe = Probe::new(
        &[&|_, phase| phase >= 0.5, &|at, _| line[at]],
        line.len(),
        1.544e6,
        3.088e6,
    );
    for (format, bytes) in [
        ("csv", probe.csv_of_changes().into_bytes()),
        ("vcd", probe.vcd().into_bytes()),
        ("sr", probe.sigrok()),
    ] {
        survives(&bytes, 40, |bytes| readers::capture(&folder, format, bytes));
    }
}

#[test]
fn scope_csv_reader() {
    let rows: String = crate::instruments::measure::pulse(0.6, 1.0)
        .step_by(6)
        .map(|(ns, volts)| format!("{ns},{volts:.3}\n"))
        .collect();
    survives(
        format!("Time (ns),Volts\n{rows}").as_bytes(),
        300,
        readers::scope_csv,
    );
}

fn deframers(engine: &dyn Engine) {
    for kind in [LineKind::Bits, LineKind::Symbols] {
        let good = readers::good_line(kind);
        survives(
            &good,
            if engine.name() == "model" { 150 } else { 10 },
            |bytes| readers::line(engine, kind, bytes),
        );
    }
}

for_each_engine!(deframers);

#[test]
fn conference_receivers() {
    let folder = Scratch::default();
    for line in ["t1", "h221", "ts"] {
        let good = conference::good_line(line);
        for engine in [EngineChoice::Model, EngineChoice::Rtl] {
            survives(&good, 60, |bytes| {
                conference::decode(&folder, engine.clone(), line, bytes)
            });
        }
    }
}

#[test]
fn elementary_stream_readers() {
    let folder = Scratch::default();
    for (line, video) in [
        ("t1", conference::h261(4, 40)),
        ("h221", conference::h261(4, 40)),
        ("ts", conference::h262(4, 40)),
    ] {
        survives(&video, 100, |bytes| {
            conference::encode(&folder, line, bytes)
        });
    }
}

#[test]
fn test_sets() {
    let folder = Scratch::default();
    for (line, good, cases) in [
        ("ds3", readers::good_line(LineKind::Bits), 5),
        ("t1", conference::good_line("t1"), 20),
        ("h221", conference::good_line("h221"), 100),
        ("ts", conference::good_line("ts"), 300),
    ] {
        survives(&good, cases, |bytes| {
            conference::inspect_line(&folder, line, bytes)
        });
    }
}
