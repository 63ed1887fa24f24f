//! Writes the Verilog of each board's top level, which the crate then embeds.

mod colorlight_i9;
mod ecp5;
mod i9_pads;
mod ulx3s;
mod ulx3s_t1;

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    let verilog = videotrunk_compiler::verilog(&ulx3s::Ulx3s::default(), "ulx3s");
    fs::write(out.join("ulx3s.v"), verilog)?;
    let top = colorlight_i9::ColorlightI9::default();
    let verilog = videotrunk_compiler::verilog(&top, "colorlight_i9");
    fs::write(out.join("colorlight_i9.v"), verilog)?;
    let verilog = videotrunk_compiler::verilog(&ulx3s_t1::Ulx3sT1::default(), "ulx3s_t1");
    fs::write(out.join("ulx3s_t1.v"), verilog)
}
