//! What a stream's words hold: video, sound, line and marks.

use std::collections::VecDeque;

use videotrunk_registers::datagram::{PRIMING_WORDS, kind, mark};
use videotrunk_types::ds3_video::SoundSample;
use videotrunk_types::ntsc::{BLANKING, FRAME_PELS, Frame, LINE_PELS};

/// The words of a frame's video.
pub const VIDEO_WORDS: usize = FRAME_PELS / 3;
/// Those of a frame with its sound and its mark, near enough.
pub const FRAME_WORDS: usize = VIDEO_WORDS + 4 * 1068 + 1;
/// Set on pel 0 of line 263. If the decoder's timing jumps, it does so in the line before.
const MID_FRAME: u16 = 1 << 9;
const NUMBERS: u32 = (1 << mark::AFTER_LOSS) - 1;
/// Between two marks there is a frame, or two at most if the decoder's timing jumps.
const MOST_WORDS_IN_A_PIECE: usize = 3 * FRAME_WORDS;

pub(crate) const fn kind_of(word: u32) -> u32 {
    word >> 30
}

/// The mark with which a frame, or a block of line, starts.
pub(crate) const fn start(number: u32, after_loss: bool) -> u32 {
    kind::MARK << 30
        | 1 << mark::STARTS
        | (after_loss as u32) << mark::AFTER_LOSS
        | number & NUMBERS
}

pub(crate) const fn is_start(word: u32) -> bool {
    kind_of(word) == kind::MARK && word >> mark::STARTS & 1 == 1
}

fn video([first, second, third]: &[u16; 3]) -> u32 {
    u32::from(first & 511) | u32::from(second & 511) << 10 | u32::from(third & 511) << 20
}

fn sound(set: SoundSample) -> [u32; 4] {
    let word = |channel: usize| (channel as u32) << 28 | u32::from(set[channel].cast_unsigned());
    std::array::from_fn(|channel| kind::SOUND << 30 | word(channel))
}

/// A frame of a live stream, with its sound spread evenly through it.
pub fn of_frame(frame: &Frame, sets: &[SoundSample]) -> Vec<u32> {
    let (triples, mut done) = (frame.as_chunks().0, 0);
    let mut words = Vec::with_capacity(FRAME_WORDS);
    words.push(start(0, false));
    for (index, &set) in sets.iter().enumerate() {
        let due = (2 * index + 1) * VIDEO_WORDS / (2 * sets.len());
        words.extend(triples[done..due].iter().map(video));
        words.extend(sound(set));
        done = due;
    }
    words.extend(triples[done..].iter().map(video));
    words
}

/// Takes the whole words out of a line's `bytes`.
pub fn of_line(bytes: &mut Vec<u8>) -> Vec<u32> {
    let word = |&[a, b, c]: &[u8; 3]| kind::LINE << 30 | u32::from_be_bytes([0, a, b, c]);
    let words: Vec<_> = bytes.as_chunks().0.iter().map(word).collect();
    bytes.drain(..3 * words.len());
    words
}

/// Four line symbols as a byte of rails, the first on top, with the negative rail above the positive.
pub fn rails(symbols: &[i8; 4]) -> u8 {
    let rails = |byte, &symbol: &i8| byte << 2 | u8::from(symbol < 0) << 1 | u8::from(symbol > 0);
    symbols.iter().fold(0, rails)
}

/// The reverse.
pub fn symbols(rails: u8) -> [i8; 4] {
    [6, 4, 2, 0].map(|shift| (rails >> shift & 1) as i8 - (rails >> shift >> 1 & 1) as i8)
}

/// What ends a live stream. It is long enough to make the board start on whatever came before it.
pub fn rest() -> Vec<u32> {
    vec![kind::MARK << 30; PRIMING_WORDS as usize + 1024]
}

/// Puts a batch's video and sound in the order in which the coder takes them.
pub struct Interleaver {
    /// The rates of the two, in any one unit.
    steps: [u32; 2],
    samples: Vec<u16>,
    sets: VecDeque<SoundSample>,
    words_given: u64,
    sets_given: u64,
}

impl Interleaver {
    pub fn new(video_step: u32, sound_step: u32) -> Self {
        Self {
            steps: [video_step, sound_step],
            samples: Vec::new(),
            sets: VecDeque::new(),
            words_given: 0,
            sets_given: 0,
        }
    }

