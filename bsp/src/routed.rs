//! The timing faults that nextpnr's report leaves out.

use crate::Error;
use std::collections::BTreeMap;

/// How much later than its clock the wires may bring a gate's enable, in nanoseconds. The register adds
/// 0.4, and a clock tree, which nextpnr takes as instant, up to 3.1. A DS3's clock is low for 11.1.
const ENABLE_WINDOW: std::ops::Range<f64> = -0.4..7.6;

/// Yosys names a flip-flop after its register, and only a `Synchroniser` has one called `first`.
const SYNCHRONISER: &str = ".first_TRELLIS_FF";

const HOLD: &str = "Hold/min time violation";

/// Fails if nextpnr's log has a hold violation. It takes two clocks that can be switched to one source
/// as related, so a path from one into a synchroniser on the other does not count.
pub(crate) fn check_hold(log: &str) -> Result<(), Error> {
    let mut excused = 0;
    for path in log.split(&format!("{HOLD} for ")).skip(1) {
        let mut lines = path.lines();
        let clocks = lines.next().unwrap_or_default().trim_end_matches(':');
        let end = lines.find(|line| line.contains(" hold "));
        let register = end.and_then(|line| line.rsplit(' ').next());
        let register = register.unwrap_or("a register");
        if !clocks.starts_with("path") || !register.contains(SYNCHRONISER) {
            return Err(Error::Hold(format!("at {register}, on the {clocks}")));
        }
        excused += 1;
    }
    // It lists only the worst ten.
    let before = log.rsplit_once(&format!(" {HOLD}s"));
    match before.and_then(|(text, _)| text.rsplit(' ').next()?.parse::<usize>().ok()) {
        Some(count) if count > excused => Err(Error::Hold(format!("on {count} paths"))),
        _ => Ok(()),
    }
}

/// The wires of an SDF file that end at a clock or an enable: by their sink, the source and the
/// longest delay in nanoseconds.
fn wires(sdf: &str) -> BTreeMap<&str, (&str, f64)> {
    fn wire(line: &str) -> Option<(&str, (&str, f64))> {
        let mut words = line.trim().strip_prefix("(INTERCONNECT ")?.split(' ');
        let (source, sink, delays) = (words.next()?, words.next()?, words.next()?);
        let longest: f64 = delays
            .trim_end_matches(')')
            .rsplit(':')
            .next()?
            .parse()
            .ok()?;
        let is_wanted = matches!(sink.rsplit_once('/')?.1, "CLK" | "CLKI" | "CE");
        is_wanted.then_some((sink, (source, longest / 1000.0)))
    }
    sdf.lines().filter_map(wire).collect()
}

/// Fails unless the enable of each clock gate changes while its clock is low, and gives the number
/// of gates. nextpnr times no path into a `DCCA`, but it does write the delay of each wire.
pub(crate) fn check_gates(sdf: &str) -> Result<usize, Error> {
    let wires = wires(sdf);
    let into = |cell: &str, port: &str| wires.get(&*format!("{cell}/{port}")).copied();
    // A clock may come through the buffer that makes it global.
    let clock_at = |cell: &str, port: &str| {
        let (source, delay) = into(cell, port)?;
        let buffer = source
            .strip_suffix("/CLKO")
            .and_then(|cell| into(cell, "CLKI"));
        Some(delay + buffer.map_or(0.0, |(_, delay)| delay))
    };
    let mut gates = 0;
    for gate in wires.keys().filter_map(|sink| sink.strip_suffix("/CLKI")) {
        let Some((source, delay)) = into(gate, "CE") else {
            continue;
        };
        let launched = source
            .strip_suffix("/Q")
            .and_then(|cell| clock_at(cell, "CLK"));
        let lateness = launched
            .zip(clock_at(gate, "CLKI"))
            .map(|(launched, edge)| launched + delay - edge);
        let problem = match lateness {
            Some(time) if ENABLE_WINDOW.contains(&time) => {
                gates += 1;
                continue;
            }
            Some(time) => format!("comes {time:.1} ns after the falling edge; try another --seed"),
            None => "does not come straight from a register".into(),
        };
        let gate = gate.replace('\\', "");
        return Err(Error::Gate { gate, problem });
    }
    Ok(gates)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hold_violation_fails_the_build_unless_it_enters_a_synchroniser() {
        let check = |count: u32, clocks: &str, register: &str| {
            let log = format!(
                "Info: {count} Hold/min time violations (showing 10 worst paths):

Warning: Hold/min time violation for {clocks}:
Info:   clk-to-q  0.43 -0.21 Source sync.first_TRELLIS_FF_Q.Q
Info:       hold -0.30 -0.03 Source {register}_TRELLIS_FF_Q.M
"
            );
            check_hold(&log).map_err(|error| error.to_string())
        };
        let crossing = "path 'posedge rx' -> 'posedge rclk'";
        assert!(check_hold("Info: Routing complete.\n").is_ok());
        assert_eq!(check(1, crossing, "sync.first"), Ok(()));
        for (result, cause) in [
            (check(1, crossing, "counter"), "missed at counter_"),
            (check(1, crossing, "sync.first_pel"), "at sync.first_pel"),
            (
                check(1, "clock 'posedge rx'", "sync.first"),
                "on the clock 'posedge rx';",
            ),
            (check(11, crossing, "sync.first"), "on 11 paths"),
        ] {
            assert!(result.unwrap_err().contains(cause), "{cause}");
        }
    }

    /// The register's clock takes 2 ns.
    fn gate(enable_from: &str, enable: u32, clock: u32) -> Result<usize, Error> {
        let wires = [
            ("switch/F", "global/CLKI", 2000),
            ("global/CLKO", "passing/CLK", 0),
            ("switch/F", "tx\\$gate/CLKI", clock),
            (enable_from, "tx\\$gate/CE", enable),
            ("logic/F", "counter/CE", 20_000),
        ];
        let line =
            |(from, to, time)| format!("  (INTERCONNECT {from} {to} (1:2:{time}) (1:2:{time}))\n");
        check_gates(&wires.map(line).concat())
    }

    #[test]
    fn an_enable_must_come_while_its_clock_is_low() {
        assert_eq!(gate("passing/Q", 3000, 2000).unwrap(), 1);
        for (result, cause) in [
            (gate("passing/Q", 8000, 2000), "tx$gate comes 8.0 ns after"),
            (gate("passing/Q", 500, 3000), "comes -0.5 ns after"),
            (gate("logic/F", 3000, 2000), "straight from a register"),
        ] {
            let message = result.unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
