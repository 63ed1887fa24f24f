//! The cores that are offered as stand-alone Verilog.

use std::fs;
use std::path::Path;

use serde::Serialize;
use videotrunk_sim::{EXPORTS, Export, VERILOG_KEYWORDS};

use crate::files::{Outputs, is_pipe};
use crate::{Error, Result};

/// Tools must take names of 1024 characters, and the inner modules' names add to the top's.
const LONGEST_NAME: usize = 900;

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
    #[serde(skip)]
    bench: &'static str,
}

impl Core {
    /// Every core that is offered.
    pub fn all() -> Vec<Self> {
        let core = |export: &Export| Self {
            name: export.name,
            module: export.name.replace('-', "_"),
            summary: export.summary,
            verilog: export.verilog,
            bench: export.bench,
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

    /// The same core with `module` as its top module, and at the start of every other's name.
    pub fn renamed(self, module: &str) -> Result<Self> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
        let is_port = |line: &str| {
            line.split_whitespace()
                .any(|word| word.starts_with(&format!(".{module}(")))
        };
        let problem = if !module.starts_with(|first: char| !first.is_ascii_digit())
            || !module.chars().all(is_plain)
        {
            "a name has only letters, digits and _, and does not start with a digit"
        } else if module.len() > LONGEST_NAME {
            "the name is too long for Verilog"
        } else if VERILOG_KEYWORDS.split(' ').any(|word| word == module) {
            "that is a keyword of Verilog or SystemVerilog"
        } else if self
            .verilog
            .lines()
            .take_while(|line| line.starts_with("//"))
            .any(is_port)
        {
            "one of its ports has that name, which Verilator refuses"
        } else {
            let module = module.into();
            return Ok(Self { module, ..self });
        };
        Err(Error::Usage(format!(
            "the module cannot be called `{module}`: {problem}"
        )))
    }

    /// Its Verilog, with every module that it needs.
    pub fn verilog(&self) -> String {
        let (old, new) = (self.name.replace('-', "_"), &self.module);
        // A signal or a word of a comment can have the module's name too. The header names the module
        // first, and after that only a declaration or an instance does.
        let rename = |(at, line): (usize, &str)| match line.split_whitespace().collect::<Vec<_>>()[..]
        {
            ["module", name, "("] => format!("module {} (\n", name.replacen(&old, new, 1)),
            ["//", name, _, "("] if name == old => line.replace(&old, new),
            [name, _, "("] if name.starts_with(&old) => line.replacen(&old, new, 1),
            _ if at == 0 => line.replacen(&old, new, 1),
            _ => line.into(),
        };
        self.verilog
            .split_inclusive('\n')
            .enumerate()
            .map(rename)
            .collect()
    }

    /// Writes that to a file, which appears whole or not at all, or to standard output for `-`.
    pub fn write(&self, path: &Path) -> Result<()> {
        let mut outputs = Outputs::default();
        outputs.write(path, self.verilog().as_bytes())?;
        outputs.commit().map(drop)
    }

    /// Writes every core to `folder`, which it makes if need be, and gives the files' names. Each
    /// core has its Verilog, a first bench and a FuseSoC file.
    pub fn write_all(folder: &Path) -> Result<Vec<String>> {
        if is_pipe(folder) {
            return Err(Error::Usage(
                "the library is a folder of files: give -o DIR".into(),
            ));
        }
        fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        let mut outputs = Outputs::default();
        for core in Self::all() {
            for (ending, text) in [
                (".v", core.verilog),
                ("_bench.v", core.bench),
                (".core", &core.fusesoc()),
            ] {
                outputs.write(
                    &folder.join(format!("{}{ending}", core.module)),
                    text.as_bytes(),
                )?;
            }
        }
        outputs.commit()
    }

    fn fusesoc(&self) -> String {
        format!(
            include_str!("fusesoc.yaml"),
            module = self.module,
            version = env!("CARGO_PKG_VERSION"),
            summary = self.summary.replace('\'', "''"),
        )
    }
}
