use crate::cores::H130Scrambler;
use videotrunk_model::system::h130::Scrambler;

use crate::harness::{Engine, Proof};
use videotrunk_test_support::bits::{pack, unpack};

/// The line for a payload that is `staged` after the first stage, and the places of the errors
/// that the core reports. The model must agree.
fn scramble(staged: &[bool]) -> (Vec<bool>, Vec<usize>) {
    let (mut core, mut model) = (H130Scrambler::default(), Scrambler::default());
    let (pattern, mut errors) = (unpack(&[0xA6, 0x9A, 0x69]), vec![]);
    core.enable = true;
    let line = staged.iter().enumerate().map(|(at, &bit)| {
        let (index, odd) = (at % 193, at / 193 % 2 == 1);
        (core.bit_index, core.odd) = (index as u8, odd);
        core.data = index > 0 && bit ^ pattern[(index - 1) % 24];
        let sent = index > 0 && core.scrambled();
        assert_eq!(sent, model.push(core.data, index, odd), "bit {at}");
        errors.extend(core.error().then_some(at));
        core.tick();
        sent
    });
    let line = line.collect();
    assert_eq!(errors.len() as u64, model.errors);
    (line, errors)
}

#[test]
fn a_payload_that_the_first_stage_turns_to_zeros_gives_the_known_line() {
    let (line, errors) = scramble(&[false; 4 * 193]);
    for (frame, low) in line.chunks(193).zip([2, 4, 8, 16]) {
        assert_eq!(pack(&frame[1..]), [0, low].repeat(12));
    }
    assert!(errors.is_empty());
}

#[test]
fn only_unlike_runs_in_one_block_make_an_error() {
    for (runs, wrong) in [
        ([16, 15], vec![115]),
        ([15, 16], vec![115]),
        ([16, 16], vec![]),
        ([15, 15], vec![]),
    ] {
        let mut staged = [true; 4 * 193];
        staged[40..][..runs[0]].fill(false);
        staged[100..][..runs[1]].fill(false);
        let (line, errors) = scramble(&staged);
        assert_eq!((line[193 + 15], errors), (runs[0] == 15, wrong));
    }
}

#[test]
#[ignore = "sends 2e9 bits through the core"]
fn the_residual_error_ratio_on_random_data_is_under_the_standards() {
    let (mut core, mut random) = (H130Scrambler::default(), fastrand::Rng::with_seed(1));
    let (frames, mut errors) = (10_400_000, 0);
    core.enable = true;
    for frame in 0..frames {
        let words = [(); 4].map(|()| random.u64(..));
        core.odd = frame % 2 == 1;
        for index in 0..193 {
            (core.bit_index, core.data) = (index as u8, words[index / 64] >> (index % 64) & 1 == 1);
            errors += u32::from(core.error());
            core.tick();
        }
    }
    let ratio = f64::from(errors) / (193.0 * f64::from(frames));
    eprintln!("{errors} errors, a ratio of {ratio:.1e}; H.130 gives about 1e-7");
    assert!((1e-8..1e-7).contains(&ratio));
}

#[test]
#[ignore = "needs Yosys"]
fn proof_that_the_scrambler_never_sends_16_zeros() {
    let scrambler = videotrunk_hdl::system::h130::H130Scrambler::default();
    // The second bug is the rule as the standard misprints it, with no shorter run before an F bit.
    Proof::new(
        include_str!("h130_zeros.sv"),
        Engine::Reachability,
        &[("scrambler", &scrambler)],
    )
    .check(&[
        ("first_stage | stages$is_b", "first_stage"),
        (" && before_overhead", " && 1'b0"),
    ]);
}
