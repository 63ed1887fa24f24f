//! Finds the pictures of an H.262 stream, and the order in which they are shown.

use super::SECOND;
use crate::job::Summary;

/// By `frame_rate_code`, from 1 (H.262 table 6-4).
const FRAME_RATES: [(u64, u64); 8] = [
    (24000, 1001),
    (24, 1),
    (25, 1),
    (30000, 1001),
    (30, 1),
    (50, 1),
    (60000, 1001),
    (60, 1),
];
/// A start code, and as much after it as is read.
const HEADER_BYTES: usize = 10;
/// `temporal_reference` wraps here.
const REFERENCES: u64 = 1024;

/// What the sequence's headers say.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequence {
    pub frame_rate_code: u8,
    /// `None` for MPEG-1.
    pub profile_and_level: Option<u8>,
    /// No picture waits for a later one.
    pub low_delay: bool,
    /// Some pictures last for three fields.
    pub has_pulldown: bool,
    /// The interlaced frames that start with their top field, and with their bottom one.
    pub interlaced_frames: [u64; 2],
}

impl Sequence {
    /// Frames, and the seconds that they take. `None` before a good sequence header.
    pub fn frame_rate(&self) -> Option<(u64, u64)> {
        let index = usize::from(self.frame_rate_code).checked_sub(1)?;
        FRAME_RATES.get(index).copied()
    }

    /// The start of a frame, or 0 before a good sequence header.
    pub fn time(&self, frame: u64) -> u64 {
        self.frame_rate()
            .map_or(0, |(frames, seconds)| frame * SECOND * seconds / frames)
    }
}

/// How long a video is.
#[derive(Clone, Copy, Debug)]
pub struct Length {
    pub frames: u64,
    pub sequence: Sequence,
}

impl Length {
    pub fn report(self, summary: &mut Summary) {
        summary.frames = self.frames;
        summary.seconds = self.sequence.time(self.frames) as f64 / SECOND as f64;
    }
}

/// The start of a frame: of its picture, or of the first of its two fields.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// The offset of its picture start code.
    pub start_code: u64,
    /// The offset of the headers before that.
    pub headers: u64,
    /// Its place in the order of display.
    pub shown: u64,
}

#[derive(Default)]
pub struct Scanner {
    pub sequence: Sequence,
    pub frames: u64,
    window: u128,
    position: u64,
    headers: Option<u64>,
    /// The frames before this group of pictures.
    group_start: u64,
    last_reference: Option<u64>,
}

impl Scanner {
    /// Gives each frame, a few bytes after its start.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Frame> {
        bytes
            .iter()
            .filter_map(|&byte| self.push_byte(byte))
            .collect()
    }

    fn push_byte(&mut self, byte: u8) -> Option<Frame> {
        self.window = self.window << 8 | u128::from(byte);
        self.position += 1;
        let [_, _, _, _, _, _, 0, 0, 1, code, body @ ..] = self.window.to_be_bytes() else {
            return None;
        };
        let at = self.position.checked_sub(HEADER_BYTES as u64)?;
        match (code, body[0] >> 4) {
            (0x00, _) => {
                return self.picture(at, u64::from(body[0]) << 2 | u64::from(body[1] >> 6));
            }
            (0xB3, _) => {
                // The first one counts: a later one may be damaged.
                if self.sequence.frame_rate().is_none() {
                    self.sequence.frame_rate_code = body[3] & 15;
                }
                self.headers.get_or_insert(at);
            }
            (0xB8, _) => {
                (self.group_start, self.last_reference) = (self.frames, None);
                self.headers.get_or_insert(at);
            }
            (0xB5, 1) => {
                self.sequence.profile_and_level = Some(body[0] << 4 | body[1] >> 4);
                self.sequence.low_delay = body[5] & 0x80 != 0;
            }
            (0xB5, 8) => {
                self.sequence.has_pulldown |= body[3] & 2 != 0;
                let is_interlaced_frame = body[2] & 3 == 3 && body[4] & 0x80 == 0;
                let first_field = usize::from(body[3] & 0x80 == 0);
                self.sequence.interlaced_frames[first_field] += u64::from(is_interlaced_frame);
            }
            _ => {}
        }
        None
    }

    fn picture(&mut self, start_code: u64, reference: u64) -> Option<Frame> {
        let headers = self.headers.take().unwrap_or(start_code);
        if self.last_reference.replace(reference) == Some(reference) {
            return None;
        }
        let in_group = self.frames - self.group_start;
        let wraps = (in_group + REFERENCES / 2).saturating_sub(reference) / REFERENCES;
        self.frames += 1;
        Some(Frame {
            start_code,
            headers,
            shown: self.group_start + wraps * REFERENCES + reference,
        })
    }
}
