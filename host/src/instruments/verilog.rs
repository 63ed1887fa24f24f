//! The cores that are offered as stand-alone Verilog.

use std::path::Path;

use serde::Serialize;
use videotrunk_sim::{EXPORTS, Export};

use crate::files::Outputs;
use crate::{Error, Result};

/// A core that can be exported.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Core {
    /// The name that `videotrunk verilog` takes.
    pub name: &'static str,
    /// The name of its top module.
    pub module: String,
    /// What it does, in a line.
    pub summary: &'static str,
    #[serde(skip)]
    verilog: &'static str,
}

impl Core {
    /// Every core that is offered.
    pub fn all() -> Vec<Self> {
        let core = |export: &Export| Self {
            name: export.name,
            module: export.name.replace('-', "_"),
            summary: export.summary,
            verilog: export.verilog,
        };
        EXPORTS.iter().map(core).collect()
    }

    /// The core with this name or top module, in any case.
    pub fn named(name: &str) -> Result<Self> {
        let spelt = name.to_lowercase().replace('_', "-");
        let found = Self::all().into_iter().find(|core| core.name == spelt);
        found.ok_or_else(|| {
            Error::Usage(format!(
                "there is no core called {name}: `videotrunk verilog --list` names them"
            ))
        })
    }

    /// Its Verilog, with every module that it needs.
    pub fn verilog(&self) -> String {
        self.verilog.into()
    }

    /// Writes that to a file, which appears whole or not at all, or to standard output for `-`.
    pub fn write(&self, path: &Path) -> Result<()> {
        let mut outputs = Outputs::default();
        outputs.write(path, self.verilog.as_bytes())?;
        outputs.commit().map(drop)
    }
}
