//! The manual names no command or flag that the program lacks.

use std::collections::BTreeMap;
use std::fs;

use videotrunk_test_support::manual::{ROOT, pages};
use videotrunk_tests::Scratch;

/// The `--help` of each command, by its words.
fn helps(folder: &Scratch, command: &str, all: &mut BTreeMap<String, String>) {
    let help = folder.run(&format!("{command} --help")).stdout;
    let listed = help
        .split("Commands:\n")
        .skip(1)
        .flat_map(|rest| rest.lines().take_while(|line| !line.is_empty()));
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    for name in names.filter(|&name| name != "help") {
        helps(folder, format!("{command} {name}").trim(), all);
    }
    all.insert(
        command.into(),
        help.split("\nExample").next().unwrap().into(),
    );
}

fn flags(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
    words.filter(|word| {
        word.strip_prefix("--")
            .is_some_and(|name| name.starts_with(char::is_alphabetic))
    })
}

/// The flags in `text` that the program lacks. One that stands alone may be any command's.
fn unknown<'a>(text: &'a str, helps: &BTreeMap<String, String>, scripts: &str) -> Vec<&'a str> {
    let has = |help: &str, flag: &str| flags(help).any(|known| known == flag);
    let blocks = text.split("```").skip(1).step_by(2).flat_map(str::lines);
    let prose = || text.split("```").step_by(2);
    let indented = prose()
        .flat_map(str::lines)
        .filter(|line| line.starts_with("    "));
    let spans = prose().flat_map(|prose| prose.split('`').skip(1).step_by(2));
    let mut unknown = Vec::new();
    for code in blocks
        .chain(indented)
        .chain(spans)
        .flat_map(|code| code.split(" | "))
    {
        let call = code.trim().trim_start_matches("videotrunk ");
        let is_called = |command: &&String| call.starts_with(&format!("{command} "));
        if let Some(command) = helps
            .keys()
            .filter(is_called)
            .max_by_key(|command| command.len())
        {
            unknown.extend(flags(call).filter(|flag| !has(&helps[command], flag)));
        } else if call.starts_with("--") {
            let is_known =
                |flag: &str| has(scripts, flag) || helps.values().any(|help| has(help, flag));
            unknown.extend(flags(call).filter(|flag| !is_known(flag)));
        }
    }
    unknown
}

#[test]
fn every_flag_in_the_manual_is_the_programs() {
    let mut all = BTreeMap::new();
    helps(&Scratch::default(), "", &mut all);
    let scripts =
        ["run", "bench"].map(|name| fs::read_to_string(format!("{ROOT}/tests/{name}")).unwrap());
    let faults = pages()
        .into_iter()
        .map(|(page, text)| (page, unknown(&text, &all, &scripts.concat()).join(" ")));
    assert_eq!(
        Vec::from_iter(faults.filter(|(_, flags)| !flags.is_empty())),
        []
    );
    let planted = "Use `--colour`, or:\n\n    videotrunk board status --json --repeat\n";
    assert_eq!(unknown(planted, &all, ""), ["--repeat", "--colour"]);
}

#[test]
fn the_short_help_fits_a_screen_and_the_long_one_has_the_rest() {
    let folder = Scratch::default();
    for command in ["encode", "decode", "loop"] {
        let [short, long] =
            ["-h", "--help"].map(|flag| folder.run(&format!("{command} {flag}")).stdout);
        assert!(
            short.lines().count() <= 45 && short.contains("--engine") && short.contains("'--help'"),
            "{short}"
        );
        assert!(!short.contains("--vcd-cycles") && long.contains("--vcd-cycles"));
    }
}
