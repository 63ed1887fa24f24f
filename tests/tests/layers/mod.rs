//! Imports run one way.

use std::fs;
use std::path::{Path, PathBuf};

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| files(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.into()],
    }
}

/// The first name of each path from the root in `source`, as `a` and `c` of `crate::{a::b, c}`.
fn imports(source: &str) -> Vec<&str> {
    let code = source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let (mut names, mut depth, mut starts_path) = (vec![], None, false);
    for word in
        code.flat_map(|line| line.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_'))
    {
        let name = word.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
        if starts_path && !name.is_empty() {
            names.push(name);
            starts_path = false;
        }
        match (word.chars().last(), depth) {
            (Some(':'), _) if name == "crate" => starts_path = true,
            (Some('{'), None) if starts_path => depth = Some(1),
            (Some('{'), Some(n)) => depth = Some(n + 1),
            (Some('}'), Some(1)) => (depth, starts_path) = (None, false),
            (Some('}'), Some(n)) => depth = Some(n - 1),
            (Some(','), Some(1)) => starts_path = true,
            _ => {}
        }
    }
    names
}

/// `layers` are all the modules of the crate in `folder`, from the top. `old` are release 1's names.
#[track_caller]
fn assert_layered(folder: &str, layers: &str, old: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(folder);
    let layers: Vec<_> = layers.split(' ').collect();
    for path in files(&root) {
        let top = path.strip_prefix(&root).unwrap().iter().next().unwrap();
        let module = top.to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "main", "compat"].contains(&module) {
            continue;
        }
        let level = layers.iter().position(|&layer| layer == module);
        let above =
            &layers[..level.unwrap_or_else(|| panic!("{module} has no place in the layers"))];
        for name in imports(&fs::read_to_string(&path).unwrap()) {
            let is_wrong = above.contains(&name) || old.split(' ').any(|old| old == name);
            assert!(!is_wrong, "{} uses {name}", path.display());
        }
    }
}

#[test]
fn paths_are_found_in_every_form() {
    let source = "use crate::{a::{b, c}, d};\n// crate::e\nfn f() { crate::g::h(1, 2) }";
    assert_eq!(imports(source), ["a", "d", "g"]);
}

#[test]
fn in_the_host() {
    let layers = "cli instruments system job board media line files stage quantity log error";
    assert_layered("host/src", layers, "engine inspect measure");
}

#[test]
fn in_the_rtl() {
    let old = "codec crossing ds1 ds2 ds3 h130 h221 h222 h261 link prbs primitives sound terminal video xbit";
    assert_layered("hdl/src", "board axis system line common", old);
}

#[test]
fn in_the_model() {
    assert_layered(
        "sim/model/src",
        "system line",
        "ds1 ds3 ds3_video g711 h130 h221 h222 h261 multiplex prbs xbit",
    );
}
