//! The comment at the top of an exported file, taken from the core's own documentation.

use videotrunk_compiler::{Printed, PrintedPort};

/// The first paragraph, as one line.
pub fn summary(core: &Printed) -> String {
    let first = core.about.split(String::is_empty).next();
    first.unwrap_or_default().join(" ")
}

pub fn header(module: &str, core: &Printed) -> String {
    let connection =
        |PrintedPort { name, .. }: &_| format!("      .{name}({})", name.replace('$', "_"));
    let connections: Vec<_> = core.ports.iter().map(connection).collect();
    let text = format!(
        "{module}, from videotrunk {}: Verilog-2005, generated from the core's rust-hdl source.

{}

Registers and memories start at zero, and `reset` leaves a memory's contents alone.
To use it, copy this instance:
  {module} u_{module} (
{}
  );

SPDX-License-Identifier: {}",
        env!("CARGO_PKG_VERSION"),
        core.about.join("\n"),
        connections.join(",\n"),
        env!("CARGO_PKG_LICENSE"),
    );
    let comment = |line| format!("// {line}").trim_end().to_owned() + "\n";
    text.lines().map(comment).collect::<String>() + "\n"
}
