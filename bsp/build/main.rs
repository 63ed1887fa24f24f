//! Writes the Verilog of each board's top level, which the crate then embeds.

mod colorlight_i9;
mod ecp5;
mod i9_pads;
mod ulx3s;
mod ulx3s_t1;

use rust_hdl::prelude::Block;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};
use videotrunk_compiler::{Sources, print};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let folders = [
        "build",
        videotrunk_shell::SOURCE_FOLDER,
        videotrunk_hdl::SOURCE_FOLDER,
    ];
    let sources = Sources::read(&folders.map(Path::new))?;
    let write = |name: &str, top: &dyn Block| -> Result<(), Box<dyn Error>> {
        let printed = print(top, "", name, &sources).map_err(|faults| faults.to_string())?;
        Ok(fs::write(out.join(format!("{name}.v")), printed.modules)?)
    };
    write("ulx3s", &ulx3s::Ulx3s::default())?;
    write("colorlight_i9", &colorlight_i9::ColorlightI9::default())?;
    write("ulx3s_t1", &ulx3s_t1::Ulx3sT1::default())
}
