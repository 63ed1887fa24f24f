//! The reset that is added to an exported core.

use crate::cores::{M23Framer, ResettableFramer};
use crate::harness::{Drive, Run, tool, with_room};
use rust_hdl::prelude::{Block, Probe, Verilog};
use videotrunk_compiler::Entry;
use videotrunk_sim::EXPORTS;

fn reset_now_and_then(core: &mut ResettableFramer, drive: &mut Drive) {
    drive.randomise(core);
    (core.enable, core.reset) = (true, drive.cycle == 1234);
}

#[test]
fn a_reset_returns_a_core_to_its_power_up_state() {
    let mut fresh = M23Framer::default();
    Run::record(10_000, |core: &mut ResettableFramer, drive| {
        reset_now_and_then(core, drive);
        if drive.cycle > 1234 {
            (fresh.enable, fresh.payload, fresh.stuff, fresh.x_bit) =
                (true, core.payload, core.stuff, core.x_bit);
            (fresh.send_ais, fresh.send_idle) = (core.send_ais, core.send_idle);
            assert_eq!((core.data(), core.take()), (fresh.data(), fresh.take()));
            fresh.tick();
        }
    });
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_reset_in_icarus() {
    Run::record(10_000, reset_now_and_then).check_icarus();
}

/// Counts a design's registers, without the code that adds the reset or prints the Verilog.
#[derive(Default)]
struct Count(usize);

impl Probe for Count {
    fn visit_start_scope(&mut self, _: &str, block: &dyn Block) {
        // A `DFF` is one, and a memory has one.
        self.0 += usize::from(matches!(block.hdl(), Verilog::Custom(text) if text.contains("<=")));
    }
}

/// The paths of the registers in some Verilog, and of a word of each memory.
#[derive(Default)]
struct Registers {
    names: Vec<String>,
    memories: Vec<String>,
}

impl Registers {
    fn find(&mut self, verilog: &str, module: &str, path: &str) {
        let (_, rest) = verilog.split_once(&format!("\nmodule {module} (")).unwrap();
        for line in rest.lines().take_while(|&line| line != "endmodule") {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["//", ..] => {}
                [.., "initial", name, "=", _] => self.names.push(format!("{path}.{name}")),
                [.., "cells", _] => self.memories.push(format!("{path}.cells[1]")),
                [inner, name, "("] => self.find(verilog, inner, &format!("{path}.{name}")),
                _ => {}
            }
        }
    }
}

/// The registers that are not zero after one clock of reset, and the memories that have lost a word.
///
/// Every bit starts as X, and so does every other input, so this holds for any state.
fn faults_after_reset(verilog: &str, module: &str, block: &dyn Block) -> String {
    let (mut found, mut count) = (Registers::default(), Count::default());
    found.find(verilog, module, "dut");
    block.accept("dut", &mut count);
    assert!(count.0 > 0 && found.names.len() == count.0, "{module}");
    let each = |names: &[String], line: fn(&str) -> String| -> String {
        names.iter().map(|name| line(name) + "\n").collect()
    };
    let bench = format!(
        "module bench;
reg clock = 0;
{module} dut(.clock(clock), .reset(1'b1));
initial begin
#1 {}{}#1 clock = 1;
#1 {}{}$display(\"done\");
end
endmodule\n",
        each(&found.names, |name| format!("{name} = 'bx;")),
        each(&found.memories, |word| {
            let memory = word.rsplit_once('.').unwrap().0;
            format!("{word} = 1; force {memory}.write_enable = 0;")
        }),
        each(&found.names, |name| format!(
            "if ({name} !== 0) $display(\"{name}\");"
        )),
        each(&found.memories, |word| format!(
            "if ({word} !== 1) $display(\"{word}\");"
        )),
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.v"), bench + verilog).unwrap();
    tool(
        folder.path(),
        "iverilog",
        &["-g2005", "-s", "bench", "-o", "bench", "all.v"],
    );
    let printed = tool(folder.path(), "vvp", &["-n", "bench"]);
    printed.strip_suffix("done\n").unwrap().into()
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn one_clock_of_reset_clears_every_register_of_every_export() {
    with_room(|| {
        let mut entries = videotrunk_catalogue::list();
        entries.retain(|entry| entry.exported);
        let flat_forms = entries.iter().filter(|entry| entry.has_flat_form).count();
        assert_eq!(entries.len() + flat_forms, EXPORTS.len());
        for export in EXPORTS {
            let module = export.name.replace('-', "_");
            let is_its = |entry: &&Entry| entry.module == module.trim_end_matches("_flat");
            let entry = entries.iter().find(is_its).unwrap();
            let faults = |verilog: &str| faults_after_reset(verilog, &module, &*entry.block);
            assert_eq!(faults(export.verilog), "", "{}", export.name);
            if export.name == "xbit-receiver" {
                let planted = export
                    .verilog
                    .replace("if (reset) read_data", "if (1'b0) read_data");
                assert!(faults(&planted).contains(".read_data"));
            }
        }
    });
}
