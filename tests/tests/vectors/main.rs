//! Checks against files from other implementations. `tests/run --vectors DIR` runs them.

mod b3zs;
mod bunny;
mod g726;
mod samples;

use std::path::PathBuf;

/// A file under `$VIDEOTRUNK_VECTORS`.
fn shared(name: &str) -> PathBuf {
    let folder = std::env::var_os("VIDEOTRUNK_VECTORS").expect("set VIDEOTRUNK_VECTORS");
    PathBuf::from(folder).join(name)
}
