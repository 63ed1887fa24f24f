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
  videotrunk verilog m13-multiplexer -o m13_multiplexer.v")]
pub struct Verilog {
    /// A name from --list
    #[arg(required_unless_present = "list")]
    core: Option<String>,
    /// List the cores
    #[arg(long, conflicts_with_all = ["core", "output"])]
    list: bool,
    /// The file to write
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
            .try_for_each(|core| writeln!(out, "{:<18} {}", core.name, core.summary))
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

impl Verilog {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let Some(name) = self.core else {
            return terminal.report(&List { cores: Core::all() });
        };
        let core = Core::named(&name)?;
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
