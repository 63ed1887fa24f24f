//! The model's H.130, H.221 and BCH receivers, and the search for H.261 pictures at both ends.

#![no_main]

use std::sync::LazyLock;

use videotrunk::system::EngineChoice;
use videotrunk_tests::{Scratch, conference, readers};

const SYSTEMS: [&str; 2] = ["t1", "h221"];
static LINES: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| SYSTEMS.map(conference::good_line));
static FOLDER: LazyLock<Scratch> = LazyLock::new(Scratch::default);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&which, rest)) = bytes.split_first() else {
        return;
    };
    let at = usize::from(which / 2 % 2);
    let system = SYSTEMS[at];
    let line = match which % 2 {
        0 => readers::edited(&LINES[at], rest),
        _ if conference::encode(&FOLDER, system, rest) => FOLDER.read(&format!("sent.{system}")),
        _ => return,
    };
    conference::decode(&FOLDER, EngineChoice::Model, system, &line);
});
