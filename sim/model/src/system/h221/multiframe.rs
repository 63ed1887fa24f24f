//! Multiframe alignment and numbering, from bit 1 of the service channel.

use super::MULTIFRAME_WORD;

/// Sub-multiframes without a multiframe word after which a frame alignment is taken to be false.
const PATIENCE: u8 = 16;

#[derive(Clone, Debug)]
pub struct Multiframe {
    /// The multiframe, counted upwards, times 16, and the frame.
    pub frame: u8,
    pub aligned: bool,
    pub tea: bool,
    /// Bit 1 of the last 16 frames, with the newest last.
    recent: [bool; 16],
    wrong_words: u8,
    waited: u8,
    /// The numbers that the last multiframe gave itself and its channel.
    last: Option<(u8, u8)>,
}

impl Default for Multiframe {
    fn default() -> Self {
        Self {
            frame: 0,
            aligned: false,
            tea: false,
            recent: [true; 16],
            wrong_words: 0,
            waited: 0,
            last: None,
        }
    }
}

impl Multiframe {
    pub fn is_overdue(&self) -> bool {
        self.waited >= PATIENCE
    }

    /// Ends the alignment, and leaves it overdue.
    pub fn abandon(&mut self) {
        (self.aligned, self.tea, self.waited) = (false, false, PATIENCE);
    }

    /// Takes the bit of this frame, and says whether it ends a wrong word.
    pub fn push(&mut self, bit: bool, channel_number: &mut u8) -> bool {
        self.recent.rotate_left(1);
        self.recent[15] = bit;
        let fits = self.recent[5..].iter().step_by(2).eq(&MULTIFRAME_WORD);
        match (self.aligned, self.frame % 16) {
            (false, frame) if frame % 2 == 1 && fits => {
                (self.aligned, self.frame) = (true, self.frame & 0xF0 | 11);
                (self.wrong_words, self.waited, self.last) = (0, 0, None);
            }
            (false, frame) => self.waited += frame % 2,
            (true, 11) => {
                self.wrong_words = if fits { 0 } else { self.wrong_words + 1 };
                self.aligned = self.wrong_words < 3;
                return !fits;
            }
            (true, 15) => self.read_numbers(channel_number),
            (true, _) => {}
        }
        false
    }

    /// A number is believed when two multiframes agree on it.
    fn read_numbers(&mut self, channel_number: &mut u8) {
        let read = |frames: &[usize]| {
            let bits = frames.iter().map(|&frame| u8::from(self.recent[frame]));
            bits.fold(0, |number, bit| number << 1 | bit)
        };
        let (number, channel) = (read(&[6, 4, 2, 0]).wrapping_neg() % 16, read(&[13, 12, 10]));
        if let Some((last_number, last_channel)) = self.last.replace((number, channel)) {
            if number == (last_number + 1) % 16 {
                self.frame = number << 4 | 15;
            }
            if channel == last_channel {
                *channel_number = channel;
            }
        }
        self.tea = self.recent[14];
    }
}