    /// Gives words until the video or the sound runs short, and keeps the rest of the other.
    pub fn push(&mut self, samples: &[u16], sets: &[SoundSample]) -> Vec<u32> {
        self.samples.extend(samples);
        self.sets.extend(sets);
        let [video_step, sound_step] = self.steps.map(u128::from);
        let (mut words, mut triples) = (Vec::new(), self.samples.as_chunks().0);
        loop {
            // The board holds one set, so each goes half-way between its own time and the last one's.
            let due = (u128::from(2 * self.sets_given + 1) * video_step / (6 * sound_step)) as u64;
            let count = triples.len().min((due - self.words_given) as usize);
            words.extend(triples[..count].iter().map(video));
            (triples, self.words_given) = (&triples[count..], self.words_given + count as u64);
            let Some(set) = self.sets.pop_front_if(|_| self.words_given == due) else {
                break;
            };
            words.extend(sound(set));
            self.sets_given += 1;
        }
        let left = 3 * triples.len() + self.samples.len() % 3;
        self.samples.drain(..self.samples.len() - left);
        words
    }
}

/// Words, taken apart.
#[derive(Default)]
pub struct Contents {
    /// Samples, with bit 9 set on pel 0 of line 263.
    pub video: Vec<u16>,
    /// Each set, and the decoder's flags for it.
    pub sound: Vec<(SoundSample, u16)>,
    pub line: Vec<u8>,
    set: SoundSample,
}

impl Contents {
    /// Takes any word. A mark is passed over.
    #[inline]
    pub fn push(&mut self, word: u32) {
        match kind_of(word) {
            kind::VIDEO => self
                .video
                .extend([0, 10, 20].map(|shift| (word >> shift) as u16 & 1023)),
            kind::LINE => self.line.extend(&word.to_be_bytes()[1..]),
            kind::SOUND => {
                let channel = (word >> 28 & 3) as usize;
                self.set[channel] = word as i16;
                if channel == 3 {
                    self.sound.push((self.set, (word >> 16) as u16 & 511));
                }
            }
            _ => {}
        }
    }

    pub fn extend(&mut self, words: &[u32]) {
        words.iter().for_each(|&word| self.push(word));
    }

    /// Gives all that is whole.
    pub fn take(&mut self) -> Self {
        let set = self.set;
        std::mem::replace(
            self,
            Self {
                set,
                ..Self::default()
            },
        )
    }

    /// The video as one frame, mended where the decoder's timing jumped.
    pub fn frame(&self) -> Box<Frame> {
        let middle = self.video.iter().position(|sample| sample & MID_FRAME != 0);
        let (first, second) = self.video.split_at(middle.unwrap_or(0));
        let mut pels = first.to_vec();
        pels.resize(middle.map_or(0, |_| 262 * LINE_PELS), BLANKING);
        pels.extend(second);
        pels.resize(FRAME_PELS, BLANKING);
        pels.iter_mut().for_each(|pel| *pel &= 511);
        pels.try_into().expect("the length is that of a frame")
    }
}

/// Cuts a live stream from the board at its marks, into frames or blocks of line.
#[derive(Default)]
pub struct Cutter {
    contents: Contents,
    words: usize,
    /// The number of the piece in hand.
    number: Option<u32>,
    /// The pieces that the board dropped, in whole or in part.
    pub lost: u64,
}

impl Cutter {
    /// Gives the pieces that `words` complete.
    pub fn push(&mut self, words: &[u32]) -> Vec<Contents> {
        let mut pieces = Vec::new();
        for &word in words {
            if !is_start(word) {
                self.words += 1;
                if self.words <= MOST_WORDS_IN_A_PIECE {
                    self.contents.push(word);
                }
                continue;
            }
            let piece = self.contents.take();
            self.words = 0;
            match self.number.replace(word & NUMBERS) {
                Some(last) if word >> mark::AFTER_LOSS & 1 == 1 => {
                    self.lost += u64::from(word.wrapping_sub(last) & NUMBERS);
                }
                Some(_) => pieces.push(piece),
                None => {}
            }
        }
        pieces
    }
}
