//! Compiles every core in the list to Rust, and writes the Verilog of those that are exported.
//!
//! It is a crate apart from the build script so that it is never optimised: that would take far
//! longer than it runs.

mod cores;
mod header;

use std::fs;
use std::path::Path;
use videotrunk_compiler::{ListError, Sources, compile_all, print, write_cores};
use videotrunk_hdl::common::with_reset;

pub use cores::list;

/// Writes `cores.rs` and `exports.rs` to `out`, for `include!`.
pub fn generate(out: &Path) -> Result<(), ListError> {
    let entries = list();
    let mut designs = compile_all(&entries)?;
    write_cores(&entries, &mut designs, out)?;

    let sources = Sources::read(&[Path::new(videotrunk_hdl::SOURCE_FOLDER)])?;
    let mut exports = String::new();
    for entry in entries.iter().filter(|entry| entry.exported) {
        let module = &entry.module;
        let core = print(&with_reset(&*entry.block), entry.source, module, &sources)
            .map_err(|faults| ListError::Refused(vec![(entry.name, faults)]))?;
        let summary = header::summary(&core);
        let text = header::header(module, &core) + &core.modules;
        fs::write(out.join(format!("{module}.v")), text)?;
        let name = module.replace('_', "-");
        exports += &format!(
            "Export {{ name: {name:?}, summary: {summary:?}, verilog: include_str!(\"{module}.v\") }},\n"
        );
    }
    Ok(fs::write(
        out.join("exports.rs"),
        format!("&[\n{exports}]"),
    )?)
}
