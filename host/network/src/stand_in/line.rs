//! The stand-in's coder, its line and its decoder, a millisecond at a time.

use std::collections::VecDeque;
use std::time::Duration;

use videotrunk_model::line::code::{B3zsDecoder, B3zsEncoder};
use videotrunk_model::system::ds3_video::{Coder, Decoder};
use videotrunk_registers::datagram::{LINE_BLOCK_WORDS, kind, mode};
use videotrunk_types::ds3::BIT_RATE;
use videotrunk_types::ds3_video::{BlockRule, CoderSettings, Concealment, Decoded, SOUND_RATE};
use videotrunk_types::ntsc::Frame;

use super::rings::Rings;
use crate::words::{self, Contents, FRAME_WORDS, VIDEO_WORDS, is_start, kind_of};

const SLICES_IN_A_FRAME: u64 = 35;
const SLICE_SECONDS: f64 = 1001.0 / 30_000.0 / SLICES_IN_A_FRAME as f64;

pub(super) struct Line {
    card: [Box<Frame>; 2],
    black: [Box<Frame>; 2],
    slices: u64,
    /// The host's words for the frame in hand.
    played: Vec<u32>,
    coder: Coder,
    coded: VecDeque<u8>,
    from_rails: B3zsDecoder,
    to_rails: B3zsEncoder,
    symbols: Vec<i8>,
    /// Bytes that do not yet fill a word.
    uncaptured: Vec<u8>,
    words_captured: u32,
    decoder: Decoder,
    decoded: Decoded,
    /// Those of decoded frames, on their way to the ring.
    words: VecDeque<u32>,
    pub frames_decoded: u32,
}

/// The sets of sound in the frame with this number.
fn share(frame: u64) -> usize {
    let sets_before = |frame| frame * u64::from(SOUND_RATE) * 1001 / 30_000;
    (sets_before(frame + 1) - sets_before(frame)) as usize
}

impl Line {
    pub fn new(card: [Box<Frame>; 2], black: [Box<Frame>; 2]) -> Self {
        Self {
            card,
            black,
            slices: 0,
            played: Vec::new(),
            coder: Coder::new(CoderSettings::default()),
            coded: VecDeque::new(),
            from_rails: B3zsDecoder::default(),
            to_rails: B3zsEncoder::default(),
            symbols: Vec::new(),
            uncaptured: Vec::new(),
            words_captured: 0,
            decoder: Decoder::new(Concealment::Freeze),
            decoded: Decoded::default(),
            words: VecDeque::new(),
            frames_decoded: 0,
        }
    }

    pub fn restart_coder(&mut self, lip_sync_steps: u8, has_example_rule: bool) {
        let mut settings = CoderSettings::default();
        settings.lip_sync_steps = lip_sync_steps;
        if has_example_rule {
            settings.block_rule = BlockRule::Example;
        }
        self.coder = Coder::new(settings);
        self.coded.clear();
    }

    pub fn restart_decoder(&mut self, shows_black: bool) {
        let concealment = if shows_black {
            Concealment::Black
        } else {
            Concealment::Freeze
        };
        (self.decoder, self.decoded) = (Decoder::new(concealment), Decoded::default());
    }

    pub fn time(&self) -> Duration {
        Duration::from_secs_f64(self.slices as f64 * SLICE_SECONDS)
    }

    pub fn is_locked(&self) -> bool {
        self.decoder.is_locked()
    }

    pub fn errors(&self) -> u64 {
        self.decoder.error_count()
    }

    pub fn run_slice(&mut self, send: &mut Rings, receive: &mut Rings) {
        let words_before = |slices| (slices as f64 * SLICE_SECONDS * BIT_RATE / 24.0) as usize;
        let words = words_before(self.slices + 1) - words_before(self.slices);
        self.code(send);
        let length = (3 * words).min(self.coded.len() / 3 * 3);
        let mut line: Vec<_> = self.coded.drain(..length).collect();
        if send.mode >= mode::LINE_BITS {
            self.play_line(send, words, &mut line);
        }
        self.decode(&line, receive);
        if receive.mode >= mode::LINE_BITS {
            self.capture(line, receive);
        }
    }

