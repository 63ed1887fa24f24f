//! The simulator itself.

mod batches;
mod printer;
mod refusals;
mod sleep;
pub mod specimens;

use crate::cores::{Features, M23Framer, Tangle};
use crate::harness::{Drive, Run, equivalent};
use videotrunk_sim::{Core, Probe, Trace, TraceError};

fn on_both_clocks(core: &mut Features, drive: &mut Drive) {
    drive.randomise(core);
    drive.clock = drive.one_in(3).into();
}

equivalent!(every_construct, Features, 10_000, on_both_clocks);

#[test]
#[ignore = "needs Yosys and g++"]
fn tangled_updates_in_cxxrtl() {
    Run::record::<Tangle>(200_000, |core, drive| drive.randomise(core)).check_cxxrtl();
}

#[test]
#[should_panic(expected = "never moves [\"stuffing\"]")]
fn an_output_that_never_moves_fails_the_harness() {
    Run::record::<M23Framer>(5000, |framer, drive| {
        drive.randomise(framer);
        framer.stuff = 0;
    });
}

#[test]
fn the_probe_agrees_with_the_compiled_outputs() {
    let probe = Probe::new(&Features::default());
    Run::record::<Features>(1000, |core, drive| {
        on_both_clocks(core, drive);
        for port in core.description().outputs {
            assert_eq!(
                probe.value(core, &port.name.replace('$', "_")),
                core.get(port.name),
                "{}",
                port.name
            );
        }
    });
}

#[test]
fn a_vcd_holds_a_window_of_any_signal() {
    let mut core = Features::default();
    let mut trace =
        Trace::new(vec![], &core, 300..303, "unobserved.q,second.total.q", 1000).unwrap();
    for _ in 0..400 {
        trace.before_tick(&mut core).unwrap();
        core.tick_clock();
    }
    let text = trace.finish().unwrap();
    let mut parser = vcd::Parser::new(&text[..]);
    let header = parser.parse_header().unwrap();
    assert!(
        header
            .find_var(&["Features", "second", "total", "q"])
            .is_some()
    );
    assert!(
        header
            .find_var(&["Features", "first", "total", "q"])
            .is_none()
    );
    let counter = header
        .find_var(&["Features", "unobserved", "q"])
        .unwrap()
        .code;
    let (mut now, mut changes) = (0, vec![]);
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(time) => now = time,
            vcd::Command::ChangeVector(code, bits) if code == counter => {
                changes.push((
                    now,
                    bits.iter().fold(0, |value, &bit| {
                        2 * value + u64::from(bit == vcd::Value::V1)
                    }),
                ));
            }
            _ => {}
        }
    }
    assert_eq!(
        changes,
        [300, 301, 302].map(|cycle| (cycle * 1000, cycle % 256))
    );
    assert!(matches!(
        Trace::new(vec![], &core, 0..1, "absent", 1000),
        Err(TraceError::NoSignal { .. })
    ));
}
