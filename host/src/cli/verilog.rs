//! `verilog`.

use std::fmt;
use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::terminal::Terminal;
use crate::files::is_pipe;
use crate::instruments::verilog::Core;
use crate::{Error, Result};

/// Write a core as stand-alone Verilog
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk verilog --list
  videotrunk verilog m13-multiplexer -o m13_multiplexer.v
  videotrunk verilog b3zs-encoder --module line_encoder -o line_encoder.v
  videotrunk verilog --all -o library")]
pub struct Verilog {
    /// A name from --list
    #[arg(required_unless_present_any = ["list", "all"])]
    core: Option<String>,
    /// List the cores
    #[arg(long, conflicts_with_all = ["core", "output", "all", "module"])]
    list: bool,
    /// Write every core to the folder that -o names, each with a bench and a FuseSoC file
    #[arg(long, conflicts_with_all = ["core", "module"])]
    all: bool,
    /// Name the top module, and start every other's name with it
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    /// The file to write, or with --all the folder
    #[arg(long, short, value_name = "FILE.v", default_value = "-")]
    output: PathBuf,
}

#[derive(Serialize)]
struct List {
    cores: Vec<Core>,
}

impl fmt::Display for List {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.cores
            .iter()
            .try_for_each(|core| writeln!(out, "{:<21} {}", core.name, core.summary))
    }
}

#[derive(Serialize)]
struct Written {
    #[serde(flatten)]
    core: Core,
    outputs: [String; 1],
}

impl fmt::Display for Written {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ([file], module) = (&self.outputs, &self.core.module);
        writeln!(out, "wrote {file}, with the top module {module}")
    }
}

#[derive(Serialize)]
struct Library {
    #[serde(skip)]
    folder: PathBuf,
    cores: Vec<Core>,
    outputs: Vec<String>,
}

impl fmt::Display for Library {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (count, folder) = (self.cores.len(), self.folder.display());
        writeln!(out, "wrote {count} cores to {folder}")
    }
}

impl Verilog {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        if self.all {
            let outputs = Core::write_all(&self.output)?;
            let (folder, cores) = (self.output, Core::all());
            return terminal.summarise(
                &Library {
                    folder,
                    cores,
                    outputs,
                },
                false,
            );
        }
        let Some(name) = self.core else {
            return terminal.report(&List { cores: Core::all() });
        };
        let mut core = Core::named(&name)?;
        if let Some(module) = &self.module {
            core = core.renamed(module)?;
        }
        let piped = is_pipe(&self.output);
        if piped && terminal.json {
            return Err(Error::Usage(
                "--json needs a file for the Verilog: give -o FILE.v".into(),
            ));
        }
        core.write(&self.output)?;
        let outputs = [self.output.display().to_string()];
        match piped {
            true => Ok(()),
            false => terminal.summarise(&Written { core, outputs }, false),
        }
    }
}
