//! The modules of a `Ram` and a `Rom`, in the forms from which synthesis infers them.

use super::layout::{COLUMNS, Page, number, range};
use super::ports::{Port, port_list};
use super::text::bits;
use crate::graph::width_of;

const ROOM_FOR_ENTRIES: usize = COLUMNS - 8;

fn width(ports: &[Port], name: &str) -> Option<u32> {
    ports
        .iter()
        .find(|port| port.name == name)
        .map(|port| port.width)
}

/// The end of its module's name, and its text from the port list on. Synthesis skips the clearing of a
/// memory that `is_large`.
pub(super) fn ram(ports: &[Port], depth: u64, is_large: bool) -> Option<(String, String)> {
    let (word, address) = (width(ports, "read_data")?, width(ports, "read_address")?);
    let (zero, mut page) = (number(word, 0, false), Page::default());
    port_list(&mut page, ports, &|_| true);

    let needed = width_of(depth - 1).max(1);
    let [to, from] = ["write_address", "read_address"].map(|name| bits(name, address, 0, needed));
    let mut write = String::from("write_enable");
    if needed < address {
        write += &format!(" && write_address < {}", number(address, depth, false));
        page.line(
            1,
            &format!(
                "(* unused *) wire {}unused_read_address;",
                range(address - needed)
            ),
        );
        page.line(
            1,
            &format!(
                "assign unused_read_address = {};",
                bits("read_address", address, needed, address - needed)
            ),
        );
    }
    page.line(
        1,
        &format!(
            "(* no_rw_check *) reg {}cells [0:{}];",
            range(word),
            depth - 1
        ),
    );
    if is_large {
        page.verbatim(
            1,
            "// Block RAM starts at zero without this loop, which synthesis is slow to unroll.",
        );
        page.line(0, "`ifndef SYNTHESIS");
    }
    page.line(1, "integer i;");
    page.line(
        1,
        &format!("initial for (i = 0; i < {depth}; i = i + 1) cells[i] = {zero};"),
    );
    if is_large {
        page.line(0, "`endif");
    }
    page.line(1, &format!("initial read_data = {zero};"));
    page.line(
        1,
        &format!("always @(posedge clock) if ({write}) cells[{to}] <= write_data;"),
    );
    let clock = if width(ports, "read_clock").is_some() {
        "read_clock"
    } else {
        "clock"
    };
    page.line(1, &format!("always @(posedge {clock}) begin"));
    let mut read = format!("if (read_enable) read_data <= cells[{from}];");
    if width(ports, "reset").is_some() {
        page.line(2, &format!("if (reset) read_data <= {zero};"));
        read.insert_str(0, "else ");
    }
    page.line(2, &read);
    page.line(1, "end");
    Some((format!("ram_{depth}x{word}"), page.0))
}

/// Its text from the port list on. Neighbours with one value share an item.
pub(super) fn rom(ports: &[Port], entries: &[u64]) -> Option<String> {
    let (word, address) = (width(ports, "data")?, width(ports, "address")?);
    let mut page = Page::default();
    port_list(&mut page, ports, &|_| true);
    page.line(1, "always @* case (address)");
    let numbered: Vec<_> = (0..)
        .zip(entries.iter().copied())
        .filter(|&(_, value)| value != 0)
        .collect();
    let mut items = vec![];
    for run in numbered.chunk_by(|a, b| a.1 == b.1) {
        let labels: Vec<_> = run
            .iter()
            .map(|&(at, _)| number(address, at, false))
            .collect();
        let value = number(word, run[0].1, false);
        items.push(format!("{}: data = {value};", labels.join(", ")));
    }
    let widest = items.iter().map(String::len).max().unwrap_or(0);
    for row in items.chunks((ROOM_FOR_ENTRIES / (widest + 2)).clamp(1, 4)) {
        let row: Vec<_> = row.iter().map(|item| format!("{item:widest$}")).collect();
        page.line(2, row.join("  ").trim_end());
    }
    page.line(2, &format!("default: data = {};", number(word, 0, false)));
    page.line(1, "endcase");
    Some(page.0)
}
