//! Text as other programs save it.

use std::io::{self, BufRead, BufReader, Read};

use super::Input;

/// Reads `input` without its byte-order mark, and with UTF-16 turned into UTF-8.
pub fn reader(input: Input) -> impl Read {
    BufReader::new(Text::new(input.into_reader()))
}

type ByteOrder = fn([u8; 2]) -> u16;

struct Text<R> {
    bytes: R,
    /// How two bytes make a unit, if the text is UTF-16.
    unit: Option<ByteOrder>,
    /// What has been decoded and not yet read.
    ready: io::Cursor<Vec<u8>>,
}

impl<R: BufRead> Text<R> {
    fn new(mut bytes: R) -> Self {
        // With no mark, UTF-16 shows in the zero half of its first letter.
        let (unit, mark): (Option<ByteOrder>, _) = match bytes.fill_buf() {
            Ok([0xEF, 0xBB, 0xBF, ..]) => (None, 3),
            Ok([0xFF, 0xFE, ..]) => (Some(u16::from_le_bytes), 2),
            Ok([0xFE, 0xFF, ..]) => (Some(u16::from_be_bytes), 2),
            Ok([1..=255, 0, ..]) => (Some(u16::from_le_bytes), 0),
            Ok([0, 1..=255, ..]) => (Some(u16::from_be_bytes), 0),
            _ => (None, 0),
        };
        bytes.consume(mark);
        let ready = io::Cursor::default();
        Self { bytes, unit, ready }
    }
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(unit) = self.unit else {
            return self.bytes.read(buffer);
        };
        if self.ready.fill_buf()?.is_empty() {
            let mut block = Vec::new();
            (&mut self.bytes).take(4096).read_to_end(&mut block)?;
            // The second half of a surrogate pair stays with its first.
            if matches!(block.last_chunk().copied().map(unit), Some(0xD800..0xDC00)) {
                (&mut self.bytes).take(2).read_to_end(&mut block)?;
            }
            let units: Vec<_> = block.as_chunks().0.iter().copied().map(unit).collect();
            self.ready = io::Cursor::new(String::from_utf16_lossy(&units).into_bytes());
        }
        self.ready.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        // One of these pairs lies across the end of a block, with a mark or without.
        let text = "t in µs,".to_owned() + &"a\u{1F4FA}".repeat(5000);
        for saved in [text.clone(), format!("\u{FEFF}{text}")] {
            let wide = |order: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(order).collect();
            let (little, big) = (wide(u16::to_le_bytes), wide(u16::to_be_bytes));
            for bytes in [saved.clone().into_bytes(), little, big] {
                assert_eq!(io::read_to_string(Text::new(&bytes[..])).unwrap(), text);
            }
        }
    }
}
