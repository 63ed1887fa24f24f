//! The whole decoder: flags with a flywheel, and an output that keeps time through any damage.

use std::mem::swap;

use super::blocks::LINE_BITS;
use super::picture_decoder::{self, Slots};
use super::raster::*;
use super::slot::{self, FLAG_WORDS, LONGEST_SLOT, SOUND_WORDS};
use super::sound_decoder::SoundDecoder;
use super::{Concealment, Decoded, DecoderReport, SlotFormat, skew};
use crate::line::ds3::{self, FRAME_GROUPS};
use videotrunk_types::{Alarm, AlarmLog};

/// A flag with more wrong bits than this, of 18, is a miss.
const FLAG_TOLERANCE: u32 = 2;
/// The same for a SOF on a line where none is due.
const SURPRISE_TOLERANCE: u32 = 1;
const CONFIRMING_FLAGS: usize = 3;
const MISSES_TO_LOSE_LOCK: u32 = 4;
/// All that a frame needs has come by this slot of the next.
const OUTPUT_SLOT: usize = 265;
/// The sound starts with the first multiframe from this slot of the first frame.
const SOUND_SLOT: usize = 234;
const FRAME_SECONDS: f64 = LINES as f64 / LINE_RATE;
const GROUP_SECONDS: f64 = ds3::FRAME_BITS as f64 / FRAME_GROUPS as f64 / ds3::BIT_RATE;

/// The frame that is arriving: its number in the output, and when its SOF came.
#[derive(Clone, Copy)]
struct Arrival {
    number: u64,
    seconds: f64,
}

/// Turns the bits of a DS3, which may start anywhere, into frames and sound.
pub struct Decoder {
    concealment: Concealment,
    deframer: ds3::Deframer,
    window: skew::Window,
    groups: Vec<u8>,
    /// The time at the end of `groups`.
    seconds: f64,
    /// Misses in a row, while the flags are in lock.
    misses: Option<u32>,
    /// The line of the last slot, once a SOF has given it.
    line: Option<usize>,
    arrival: Option<Arrival>,
    /// The frame that is arriving, the one before it, and the one before that.
    frames: [Slots; 3],
    /// How many frames in a row, up to the one that is arriving, came whole.
    whole_frames: usize,
    /// The second channel's run so far, and which of a frame's two it is.
    run: Option<(usize, Vec<u8>)>,
    sound: SoundDecoder,
    sound_was_in_frame: bool,
    last_picture: Box<Frame>,
    frames_written: u64,
    alarms: AlarmLog,
    report: DecoderReport,
}

impl Decoder {
    pub fn new(concealment: Concealment) -> Self {
        Self {
            concealment,
            deframer: ds3::Deframer::default(),
            window: [0; _],
            groups: Vec::new(),
            seconds: 0.0,
            misses: None,
            line: None,
            arrival: None,
            frames: std::array::from_fn(|_| Slots::new()),
            whole_frames: 0,
            run: None,
            sound: SoundDecoder::default(),
            sound_was_in_frame: false,
            last_picture: black_frame(),
            frames_written: 0,
            alarms: AlarmLog::default(),
            report: DecoderReport::default(),
        }
    }

    /// Takes more of the line, and appends what it completes.
    pub fn push(&mut self, line: &[u8], out: &mut Decoded) {
        self.deframer.push(line);
        while let Some(frame) = self.deframer.next_frame() {
            self.seconds = frame.end as f64 / ds3::BIT_RATE;
            let oof = frame.oof && frame.groups.is_some();
            for (alarm, raised) in [
                (Alarm::Los, frame.los),
                (Alarm::Oof, oof),
                (Alarm::Ais, frame.ais),
                (Alarm::Rai, frame.rai),
            ] {
                self.alarms.set(alarm, raised, self.seconds);
            }
            if let Some(groups) = frame.groups {
                self.window.copy_within(FRAME_GROUPS.., 0);
                self.window[skew::SPAN..].copy_from_slice(&groups);
                self.groups.extend(skew::descramble(&self.window));
                self.read_slots(out);
                self.keep_time(out);
            }
        }
    }

