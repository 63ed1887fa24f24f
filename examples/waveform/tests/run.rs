use std::fs::File;
use std::process::Command;

use vcd::{Command::ChangeScalar, Parser, Value};

#[test]
fn it_prints_b3zs_and_writes_a_waveform_of_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_videotrunk-waveform"));
    let output = command.current_dir(&folder).output().unwrap();
    // Each 000 is B0V, as an even number of pulses has gone since the last V.
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(
        printed,
        "bits   1000110000001011\npulses -+0+-+-0-+0+-0+-\n"
    );

    let mut parser = Parser::new(File::open(folder.path().join("b3zs.vcd")).unwrap());
    let header = parser.parse_header().unwrap();
    let code = header.find_var(&["B3zsEncoder", "pos"]).unwrap().code;
    let rises = parser.filter(|change| *change.as_ref().unwrap() == ChangeScalar(code, Value::V1));
    assert_eq!(rises.count(), printed.matches('+').count());

    let refused = command.arg("absent/b3zs.vcd").output().unwrap();
    assert_eq!(refused.status.code(), Some(1));
}
