//! Lets coded pictures go to a multiplexer when they are due.

use std::collections::VecDeque;

use videotrunk_types::bch::VIDEO_BITS;

use super::pictures::{CodedPicture, Pictures};
use crate::Result;
use crate::line::bits_of;
use crate::media::picture::FRAME_RATE;

pub struct Feed {
    pub pictures: Pictures,
    next: Option<CodedPicture>,
    /// Bits since the last whole BCH frame.
    spare_bits: usize,
}

impl Feed {
    pub fn new(mut pictures: Pictures) -> Result<Self> {
        Ok(Self {
            next: pictures.next()?,
            pictures,
            spare_bits: 0,
        })
    }

    /// When the next picture is due, in NTSC frames.
    pub fn next_frame(&self) -> Option<u64> {
        self.next.as_ref().map(|next| next.frame)
    }

    pub fn has_ended(&self) -> bool {
        self.next.is_none()
    }

    /// Adds the pictures that are due before `seconds`. Zeros fill the last BCH frame.
    pub fn release(&mut self, seconds: f64, queue: &mut VecDeque<bool>) -> Result<()> {
        let is_due = |picture: &mut CodedPicture| (picture.frame as f64) < seconds * FRAME_RATE;
        while let Some(picture) = self.next.take_if(is_due) {
            queue.extend(bits_of(&picture.bytes));
            self.spare_bits = (self.spare_bits + 8 * picture.bytes.len()) % VIDEO_BITS;
            self.next = self.pictures.next()?;
            if self.has_ended() {
                let zeros = (VIDEO_BITS - self.spare_bits) % VIDEO_BITS;
                queue.extend(std::iter::repeat_n(false, zeros));
            }
        }
        Ok(())
    }

    /// Goes on from the start of another coding of the same video.
    pub fn switch(&mut self, pictures: Pictures) -> Result<()> {
        self.pictures = pictures;
        self.next = self.pictures.next()?;
        Ok(())
    }

    pub fn skip_to(&mut self, frame: u64) -> Result<()> {
        while self.next_frame().is_some_and(|next| next < frame) {
            self.next = self.pictures.next()?;
        }
        Ok(())
    }
}
