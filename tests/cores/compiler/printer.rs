//! Proves that the printed Verilog is the same logic as rust-hdl's own.
//!
//! Yosys joins the two into one circuit whose output says that they differ, and ABC proves that it
//! never rises. A memory or table that is alike in both is cut out: the two must then drive its
//! ports alike, whatever it answers.

use super::specimens::{Features, Tangle};
use crate::harness::{printed, tool, with_room};
use rust_hdl::prelude::Block;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use videotrunk_compiler::{Entry, verilog};
use videotrunk_hdl::common::with_reset;
use videotrunk_hdl::line::{B3zsEncoder, ds1::Ds1Framer};
use videotrunk_sim::EXPORTS;

/// A core with more lines than this is proved only in a full run of the tests.
const MOST_LINES_OF_A_SMALL_CORE: usize = 800;

const MEMORY: &str = "  cell $mem_v2 ";

/// A design as one module of Yosys's RTLIL.
fn flattened(folder: &Path, verilog: &str, module: &str, name: &str) -> String {
    // Yosys is slow to unroll the loop that clears a memory. The replays in Icarus depend on it.
    let lines = verilog
        .lines()
        .filter(|line| !line.contains("initial for ("));
    fs::write(folder.join("in.v"), Vec::from_iter(lines).join("\n")).unwrap();
    let script = format!(
        "read_verilog in.v; hierarchy -check -top {module}; proc; opt_clean; memory_collect; flatten; \
         rename {module} {name}; hierarchy -top {name}; setattr -unset src; write_rtlil out.il"
    );
    tool(folder, "yosys", &["-q", "-p", &script]);
    fs::read_to_string(folder.join("out.il")).unwrap()
}

/// Each memory's cell, by the path of its block and its size, ports and contents.
fn memories(design: &str) -> BTreeMap<(String, String), &str> {
    fn memory(cell: &str) -> ((String, String), &str) {
        let (name, rest) = cell.split_once('\n').unwrap();
        let path = name
            .trim_start_matches("$flatten")
            .split("$auto")
            .next()
            .unwrap();
        let path = path
            .replace('\\', "")
            .replace('$', "_")
            .replace("_block.", ".");
        let parameters = rest.lines().take_while(|line| line.contains("parameter"));
        let parameters = parameters.filter(|line| !line.contains("MEMID"));
        ((path, parameters.collect()), name)
    }
    design.split(MEMORY).skip(1).map(memory).collect()
}

/// Gives each memory that both designs have one name in both.
fn pair_memories(designs: [&str; 2]) -> [String; 2] {
    let found = designs.map(memories);
    let shared = || found[0].keys().filter(|key| found[1].contains_key(key));
    [0, 1].map(|side| {
        let mut design = designs[side].to_owned();
        for (number, key) in shared().enumerate() {
            let cell = format!("{MEMORY}{}\n", found[side][key]);
            design = design.replace(&cell, &format!("{MEMORY}\\shared{number}\n"));
        }
        // Yosys is slow to read the contents of a large memory, which say only that they are unknown.
        let is_blank =
            |line: &&str| line.contains("\\INIT ") && line.len() > 10_000 && line.ends_with("xxxx");
        let lines = design.lines().filter(|line| !is_blank(line));
        Vec::from_iter(lines).join("\n") + "\n"
    })
}

