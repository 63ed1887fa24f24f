//! Cuts H.262 into frames, and gives each its time stamps.

use std::collections::VecDeque;

use videotrunk_types::h222::{Piece, STAMP_WRAP, Stamp, Stream};

use super::SECOND;
use super::h262::{Frame, Length, Scanner};
use crate::Result;
use crate::files::Input;
use crate::media::elementary::CodedVideo;

/// A PES packet of video is cut short if it has not filled in this time.
const LONGEST_FILL: u64 = SECOND / 20;
/// Eight times Main level's buffer.
const MOST_PICTURE_BYTES: usize = 2 << 20;

pub struct Pictures {
    video: CodedVideo,
    scanner: Scanner,
    held: Vec<u8>,
    /// The offset of `held`.
    position: u64,
    found: VecDeque<Frame>,
    sent: u64,
    most: u64,
    /// When the PES packet that is filling began, and its bytes.
    filling: (u64, usize),
}

impl Pictures {
    pub fn new(video: CodedVideo, most_frames: Option<u64>) -> Result<Self> {
        let mut pictures = Self {
            video,
            scanner: Scanner::default(),
            held: Vec::new(),
            position: 0,
            found: VecDeque::new(),
            sent: 0,
            most: most_frames.unwrap_or(u64::MAX),
            filling: (0, 0),
        };
        pictures.read().map(|()| pictures)
    }

    pub fn input(&self) -> &Input {
        &self.video.input
    }

    /// What has been given so far.
    pub fn length(&self) -> Length {
        Length {
            frames: self.sent,
            sequence: self.scanner.sequence,
        }
    }

    pub fn has_ended(&self) -> bool {
        self.found.is_empty()
    }

    /// Whether the job's limit on frames has ended the video by `time`.
    pub fn is_cut_by(&self, time: u64) -> bool {
        self.sent == self.most && time >= self.time(self.most)
    }

    /// Reads on until the next frame is whole.
    fn read(&mut self) -> Result<()> {
        while self.found.len() < 2 && self.held.len() <= MOST_PICTURE_BYTES {
            let bytes = self.video.bytes()?;
            if bytes.is_empty() {
                break;
            }
            self.found.extend(self.scanner.push(&bytes));
            self.held.extend(bytes);
        }
        let is_h262 = self.scanner.frames > 0 && self.scanner.sequence.frame_rate().is_some();
        match is_h262 && self.held.len() <= MOST_PICTURE_BYTES {
            true => Ok(()),
            false => Err(self.input().fault("it is not H.262 video")),
        }
    }

    fn time(&self, frame: u64) -> u64 {
        self.scanner.sequence.time(frame)
    }

    /// From a picture's decoding to its showing, when none are out of order.
    pub fn reordering(&self) -> u64 {
        self.time(u64::from(!self.scanner.sequence.low_delay))
    }

    /// The next frame, if it has been made by `now`. It is decoded at `origin` after that.
    pub fn next(&mut self, now: u64, origin: u64) -> Result<Vec<Piece>> {
        let made = self.time(self.sent);
        let Some(frame) = (made <= now).then(|| self.found.pop_front()).flatten() else {
            return Ok(Vec::new());
        };
        self.sent += 1;
        let end = match self.found.front() {
            Some(next) if self.sent == self.most => next.headers,
            Some(next) => next.start_code,
            None => self.position + self.held.len() as u64,
        };
        let mut headers: Vec<_> = self.held.drain(..(end - self.position) as usize).collect();
        let total = self.filling.1 + headers.len();
        let bytes =
            headers.split_off(((frame.start_code - self.position) as usize).min(headers.len()));
        self.position = end;
        if self.sent == self.most {
            self.found.clear();
        } else {
            self.read()?;
        }
        let full = Stream::Video.pes_bytes();
        let began = if self.filling.1 == 0 || total >= full {
            made
        } else {
            self.filling.0
        };
        let ends = self.found.is_empty() || self.time(self.sent) - began > LONGEST_FILL;
        self.filling = (began, if ends { 0 } else { total % full });
        let stamp = Some(Stamp {
            pts: (origin + made.max(self.time(frame.shown) + self.reordering())) % STAMP_WRAP,
            dts: (origin + made) % STAMP_WRAP,
        });
        Ok(vec![
            Piece {
                bytes: headers,
                ..Piece::default()
            },
            Piece {
                bytes,
                stamp,
                ends,
                ..Piece::default()
            },
        ])
    }
}
