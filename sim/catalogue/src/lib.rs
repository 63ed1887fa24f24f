//! Compiles every core in the list to Rust, and writes the Verilog of those that are exported.
//!
//! It is a crate apart from the build script so that it is never optimised: that would take far
//! longer than it runs.

mod batches;
mod bench;
mod cores;
mod header;

use std::fs;
use std::path::Path;
use videotrunk_compiler::{Entry, KEYWORDS, ListError, Sources, compile_all, print, write_cores};
use videotrunk_hdl::common::with_reset;

pub use cores::list;

/// Writes `cores.rs` and `exports.rs` to `out`, for `include!`, and `keywords.txt`.
///
/// Without `every_core`, those that are on demand get only their Verilog.
pub fn generate(out: &Path, every_core: bool) -> Result<(), ListError> {
    let mut compiled = list();
    compiled.retain(|entry| every_core || !entry.on_demand);
    let mut designs = compile_all(&compiled)?;
    write_cores(&compiled, &mut designs, out)?;

    let sources = Sources::read(&[Path::new(videotrunk_hdl::SOURCE_FOLDER)])?;
    let mut exports = String::new();
    for entry in list().iter().filter(|entry| entry.exported) {
        exports += &export(entry, false, &sources, out)?;
        if entry.has_flat_form {
            exports += &export(entry, true, &sources, out)?;
        }
    }
    fs::write(out.join("keywords.txt"), KEYWORDS)?;
    Ok(fs::write(
        out.join("exports.rs"),
        format!("&[\n{exports}]"),
    )?)
}

/// Writes a core's Verilog, and gives its line of `exports.rs`.
fn export(
    entry: &Entry,
    is_flat: bool,
    sources: &Sources,
    out: &Path,
) -> Result<String, ListError> {
    let module = entry.module.clone() + if is_flat { "_flat" } else { "" };
    let core = print(&with_reset(&*entry.block), entry.source, &module, sources)
        .map_err(|faults| ListError::Refused(vec![(entry.name, faults)]))?;
    let mut summary = header::summary(&core);
    let mut files = [
        ("v", header::header(&module, &core) + &core.modules),
        ("bench.v", bench::bench(&module, &core.ports)),
    ];
    if is_flat {
        summary += " Its ports have no `$`.";
        files = files.map(|(extension, text)| (extension, without_dollars(&text)));
    }
    for (extension, text) in files {
        fs::write(out.join(format!("{module}.{extension}")), text)?;
    }
    let name = module.replace('_', "-");
    Ok(format!(
        "Export {{ name: {name:?}, summary: {summary:?}, verilog: include_str!(\"{module}.v\"), \
         bench: include_str!(\"{module}.bench.v\") }},\n"
    ))
}

/// `bas$0` becomes `bas_0`, and `$finish` stays.
fn without_dollars(text: &str) -> String {
    let mut plain = String::new();
    for letter in text.chars() {
        let is_in_name = letter == '$' && plain.ends_with(char::is_alphanumeric);
        plain.push(if is_in_name { '_' } else { letter });
    }
    plain
}
