//! A source that reaches every table row and every clip.

use videotrunk_types::ds3_video::SoundSample;
use videotrunk_types::ntsc::{Frame, black_frame};

/// Sound samples in this many frames.
pub fn sound_samples(frames: usize) -> usize {
    (frames * 32_000 * 1001 + 15_000) / 30_000
}

pub struct Source {
    pub frames: Vec<Frame>,
    pub sound: Vec<SoundSample>,
}

/// Sync, under noise whose strength changes from line to line, and noise for sound.
pub fn harsh(frames: usize) -> Source {
    let mut state = 0x2545_F491_4F6C_DD1D_u64;
    let mut random = move || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        state >> 16
    };
    let mut source = Source {
        frames: vec![*black_frame(); frames],
        sound: Vec::new(),
    };
    for frame in &mut source.frames {
        for (row, line) in frame.chunks_mut(910).enumerate() {
            let has_picture = row % 263 >= 9;
            let (reach, middle) = (2 << (row % 10), 100 + random() % 400);
            for (pel, sample) in line.iter_mut().enumerate() {
                if has_picture && pel >= 152 && (row != 262 || pel < 456) {
                    *sample = (middle + random() % reach)
                        .saturating_sub(reach / 2)
                        .min(511) as u16;
                } else {
                    *sample += (random() % 16) as u16;
                }
            }
        }
    }
    source.sound = (0..sound_samples(frames))
        .map(|_| std::array::from_fn(|channel| random() as i16 >> (3 * channel)))
        .collect();
    source
}
