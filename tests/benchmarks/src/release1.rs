//! Release 1's program, built from the history.

use std::path::PathBuf;

use anyhow::Result;

use crate::process::{command, run};
use crate::{checkout, work_folder};

const COMMIT: &str = "6cea36c";

pub fn program() -> Result<PathBuf> {
    let folder = work_folder("release-1")?;
    let program = folder.join("target/release/videotrunk");
    if !program.exists() {
        eprintln!("Building release 1, which takes a few minutes.");
        let archive = format!("archive {COMMIT} --output");
        run(command(&checkout(""), "git", &archive).arg(folder.join("source.tar")))?;
        run(&mut command(&folder, "tar", "-xf source.tar"))?;
        let build = "build --locked --release --target-dir target --bin videotrunk";
        run(&mut command(&folder, "cargo", build))?;
    }
    Ok(program)
}
