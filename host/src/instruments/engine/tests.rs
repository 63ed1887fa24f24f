//! Each model against its core. They must agree after every chunk, however the line is cut.

use std::fmt::Debug;

use fastrand::Rng;
use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::ds1::{LoopEvent, RATE, Stretch};
use videotrunk_model::line::ds3::{DS1S, Demultiplexed, Ds1Clock};
use videotrunk_model::line::prbs::Samples;
use videotrunk_model::system::h130::monitor::Observed;
use videotrunk_test_support::lines::{self, DS1_KINDS, DS3_KINDS, chunks, damaged, seeds};
use videotrunk_test_support::trunk::{self, cycle, spoil};
use videotrunk_types::Pattern;

use super::{ds1, ds3, m13, pattern};
use crate::line::codes::{Decoder, Encoder};
use crate::line::framing::Framing;
use crate::line::{Code, LineChunk, LineEngine, Receive};

const ENGINES: [LineEngine; 2] = [LineEngine::Rtl, LineEngine::Model];

fn packed(bits: &[bool]) -> Bits {
    bits.iter().copied().collect()
}

/// Gives both engines' `part` the line, and compares what `take` takes from them after each chunk.
#[track_caller]
fn assert_twins<T: Default, R: PartialEq + Debug>(
    part: impl Fn(LineEngine) -> Receive<T>,
    line: &[bool],
    seed: u64,
    mut take: impl FnMut(&mut T) -> R,
) {
    let mut twins = ENGINES.map(|engine| (part(engine), T::default()));
    for chunk in chunks(line.len(), seed) {
        let bits = packed(&line[chunk.clone()]);
        let [core, model] = twins.each_mut().map(|(part, out)| {
            part(&bits, out);
            take(out)
        });
        assert_eq!(core, model, "seed {seed}, bits {chunk:?}");
    }
}

#[test]
fn line_codes() {
    for seed in seeds(60) {
        let (mut random, code) = (
            Rng::with_seed(seed),
            [Code::Ami, Code::B3zs, Code::B8zs][seed as usize % 3],
        );
        let (length, sparseness) = (
            random.usize(..4000) / [1, 1, 300][random.usize(..3)],
            random.u8(2..14),
        );
        // A DS3 is written in whole M-frames.
        let unit = if code == Code::B3zs { 8 } else { 1 };
        let bits: Vec<_> = (0..unit * length)
            .map(|_| random.u8(..sparseness) == 0)
            .collect();
        let [mut symbols, model] = ENGINES.map(|engine| {
            let mut encoder = Encoder::new(Some(code), engine);
            let parts =
                chunks(length, seed).map(|chunk| (unit * chunk.start..unit * chunk.end, false));
            let parts = parts.chain([(0..0, true)]);
            let coded = parts
                .flat_map(|(chunk, last)| encoder.encode(&packed(&bits[chunk]), last).into_bytes());
            coded.map(u8::cast_signed).collect::<Vec<_>>()
        });
        assert_eq!(
            (symbols.len(), &symbols),
            (bits.len(), &model),
            "seed {seed}"
        );

        let mut at = 0;
        while at < symbols.len() {
            let end = symbols
                .len()
                .min(at + random.usize(..400) / [1, 40][random.usize(..2)]);
            match random.u8(..6) {
                0 => symbols[at..end].fill(0),
                1 => symbols[at..end].fill_with(|| random.i8(-1..=1)),
                2 => symbols[at..]
                    .iter_mut()
                    .for_each(|symbol| *symbol = -*symbol),
                _ => {}
            }
            at = end;
        }
        let [core, model] = ENGINES.map(|engine| {
            let (mut decoder, mut seen) = (Decoder::new(Some(code), engine), Vec::new());
            for chunk in chunks(symbols.len(), !seed) {
                let bits = decoder.decode(&LineChunk::Symbols(symbols[chunk].to_vec()));
                seen.push((bits, decoder.code_violations, decoder.los_changes.clone()));
            }
            (seen, decoder.finish(), decoder.code_violations)
        });
        assert_eq!(core, model, "seed {seed}");
    }
}

