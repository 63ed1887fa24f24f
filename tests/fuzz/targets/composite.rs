//! The readers of .pcm9, .s16 and .tbc, and of a .tbc's metadata.
//!
//! JSON is mutated whole. The other files are too long for that, so the input edits a good one.

#![no_main]

use std::sync::LazyLock;

use videotrunk::system::{EngineChoice, Job, run_loop};
use videotrunk_tests::media::{ntsc, plain_y4m, tbc_fields, to_bytes};
use videotrunk_tests::{Scratch, readers};

static FILES: LazyLock<[(&str, Vec<u8>); 3]> = LazyLock::new(|| {
    let frames = ntsc(2);
    let raw = to_bytes(frames.as_flattened());
    [
        ("pcm9", raw.clone()),
        ("s16", raw),
        ("tbc", tbc_fields(&frames).concat()),
    ]
});

/// A folder with `any.tbc`, and a good database for it.
static CAPTURE: LazyLock<(Scratch, Vec<u8>)> = LazyLock::new(|| {
    let folder = Scratch::default();
    folder.write("in.y4m", plain_y4m(1));
    let mut job = Job::new(folder.path("in.y4m"), folder.path("any.tbc"));
    job.engine = EngineChoice::Model;
    run_loop(&job, &videotrunk::Log::default()).unwrap();
    let database = folder.read("any.tbc.db");
    (folder, database)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((which, bytes)) = bytes.split_first() else {
        return;
    };
    let (folder, database) = &*CAPTURE;
    match usize::from(*which) % 5 {
        3 => {
            folder.write("any.tbc.db", "");
            readers::tbc_metadata(folder, "json", bytes)
        }
        4 => {
            folder.write("any.tbc.json", "");
            readers::tbc_metadata(folder, "db", &readers::edited(database, bytes))
        }
        which => readers::video(FILES[which].0, &readers::edited(&FILES[which].1, bytes)),
    };
});
