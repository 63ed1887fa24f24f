//! The readers of captures. The first byte picks one, or a sigrok session that is built around the rest.

#![no_main]

use std::sync::LazyLock;

use videotrunk_tests::{Scratch, analyser, readers};

static FOLDER: LazyLock<Scratch> = LazyLock::new(Scratch::default);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((which, bytes)) = bytes.split_first() {
        match ["csv", "vcd", "sr", "txt", "bin"].get(usize::from(*which) % 6) {
            Some(format) => readers::capture(&FOLDER, format, bytes),
            // A ZIP's checksums would keep nearly every input from the metadata and the samples.
            None => {
                let end = bytes.iter().position(|&byte| byte == 0);
                let (metadata, samples) = bytes.split_at(end.unwrap_or(bytes.len()));
                readers::capture(&FOLDER, "sr", &analyser::session(metadata, &[samples]))
            }
        };
    }
});
