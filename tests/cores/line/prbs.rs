use crate::cores::{PrbsChecker, PrbsGenerator};
use crate::harness::equivalent;
use videotrunk_model::line::prbs::Prbs;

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
