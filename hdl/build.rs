//! Hashes the hardware description, so that a board can say what it was built from.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// What the gateware is made of. With the other systems in the hash, a change in any of them would
/// compile the largest core again.
const GATEWARE: [&str; 4] = [
    "src/board",
    "src/system/ds3_video",
    "src/line",
    "src/common",
];

fn hash(path: &Path, hasher: &mut crc32fast::Hasher) -> io::Result<()> {
    if !path.is_dir() {
        // A checkout on Windows has other line ends.
        hasher.update(fs::read_to_string(path)?.replace('\r', "").as_bytes());
        return Ok(());
    }
    let mut paths = fs::read_dir(path)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| {
        path.is_dir() || path.extension().is_some_and(|extension| extension == "rs")
    });
    paths.sort();
    paths.iter().try_for_each(|path| hash(path, hasher))
}

fn main() -> io::Result<()> {
    let mut hasher = crc32fast::Hasher::new();
    for folder in GATEWARE {
        println!("cargo::rerun-if-changed={folder}");
        hash(Path::new(folder), &mut hasher)?;
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("source_hash.rs"), hasher.finalize().to_string())
}
