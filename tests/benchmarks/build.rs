//! Writes rust-hdl's own Verilog of the coder and decoder, as a peer may run that faster than ours.

use std::path::PathBuf;
use std::{env, fs, io};
use videotrunk_hdl::common::with_reset;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets this"));
    let mut cores = videotrunk_catalogue::list();
    cores.retain(|core| ["coder", "decoder"].contains(&core.module.as_str()));
    cores.iter().try_for_each(|core| {
        let text = videotrunk_compiler::verilog(&with_reset(&*core.block), &core.module);
        fs::write(out.join(&core.module).with_extension("v"), text)
    })
}