    /// Whether the time slots' flags are in lock.
    pub fn is_locked(&self) -> bool {
        self.misses.is_some()
    }

    /// Framing and parity errors so far.
    pub fn error_count(&self) -> u64 {
        self.deframer.counts().framing_errors + self.deframer.counts().parity_errors
    }

    /// Appends the last of the sound, and reports.
    pub fn finish(mut self, out: &mut Decoded) -> DecoderReport {
        self.sound.flush(&mut out.sound);
        let counts = self.deframer.counts();
        self.report.framing_errors = counts.framing_errors;
        self.report.parity_errors = counts.parity_errors;
        self.report.sound_crc_errors = self.sound.deframer.crc_errors();
        self.report.sound_parity_errors = self.sound.parity_errors;
        self.report.alarms = self.alarms.events().to_vec();
        self.report
    }

    fn read_slots(&mut self, out: &mut Decoded) {
        let mut groups = std::mem::take(&mut self.groups);
        let mut rest = groups.as_slice();
        loop {
            let seconds = self.seconds - rest.len() as f64 * GROUP_SECONDS;
            if self.misses.is_none() {
                if rest.len() < CONFIRMING_FLAGS * LONGEST_SLOT + FLAG_WORDS {
                    break;
                } else if !starts_confirmed_slot(rest) {
                    rest = &rest[1..];
                    continue;
                }
                self.misses = Some(0);
                self.alarms.set(Alarm::SlotLoss, false, seconds);
            }
            if rest.len() < FLAG_WORDS {
                break;
            }
            if self.line == Some(OUTPUT_SLOT - 1) {
                self.write_frame(out);
            }
            let (format, distance) = slot::nearest(rest);
            let Some(slot) = rest.split_off(..format.words()) else {
                break;
            };
            if self.follow_flag(format, distance, seconds, out) {
                self.read_slot(format, slot, seconds, out);
            }
        }
        groups.drain(..groups.len() - rest.len());
        self.groups = groups;
    }

    /// Runs the flywheel and the line count. Returns whether the lock holds.
    fn follow_flag(
        &mut self,
        format: SlotFormat,
        distance: u32,
        seconds: f64,
        out: &mut Decoded,
    ) -> bool {
        let missed = distance > FLAG_TOLERANCE;
        self.report.missed_flags += u64::from(missed);
        self.report.corrected_flags += u64::from(distance > 0 && !missed);
        self.misses = self
            .misses
            .map(|misses| if missed { misses + 1 } else { 0 });
        if self.misses == Some(MISSES_TO_LOSE_LOCK) {
            (self.misses, self.line, self.run) = (None, None, None);
            self.alarms.set(Alarm::SlotLoss, true, seconds);
            self.sound.interrupt(&mut out.sound);
            return false;
        }
        if self.line == Some(LINES) {
            self.frames.rotate_right(1);
            self.whole_frames += 1;
            self.arrival = self.arrival.map(|last| Arrival {
                number: last.number + 1,
                seconds,
            });
            self.line = Some(1);
        } else if format == SlotFormat::Sof && distance <= SURPRISE_TOLERANCE {
            let since = |last: Arrival| {
                last.number + ((seconds - last.seconds) / FRAME_SECONDS).round() as u64
            };
            self.arrival = Some(Arrival {
                number: self.arrival.map_or(0, since),
                seconds,
            });
            (self.line, self.whole_frames, self.run) = (Some(1), 0, None);
        } else {
            self.line = self.line.map(|line| line + 1);
        }
        true
    }

