//! `verilog`.

use std::fmt;
use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use videotrunk_sim::{EXPORTS, Export};

use super::terminal::Terminal;
use crate::files::{Outputs, is_pipe};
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
struct Entry {
    name: &'static str,
    module: String,
    summary: &'static str,
}

impl From<&Export> for Entry {
    fn from(export: &Export) -> Self {
        Self {
            name: export.name,
            module: export.name.replace('-', "_"),
            summary: export.summary,
        }
    }
}

#[derive(Serialize)]
struct List {
    cores: Vec<Entry>,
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
    core: Entry,
    outputs: [String; 1],
}

impl fmt::Display for Written {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            out,
            "wrote {}, with the top module {}",
            self.outputs[0], self.core.module
        )
    }
}

impl Verilog {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let Some(name) = self.core else {
            return terminal.report(&List {
                cores: EXPORTS.iter().map(Entry::from).collect(),
            });
        };
        let spelt = name.to_lowercase().replace('_', "-");
        let export = EXPORTS.iter().find(|export| export.name == spelt);
        let export = export.ok_or_else(|| {
            Error::Usage(format!(
                "there is no core called {name}: `videotrunk verilog --list` names them"
            ))
        })?;
        let piped = is_pipe(&self.output);
        if piped && terminal.json {
            return Err(Error::Usage(
                "--json needs a file for the Verilog: give -o FILE.v".into(),
            ));
        }
        let mut outputs = Outputs::default();
        outputs.write(&self.output, export.verilog.as_bytes())?;
        outputs.commit()?;
        let written = Written {
            core: export.into(),
            outputs: [self.output.display().to_string()],
        };
        if piped {
            Ok(())
        } else {
            terminal.summarise(&written, false)
        }
    }
}
