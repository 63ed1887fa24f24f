//! The page that has a section for each exported core, from the comments in its Verilog.

use videotrunk_sim::{EXPORTS, Export};
use videotrunk_test_support::verilog::verilog_ports;

const OPENING: &str = "# The cores' ports

<!-- `cargo run -p videotrunk-manual` writes this page from the comments in hdl/src. -->

Each core also has a `clock` and a `reset`, which follow [the conventions](cores.md#conventions). A number in brackets is a
port's highest and lowest bit.

";

pub fn page() -> String {
    let link = |core: &Export| format!("[`{0}`](#{0})", core.name);
    let contents = Vec::from_iter(EXPORTS.iter().map(link)).join(",\n");
    format!(
        "{OPENING}{contents}\n{}",
        String::from_iter(EXPORTS.iter().map(section))
    )
}

fn section(core: &Export) -> String {
    let heading = format!("\n## {}\n\n", core.name);
    if let Some(original) = core.name.strip_suffix("-flat") {
        return format!(
            "{heading}This is [`{original}`](#{original}), with `_` for each `$` in its ports' names.\n"
        );
    }
    let header = core
        .verilog
        .lines()
        .skip(2)
        .map(|line| line.trim_start_matches('/').trim());
    let prose: Vec<_> = header
        .take_while(|line| !line.starts_with("Registers and memories start"))
        .collect();
    let mut text =
        heading + &prose.join("\n") + "\n| port | direction | meaning |\n|---|---|---|\n";
    for port in verilog_ports(core.verilog, &core.name.replace('-', "_")) {
        if !["clock", "reset"].contains(&port.name) {
            let (name, range, direction) = (port.name, port.range, port.direction);
            text += &format!(
                "| `{name}{range}` | {direction} | {} |\n",
                port.description.replace('|', "\\|")
            );
        }
    }
    text
}
