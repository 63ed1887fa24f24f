//! An Ethernet model that we did not write, on the gateware's Verilog.

use std::fs;

use tempfile::TempDir;
use videotrunk_hdl::board::ds3_video::NetworkGateware;

use crate::harness::{printed, tool, with_room};

#[test]
#[ignore = "needs Icarus Verilog, cocotb and cocotbext-eth"]
fn cocotbext_eth_talks_to_the_rgmii_pins() {
    let folder = TempDir::new().unwrap();
    let verilog = with_room(|| printed(&NetworkGateware::new(115_200, 2000), "gateware"));
    for (name, text) in [
        ("gateware.v", &*verilog),
        ("pads.v", include_str!("pads.v")),
        ("rgmii.py", include_str!("rgmii.py")),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let log = tool(
        folder.path(),
        "timeout",
        &["600", "cocotb-python", "rgmii.py"],
    );
    assert!(log.contains("TESTS=1 PASS=1 FAIL=0"), "{log}");
}
