//! videotrunk beside its peers. `tests/bench` builds and runs this, and `docs/performance.md` has
//! the method.

mod boards;
mod chip;
mod delay;
mod ends;
mod jobs;
mod live;
mod model;
mod peers;
mod picture;
mod process;
mod release1;
mod report;
mod simulators;
mod sources;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use report::Report;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// The RTL engine, the test set and NTSC conversion against release 1
    Jobs,
    /// The virtual boards against release 1's
    Boards,
    /// The compiled coder and decoder against Verilator
    Verilator,
    /// The same against CXXRTL, Icarus and rust-hdl's simulator
    Simulators,
    /// The model against FFV1, and a loop against real time
    Model,
    /// The picture against simpler rules for the second channel
    Picture,
    /// The picture's delay from end to end
    Delay,
    /// A minute of film through `board send` and `board receive`, in real time
    Live,
    /// The size of both ends and their clocks on an ECP5, which takes ten minutes
    Chip,
}

/// Runs videotrunk and its peers side by side on the same work, and prints ratios
#[derive(Parser)]
#[command(bin_name = "tests/bench")]
struct Options {
    /// What to measure
    #[arg(default_values = ["jobs", "boards", "verilator", "simulators", "model", "picture", "delay", "live"])]
    parts: Vec<Part>,
    /// Print one JSON object, and the tables on standard error
    #[arg(long)]
    json: bool,
    /// Add the .tbc captures in DIR/samples to the picture's sources
    #[arg(long, value_name = "DIR")]
    vectors: Option<PathBuf>,
}

/// A path in the checkout.
fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

/// A folder for files that are kept from run to run.
fn work_folder(name: &str) -> Result<PathBuf> {
    let folder = checkout("target/benchmarks").join(name);
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

fn main() -> Result<()> {
    if let [_, first, program, arguments @ ..] = &Vec::from_iter(std::env::args())[..]
        && first == process::WATCH
    {
        return process::watch(program, arguments);
    }
    let options = Options::parse();
    let mut report = Report::new(options.json);
    let wants = |part: Part| options.parts.contains(&part);
    if wants(Part::Jobs) {
        jobs::measure(&mut report)?;
    }
    if wants(Part::Boards) {
        boards::measure(&mut report)?;
    }
    let mut peers = vec![];
    if wants(Part::Verilator) {
        peers.extend(peers::VERILATORS);
    }
    if wants(Part::Simulators) {
        peers.extend(peers::OTHERS);
    }
    if !peers.is_empty() {
        simulators::measure(&peers, &mut report)?;
    }
    if wants(Part::Model) {
        model::measure(&mut report)?;
    }
    if wants(Part::Picture) {
        picture::measure(options.vectors.as_deref(), &mut report)?;
    }
    if wants(Part::Delay) {
        delay::measure(&mut report)?;
    }
    if wants(Part::Live) {
        live::measure(&mut report)?;
    }
    if wants(Part::Chip) {
        chip::measure(&mut report)?;
    }
    report.finish();
    Ok(())
}
