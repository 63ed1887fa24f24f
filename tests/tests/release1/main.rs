//! What release 1 (commit 6cea36c) offered, and the files that it wrote.
//!
//! Each file of `facts/` lists what a program may rely on. Today's product must have every word of
//! it, and may have more. To take a later release's facts, check that release out and run these
//! tests with `RECORD_FACTS=1`.

mod commands;
mod hardware;
mod library;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::{env, fs};

/// For each subject, the words that are true of it.
type Facts = BTreeMap<String, BTreeSet<String>>;

fn here(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("tests/release1")
        .join(name)
}

#[track_caller]
fn assert_still_true(topic: &str, today: &Facts) {
    let path = here(&format!("facts/{topic}.txt"));
    if env::var_os("RECORD_FACTS").is_some() {
        let line = |(subject, words): (&String, &BTreeSet<String>)| {
            format!("{subject}: {}\n", Vec::from_iter(words.clone()).join(" "))
        };
        fs::write(&path, today.iter().map(line).collect::<String>()).unwrap();
    }
    let (recorded, mut lost) = (fs::read_to_string(path).unwrap(), vec![]);
    assert!(!recorded.is_empty());
    for line in recorded.lines() {
        let (subject, words) = line.split_once(": ").unwrap();
        let is_lost = |word: &&str| !today.get(subject).is_some_and(|now| now.contains(*word));
        lost.extend(
            words
                .split(' ')
                .filter(is_lost)
                .map(|word| format!("{subject}: {word}")),
        );
    }
    assert!(lost.is_empty(), "release 1 had {lost:#?}");
}
