//! The SDRAM's controller, and the model of the chip that holds it to the data sheet.

use videotrunk_registers::network::register::{memory_errors, memory_tests, sdram_capture};
use videotrunk_sim::board::{Sdram, SdramFault, SdramInputs};

use super::lab::Lab;
use crate::cores::SdramController;
use crate::harness::equivalent;

/// Runs commands, a letter a clock, on a chip that has had its 200 µs. A capital is for bank 1.
fn play(period: u32, commands: &str) -> Result<(), SdramFault> {
    let mut chip = Sdram::new(period);
    let rest = ".".repeat(if commands.starts_with('!') {
        0
    } else {
        200_000_000 / period as usize
    });
    rest.chars().chain(commands.chars()).try_for_each(|letter| {
        let (command, address) = match letter.to_ascii_lowercase() {
            'p' => (SdramInputs::PRECHARGE, 1 << 10),
            'f' => (SdramInputs::REFRESH, 0),
            'm' => (SdramInputs::SET_MODE, 0x20),
            'x' => (SdramInputs::SET_MODE, 0x33),
            'a' => (SdramInputs::ACTIVATE, 5),
            'r' => (SdramInputs::READ, 5),
            'w' | 'z' => (SdramInputs::WRITE, 5),
            _ => (SdramInputs::NOP, 0),
        };
        let (bank, data) = (
            letter.is_uppercase().into(),
            "wd".contains(letter).then_some(7),
        );
        chip.edge(SdramInputs {
            command,
            bank,
            address,
            data,
        })
    })
}

#[test]
fn the_model_catches_a_planted_fault_of_each_kind() {
    use SdramFault::*;
    let started = |commands: &str| play(16_000, &format!("p.f...f...m.{commands}"));
    assert_eq!(started("a.wwrr..w.p.a.rp.f...a"), Ok(()));
    for (commands, fault) in [
        ("ar", Timing("tRCD")),
        ("a.p", Timing("tRAS")),
        ("a..pa", Timing("tRP")),
        ("a..pf", Timing("tRP")),
        ("f..a", Timing("tRFC")),
        ("a.wp", Timing("write recovery")),
        ("ma", Timing("tMRD")),
        ("r", BankState),
        ("a...a", BankState),
        ("a...f", BankState),
        ("a.rw", Contention),
        ("a.r.d", Contention),
        ("a.z", Floating),
        ("x", Unknown),
    ] {
        assert_eq!(started(commands), Err(fault), "{commands}");
    }
    assert_eq!(play(8000, "p..f.......f.......m.aA"), Err(Timing("tRRD")));
    for commands in ["!p", "f", "p.f...m", "p.f...f...a"] {
        assert_eq!(play(16_000, commands), Err(StartUp), "{commands}");
    }
    let refreshed_every =
        |clocks: usize| started(&format!("f{}", ".".repeat(clocks - 1)).repeat(400));
    assert_eq!(
        (refreshed_every(975), refreshed_every(1000)),
        (Ok(()), Err(Refresh))
    );
}

/// Keeps the controller busy with bursts of every length, on a chip with this clock period.
fn busy_controller(period: u32) -> Result<(), SdramFault> {
    let (mut core, mut chip, mut random) = (
        SdramController::default(),
        Sdram::new(period),
        fastrand::Rng::with_seed(1),
    );
    (0..400_000).try_for_each(|_| {
        (core.port_wants, core.port_writes) = (random.u8(..8) > 0, random.bool());
        (core.port_length, core.port_address) =
            (random.u8(1..=64) >> random.u8(..6), random.u32(..1 << 21));
        core.tick();
        chip.edge(SdramInputs {
            command: core.pins_command(),
            bank: core.pins_bank(),
            address: core.pins_address(),
            data: core.pins_drives().then_some(core.pins_data()),
        })
    })
}

#[test]
fn the_controller_keeps_every_rule_at_its_own_clock_and_not_at_others() {
    assert_eq!(busy_controller(16_000), Ok(()));
    assert_eq!(busy_controller(14_000), Err(SdramFault::Timing("tRFC")));
    assert_eq!(busy_controller(17_000), Err(SdramFault::Refresh));
}

#[test]
fn the_memory_test_shows_which_capture_points_suit_the_pads() {
    for (round_trip, wanted) in [(500, vec![2, 3]), (5500, vec![3]), (12_000, vec![4])] {
        let mut lab = Lab::default();
        lab.board.sdram_round_trip = round_trip;
        let passes = |&capture: &u32| {
            lab.by_serial(sdram_capture, Some(capture));
            lab.wait(1100);
            let before = [memory_tests, memory_errors].map(|count| lab.by_serial(count, None));
            lab.wait(1100);
            assert!(lab.by_serial(memory_tests, None) > before[0]);
            lab.by_serial(memory_errors, None) == before[1]
        };
        assert_eq!((1..6).filter(passes).collect::<Vec<_>>(), wanted);
    }
}

equivalent!(controller, SdramController, 22_000, |core, drive| drive
    .randomise(core));
