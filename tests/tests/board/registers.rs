//! The manual's register table is made from the register description.

use std::{env, fs};
use videotrunk_registers::{REGISTERS, Register, analog, network};

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/");
const MARK: &str = "<!-- registers -->\n";

fn row(register: &Register) -> String {
    let access = register.initial.map_or("read".into(), |value| match value {
        ..256 => format!("write, {value}"),
        _ => format!("write, 0x{value:08X}"),
    });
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
    check_page("board-protocol.md", REGISTERS);
    check_page("analog.md", analog::REGISTERS);
    check_page("datagram-protocol.md", network::REGISTERS);
}

fn check_page(name: &str, registers: &[Register]) {
    let path = DOCS.to_owned() + name;
    let page = fs::read_to_string(&path).unwrap();
    let (text, table) = page.split_once(MARK).unwrap();
    let heading = "| address | name | bits | access, and value at power-up | meaning |\n|---|---|---|---|---|\n";
    let wanted = heading.to_owned() + &registers.iter().map(row).collect::<String>();
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(path, [text, MARK, &wanted].concat()).unwrap();
    } else {
        assert_eq!(table, wanted, "run this test again with UPDATE_DOCS=1");
    }
}

#[test]
fn addresses_rise_and_names_fit_their_registers() {
    let mut all = [REGISTERS, analog::REGISTERS, network::REGISTERS].concat();
    all.sort_by_key(|register| register.address);
    for map in [REGISTERS, analog::REGISTERS, network::REGISTERS, &all] {
        assert!(map.is_sorted_by(|a, b| a.address < b.address && b.address < 128));
    }
    for register in all {
        let room = if register.initial.is_some() {
            1 << register.width
        } else {
            u64::from(register.width)
        };
        assert!(register.names.len() as u64 <= room, "{}", register.name);
    }
}
