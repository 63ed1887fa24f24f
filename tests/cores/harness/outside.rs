//! Replays a run on the printed Verilog, under Icarus or Yosys's CXXRTL.
//!
//! Either bench reads a line of hex numbers for each cycle, and writes one.

use super::{Run, with_room};
use rust_hdl::prelude::Block;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;
use videotrunk_compiler::{Sources, print};
use videotrunk_hdl::common::with_reset;
use videotrunk_sim::Port;

/// Runs a tool in `folder`, and returns what it printed.
pub fn tool(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{program}: {}\n{printed}{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    printed
}

/// A block's Verilog as users get it, but with no comments.
pub fn printed(block: &dyn Block, module: &str) -> String {
    let printed = print(block, "", module, &Sources::default());
    printed.unwrap_or_else(|faults| panic!("{faults}")).modules
}

impl Run {
    /// A folder with the design and the stimulus in it.
    fn prepare(&self) -> TempDir {
        let folder = TempDir::new().unwrap();
        let verilog = with_room(|| {
            let original = (self.original)();
            if self.exported {
                printed(&with_reset(original.block()), "dut")
            } else {
                printed(original.block(), "dut")
            }
        });
        fs::write(folder.path().join("dut.v"), verilog).unwrap();
        let mut file = File::create(folder.path().join("in.txt")).unwrap();
        self.tape.write_inputs(&mut file).unwrap();
        folder
    }

    fn compare_file(&self, simulator: &str, folder: &Path) {
        let mut file = File::open(folder.join("out.txt")).unwrap();
        self.tape.compare_lines(simulator, &mut file);
    }

    pub fn check_icarus(&self) {
        self.run_icarus(self.prepare().path());
    }

    /// The same after synthesis. Yosys has no model of a block RAM, so memories become LUT RAM.
    pub fn check_ecp5_netlist(&self) {
        let folder = self.prepare();
        let folder = folder.path();
        let script = "read_verilog dut.v; synth_ecp5 -nobram -top dut; splitnets; write_verilog -noattr dut.v";
        tool(folder, "yosys", &["-q", "-p", script]);
        let cells = tool(folder, "yosys-config", &["--datdir/ecp5"]);
        let netlist = fs::read_to_string(folder.join("dut.v")).unwrap();
        assert!(netlist.contains("TRELLIS_FF") && !netlist.contains("always"));
        for entry in fs::read_dir(cells.trim()).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
        }
        fs::write(
            folder.join("dut.v"),
            format!("`define NO_INCLUDES\n`include \"cells_sim.v\"\n{netlist}"),
        )
        .unwrap();
        self.run_icarus(folder);
    }

    fn run_icarus(&self, folder: &Path) {
        let core = self.description;
        let (mut declare, mut connect) = (String::new(), vec![]);
        for (kind, ports) in [
            ("reg", core.clocks),
            ("reg", core.inputs),
            ("wire", core.outputs),
        ] {
            for port in ports {
                declare += &format!("{kind} [{}:0] p_{};\n", port.width - 1, port.name);
                connect.push(format!(".{0}(p_{0})", port.name));
            }
        }
        connect.extend(self.exported.then(|| ".reset(1'b0)".into()));
        let connect = connect.join(", ");
        let names = |ports: &[Port]| {
            ports
                .iter()
                .map(|port| format!(", p_{}", port.name))
                .collect::<String>()
        };
        let (inputs, outputs) = (names(core.inputs), names(core.outputs));
        let (read, write) = (
            " %h".repeat(core.inputs.len()),
            " %h".repeat(core.outputs.len()),
        );
        let clocks = core
            .clocks
            .iter()
            .rev()
            .map(|clock| format!("p_{}", clock.name))
            .collect::<Vec<_>>()
            .join(", ");
        let fields = core.inputs.len() + 1;
        let bench = format!(
            "module bench;
{declare}integer source, sink, rising;
dut dut({connect});
initial begin
    source = $fopen(\"in.txt\", \"r\");
    sink = $fopen(\"out.txt\", \"w\");
    #1 while ($fscanf(source, \"%h{read}\", rising{inputs}) == {fields}) begin
        {{{clocks}}} = 0;
        #1 $fdisplay(sink, \"{write}\"{outputs});
        {{{clocks}}} = 1 << rising;
        #1;
    end
    $fclose(sink);
end
endmodule\n"
        );
        fs::write(folder.join("bench.v"), bench).unwrap();
        tool(
            folder,
            "iverilog",
            &["-g2005", "-s", "bench", "-o", "bench", "bench.v", "dut.v"],
        );
        // A glitch that feeds itself makes Icarus loop for ever.
        tool(folder, "timeout", &["600", "vvp", "-n", "bench"]);
        self.compare_file("Icarus", folder);
    }

    /// For runs of millions of cycles.
    pub fn check_cxxrtl(&self) {
        let core = self.description;
        let member = |name: &str| format!("top.p_{}", name.replace('_', "__").replace('$', "_24_"));
        let each = |ports: &[Port], line: &dyn Fn(usize, String) -> String| -> String {
            ports
                .iter()
                .enumerate()
                .map(|(index, port)| line(index, member(port.name)) + "\n")
                .collect()
        };
        let inputs = each(core.inputs, &|_, port| {
            format!("{port}.set<uint64_t>(next(at));")
        });
        let outputs = each(core.outputs, &|_, port| {
            format!("put({port}.get<uint64_t>(), sink);")
        });
        let low = each(core.clocks, &|_, port| format!("{port}.set<bool>(false);"));
        let high = each(core.clocks, &|index, port| {
            format!("{port}.set<bool>(rising == {index});")
        });
        let bench = format!(
            "#include <cstdio>
#include \"dut.cc\"
static cxxrtl_design::p_dut top;
static uint64_t next(char *&at) {{ return strtoull(at, &at, 16); }}
static void put(uint64_t value, FILE *sink) {{
    int shift = 0;
    while (shift < 60 && value >> shift >> 4) shift += 4;
    for (; shift >= 0; shift -= 4) putc_unlocked(\"0123456789abcdef\"[value >> shift & 15], sink);
    putc_unlocked(' ', sink);
}}
// `step` can stop after an edge, before the logic behind the registers has followed.
static void settle() {{ do top.eval(); while (top.commit()); }}
int main() {{
    FILE *source = fopen(\"in.txt\", \"r\"), *sink = fopen(\"out.txt\", \"w\");
    static char line[1 << 16];
    while (char *at = fgets(line, sizeof line, source)) {{
        uint64_t rising = next(at);
        {inputs}{low}settle();
        {outputs}putc_unlocked('\\n', sink);
        {high}top.eval();
        top.commit();
    }}
    return fclose(sink);
}}\n"
        );
        let folder = self.prepare();
        let folder = folder.path();
        fs::write(folder.join("bench.cc"), bench).unwrap();
        let script = "read_verilog dut.v; hierarchy -top dut; proc; flatten; opt_expr; opt_clean -purge; write_cxxrtl -g0 dut.cc";
        tool(folder, "yosys", &["-q", "-p", script]);
        let include = format!(
            "{}/include",
            tool(folder, "yosys-config", &["--datdir"]).trim()
        );
        // The runtime's headers moved in Yosys 0.36.
        let runtime = format!("{include}/backends/cxxrtl/runtime");
        // Optimising takes longer than a short run does without it.
        let is_long = self.tape.length() > 120_000;
        tool(
            folder,
            "g++",
            &[
                "-std=c++14",
                if is_long { "-O1" } else { "-O0" },
                "-DNDEBUG",
                "-I",
                &include,
                "-I",
                &runtime,
                "bench.cc",
                "-o",
                "bench",
            ],
        );
        tool(folder, folder.join("bench").to_str().unwrap(), &[]);
        self.compare_file("CXXRTL", folder);
    }
}
