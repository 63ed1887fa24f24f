//! From the DS1 words of VIDAUX slots to sound samples that keep their place beside the picture.

use super::j41::{self, FRAME_SAMPLES};
use super::{SOUND_RATE, SoundSample};
use crate::line::ds1::{self, ESF_FRAMES, EsfDeframer, EsfFrame};

const MULTIFRAME_SAMPLES: u64 = (ESF_FRAMES * FRAME_SAMPLES) as u64;
const MULTIFRAME_SECONDS: f64 = MULTIFRAME_SAMPLES as f64 / SOUND_RATE as f64;

/// A multiframe's number in the output, and when its first frame had come.
#[derive(Clone, Copy)]
struct Anchor {
    multiframe: u64,
    seconds: f64,
}

impl Anchor {
    fn multiframe_at(self, seconds: f64) -> u64 {
        self.multiframe + ((seconds - self.seconds) / MULTIFRAME_SECONDS).round() as u64
    }
}

#[derive(Default)]
pub struct SoundDecoder {
    pub deframer: EsfDeframer,
    pub parity_errors: u64,
    /// The output starts with the first multiframe from this bit, if none has gone missing since.
    first_bit: Option<u64>,
    anchor: Option<Anchor>,
    /// The place in the output of the next sample from the line.
    place: Option<u64>,
    /// A sample that waits for the next, in case it has to be concealed, and its place.
    waiting: Option<([Option<i16>; 4], Option<u64>)>,
    last_output: SoundSample,
    written: u64,
}

impl SoundDecoder {
    /// Starts the output with the next multiframe.
    pub fn start(&mut self, seconds: f64) {
        self.first_bit = Some(self.deframer.position());
        self.anchor = Some(Anchor {
            multiframe: 0,
            seconds: seconds + MULTIFRAME_SECONDS / 2.0,
        });
    }

    pub fn started(&self) -> bool {
        self.anchor.is_some()
    }

    /// Takes the sound groups of a slot that came at `seconds`.
    pub fn push(&mut self, groups: &[u8], seconds: f64, out: &mut Vec<SoundSample>) {
        self.deframer.push(
            groups
                .iter()
                .flat_map(|group| [1, 2, 3, 4, 5, 6].map(|bit| group >> bit & 1 == 1)),
        );
        while let Some(frame) = self.deframer.next_frame() {
            if frame.number == 0 {
                self.place_multiframe(&frame, seconds);
            }
            for sample in j41::unpack(&frame.octets) {
                self.parity_errors += sample.iter().filter(|value| value.is_none()).count() as u64;
                self.release(sample, out);
                self.waiting = Some((sample, self.place));
                self.place = self.place.map(|place| place + 1);
            }
        }
        if !self.deframer.in_frame() {
            self.flush(out);
        }
    }

    /// Mutes at once, since words have gone missing and the DS1 frame has moved.
    pub fn interrupt(&mut self, out: &mut Vec<SoundSample>) {
        self.deframer.restart();
        self.first_bit = None;
        self.flush(out);
    }

    /// Out of frame, writes the silence that is due by `seconds`.
    pub fn keep_time(&mut self, seconds: f64, out: &mut Vec<SoundSample>) {
        if let (None, Some(anchor)) = (self.place, self.anchor) {
            self.silence_until(
                anchor.multiframe_at(seconds).saturating_sub(2) * MULTIFRAME_SAMPLES,
                out,
            );
        }
    }

    /// Writes the sample that was waiting.
    pub fn flush(&mut self, out: &mut Vec<SoundSample>) {
        self.release([None; 4], out);
        (self.place, self.last_output) = (None, [0; 4]);
    }

    fn place_multiframe(&mut self, frame: &EsfFrame, seconds: f64) {
        let Some(anchor) = self.anchor else { return };
        let multiframe = match self.first_bit {
            Some(first) if frame.start < first => return,
            Some(first) => (frame.start - first) / (ESF_FRAMES * ds1::FRAME_BITS) as u64,
            // Counting by the clock puts the sound back in its place after any loss.
            None => anchor.multiframe_at(seconds),
        };
        if self.first_bit.take().is_some() || frame.crc_good {
            self.anchor = Some(Anchor {
                multiframe,
                seconds,
            });
        }
        self.place = Some(multiframe * MULTIFRAME_SAMPLES);
    }

    fn release(&mut self, next: [Option<i16>; 4], out: &mut Vec<SoundSample>) {
        let Some((sample, place)) = self.waiting.take() else {
            return;
        };
        for ((output, value), next) in self.last_output.iter_mut().zip(sample).zip(next) {
            *output = j41::conceal(*output, value, next);
        }
        if let Some(place) = place.filter(|&place| place >= self.written) {
            self.silence_until(place, out);
            out.push(self.last_output);
            self.written += 1;
        }
    }

    fn silence_until(&mut self, place: u64, out: &mut Vec<SoundSample>) {
        out.extend((self.written..place).map(|_| [0; 4]));
        self.written = self.written.max(place);
    }
}
