//! Flags, JSON keys and files.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;

use serde_json::{Value, json};
use videotrunk_tests::{Scratch, Served};

use crate::{Facts, assert_still_true, here};

/// The flags and values in the help of `command`, and of every command under it.
fn add_flags(folder: &Scratch, command: &str, facts: &mut Facts) {
    let help = folder.run(&format!("{command} --help")).stdout;
    let (mut words, mut section, mut flag) = (BTreeSet::new(), "", String::new());
    for line in help.lines() {
        let text = line.trim();
        let is_item = line.len() - line.trim_start().len() <= 6;
        if !line.starts_with(' ') && !line.is_empty() {
            section = line;
        } else if section == "Commands:" {
            let name = text.split(' ').next().unwrap();
            if is_item && !["", "help"].contains(&name) {
                add_flags(folder, format!("{command} {name}").trim(), facts);
            }
        } else if section.starts_with("Settings") {
            words.extend(text.split_once('=').iter().flat_map(|(name, values)| {
                values
                    .split('|')
                    .map(move |value| format!("{name}={value}"))
            }));
        } else if is_item && text.starts_with(['-', '<']) {
            let head = text.split("  ").next().unwrap();
            let names = head.split([' ', ',']).filter(|word| word.starts_with('-'));
            let value = if head.contains('<') { "=" } else { "" };
            flag = names.clone().next_back().unwrap_or_default().into();
            words.extend(names.map(|name| format!("{name}{value}")));
        } else if let Some((value, _)) = text
            .strip_prefix("- ")
            .and_then(|rest| rest.split_once(':'))
        {
            words.insert(format!("{flag}={value}"));
        }
        if let Some((_, values)) = text.split_once("[possible values: ") {
            words.extend(
                values
                    .trim_end_matches(']')
                    .split(", ")
                    .map(|value| format!("{flag}={value}")),
            );
        }
    }
    facts.insert(format!("videotrunk {command}").trim().into(), words);
}

#[test]
fn every_command_has_its_flags() {
    let mut facts = Facts::new();
    add_flags(&Scratch::default(), "", &mut facts);
    assert_still_true("flags", &facts);
}

/// A folder with the files that release 1 wrote, and the inputs that it made them from.
fn old_files() -> Scratch {
    let folder = Scratch::default();
    for entry in fs::read_dir(here("files")).unwrap() {
        let (path, mut bytes) = (entry.unwrap().path(), vec![]);
        flate2::read::GzDecoder::new(File::open(&path).unwrap())
            .read_to_end(&mut bytes)
            .unwrap();
        folder.write(path.file_stem().unwrap().to_str().unwrap(), bytes);
    }
    folder
}

#[test]
fn its_lines_decode_to_the_same_bytes_on_both_engines() {
    let (folder, mut facts) = (old_files(), Facts::new());
    for (lines, outputs) in [
        ("ds3 b3zs", "-o out.pcm9 --audio-out out.wav"),
        (
            "t1 b8zs ami",
            "-o out.h261 --audio-out out.alaw --ts16-out out.txt",
        ),
        ("h221", "-o out.h261 --data-out out.txt"),
        ("ts", "-o out.m2v --audio-out out.g722 --data-out out.txt"),
    ] {
        for (line, engine) in lines
            .split(' ')
            .flat_map(|line| [(line, "rtl"), (line, "model")])
        {
            folder.json(&format!("decode line.{line} --engine {engine} {outputs}"));
            let digest = |name: &str| {
                let bytes = folder.read(name);
                format!("{name}:{}:{:08x}", bytes.len(), crc32fast::hash(&bytes))
            };
            let names = outputs.split(' ').filter(|word| word.starts_with("out."));
            facts.insert(
                format!("line.{line} on {engine}"),
                names.map(digest).collect(),
            );
        }
    }
    assert_still_true("decoded", &facts);
}

/// All three hold one decoded frame. The `.tbc` has it shifted by a part of a sample.
#[test]
fn its_composite_files_open_whole() {
    let folder = old_files();
    let open = |name: &str| {
        let summary = folder.json(&format!("loop {name} --engine model -o {name}.y4m"));
        assert!(
            summary["frames"] == 1 && summary["warnings"] == json!([]),
            "{summary}"
        );
        folder.read(&format!("{name}.y4m"))
    };
    assert!(open("picture.pcm9") == open("picture.s16"));
    let with_json = open("picture.tbc");
    fs::remove_file(folder.path("picture.tbc.json")).unwrap();
    assert!(open("picture.tbc") == with_json);
    let psnr = folder.json("measure psnr picture.pcm9.y4m picture.tbc.y4m");
    assert!(psnr["y_db"].as_f64().unwrap() > 40.0, "{psnr}");
}

/// Each path to a value, with the value's type. A null says only that the key is there.
fn add_keys(value: &Value, path: &str, keys: &mut BTreeSet<String>) {
    keys.insert(format!("{path}."));
    let kind = match value {
        Value::Object(object) => {
            return object.iter().for_each(|(key, value)| {
                add_keys(value, &format!("{path}.{key}").replace(' ', "_"), keys)
            });
        }
        Value::Array(items) => {
            return items
                .iter()
                .for_each(|item| add_keys(item, &format!("{path}[]"), keys));
        }
        Value::Null => return,
        Value::Bool(_) => "bool",
        Value::Number(_) => "number",
        Value::String(_) => "text",
    };
    keys.remove(&format!("{path}."));
    keys.insert(format!("{path}:{kind}"));
}

#[test]
fn every_command_has_its_json_keys() {
    let folder = old_files();
    let served = Served::new(&folder, "");
    let pulse = |ns: i32| {
        format!(
            "{ns}e-9,{}\n",
            0.6 * (-(f64::from(ns) / 11.0).powi(4)).exp()
        )
    };
    folder.write("scope.csv", (-60..60).map(pulse).collect::<String>());
    let mut facts = Facts::new();
    for command in include_str!("commands.txt").lines() {
        let run = folder.run(&format!("--json {}", command.replace("PORT", &served.port)));
        let value =
            serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{command}: {run:?}"));
        add_keys(&value, "", facts.entry(command.into()).or_default());
    }
    assert_still_true("json", &facts);
}
