//! Writes the ISE project of videotrunk for the Opal Kelly XEM6010, and runs ISE on it
//! where that is installed.

mod top;

use clap::{Parser, ValueEnum};
use rust_hdl::fpga::toolchains::ise::generate_ucf;
use rust_hdl::prelude::{Block, filter_blackbox_directives};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{fs, io};
use top::Xem6010;

const TOP: &str = "xem6010";
const EXPANSION_PINS: &str = videotrunk_constraints::XEM6010;
/// What the design needs of Opal Kelly's FrontPanel HDL.
const VENDOR_FILES: [&str; 5] = [
    "okLibrary.v",
    "okCoreHarness.ngc",
    "TFIFO64x8a_64x8b.ngc",
    "okBTPipeIn.ngc",
    "okBTPipeOut.ngc",
];

/// The LX45 has the block RAM for one end, and the LX150 for both.
#[derive(Clone, Copy, ValueEnum)]
enum Variant {
    Lx45Coder,
    Lx45Decoder,
    Lx150,
}

#[derive(Parser)]
#[command(about)]
struct Arguments {
    variant: Variant,
    /// The folder for the project
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The FrontPanelHDL folder of Opal Kelly's SDK, which has XEM6010-LX45 and XEM6010-LX150 in it
    #[arg(long, value_name = "DIR")]
    frontpanel_hdl: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
enum Error {
    #[error("cannot use {}: {source}", path.display())]
    File { path: PathBuf, source: io::Error },
    #[error("ISE {problem}: see {}", log.display())]
    Ise { problem: &'static str, log: PathBuf },
}

fn on(path: &Path) -> impl FnOnce(io::Error) -> Error {
    |source| Error::File {
        path: path.into(),
        source,
    }
}

/// The Verilog, with the vendor's cores as black boxes, and the constraints.
fn sources<Top: Block + Default>() -> (String, String) {
    let top = Top::default();
    let constraints = format!(
        "{};\n\n{EXPANSION_PINS}",
        generate_ucf(&top).trim_end().trim_end_matches(';')
    );
    (videotrunk_compiler::verilog(&top, TOP), constraints)
}

fn script(part: &str) -> String {
    format!(
        "file delete {TOP}.xise
project new {TOP}.xise
project set family Spartan6
project set device xc6s{part}
project set package fgg484
project set speed -2
xfile add {TOP}.v {TOP}.ucf {}
project set top {TOP}
project set \"Verilog Macros\" SYNTHESIS -process \"Synthesize - XST\"
process run \"Generate Programming File\" -force rerun_all
project close
",
        VENDOR_FILES.join(" ")
    )
}

fn run_ise(folder: &Path) -> Result<(), Error> {
    let output = match Command::new("xtclsh")
        .arg("build.tcl")
        .current_dir(folder)
        .output()
    {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            eprintln!(
                "ISE's xtclsh is not on the path. With ISE 14.7, run `xtclsh build.tcl` in that folder."
            );
            return Ok(());
        }
        other => other.map_err(on(Path::new("xtclsh")))?,
    };
    let log = folder.join("ise.log");
    let printed = [output.stdout, output.stderr].concat();
    fs::write(&log, &printed).map_err(on(&log))?;
    let printed = String::from_utf8_lossy(&printed);
    // xtclsh exits with 0 whatever happened.
    if !printed.contains("\"Generate Programming File\" completed successfully") {
        return Err(Error::Ise {
            problem: "did not finish",
            log,
        });
    }
    if !printed.contains("All constraints were met") {
        return Err(Error::Ise {
            problem: "did not meet timing",
            log,
        });
    }
    eprintln!(
        "The bitstream is {}.",
        folder.join(format!("{TOP}.bit")).display()
    );
    Ok(())
}

fn run(arguments: &Arguments) -> Result<(), Error> {
    // Each has the largest rings that the spare block RAM allows.
    let (part, (verilog, constraints)) = match arguments.variant {
        Variant::Lx45Coder => ("lx45", sources::<Xem6010<1, 0, 13>>()),
        Variant::Lx45Decoder => ("lx45", sources::<Xem6010<0, 1, 15>>()),
        Variant::Lx150 => ("lx150", sources::<Xem6010<1, 1, 15>>()),
    };
    let folder = &arguments.output;
    fs::create_dir_all(folder).map_err(on(folder))?;
    for (name, text) in [
        (format!("{TOP}.v"), filter_blackbox_directives(&verilog)),
        (format!("{TOP}_blackboxed.v"), verilog),
        (format!("{TOP}.ucf"), constraints),
        ("build.tcl".into(), script(part)),
    ] {
        let path = folder.join(name);
        fs::write(&path, text).map_err(on(&path))?;
    }
    eprintln!("The ISE project is in {}.", folder.display());

    let vendor_folder = format!("XEM6010-{}", part.to_uppercase());
    let Some(sdk) = &arguments.frontpanel_hdl else {
        eprintln!(
            "To build it, give --frontpanel-hdl, or copy {} from the SDK's {vendor_folder} and run `xtclsh build.tcl`.",
            VENDOR_FILES.join(", ")
        );
        return Ok(());
    };
    for name in VENDOR_FILES {
        let source = sdk.join(&vendor_folder).join(name);
        fs::copy(&source, folder.join(name)).map_err(on(&source))?;
    }
    run_ise(folder)
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
