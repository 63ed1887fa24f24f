use crate::cores::LoopCodeDetector;
use crate::harness::{Run, equivalent_run};
use videotrunk_test_support::trunk::{FLAG, SF, cycle, esf, pattern, repeat, sf, spoil};
use videotrunk_types::Pattern;

fn a_code_and_its_end() -> Run {
    let mut bits = spoil(
        [repeat("11000", 5000), repeat("100", 2500)].concat(),
        1e-3,
        1,
    )
    .into_iter();
    Run::record_except(
        7000,
        &["confirmed"],
        |core: &mut LoopCodeDetector, drive| {
            core.enable = !drive.one_in(50);
            core.data = core.enable && bits.next().unwrap();
        },
    )
}

equivalent_run!(detector, a_code_and_its_end(), 7000, "");

#[test]
fn each_code_and_no_other_pattern_is_found_however_it_is_framed() {
    for &sent in Pattern::ALL {
        let plain = pattern(sent, 40_000).split_off(2);
        let mut overwritten = plain.clone();
        let f_bits = overwritten.iter_mut().step_by(193).zip(cycle(SF));
        f_bits.for_each(|(bit, f)| *bit = f);
        for line in [sf(&plain, SF), esf(&plain, FLAG), overwritten, plain] {
            for ratio in [0.0, 1e-3, 1e-2] {
                let mut core = LoopCodeDetector::default();
                let codes = spoil(line.clone(), ratio, 2).into_iter().map(|bit| {
                    (core.enable, core.data) = (true, bit);
                    core.tick();
                    core.code()
                });
                let mut codes: Vec<_> = codes.collect();
                codes.dedup();
                let expected = Vec::from_iter(sent.is_loop_code().then_some(sent as u8));
                assert_eq!(codes[1..], expected, "{sent:?} at {ratio}");
            }
        }
    }
}

#[test]
fn a_code_is_confirmed_after_five_seconds() {
    let mut core = LoopCodeDetector::default();
    let mut confirms = |bit| {
        (core.enable, core.data) = (true, bit);
        core.tick();
        core.confirmed()
    };
    let at = cycle("10000")
        .take(8_000_000)
        .position(&mut confirms)
        .unwrap();
    assert!((5.0..5.01).contains(&(at as f64 / 1.544e6)));
    assert!(cycle("100").take(2000).any(|bit| !confirms(bit)));
}
