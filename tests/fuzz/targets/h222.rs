//! The transport stream's receiver and test set, and the sender's search for H.262 start codes.

#![no_main]

use std::sync::LazyLock;

use videotrunk::system::EngineChoice;
use videotrunk_tests::{Scratch, conference, readers};

static LINE: LazyLock<Vec<u8>> = LazyLock::new(|| conference::good_line("ts"));
static FOLDER: LazyLock<Scratch> = LazyLock::new(Scratch::default);

/// Keeps the input's bytes for the headers, where they count.
fn packet(head: &[u8]) -> Vec<u8> {
    let mut packet = [&[0x47], head].concat();
    packet.resize(188, head[head.len() - 1]);
    packet
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((which, bytes)) = bytes.split_first() else {
        return;
    };
    let (tables, rest) = LINE.split_at(2 * 188);
    let packets: Vec<_> = bytes.chunks(40).flat_map(packet).collect();
    let line = match which % 6 {
        0 => readers::edited(&LINE, bytes),
        1 => [tables, &packets].concat(),
        2 => [&LINE[..], &packets].concat(),
        3 => [&conference::table(0, 0, bytes), &LINE[188..]].concat(),
        4 => [&LINE[..188], &conference::table(0x10, 2, bytes), rest].concat(),
        _ => {
            conference::encode(&FOLDER, "ts", bytes);
            return;
        }
    };
    conference::decode(&FOLDER, EngineChoice::Model, "ts", &line);
    conference::inspect_line(&FOLDER, "ts", &line);
});