/// True for a proof and false for a counterexample. Anything else panics.
fn is_same(original: &str, printed: &str, module: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let [gold, gate] = [(original, "gold"), (printed, "gate")]
        .map(|(text, name)| flattened(folder, text, module, name));
    fs::write(
        folder.join("both.il"),
        pair_memories([&gold, &gate]).concat(),
    )
    .unwrap();
    // Each clock becomes an input like any other, so a wrong clock or edge is a difference too.
    let script = "read_rtlil both.il; expose -evert c:shared*; memory_map; setundef -zero; clk2fflogic; \
                  miter -equiv gold gate miter; hierarchy -top miter; flatten; techmap; setundef -zero; \
                  aigmap; write_aiger -zinit miter.aig";
    tool(folder, "yosys", &["-q", "-p", script]);
    let script = "read miter.aig; strash; lcorr; dprove -T 120";
    let log = tool(folder, "timeout", &["600", "yosys-abc", "-c", script]);
    let says = |words: &[&str]| words.iter().any(|word| log.contains(word));
    let proved = says(&["Networks are equivalent", "UNSATISFIABLE"]);
    let refuted = says(&[
        "was asserted",
        "NOT EQUIVALENT",
        "are not equivalent",
        "\nSATISFIABLE",
    ]);
    assert_ne!(proved, refuted, "no verdict on {module}:\n{log}");
    proved
}

fn exported(module: &str) -> Option<&'static str> {
    let export = EXPORTS
        .iter()
        .find(|export| export.name.replace('-', "_") == module);
    export.map(|export| export.verilog)
}

/// No proof of these whole boards has finished. `board::ds3_video::replay` compares them clock by clock.
const TOO_LARGE: [&str; 2] = ["gateware", "network_gateware"];

/// Proves the small cores of the catalogue, or the others.
fn prove_cores(small: bool) {
    with_room(|| {
        let mut proved = 0;
        for Entry { module, block, .. } in videotrunk_catalogue::list() {
            let export = exported(&module);
            if TOO_LARGE.contains(&module.as_str())
                || small
                    != export.is_some_and(|text| text.lines().count() <= MOST_LINES_OF_A_SMALL_CORE)
            {
                continue;
            }
            let (original, printed) = match export {
                Some(text) => (verilog(&with_reset(&*block), &module), text.into()),
                None => (verilog(&*block, &module), printed(&*block, &module)),
            };
            assert!(is_same(&original, &printed, &module), "{module} differs");
            eprintln!("proved {module}");
            proved += 1;
        }
        assert!(proved > 10);
    });
}

#[test]
#[ignore = "needs Yosys"]
fn the_small_cores_are_printed_as_the_same_logic() {
    prove_cores(true);
}

#[test]
#[ignore = "needs Yosys, and takes minutes"]
fn the_large_cores_are_printed_as_the_same_logic() {
    prove_cores(false);
}

#[test]
#[ignore = "needs Yosys and Verilator"]
fn every_construct_is_printed_as_the_same_logic_and_lints_clean() {
    let folder = tempfile::tempdir().unwrap();
    for block in [&Features::default() as &dyn Block, &Tangle::default()] {
        let text = printed(block, "dut");
        assert!(is_same(&verilog(block, "dut"), &text, "dut"), "{text}");
        fs::write(folder.path().join("dut.v"), text).unwrap();
        tool(
            folder.path(),
            "verilator",
            &["--lint-only", "-Wall", "-Wno-DECLFILENAME", "dut.v"],
        );
    }
}

#[test]
#[ignore = "needs Yosys"]
fn each_kind_of_slip_that_a_printer_could_make_fails_the_proof() {
    let [encoder, framer] = [
        ("b3zs_encoder", &B3zsEncoder::default() as &dyn Block),
        ("ds1_framer", &Ds1Framer::default()),
    ]
    .map(|(module, block)| (module, verilog(&with_reset(block), module)));
    for ((module, original), right, wrong) in [
        (&encoder, "posedge", "negedge"),
        (&encoder, "if (reset) {", "if (reset && enable) {"),
        (&encoder, "initial even = 1'b0", "initial even = 1'b1"),
        (&encoder, "{filled[0], 1'b1}", "{1'b1, filled[0]}"),
        (&encoder, "^ (pulse & ~violation)", "^ pulse | ~violation"),
        (&framer, "5'd0, 5'd4, ", "5'd4, "),
    ] {
        let text = exported(module).unwrap();
        assert!(text.contains(right), "the Verilog has no `{right}`");
        assert!(
            !is_same(original, &text.replace(right, wrong), module),
            "the proof misses `{wrong}`"
        );
    }
}
