//! Requests and answers, as bytes.

use videotrunk_registers::datagram::{HEADER_WORDS, MOST_DATA_WORDS, SIGNATURE, flag};

pub const LONGEST_DATAGRAM: usize = 4 * (HEADER_WORDS + MOST_DATA_WORDS);
const SETTLED: u32 = 1 << 31;

/// Which end of the board a stream is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// The coder and the transmitter.
    #[default]
    Send,
    /// The receiver and the decoder.
    Receive,
}

/// What an answer repeats of its request, but for the cookie, which it corrects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Envelope {
    pub command: u8,
    pub direction: Direction,
    pub cookie: u32,
    pub session: u16,
    pub tag: u16,
    /// A word's number in its stream, or a register's address.
    pub offset: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Request {
    pub envelope: Envelope,
    pub is_quiet: bool,
    /// A count, a register's value or a mode.
    pub value: u32,
    /// The host has every word of output before this one.
    pub acknowledged: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    pub envelope: Envelope,
    pub status: u8,
    pub input_head: u32,
    pub input_tail: u32,
    pub output_head: u32,
    /// Frames of the line that the host's words did not fill, modulo 2^31.
    pub starved_frames: u32,
    /// A batch has used up its input, and all its output is in the ring.
    pub is_settled: bool,
}

impl Envelope {
    fn datagram(&self, flags: u32, rest: [u32; 4], data: &[u32]) -> Vec<u8> {
        let first = u32::from(SIGNATURE) << 16
            | (self.direction as u32) << flag::RECEIVES
            | u32::from(self.command & 7) << 8
            | flags;
        let names = u32::from(self.session) << 16 | u32::from(self.tag);
        let mut words = Vec::with_capacity(HEADER_WORDS + data.len());
        for part in [&[first, self.cookie, names, self.offset], &rest, data] {
            words.extend(part.iter().map(|word| word.to_be_bytes()));
        }
        words.into_flattened()
    }

    /// Gives the envelope, and all the datagram's words.
    fn parse(datagram: &[u8], is_answer: bool) -> Option<(Self, Vec<u32>)> {
        let (words, []) = datagram.as_chunks() else {
            return None;
        };
        let words: Vec<_> = words.iter().map(|&word| u32::from_be_bytes(word)).collect();
        let &[first, cookie, names, offset, ..] = words.first_chunk::<HEADER_WORDS>()?;
        let envelope = Self {
            command: (first >> 8 & 7) as u8,
            direction: [Direction::Send, Direction::Receive]
                [(first >> flag::RECEIVES & 1) as usize],
            cookie,
            session: (names >> 16) as u16,
            tag: names as u16,
            offset,
        };
        let is_ours = first >> 16 == u32::from(SIGNATURE)
            && (first >> flag::ANSWER & 1 == 1) == is_answer
            && datagram.len() <= LONGEST_DATAGRAM;
        is_ours.then_some((envelope, words))
    }
}

impl Request {
    pub fn datagram(&self, data: &[u32]) -> Vec<u8> {
        let flags = u32::from(self.is_quiet) << flag::QUIET;
        self.envelope
            .datagram(flags, [self.value, self.acknowledged, 0, 0], data)
    }

    /// Gives the request and its data.
    pub fn parse(datagram: &[u8]) -> Option<(Self, Vec<u32>)> {
        let (envelope, mut words) = Envelope::parse(datagram, false)?;
        let request = Self {
            envelope,
            is_quiet: words[0] >> flag::QUIET & 1 == 1,
            value: words[4],
            acknowledged: words[5],
        };
        words.drain(..HEADER_WORDS);
        Some((request, words))
    }
}

impl Answer {
    pub fn datagram(&self, data: &[u32]) -> Vec<u8> {
        let note = self.starved_frames & !SETTLED | if self.is_settled { SETTLED } else { 0 };
        let rest = [self.input_head, self.input_tail, self.output_head, note];
        self.envelope
            .datagram(1 << flag::ANSWER | u32::from(self.status), rest, data)
    }

    /// Gives the answer and its data.
    pub fn parse(datagram: &[u8]) -> Option<(Self, Vec<u32>)> {
        let (envelope, mut words) = Envelope::parse(datagram, true)?;
        let answer = Self {
            envelope,
            status: words[0] as u8,
            input_head: words[4],
            input_tail: words[5],
            output_head: words[6],
            starved_frames: words[7] & !SETTLED,
            is_settled: words[7] & SETTLED != 0,
        };
        words.drain(..HEADER_WORDS);
        Some((answer, words))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_has_the_manuals_layout() {
        let envelope = Envelope {
            command: 5,
            direction: Direction::Receive,
            cookie: 0x0102_0304,
            session: 0x0506,
            tag: 0x0708,
            offset: 0x090A_0B0C,
        };
        let request = Request {
            envelope,
            is_quiet: true,
            value: 13,
            acknowledged: 14,
        };
        let bytes = b"VT\x35\0\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0A\x0B\x0C\0\0\0\x0D\0\0\0\x0E\0\0\0\0\0\0\0\0abcd";
        assert_eq!(request.datagram(&[0x6162_6364]), bytes);
        assert_eq!(Request::parse(bytes), Some((request, vec![0x6162_6364])));
        assert_eq!(Answer::parse(bytes), None);
        assert!(
            (0..32)
                .chain(33..36)
                .all(|length| Request::parse(&bytes[..length]).is_none())
        );
    }
}