#[test]
fn ds1_deframer() {
    let each_bit = |(_, first): (usize, Stretch)| {
        (0..first.length as u8).map(move |at| Stretch {
            length: 1,
            index: first.index + at,
            f_error: first.f_error && at == 0,
            crc_error: first.crc_error && at == 0,
            ..first
        })
    };
    for seed in seeds(2 * DS1_KINDS) {
        let line = damaged(lines::ds1(seed, 1500), seed);
        for esf in [false, true] {
            let mut twins = ENGINES.map(|engine| Framing::new(esf, engine));
            for chunk in chunks(line.len(), seed) {
                let bits = packed(&line[chunk.clone()]);
                let [core, model] = twins
                    .each_mut()
                    .map(|twin| twin.push(&bits).flat_map(each_bit));
                let first_difference = core
                    .zip(model)
                    .zip(chunk)
                    .find(|((core, model), _)| core != model);
                assert_eq!(first_difference, None, "seed {seed}");
            }
        }
    }
}

#[test]
fn loop_code_detector() {
    for seed in seeds(2 * DS1_KINDS) {
        let kinds = [seed, 11 + seed * DS1_KINDS, 4 + seed * DS1_KINDS];
        let line = damaged(kinds.map(|seed| lines::ds1(seed, 100)).concat(), seed);
        assert_twins(ds1::loop_codes, &line, seed, std::mem::take);
    }
    let (long, mut confirmed) = (trunk::pattern(Pattern::LoopUp, 5 * RATE as usize + 5000), 0);
    assert_twins(ds1::loop_codes, &long, 0, |events| {
        confirmed += events
            .iter()
            .filter(|event| event.1 == LoopEvent::Confirmed)
            .count();
        std::mem::take(events)
    });
    assert_eq!(confirmed, 2);
}

#[test]
fn code_word_detector_and_x_bit_deframer() {
    for seed in seeds(20) {
        let random = &mut Rng::with_seed(seed);
        let link = damaged(cycle(&lines::any_link(random)).take(10_000).collect(), seed);
        let [core, model] =
            ENGINES.map(|engine| Vec::from_iter(link.iter().copied().map(ds1::code_words(engine))));
        assert!(core == model, "seed {seed}");
        let x_bits = damaged(lines::any_x_bits(random, 20_000), seed);
        let [core, model] = ENGINES
            .map(|engine| Vec::from_iter(x_bits.iter().copied().map(ds3::x_bit_packets(engine))));
        assert!(core == model, "seed {seed}");
    }
}

#[test]
fn conference_monitor() {
    let mut corrected = 0;
    for seed in seeds(12) {
        let line = damaged(lines::conference(&mut Rng::with_seed(seed), 2000), seed);
        assert_twins(ds1::conference, &line, seed, |observed: &mut Observed| {
            (observed.status.aligned, observed.status.video_locked) = (false, false);
            corrected += observed.status.corrected_bits;
            (observed.clone(), observed.changes.clear()).0
        });
    }
    assert!(corrected > 0);
}

