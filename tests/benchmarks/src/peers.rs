//! Builds and runs the other simulators, each at its best settings.

use crate::checkout;
use crate::process::{command, command_seconds, run};
use anyhow::{Context, Result};
use std::fs;
use std::path::Path;

/// Where `tests/bench` installs the newest Verilator, and the C++ compiler that comes with it.
const VERILATOR_PROGRAMS: &str = "target/benchmarks/verilator/bin";
const VERILATOR: &str = "--cc --exe --build -j 2 -O3 --x-assign fast --x-initial fast --no-assert \
    -Wno-fatal -Wno-lint -Wno-style -MAKEFLAGS -B -MAKEFLAGS OPT_FAST=-O3 -MAKEFLAGS OPT_GLOBAL=-O3 \
    -CFLAGS -march=native --top-module bench_top --Mdir . -o harness design.v harness.cc";
const CXXRTL: &str = "read_verilog design.v; hierarchy -top bench_top; proc; flatten; \
    opt_expr; opt_clean -purge; write_cxxrtl -O6 -g0 design.cc";
const CXXRTL_COMPILER: &str =
    "-std=c++14 -O3 -march=native -DNDEBUG -DCXXRTL harness.cc -o harness";
const RUST_HDL: &str =
    "build --locked --profile peer --target-dir target -p videotrunk-rust-hdl-peer";

/// The two forms of a core's Verilog.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Text {
    /// What `videotrunk verilog` writes.
    Printed,
    RustHdl,
}

impl Text {
    fn of(self, end: &str) -> Result<&'static str> {
        let export = videotrunk_sim::EXPORTS.iter().find(|core| core.name == end);
        Ok(match (self, end) {
            (Self::Printed, _) => export.context("no such core")?.verilog,
            (Self::RustHdl, "coder") => include_str!(concat!(env!("OUT_DIR"), "/coder.v")),
            (Self::RustHdl, _) => include_str!(concat!(env!("OUT_DIR"), "/decoder.v")),
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    Verilator(Text),
    Cxxrtl,
    Icarus,
    RustHdl,
}

pub const VERILATORS: [Peer; 2] = [
    Peer::Verilator(Text::Printed),
    Peer::Verilator(Text::RustHdl),
];
pub const OTHERS: [Peer; 3] = [Peer::Cxxrtl, Peer::Icarus, Peer::RustHdl];

fn verilate(folder: &Path, profile: &str) -> Result<String> {
    let programs = checkout(VERILATOR_PROGRAMS);
    let path = format!("{}:{}", programs.display(), std::env::var("PATH")?);
    let arguments = format!("{VERILATOR} -CFLAGS {profile} -LDFLAGS {profile}");
    run(command(folder, programs.join("verilator"), &arguments).env("PATH", path))
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Verilator(Text::Printed) => "Verilator",
            Self::Verilator(Text::RustHdl) => "Verilator on rust-hdl's text",
            Self::Cxxrtl => "CXXRTL",
            Self::Icarus => "Icarus",
            Self::RustHdl => "rust-hdl",
        }
    }

    /// The name in JSON keys, which is the same for both of Verilator's texts.
    pub fn key(self) -> String {
        let first_word = self.name().split(' ').next().unwrap_or_default();
        first_word.to_lowercase().replace('-', "_")
    }

    /// The rounds that it is given, and the most clocks in each.
    pub fn allowance(self) -> (usize, usize) {
        match self {
            Self::Verilator(_) => (5, usize::MAX),
            Self::Cxxrtl => (1, usize::MAX),
            Self::Icarus | Self::RustHdl => (1, 50_000),
        }
    }

    /// Compiles the Verilog of `end` in `folder`, unless the same is there already. Verilator's C++
    /// is compiled twice, the second time with a profile of the stimulus in `folder`.
    pub fn build(self, end: &str, folder: &Path) -> Result<()> {
        if self == Self::RustHdl {
            return run(&mut command(&checkout(""), "cargo", RUST_HDL)).map(drop);
        }
        let text = match self {
            Self::Verilator(text) => text,
            _ => Text::Printed,
        };
        let source = |name: &str| fs::read_to_string(checkout("tests/benchmarks/peers").join(name));
        let design = source(&format!("{end}_bench.v"))? + text.of(end)?;
        let files = [
            ("design.v", design),
            ("harness.cc", source("harness.cc")?),
            ("harness.v", source("harness.v")?),
        ];
        let recipe = format!("{VERILATOR}{CXXRTL}{CXXRTL_COMPILER}{files:?}");
        let built = folder.join("built-from");
        if fs::read_to_string(&built).is_ok_and(|last| last == recipe) {
            return Ok(());
        }
        fs::write(&built, "")?;
        for (name, text) in files {
            fs::write(folder.join(name), text)?;
        }
        match self {
            Self::Verilator(_) => {
                verilate(folder, "-fprofile-generate")?;
                run(&mut command(folder, folder.join("harness"), ""))?;
                verilate(folder, "-fprofile-use")?
            }
            Self::Cxxrtl => {
                run(command(folder, "yosys", "-q -p").arg(CXXRTL))?;
                let include = run(&mut command(folder, "yosys-config", "--datdir/include"))?;
                // The runtime's headers moved in Yosys 0.36.
                let folders = ["", "/backends/cxxrtl/runtime"]
                    .map(|within| format!("-I{}{within}", include.trim()));
                run(command(folder, "g++", CXXRTL_COMPILER).args(folders))?
            }
            Self::Icarus => {
                let arguments = "-g2005 -s harness -o harness harness.v design.v";
                run(&mut command(folder, "iverilog", arguments))?
            }
            Self::RustHdl => String::new(),
        };
        Ok(fs::write(built, recipe)?)
    }

    /// Runs the stimulus in `folder`, and gives the processor time, without that of starting.
    pub fn run(self, end: &str, folder: &Path, clocks: usize) -> Result<f64> {
        let (program, arguments) = match self {
            Self::Verilator(_) | Self::Cxxrtl => {
                let mut harness = command(folder, folder.join("harness"), &clocks.to_string());
                return Ok(run(&mut harness)?.trim().parse()?);
            }
            Self::Icarus => ("vvp".into(), "-n harness +clocks=".into()),
            Self::RustHdl => (
                checkout("target/peer/videotrunk-rust-hdl-peer"),
                format!("{end} "),
            ),
        };
        let seconds = |clocks: usize| {
            command_seconds(&mut command(
                folder,
                &program,
                &format!("{arguments}{clocks}"),
            ))
        };
        let starting = seconds(0)?;
        Ok(seconds(clocks)? - starting)
    }
}
