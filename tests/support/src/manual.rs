//! The pages of the manual.

use std::fs;
use std::path::{Path, PathBuf};

/// The checkout.
pub const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Each page's path and text.
pub fn pages() -> Vec<(PathBuf, String)> {
    let folders = ["", "docs", "examples"].map(|folder| fs::read_dir(Path::new(ROOT).join(folder)));
    let paths = folders
        .into_iter()
        .flat_map(Result::unwrap)
        .map(|entry| entry.unwrap().path());
    let pages = paths.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}
