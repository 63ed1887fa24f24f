//! The ISE projects, as far as they can be checked without ISE.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

fn project(variant: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    let mut generator = Command::new(env!("CARGO_BIN_EXE_videotrunk-xem6010"));
    assert!(
        generator
            .args([variant, "-o"])
            .arg(folder.path())
            .output()
            .unwrap()
            .status
            .success()
    );
    folder
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn every_bit_of_every_port_has_a_pin_of_its_own() {
    let folder = project("lx150");
    let (verilog, constraints) = (
        read(folder.path(), "xem6010.v"),
        read(folder.path(), "xem6010.ucf"),
    );
    let top = verilog
        .split_once("module xem6010(")
        .unwrap()
        .1
        .split_once("endmodule")
        .unwrap()
        .0;
    let mut nets = BTreeSet::new();
    for line in top.lines().filter(|line| {
        ["input ", "output ", "inout "]
            .iter()
            .any(|word| line.trim().starts_with(word))
    }) {
        let name = line
            .split_whitespace()
            .last()
            .unwrap()
            .trim_end_matches(';');
        match line
            .split_once('[')
            .and_then(|(_, rest)| rest.split_once(':'))
        {
            Some((top_bit, _)) => nets
                .extend((0..=top_bit.parse::<u32>().unwrap()).map(|bit| format!("{name}<{bit}>"))),
            None => nets.extend([name.to_owned()]),
        }
    }
    let (mut placed, mut balls) = (BTreeSet::new(), BTreeSet::new());
    for (net, rest) in constraints
        .lines()
        .filter_map(|line| line.strip_prefix("NET ")?.split_once(" LOC"))
    {
        let ball = rest
            .split(|c: char| !c.is_alphanumeric())
            .find(|word| !word.is_empty())
            .unwrap();
        assert!(balls.insert(ball.to_owned()), "{ball} is used twice");
        placed.insert(net.trim().trim_matches('"').to_owned());
    }
    assert_eq!(placed, nets);
    assert!(
        read(folder.path(), "build.tcl").contains("xc6slx150") && !verilog.contains("blackbox")
    );
}

#[test]
fn the_constraints_name_only_what_exists_and_part_every_two_clocks() {
    let folder = project("lx150");
    let [verilog, constraints] = ["xem6010.v", "xem6010.ucf"].map(|name| read(folder.path(), name));
    let statements = |start: &'static str| {
        let lines = constraints
            .lines()
            .filter(move |line| line.starts_with(start));
        lines.map(|line| line.split('"').skip(1).step_by(2).collect::<Vec<_>>())
    };
    for names in statements("PIN \"shell") {
        let (scope, pin) = names[0].rsplit_once('/').unwrap();
        let start = format!("module xem6010${}(", scope.replace('/', "$"));
        let module = verilog.split_once(&start).expect(scope).1;
        let module = module.split_once("endmodule").unwrap().0;
        assert!(module.contains(&format!("BUFGCE {} (", pin.trim_end_matches(".O"))));
    }
    let crossings = statements("TIMESPEC \"TS_from");
    let crossings: Vec<_> = crossings.map(|names| (names[1], names[2])).collect();
    assert_eq!(crossings.len(), 6);
    for (from, to) in &crossings {
        let made = [
            format!("TNM_NET={from};"),
            format!("TNM_NET = \"{from}\""),
            format!("TNM = \"{from}\""),
            format!("TIMEGRP \"{from}\""),
        ];
        assert!(made.iter().any(|text| constraints.contains(text)), "{from}");
        let group = statements("TIMEGRP").find(|names| names[0] == *to).unwrap();
        let others = crossings
            .iter()
            .map(|pair| pair.0)
            .filter(|clock| clock != from);
        assert_eq!(group[1..], others.collect::<Vec<_>>());
    }
    for ball in ["AB9", "Y9"] {
        assert!(constraints.contains(&format!("LOC = {ball} | IOSTANDARD = LVCMOS33 | PULLUP")));
    }
}

/// Synthesises for the Spartan-6, and checks against the part's 18-kbit block RAMs and LUTs.
fn fits(variant: &str, block_rams: f64, luts: f64) {
    let folder = project(variant);
    let script = "read_verilog xem6010_blackboxed.v; synth_xilinx -family xc6s -flatten -top xem6010; tee -q -o cells stat";
    let output = Command::new("yosys")
        .args(["-q", "-p", script])
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let cells = read(folder.path(), "cells");
    let count = |kind: &str| -> f64 {
        let lines = cells
            .lines()
            .filter(|line| line.split_whitespace().any(|word| word.starts_with(kind)));
        lines
            .filter_map(|line| {
                line.split_whitespace()
                    .find_map(|word| word.parse::<f64>().ok())
            })
            .sum()
    };
    let used_rams = count("RAMB16") + count("RAMB8") / 2.0;
    let used_luts = count("LUT")
        + count("INV")
        + count("SRL")
        + 4.0 * (count("RAM32") + count("RAM64") + count("RAM128"));
    eprintln!(
        "{variant}: {used_rams} block RAMs, {used_luts} LUTs, {} flip-flops",
        count("FD")
    );
    assert!((60.0..=block_rams).contains(&used_rams) && (1000.0..=0.8 * luts).contains(&used_luts));
    assert_eq!((count("okHost"), count("okBTPipe")), (1.0, 2.0));
}

#[test]
#[ignore = "needs Yosys"]
fn the_coder_fits_the_lx45() {
    fits("lx45-coder", 116.0, 27_288.0);
}

#[test]
#[ignore = "needs Yosys"]
fn the_decoder_fits_the_lx45() {
    fits("lx45-decoder", 116.0, 27_288.0);
}

#[test]
#[ignore = "needs Yosys"]
fn both_fit_the_lx150() {
    fits("lx150", 268.0, 92_152.0);
}
