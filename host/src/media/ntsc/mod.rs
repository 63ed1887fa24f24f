//! Composite NTSC (RS-170A) at four times the subcarrier, on the codec's raster and levels.

pub mod burst;
mod decoder;
mod encoder;
pub mod filter;
pub mod survey;
pub mod sync;

pub use decoder::Decoder;
pub use encoder::{Encoder, blank_frame};
pub use videotrunk_types::ntsc::{FRAME_PELS, Frame, LINE_PELS, LINE_RATE, LINES, SAMPLE_RATE};

/// The half-way point of the leading edge of line sync.
pub const SYNC_EDGE: usize = 20;
/// The first pel of the active line.
pub const ACTIVE_START: usize = 152;
pub const HALF_LINE: usize = LINE_PELS / 2;

pub const SYNC_TIP: f32 = 8.0;
pub const BLANKING: f32 = 120.0;
pub const WHITE: f32 = 400.0;
pub const GREATEST_LEVEL: f32 = 511.0;
/// Levels in an IRE unit.
pub const IRE: f32 = 2.8;

/// Where black lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Setup {
    /// 7.5 IRE above blanking, as in North America.
    #[default]
    Standard,
    /// At blanking, as in Japan.
    None,
}

impl Setup {
    pub(crate) fn black(self) -> f32 {
        if self == Self::Standard {
            BLANKING + 7.5 * IRE
        } else {
            BLANKING
        }
    }

    /// Composite levels for one step of Y', Cb and Cr.
    pub(crate) fn gains(self) -> [f32; 3] {
        [
            1.0 / 219.0,
            0.492_111 * 1.772 / 224.0,
            0.877_283 * 1.402 / 224.0,
        ]
        .map(|gain| gain * (WHITE - self.black()))
    }
}

/// The line that shows a row of the picture: 23 to 262, and 286 to 525.
pub fn line_of_row(row: usize) -> usize {
    [23, 286][row % 2] + row / 2
}

/// The pels of a line. Lines count from 1.
pub fn line(frame: &Frame, line: usize) -> &[u16] {
    &frame[(line - 1) * LINE_PELS..][..LINE_PELS]
}

/// A frame from exactly `FRAME_PELS` samples.
pub fn frame_of(pels: impl IntoIterator<Item = u16>) -> Box<Frame> {
    Vec::from_iter(pels)
        .try_into()
        .expect("the caller gives a whole frame")
}

/// The frame that follows `frame` in a still: the same, but for the subcarrier's inversion.
pub fn following_still(frame: &Frame) -> Box<Frame> {
    // From the end of line sync, in the lines that have a burst.
    const BURST_ONWARDS: usize = 94;
    let mut next = frame_of(frame.iter().copied());
    for number in (10..=263).chain(273..=LINES) {
        let (pels, start) = (line(frame, number), (number - 1) * LINE_PELS);
        for at in BURST_ONWARDS..LINE_PELS - 4 {
            let pair = |apart: usize| i32::from(pels[at - apart]) + i32::from(pels[at + apart]);
            let chroma = 3 * pair(0) - 4 * pair(2) + pair(4);
            next[start + at] =
                (i32::from(pels[at]) - chroma / 8).clamp(0, GREATEST_LEVEL as i32) as u16;
        }
    }
    next
}

/// The middle value. `values` must not be empty.
pub fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    let mut values = Vec::from_iter(values);
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f32::total_cmp).1
}
