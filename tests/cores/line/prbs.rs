use crate::cores::{PatternChecker, PatternGenerator, PrbsChecker, PrbsGenerator};
use crate::harness::equivalent;
use videotrunk_model::line::prbs::Prbs;
use videotrunk_test_support::trunk;
use videotrunk_types::Pattern;

const PATTERNS: [(u8, Prbs); 3] = [(0, Prbs::Fifteen), (1, Prbs::TwentyThree), (2, Prbs::Qrss)];

equivalent!(generator, PrbsGenerator, 10_000, |generator, drive| {
    (generator.enable, generator.inject) = (!drive.one_in(4), drive.one_in(50));
    generator.pattern = (drive.cycle / 1000 % 4) as u8;
});

equivalent!(checker, PrbsChecker, 10_000, {
    let mut generator = PrbsGenerator::default();
    move |checker, drive| {
        (generator.enable, generator.inject) = (!drive.one_in(4), drive.one_in(200));
        generator.pattern = (drive.cycle / 1000 % 3) as u8;
        generator.tick();
        (checker.enable, checker.data, checker.clear) =
            (generator.valid(), generator.data(), drive.one_in(700));
        checker.pattern = ((drive.cycle + 200) / 1000 % 3) as u8;
    }
});

fn check(pattern: u8, bits: impl IntoIterator<Item = bool>) -> PrbsChecker {
    let mut checker = PrbsChecker::default();
    (checker.enable, checker.pattern) = (true, pattern);
    for bit in bits {
        checker.data = bit;
        checker.tick();
    }
    checker
}

#[test]
fn the_generator_gives_a_whole_period_of_the_models_pattern() {
    for (number, pattern) in PATTERNS {
        let mut generator = PrbsGenerator::default();
        (generator.enable, generator.pattern) = (true, number);
        let bits = std::iter::repeat_with(|| {
            generator.tick();
            generator.data()
        });
        let ours: Vec<_> = bits.skip(10).take(1 << 23).collect();
        let theirs: Vec<_> = pattern.bits().take(1 << 24).collect();
        let start = theirs
            .windows(64)
            .position(|window| window == &ours[..64])
            .unwrap();
        assert!(theirs[start..].starts_with(&ours), "{pattern:?}");
    }
}

#[test]
fn the_checker_locks_anywhere_and_counts_each_error_once() {
    for (number, pattern) in PATTERNS {
        for start in [0, 12_345, 1 << 19] {
            let bits = pattern.bits().skip(start).take(1 << 21).enumerate();
            let checker = check(
                number,
                bits.map(|(at, bit)| bit ^ [500, 501, 70_000].contains(&at)),
            );
            assert_eq!(
                (checker.locked(), checker.errors()),
                (true, 3),
                "{pattern:?} from {start}"
            );
        }
    }
}

#[test]
fn the_checker_locks_to_nothing_else() {
    for (number, pattern) in PATTERNS {
        for level in [false, true] {
            let checker = check(number, [level; 1000]);
            assert_eq!((checker.locked(), checker.errors()), (false, 0));
            assert!(!check(number, pattern.bits().take(500).chain([level; 500])).locked());
        }
        let checker = check((number + 1) % 3, pattern.bits().take(100_000));
        assert_eq!((checker.locked(), checker.errors()), (false, 0));
    }
}

#[test]
fn each_injection_is_one_error() {
    let (mut generator, mut checker) = (PrbsGenerator::default(), PrbsChecker::default());
    for cycle in 0..10_000 {
        (generator.enable, generator.inject) = (cycle % 3 == 0, cycle % 1000 == 900);
        generator.tick();
        (checker.enable, checker.data) = (generator.valid(), generator.data());
        checker.tick();
    }
    assert_eq!(checker.errors(), 10);
}

equivalent!(any_generator, PatternGenerator, 4000, |generator, drive| {
    (generator.enable, generator.inject) = (!drive.one_in(4), drive.one_in(50));
    (generator.pattern, generator.invert) = ((drive.cycle / 100 % 16) as u8, drive.cycle > 2000);
});

equivalent!(any_checker, PatternChecker, 8000, {
    let mut generator = PatternGenerator::default();
    move |checker, drive| {
        (generator.enable, generator.inject) = (!drive.one_in(9), drive.one_in(200));
        (generator.pattern, generator.invert) =
            ((drive.cycle / 500) as u8, drive.cycle % 1500 < 500);
        generator.tick();
        (checker.enable, checker.data) = (generator.valid(), generator.data());
        (checker.clear, checker.overwritten) = (drive.one_in(700), drive.one_in(193));
        (checker.pattern, checker.invert) = (generator.pattern, generator.invert);
    }
});

/// Whether it ends in lock, and its errors.
fn check_any(pattern: Pattern, invert: bool, bits: &[bool]) -> (bool, u32) {
    let mut checker = PatternChecker::default();
    (checker.enable, checker.pattern, checker.invert) = (true, pattern as u8, invert);
    for &bit in bits {
        checker.data = bit;
        checker.tick();
    }
    (checker.locked(), checker.errors())
}

#[test]
fn every_pattern_is_the_standards_in_either_polarity() {
    for (&pattern, invert) in Pattern::ALL.iter().flat_map(|p| [(p, false), (p, true)]) {
        let length = match pattern {
            Pattern::Prbs23 => 1 << 23,
            Pattern::Qrss => 1 << 20,
            _ => 1 << 15,
        };
        let mut theirs = trunk::pattern(pattern, length + 5000);
        theirs.iter_mut().for_each(|bit| *bit ^= invert);
        let mut generator = PatternGenerator::default();
        (generator.enable, generator.pattern, generator.invert) = (true, pattern as u8, invert);
        let ours = std::iter::repeat_with(|| {
            generator.tick();
            generator.data()
        });
        let ours: Vec<_> = ours.skip(10).take(4000).collect();
        assert!(theirs.windows(4000).any(|bits| bits == ours), "{pattern:?}");

        [2000, 2001, 3500].iter().for_each(|&at| theirs[at] ^= true);
        for start in 0..24 {
            let found = check_any(pattern, invert, &theirs[start..5000]);
            assert_eq!(found, (true, 3), "{pattern:?} from {start}");
        }
    }
}

#[test]
fn no_pattern_passes_for_another_and_a_slip_is_recovered_from() {
    for &sent in Pattern::ALL {
        let bits = trunk::pattern(sent, 9000);
        for &other in Pattern::ALL.iter().filter(|&&other| other != sent) {
            assert!(!check_any(other, false, &bits).0, "{sent:?} as {other:?}");
        }
        for slip in 1..24 {
            let (locked, errors) =
                check_any(sent, false, &[&bits[..2000], &bits[2000 + slip..]].concat());
            assert!(locked && errors < 48, "{sent:?} by {slip}: {errors}");
        }
    }
}
