//! NTSC, sampled at four times its subcarrier.

/// Pels in a line.
pub const LINE_PELS: usize = 910;
/// Lines in a frame.
pub const LINES: usize = 525;
/// Pels in a frame.
pub const FRAME_PELS: usize = LINE_PELS * LINES;
/// Lines a second.
pub const LINE_RATE: f64 = 4_500_000.0 / 286.0;
/// Pels a second.
pub const SAMPLE_RATE: f64 = LINE_RATE * LINE_PELS as f64;
/// Pels in half a line.
pub const HALF_LINE: usize = LINE_PELS / 2;
/// The level of blanking.
pub const BLANKING: u16 = 120;
/// The level of a sync pulse.
pub const SYNC_TIP: u16 = 8;
/// A frame of 9-bit samples, line 1 first, with the sync edge at pel 20.
pub type Frame = [u16; FRAME_PELS];

/// A frame of sync pulses and blanking, with no burst.
pub fn black_frame() -> Box<Frame> {
    let mut pels = vec![BLANKING; FRAME_PELS];
    for (half, pels) in pels.chunks_mut(HALF_LINE).enumerate() {
        let width = match half % LINES {
            0..6 | 12..18 => 33,
            6..12 => 388,
            _ if half % 2 == 0 => 67,
            _ => 0,
        };
        pels[20..20 + width].fill(SYNC_TIP);
    }
    pels.try_into().expect("the length is that of a frame")
}