    fn read_slot(&mut self, format: SlotFormat, slot: &[u8], seconds: f64, out: &mut Decoded) {
        if self.line == Some(SOUND_SLOT)
            && !self.sound.started()
            && self.arrival.is_some_and(|a| a.number == 0)
        {
            self.sound.start(seconds);
        }
        // Even after a miss: to leave the words out would move the DS1 frame, and mute for 10 ms.
        if format == SlotFormat::Vidaux {
            self.sound
                .push(&slot[FLAG_WORDS..][..SOUND_WORDS], seconds, &mut out.sound);
        }
        let Some(line) = self.line else { return };
        self.frames[0].receive(
            line,
            &slot[slot.len() - (POSITIONS - slot::first_position(format))..],
        );

        let mut groups = slot;
        if let Some(which) = [22, 285].iter().position(|&first| first == line) {
            let mut bits = std::mem::take(&mut self.frames[0].runs[which]);
            bits.clear();
            self.run = Some((which, bits));
            groups = &slot[FLAG_WORDS..];
        }
        if let Some((which, bits)) = &mut self.run {
            let length = [241, 240][*which] * LINE_BITS;
            bits.extend(
                groups
                    .iter()
                    .take(length - bits.len())
                    .map(|group| group & 1),
            );
            if bits.len() == length {
                // The second run may spill into the next frame.
                swap(&mut self.frames[usize::from(line < 22)].runs[*which], bits);
                self.run = None;
            }
        }
    }

    /// Writes the frame before the one that is arriving, unless it is out already.
    fn write_frame(&mut self, out: &mut Decoded) {
        let Some(Arrival { number, .. }) = self.arrival else {
            return;
        };
        self.conceal_until(number.saturating_sub(u64::from(self.whole_frames > 0)), out);
        if self.frames_written < number {
            let [after, frame, before] = &self.frames;
            picture_decoder::decode(
                (self.whole_frames > 1).then_some(before),
                frame,
                after,
                &mut self.last_picture,
            );
            out.frames.push(self.last_picture.clone());
            self.frames_written += 1;
        }
    }

    /// Without lock, frames and silence leave by the clock.
    fn keep_time(&mut self, out: &mut Decoded) {
        let in_frame = self.sound.deframer.in_frame();
        self.sound_was_in_frame |= in_frame;
        self.alarms.set(
            Alarm::SoundOof,
            self.sound_was_in_frame && !in_frame,
            self.seconds,
        );
        let Some(arrival) = self.arrival else { return };
        let lines = (self.seconds - arrival.seconds) * LINE_RATE;
        if !self.sound.started() && (arrival.number > 0 || lines > OUTPUT_SLOT as f64) {
            let first_sof = arrival.seconds - arrival.number as f64 * FRAME_SECONDS;
            self.sound
                .start(first_sof + (SOUND_SLOT - 1) as f64 / LINE_RATE);
            self.sound.interrupt(&mut out.sound);
        }
        self.sound.keep_time(self.seconds, &mut out.sound);
        // A few lines of grace leave a frame that is in lock to `write_frame`.
        let due = ((lines - (OUTPUT_SLOT + 8) as f64) / LINES as f64).floor();
        self.conceal_until(arrival.number.saturating_add_signed(due as i64), out);
    }

    fn conceal_until(&mut self, frames: u64, out: &mut Decoded) {
        while self.frames_written < frames {
            if self.concealment == Concealment::Black {
                for line in 1..=LINES {
                    self.last_picture[pels_of(line)][HBI_PELS..][..2 * dpcm_words(line)]
                        .fill(BLANKING);
                }
            }
            out.frames.push(self.last_picture.clone());
            self.frames_written += 1;
            self.report.concealed_frames += 1;
        }
    }
}

/// Whether `groups` start with an exact flag, and the next ones are where it says.
fn starts_confirmed_slot(mut groups: &[u8]) -> bool {
    groups[0] >> 1 == 0x3F
        && (0..=CONFIRMING_FLAGS).all(|index| {
            let (format, distance) = slot::nearest(groups);
            groups = groups.get(format.words()..).unwrap_or_default();
            distance <= if index == 0 { 0 } else { FLAG_TOLERANCE }
        })
}
