//! The readers of .pcm9, .s16 and .tbc. A file is too long to mutate whole, so the input edits one.

#![no_main]

use std::sync::LazyLock;

use videotrunk_tests::media::{ntsc, tbc_fields, to_bytes};
use videotrunk_tests::readers;

static FILES: LazyLock<[(&str, Vec<u8>); 3]> = LazyLock::new(|| {
    let frames = ntsc(2);
    let raw = to_bytes(frames.as_flattened());
    [
        ("pcm9", raw.clone()),
        ("s16", raw),
        ("tbc", tbc_fields(&frames).concat()),
    ]
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((which, edits)) = bytes.split_first() {
        let (format, file) = &FILES[usize::from(*which) % 3];
        readers::video(format, &readers::edited(file, edits));
    }
});