#[test]
fn pattern_checker_and_its_sieve() {
    for seed in seeds(12 * Pattern::ALL.len() as u64) {
        let mut random = Rng::with_seed(seed);
        let (sent, invert) = (
            Pattern::ALL[seed as usize % Pattern::ALL.len()],
            random.bool(),
        );
        // QRSS first forces a one just after its start.
        let mut line = trunk::pattern(sent, 30_000);
        line.iter_mut().for_each(|bit| *bit ^= invert);
        match random.u8(..4) {
            0 => line = trunk::sf(&line, trunk::SF),
            1 => line = spoil(line, 0.1, seed),
            2 => line.rotate_left(20_000),
            _ => {}
        }
        let (line, has_f_bits) = (damaged(line, seed), random.bool());
        let mut twins = ENGINES.map(|engine| pattern::checker(engine, sent, invert));
        for chunk in chunks(line.len(), seed).flat_map(|chunk| {
            chunk
                .clone()
                .step_by(1024)
                .map(move |at| at..chunk.end.min(at + 1024))
        }) {
            let samples = Samples {
                bits: packed(&line[chunk.clone()]),
                overwritten: chunk
                    .filter(|_| has_f_bits)
                    .map(|at| at % 193 == 0)
                    .collect(),
            };
            let [core, model] = twins.each_mut().map(|check| check(&samples));
            assert_eq!(core, model, "seed {seed}");
            let would_lock = pattern::checker(LineEngine::Model, sent, invert)(&samples).bits > 0;
            assert!(
                !would_lock || pattern::sieve(LineEngine::Model, &samples)(sent, invert),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn pattern_sender() {
    for (&sent, at) in Pattern::ALL.iter().zip(0..) {
        for esf in [None, Some(false), Some(true)] {
            let [core, model] = ENGINES.map(|engine| {
                let (mut send, mut line) = (
                    pattern::sender(engine, sent, at % 3 == 0, esf),
                    Bits::default(),
                );
                (0..if sent == Pattern::Qrss { 5500 } else { 100 }).for_each(|_| send(&mut line));
                line
            });
            assert!(core == model, "{sent:?}, {esf:?}");
        }
    }
}

#[test]
fn ds3_receiver_and_video_monitor() {
    let videos = seeds(4).map(|round| (2 + round * DS3_KINDS, 500));
    for (seed, frames) in seeds(2 * DS3_KINDS).map(|seed| (seed, 100)).chain(videos) {
        let line = damaged(lines::ds3(seed, frames), seed + frames as u64);
        assert_twins(ds3::receiver, &line, seed, |contents| {
            let contents = std::mem::take(contents);
            (contents.stretches, contents.video, contents.parts)
        });
    }
}

#[test]
fn ds2_receiver() {
    for seed in seeds(24) {
        let line = damaged(lines::ds2(&mut Rng::with_seed(seed), 200_000, None), seed);
        assert_twins(ds3::ds2_receiver, &line, seed, |contents| {
            let taken = (contents.counts, contents.ds1s.clone());
            contents.ds1s.iter_mut().for_each(|ds1| ds1.bits.clear());
            taken
        });
    }
}

#[test]
fn demultiplexer() {
    for seed in seeds(DS3_KINDS).filter(|seed| seed % DS3_KINDS < 6) {
        let line = damaged(lines::ds3(seed, 300), seed);
        assert_twins(
            m13::demultiplexer,
            &line,
            seed,
            |found: &mut Demultiplexed| {
                let taken = found.clone();
                found.ds1s.iter_mut().for_each(|ds1| ds1.bits.clear());
                taken
            },
        );
    }
}

#[test]
fn multiplexers_at_every_rate_that_they_take() {
    for seed in seeds(4) {
        let (mut random, c_bit) = (Rng::with_seed(seed), seed % 2 == 1);
        let fastest = if c_bit { 250 } else { 1100 };
        let clocks = [(); DS1S].map(|()| {
            let ppm = [-2300, fastest, random.i32(-2300..fastest)][random.usize(..3)];
            Ds1Clock((2_f64.powi(32) * 1.544 / 44.736 * (1.0 + f64::from(ppm) * 1e-6)) as u32)
        });
        let [core, model] = ENGINES.map(|engine| {
            let (mut multiplexer, mut line) =
                (m13::multiplexer(engine, c_bit, clocks), Bits::default());
            for ds1 in 0..DS1S {
                multiplexer.feed(ds1, &packed(&trunk::random_bits(ds1 as u64, 34_000)));
            }
            (0..200).for_each(|_| multiplexer.send(&mut line));
            line
        });
        assert!(core == model, "seed {seed}");
    }
}