    fn code(&mut self, send: &mut Rings) {
        if send.mode == mode::MEDIA {
            if self.slices.is_multiple_of(SLICES_IN_A_FRAME) {
                send.play_from(is_start);
            } else if !send.is_playing {
                send.skip_to(is_start);
            }
            send.play(
                kind::VIDEO,
                VIDEO_WORDS / SLICES_IN_A_FRAME as usize,
                &mut self.played,
            );
        }
        let number = self.slices / SLICES_IN_A_FRAME;
        self.slices += 1;
        if !self.slices.is_multiple_of(SLICES_IN_A_FRAME) {
            return;
        }
        send.end_frame();
        let ground = if send.mode == mode::OFF {
            &self.card
        } else {
            &self.black
        };
        let (mut frame, mut contents) = (ground[number as usize % 2].clone(), Contents::default());
        contents.extend(&std::mem::take(&mut self.played));
        frame
            .iter_mut()
            .zip(contents.video)
            .for_each(|(pel, sample)| *pel = sample & 511);
        let mut sound: Vec<_> = contents.sound.iter().map(|&(set, _)| set).collect();
        if !send.is_playing || sound.is_empty() {
            sound.resize(share(number), [0; 4]);
        }
        let mut line = Vec::new();
        self.coder.push(&frame, &sound, &mut line);
        self.coded.extend(line);
    }

    fn play_line(&mut self, send: &mut Rings, words: usize, line: &mut Vec<u8>) {
        let (has_rails, mut played) = (send.mode == mode::LINE_RAILS, Vec::new());
        send.play_from(|word| kind_of(word) == kind::LINE);
        send.play(kind::LINE, words << usize::from(has_rails), &mut played);
        let mut contents = Contents::default();
        contents.extend(&played);
        let mut bits = contents.line;
        if has_rails {
            let symbols: Vec<_> = bits.drain(..).flat_map(words::symbols).collect();
            self.from_rails.push(&symbols, &mut bits);
        }
        // Where the host's line ends, the coder's shows again.
        let covered = if send.is_playing {
            line.len()
        } else {
            bits.len().min(line.len())
        };
        line.splice(..covered, bits);
    }

    fn decode(&mut self, line: &[u8], receive: &mut Rings) {
        self.decoder.push(line, &mut self.decoded);
        for frame in self.decoded.frames.drain(..) {
            let count = share(self.frames_decoded.into()).min(self.decoded.sound.len());
            let sound: Vec<_> = self.decoded.sound.drain(..count).collect();
            self.frames_decoded = self.frames_decoded.wrapping_add(1);
            if receive.mode == mode::MEDIA {
                self.words.extend(words::of_frame(&frame, &sound));
            }
        }
        let count = (FRAME_WORDS / SLICES_IN_A_FRAME as usize + 64).min(self.words.len());
        let words = self.words.drain(..count);
        if receive.mode == mode::MEDIA {
            receive.record(words);
        }
    }

    fn capture(&mut self, mut line: Vec<u8>, receive: &mut Rings) {
        if receive.mode == mode::LINE_RAILS {
            self.to_rails.push(&line, &mut self.symbols);
            let whole = self.symbols.len() / 4 * 4;
            line = self.symbols[..whole]
                .as_chunks()
                .0
                .iter()
                .map(words::rails)
                .collect();
            self.symbols.drain(..whole);
        }
        self.uncaptured.append(&mut line);
        for word in words::of_line(&mut self.uncaptured) {
            let mark = self
                .words_captured
                .is_multiple_of(LINE_BLOCK_WORDS)
                .then_some(words::start(0, false));
            receive.record(mark.into_iter().chain([word]));
            self.words_captured = self.words_captured.wrapping_add(1);
        }
    }
}
