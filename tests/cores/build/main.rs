//! Compiles the blocks that only tests run, and ties every core to the design that it came from.

mod cores;
#[path = "../compiler/specimens/mod.rs"]
mod specimens;

use std::path::PathBuf;
use std::{env, fs};
use videotrunk_compiler::{Entry, Ports, compile_all, write_cores};

/// A port's field in rust-hdl: `bus$data` is `block.bus.data`, and `bas$0` is `block.bas[0]`.
fn field(port: &str) -> String {
    let member = |part: &str| match part.parse::<u32>() {
        Ok(index) => format!("[{index}]"),
        Err(_) => format!(".{part}"),
    };
    "block".to_owned() + &port.split('$').map(member).collect::<String>()
}

fn described(entry: &Entry) -> String {
    let ports = Ports::of(&*entry.block);
    let set = |ports: &[(String, u32)], value: fn(u32) -> &'static str| -> String {
        let arm = |(index, (name, width)): (usize, &(String, u32))| {
            format!(
                "{index} => {}.next = {}.into(),\n",
                field(name),
                value(*width)
            )
        };
        ports.iter().enumerate().map(arm).collect()
    };
    let clocks = set(&ports.clocks, |_| "level");
    let inputs = set(&ports.inputs, |width| {
        if width == 1 { "(value != 0)" } else { "value" }
    });
    let read = |(name, _): &(String, _)| format!("word({}.val()),\n", field(name));
    let outputs: String = ports.outputs.iter().map(read).collect();
    let Entry {
        name,
        source,
        exported,
        ..
    } = entry;
    format!(
        "impl Described for {name} {{
const EXPORTED: bool = {exported};
fn reference() -> Box<dyn Original> {{ Box::new(Reference {{
block: {source},
set_clock: |block, index, level| match index {{\n{clocks}_ => {{}} }},
set_input: |block, index, value| match index {{\n{inputs}_ => {{}} }},
outputs: |block| vec![\n{outputs}],
}}) }}\n}}\n"
    )
}

fn main() {
    println!("cargo::rerun-if-changed=build");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let mut entries = cores::list();
    let mut designs = compile_all(&entries).unwrap_or_else(|error| panic!("{error}"));
    write_cores(&entries, &mut designs, &out).unwrap();
    entries.extend(videotrunk_catalogue::list());
    let references: String = entries.iter().map(described).collect();
    fs::write(out.join("references.rs"), references).unwrap();
}
