//! The AXI4-Stream forms, as exported, under a source and a sink that we did not write.

use std::fs;

use videotrunk_sim::EXPORTS;

use crate::harness::tool;

/// Runs the test of each core in `streams.py`, in one folder.
fn drive(cores: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("streams.py"), include_str!("streams.py")).unwrap();
    for core in cores {
        let export = EXPORTS.iter().find(|export| export.name == *core).unwrap();
        let module = core.replace('-', "_");
        fs::write(folder.join(format!("{module}.v")), export.verilog).unwrap();
        let log = tool(
            folder,
            "timeout",
            &["600", "cocotb-python", "streams.py", &module],
        );
        assert!(log.contains("TESTS=1 PASS=1 FAIL=0"), "{log}");
    }
}

#[test]
#[ignore = "needs Icarus Verilog, cocotb and cocotbext-axi"]
fn the_coder_takes_every_sample_at_its_rate() {
    drive(&["axis-coder"]);
}

#[test]
#[ignore = "needs Icarus Verilog, cocotb and cocotbext-axi"]
fn the_decoder_gives_every_sample_in_lines() {
    drive(&["axis-decoder"]);
}

#[test]
#[ignore = "needs Icarus Verilog, cocotb and cocotbext-axi"]
fn a_looped_ds1_port_keeps_every_octet_in_its_channel() {
    drive(&["axis-ds1-port"]);
}

#[test]
#[ignore = "needs Icarus Verilog, cocotb and cocotbext-axi"]
fn a_looped_ds3_port_keeps_every_octet_in_its_place() {
    drive(&["axis-ds3-port"]);
}

#[test]
#[ignore = "needs Icarus Verilog, cocotb and cocotbext-axi"]
fn four_streams_and_their_times_come_through_a_transport_stream() {
    drive(&["axis-ts-multiplexer", "axis-ts-demultiplexer"]);
}
