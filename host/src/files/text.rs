//! Text as other programs save it.

use std::io::{BufRead, BufReader, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Input;

/// Reads `input` without its byte-order mark, and with UTF-16 turned into UTF-8.
pub fn reader(input: Input) -> impl Read {
    let mut bytes = input.into_reader();
    // With no mark, UTF-16 shows in the zero half of its first letter.
    let unmarked = match bytes.fill_buf() {
        Ok([1..=255, 0, ..]) => Some(UTF_16LE),
        Ok([0, 1..=255, ..]) => Some(UTF_16BE),
        _ => None,
    };
    BufReader::new(
        DecodeReaderBytesBuilder::new()
            .encoding(unmarked)
            .strip_bom(true)
            .build(bytes),
    )
}
