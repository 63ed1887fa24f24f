//! Builds a board's gateware.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::ValueEnum;
use serde::Serialize;
use videotrunk_bsp::{BuildReport, COLORLIGHT_I9, ULX3S, ULX3S_T1};

use crate::{Error, Log, Result};

/// A board, and the cores that go on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Target {
    /// ULX3S with an ECP5-85F: the DS3 coder and decoder
    Ulx3s,
    /// ULX3S with an ECP5-85F: the T1 videoconference terminal
    Ulx3sT1,
    /// Opal Kelly XEM6010-LX150: the DS3 coder and decoder
    #[value(alias = "xem6010")]
    Xem6010Lx150,
    /// Opal Kelly XEM6010-LX45: the DS3 coder
    Xem6010Lx45Coder,
    /// Opal Kelly XEM6010-LX45: the DS3 decoder
    Xem6010Lx45Decoder,
    /// Colorlight i9: the DS3 coder and decoder, live over Ethernet
    ColorlightI9,
}

/// What to build, and where.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Build {
    /// The board.
    pub target: Target,
    /// The folder for the results.
    pub output: PathBuf,
    /// The seed of the placement.
    pub seed: u32,
    /// The FrontPanelHDL folder of Opal Kelly's SDK, for an XEM6010.
    pub frontpanel_hdl: Option<PathBuf>,
}

/// What a build made. It prints, and serialises, as `board build` shows it.
#[derive(Clone, Debug, Serialize)]
pub struct Built(Product);

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum Product {
    Bitstream(BuildReport),
    Project { written: PathBuf },
}

impl Build {
    /// A build with the first seed.
    pub fn new(target: Target, output: impl Into<PathBuf>) -> Self {
        Self {
            target,
            output: output.into(),
            seed: 1,
            frontpanel_hdl: None,
        }
    }

    /// Makes a bitstream, or for an XEM6010 an ISE project.
    pub fn run(&self, log: &Log) -> Result<Built> {
        let design = match self.target {
            Target::Ulx3s => ULX3S,
            Target::ColorlightI9 => COLORLIGHT_I9,
            Target::Ulx3sT1 => ULX3S_T1,
            Target::Xem6010Lx150 => return self.ise_project("lx150"),
            Target::Xem6010Lx45Coder => return self.ise_project("lx45-coder"),
            Target::Xem6010Lx45Decoder => return self.ise_project("lx45-decoder"),
        };
        let report = design.build(&self.output, self.seed, |step| log.note(step.into()));
        let report = report.map_err(|error| Error::Tool(error.to_string()))?;
        Ok(Built(Product::Bitstream(report)))
    }

    /// The generator is a crate of its own, as it cannot be built by `cargo install`.
    fn ise_project(&self, variant: &str) -> Result<Built> {
        let here = std::env::current_dir().map_err(Error::reading(Path::new(".")))?;
        let is_checkout = |folder: &Path| folder.join("bsp/xem6010/Cargo.toml").is_file();
        if !here.ancestors().any(is_checkout) {
            return Err(Error::Tool(
                "an XEM6010 project is made from the sources: run this inside a checkout of videotrunk"
                    .into(),
            ));
        }
        let mut cargo = Command::new("cargo");
        cargo.args(["run", "--quiet", "--package", "videotrunk-xem6010", "--"]);
        cargo.args([variant, "--output"]).arg(&self.output);
        if let Some(sdk) = &self.frontpanel_hdl {
            cargo.arg("--frontpanel-hdl").arg(sdk);
        }
        let written = self.output.clone();
        match cargo.status() {
            Ok(status) if status.success() => Ok(Built(Product::Project { written })),
            Ok(_) => Err(Error::Tool("the XEM6010 project was not finished".into())),
            Err(error) => Err(Error::Tool(format!(
                "cannot run cargo ({error}): install Rust"
            ))),
        }
    }
}

impl Built {
    /// The bitstream, or the folder of the project.
    pub fn path(&self) -> &Path {
        match &self.0 {
            Product::Bitstream(report) => &report.bitstream,
            Product::Project { written } => written,
        }
    }
}

impl fmt::Display for Built {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Product::Bitstream(report) = &self.0 else {
            return writeln!(f, "done: {}", self.path().display());
        };
        writeln!(f, "Resources")?;
        for (name, resource) in &report.resources {
            let (used, available) = (resource.used, resource.available);
            writeln!(f, "  {name:34}{used:6} of {available}")?;
        }
        writeln!(f, "Clocks, on speed grade 6")?;
        for (name, clock) in &report.clocks {
            let (achieved, required) = (clock.achieved_mhz, clock.required_mhz);
            writeln!(f, "  {name:34}{achieved:6.1} MHz, needs {required:.1}")?;
        }
        writeln!(f, "Bitstream\n  {}", self.path().display())
    }
}
