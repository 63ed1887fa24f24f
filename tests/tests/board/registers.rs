//! The manual's register table is made from the register description.

use std::{env, fs};
use videotrunk_registers::{REGISTERS, Register};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/board-protocol.md");
const MARK: &str = "<!-- registers -->\n";

fn row(register: &Register) -> String {
    let access = register
        .initial
        .map_or("read".into(), |value| format!("write, {value}"));
    let names = register
        .names
        .iter()
        .enumerate()
        .map(|(number, name)| format!("{number} `{name}`"));
    let names = match (names.collect::<Vec<_>>().join(", "), register.initial) {
        (names, _) if names.is_empty() => names,
        (names, None) => format!(" Bits: {names}."),
        (names, Some(_)) => format!(" Values: {names}."),
    };
    let Register {
        address,
        name,
        width,
        description,
        ..
    } = register;
    format!("| {address} | `{name}` | {width} | {access} | {description}{names} |\n")
}

#[test]
fn the_manual_has_todays_registers() {
    let page = fs::read_to_string(PAGE).unwrap();
    let (text, table) = page.split_once(MARK).unwrap();
    let heading = "| address | name | bits | access, and value at power-up | meaning |\n|---|---|---|---|---|\n";
    let wanted = heading.to_owned() + &REGISTERS.iter().map(row).collect::<String>();
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(PAGE, [text, MARK, &wanted].concat()).unwrap();
    } else {
        assert_eq!(table, wanted, "run this test again with UPDATE_DOCS=1");
    }
}

#[test]
fn addresses_rise_and_names_fit_their_registers() {
    assert!(REGISTERS.is_sorted_by(|a, b| a.address < b.address && b.address < 128));
    for register in REGISTERS {
        let room = if register.initial.is_some() {
            1 << register.width
        } else {
            u64::from(register.width)
        };
        assert!(register.names.len() as u64 <= room, "{}", register.name);
    }
}
