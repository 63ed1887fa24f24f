//! Writes the parts of `docs/` that come from the cores themselves.
//!
//! Run `cargo run -p videotrunk-manual` after a change to a core's ports, comments or timing.

mod figures;
mod ports;
mod scenes;
mod svg;
mod timing;

use std::{fs, io};

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/");

/// Each file's path in `docs/`, and its text.
fn files() -> Vec<(String, String)> {
    let pictures = figures::all().into_iter().chain(scenes::all());
    let pictures = pictures.map(|(name, text)| (format!("pictures/{name}.svg"), text));
    pictures
        .chain([("ports.md".into(), ports::page())])
        .collect()
}

fn main() -> io::Result<()> {
    for (path, text) in files() {
        fs::write(DOCS.to_owned() + &path, text)?;
    }
    Ok(())
}

#[test]
fn the_manual_has_todays_pictures_and_ports() {
    for (path, text) in files() {
        let is_current = fs::read_to_string(DOCS.to_owned() + &path).is_ok_and(|old| old == text);
        assert!(
            is_current,
            "docs/{path} is out of date: run `cargo run -p videotrunk-manual`"
        );
    }
}
