//! The model's B3ZS, DS3, time-slot and DS1 receivers. The input edits a good line.

#![no_main]

use std::sync::LazyLock;

use videotrunk::line::LineKind;
use videotrunk::system::ds3_video::engine::Model;
use videotrunk_tests::readers;

const KINDS: [LineKind; 2] = [LineKind::Bits, LineKind::Symbols];
static LINES: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| KINDS.map(readers::good_line));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((which, edits)) = bytes.split_first() {
        let which = usize::from(*which) % 2;
        readers::line(&Model, KINDS[which], &readers::edited(&LINES[which], edits));
    }
});
