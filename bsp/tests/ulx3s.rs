//! The ULX3S's pins, clocks and pads, as far as they can be checked before synthesis.

use std::fs;
use std::process::Command;

const VERILOG: &str = include_str!(concat!(env!("OUT_DIR"), "/ulx3s.v"));

/// The line of `constraints` that places something at `site`.
fn at<'a>(constraints: &'a str, site: &str) -> &'a str {
    let site = format!("SITE \"{site}\"");
    let mut lines = constraints.lines().filter(|line| line.contains(&site));
    let line = lines.next().expect(&site);
    assert_eq!(lines.next(), None);
    line
}

#[test]
fn the_esp32_is_pulled_up_on_every_version_of_the_board() {
    for constraints in [
        videotrunk_constraints::ULX3S,
        videotrunk_constraints::ULX3S_T1,
    ] {
        for site in ["L2", "F1"] {
            assert!(at(constraints, site).contains("PULLMODE=UP"));
        }
    }
}

#[test]
fn the_adcs_clock_keeps_its_old_pin_unless_a_jumper_is_fitted() {
    let at = |site| at(videotrunk_constraints::ULX3S, site);
    assert!(at("C8").contains("\"converters$adc_clock\"") && at("G3").contains("\"adc_clock\""));
    assert!(at("C4").contains("PULLMODE=DOWN") && at("B4").contains("PULLMODE=DOWN"));
}

#[test]
fn the_plls_come_within_5_ppm_inside_their_limits() {
    let mut mhz = 25.0;
    for pll in VERILOG.split("EHXPLLL").skip(1) {
        let divider = |name: &str| -> f64 {
            let rest = pll.split_once(&format!(".{name}_DIV(")).unwrap().1;
            rest.split_once(')').unwrap().0.parse().unwrap()
        };
        let compared = mhz / divider("CLKI");
        let vco = compared * divider("CLKFB") * divider("CLKOP");
        assert!(compared >= 10.0 && (400.0..=800.0).contains(&vco));
        mhz = vco / divider("CLKOS");
    }
    assert!((mhz / 44.736 - 1.0).abs() < 5e-6, "{mhz}");
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_pause_cuts_no_pulse_and_the_adc_is_sampled_on_either_edge() {
    let folder = tempfile::tempdir().unwrap();
    let run = |program: &str, arguments: &str| {
        let mut command = Command::new(program);
        let output = command
            .args(arguments.split(' '))
            .current_dir(&folder)
            .output();
        let output = output.unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let simulate = |verilog: &str| {
        fs::write(
            folder.path().join("bench.v"),
            include_str!("pads.v").to_owned() + verilog,
        )
        .unwrap();
        run("iverilog", "-s bench -o bench bench.v");
        run("vvp", "-n bench")
    };
    assert_eq!(simulate(VERILOG), "0 cut, paused 1, rise 0a5, fall 15a\n");
    let on_the_wrong_edge = VERILOG.replace("negedge source", "posedge source");
    assert!(!simulate(&on_the_wrong_edge).starts_with("0 cut"));
}
