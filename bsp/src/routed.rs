//! The timing faults that nextpnr's report leaves out.

use crate::Error;
use std::collections::BTreeMap;

/// When a gate's enable may arrive, in nanoseconds after the falling edge of a DS3's clock. The clock
/// is low for 11.1, of which a register and the clock tree, which nextpnr takes as instant, get 3.5.
const ENABLE_WINDOW: std::ops::Range<f64> = 0.0..7.6;

/// Fails if nextpnr's log has a hold violation.
pub(crate) fn check_hold(log: &str) -> Result<(), Error> {
    match log
        .lines()
        .find(|line| line.contains("Hold/min time violation"))
    {
        Some(line) => Err(Error::Hold(line.trim().trim_end_matches(':').into())),
        None => Ok(()),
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
    fn a_hold_violation_fails_the_build() {
        let passed = "Info: Max frequency for clock 'tx': 58.01 MHz (PASS at 44.80 MHz)\n";
        assert!(check_hold(passed).is_ok());
        let failed =
            passed.to_owned() + "Warning: Hold/min time violation for clock 'posedge tx':\n";
        let message = check_hold(&failed).unwrap_err().to_string();
        assert!(
            message.contains("for clock 'posedge tx'\"; try"),
            "{message}"
        );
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
