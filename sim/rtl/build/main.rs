//! Compiles every core in the list to Rust, and writes the Verilog of those that are exported.

mod cores;
mod header;
mod specimens;

use rust_hdl::prelude::Block;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};
use videotrunk_hdl::primitives::with_reset;

pub struct Entry {
    name: &'static str,
    /// The Rust expression that makes `block`.
    source: String,
    block: Box<dyn Block>,
    exported: bool,
    for_tests: bool,
}

macro_rules! core_entry {
    ($name:ident: $block:ty) => {
        core!($name = <$block>::default())
    };
    ($name:ident = $block:expr) => {
        Entry::new(stringify!($name), stringify!($block), Box::new($block))
    };
}
pub(crate) use core_entry as core;

impl Entry {
    fn new(name: &'static str, source: &str, block: Box<dyn Block>) -> Self {
        Self {
            name,
            source: source.into(),
            block,
            exported: false,
            for_tests: false,
        }
    }

    fn export(self) -> Self {
        Self {
            exported: true,
            ..self
        }
    }

    fn for_tests(self) -> Self {
        Self {
            for_tests: true,
            ..self
        }
    }

    /// `M23Framer` becomes `m23_framer`.
    fn module(&self) -> String {
        let mut module = String::new();
        for letter in self.name.chars() {
            if letter.is_ascii_uppercase() && !module.is_empty() {
                module.push('_');
            }
            module.push(letter.to_ascii_lowercase());
        }
        module
    }
}

/// Writes the files, and returns the faults that it found.
fn generate(out: &Path) -> io::Result<String> {
    let (mut modules, mut exports, mut faults) = (String::new(), String::new(), String::new());
    let sources = header::Sources::read(Path::new(videotrunk_hdl::SOURCE_FOLDER))?;
    for entry in cores::list() {
        let (name, module) = (entry.name, entry.module());
        let mut design = match videotrunk_compiler::compile(&*entry.block) {
            Ok(design) => design,
            Err(found) => {
                faults += &format!("{name} is refused:\n{found}\n");
                continue;
            }
        };
        let reference = design.reference(&entry.source);
        let source = design.rust(name)
            + &format!(
                "#[cfg(test)]\nimpl crate::equivalence::Described for {name} {{
fn reference() -> Box<dyn crate::equivalence::Original> {{\nuse videotrunk_hdl::*;\nBox::new({reference})\n}}\n}}\n"
            );
        fs::write(out.join(format!("{module}.rs")), source)?;
        let only = if entry.for_tests { "#[cfg(test)]" } else { "" };
        modules += &format!(
            "{only} #[allow(warnings, clippy::all)] mod {module} {{ include!(\"{module}.rs\"); }}
{only} pub use {module}::{name};\n"
        );
        if entry.exported {
            let (summary, header) = sources.header(&entry.source, &module, &design);
            fs::write(
                out.join(format!("{module}.v")),
                header + &videotrunk_compiler::verilog(&with_reset(&*entry.block), &module),
            )?;
            let name = module.replace('_', "-");
            exports += &format!(
                "Export {{ name: {name:?}, summary: {summary:?}, verilog: include_str!(\"{module}.v\") }},\n"
            );
        }
    }
    fs::write(out.join("cores.rs"), modules)?;
    fs::write(out.join("exports.rs"), format!("&[\n{exports}]"))?;
    Ok(faults)
}

fn main() -> io::Result<ExitCode> {
    println!("cargo::rerun-if-changed=build");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    let faults = generate(&out)?;
    eprint!("{faults}");
    Ok(if faults.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
