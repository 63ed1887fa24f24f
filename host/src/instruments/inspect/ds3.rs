//! A DS3: its frame, its alarms, and whatever it carries.

use std::ops::Range;

use serde::Serialize;
use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::ds3::{Levels, Pulses};
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_types::ds3::{BIT_RATE, RATE};
use videotrunk_types::{Alarm, Pattern};

use super::c_bit::{CBitWatch, SEVERE};
use super::ds3_video::Ds3Video;
use super::pattern::{PatternSearch, can_be_unframed};
use super::seconds::Seconds;
use super::silence::Silence;
use super::tributaries::{Ds2, Stuffing, Tributaries};
use super::xbit::XbitLog;
use super::{Inspection, Inspector, Section};
use crate::instruments::engine::ds3::{Contents, receiver};
use crate::line::{Alarms, FrameSearch, LineEngine, LineKind, Receive};

/// The first search is no alarm unless it takes longer than this.
const SEARCH_SECONDS: f64 = 0.0015;
/// The F bits allow 509 zeros in a row, and 679 if one of them is wrong.
const TOO_MANY_ZEROS: u64 = 1024;

#[derive(Default, Serialize)]
struct Frames {
    /// M-frames that began in frame.
    count: u64,
    f_errors: u64,
    m_errors: u64,
    /// For each tributary, the share of M-frames that stuff it.
    stuffing_ratios: Vec<f64>,
}

impl Section for Frames {
    const KEY: &str = "m_frames";
    const LABEL: &str = "M-frames";

    fn lines(&self) -> Vec<String> {
        let ratio = |ratio: &f64| format!("{ratio:.4}");
        let ratios: Vec<_> = self.stuffing_ratios.iter().map(ratio).collect();
        let (count, f, m) = (self.count, self.f_errors, self.m_errors);
        vec![
            format!("{count}, with {f} wrong F bits and {m} wrong M bits"),
            format!("stuffing {}", ratios.join(" ")),
        ]
    }
}

pub(super) struct Ds3 {
    receiver: Receive<Contents>,
    position: u64,
    search: FrameSearch,
    had_c_bit: bool,
    frames: Frames,
    parity_errors: u64,
    ais_bits: u64,
    idle_bits: u64,
    alarms: Alarms<4>,
    silence: Silence,
    seconds: Seconds,
    c_bits: CBitWatch,
    stuffing: [Stuffing; 7],
    ds2s: [Ds2; 7],
    video: Ds3Video,
    xbit: XbitLog,
    payload: PatternSearch,
    unframed: PatternSearch,
}

impl Ds3 {
    pub fn new(kind: LineKind, engine: LineEngine) -> Self {
        Self {
            receiver: receiver(engine),
            position: 0,
            search: FrameSearch::new(SEARCH_SECONDS, BIT_RATE),
            had_c_bit: false,
            frames: Frames::default(),
            parity_errors: 0,
            ais_bits: 0,
            idle_bits: 0,
            alarms: Alarms::new([Alarm::Oof, Alarm::Ais, Alarm::Idle, Alarm::Rai], BIT_RATE),
            silence: Silence::new(kind, BIT_RATE, TOO_MANY_ZEROS),
            seconds: Seconds::new(RATE, SEVERE),
            c_bits: CBitWatch::default(),
            stuffing: Default::default(),
            ds2s: std::array::from_fn(|_| Ds2::new(engine)),
            video: Ds3Video::default(),
            xbit: XbitLog::new(engine),
            payload: PatternSearch::new(engine, |pattern| !pattern.is_loop_code()),
            unframed: PatternSearch::new(engine, |pattern| {
                !pattern.is_loop_code() && can_be_unframed(pattern)
            }),
        }
    }

    /// Takes bits that have these levels, and of which the first has these pulses.
    fn count(&mut self, levels: Levels, pulses: Pulses, lost: bool, positions: &Range<u64>) {
        let (position, length) = (positions.start, positions.end - positions.start);
        if levels.c_bit && !self.had_c_bit {
            // The first few frames were read as M23.
            self.stuffing = Default::default();
        }
        self.had_c_bit = levels.c_bit;
        self.frames.count += u64::from(pulses.frame_start && levels.in_frame);
        self.frames.f_errors += u64::from(pulses.f_error);
        self.frames.m_errors += u64::from(pulses.m_error);
        self.parity_errors += u64::from(pulses.p_error);
        self.ais_bits += u64::from(levels.ais) * length;
        self.idle_bits += u64::from(levels.idle) * length;
        self.alarms
            .set([lost, levels.ais, levels.idle, levels.rai], position);
        self.c_bits
            .push(levels, pulses, lost || levels.ais, positions);
        if lost || levels.ais {
            self.seconds.spoil_all(positions);
        } else if pulses.p_error {
            self.seconds.count(1, position);
        }
        if let Some((tributary, is_stuffed)) = pulses.opportunity {
            self.stuffing[usize::from(tributary)].count(is_stuffed);
        }
        if let Some(bit) = pulses.x_bit {
            self.xbit.push(bit, position as f64 / BIT_RATE);
        }
    }
}

impl Inspector for Ds3 {
    fn push(&mut self, bits: &Bits) {
        let (mut contents, start) = (Contents::default(), self.position);
        (self.receiver)(bits, &mut contents);
        for mut stretch in contents.stretches {
            let (levels, end) = (stretch.levels, self.position + stretch.length as u64);
            for (part, lost) in self.search.push(self.position..end, levels.in_frame) {
                let range = (part.start - start) as usize..(part.end - start) as usize;
                self.count(levels, std::mem::take(&mut stretch.pulses), lost, &part);
                self.silence.push(bits, range.clone(), lost, part.start);
                if !levels.in_frame {
                    self.unframed.push(bits, range);
                }
            }
            self.position = end;
        }
        let parts = contents.parts;
        self.payload.push(&parts.payload, 0..parts.payload.len());
        for (ds2, bits) in self.ds2s.iter_mut().zip(&parts.ds2s) {
            ds2.push(bits);
        }
        for (position, event) in contents.video {
            self.video.push(position, event);
        }
    }

    fn finish(mut self: Box<Self>) -> Inspection {
        let mut report = Inspection {
            system: "ds3",
            locked_at_bit: self.search.locked_at,
            framing_errors: self.frames.f_errors + self.frames.m_errors,
            parity_errors: self.parity_errors,
            ..Inspection::default()
        };
        let (length, has_locked) = (self.position, self.search.locked_at.is_some());
        // The channel's zeros are not an alarm.
        let events = self.alarms.events().iter();
        report
            .add_alarms(events.filter(|event| event.alarm != Alarm::Rai || !self.xbit.is_in_use()));
        report.note_unframed();
        report.add_alarms(self.silence.finish(has_locked, length));
        if !has_locked {
            if let Some(pattern) = self.unframed.finish() {
                report.name_signal("pattern", "DS3, an unframed test pattern");
                report.add(pattern);
                return report;
            } else if self.ais_bits > 0 {
                report.name_signal("ais", "DS3, AIS with no frame");
            } else {
                report.name_signal(Inspection::UNKNOWN, "no DS3 frame");
            }
            self.seconds.spoil(length.saturating_sub(1));
            report.add(self.seconds.finish(length));
            return report;
        }

        report.add(self.seconds.finish(length));
        self.frames.stuffing_ratios = self.stuffing.iter().map(Stuffing::ratio).collect();
        report.add(self.frames);
        // Release 1's video lines have every C bit set, which announces C-bit parity and is not.
        let c_bits = self
            .c_bits
            .finish(length)
            .filter(|_| !self.video.is_present());
        let has_c_bits = c_bits.is_some();
        report.add_if(c_bits);
        let pattern = self.payload.finish();
        let pattern =
            pattern.filter(|found| found.pattern != Pattern::Alternating || self.ais_bits == 0);
        if self.video.is_present() {
            report.name_signal("video", "DS3, carrying video and sound");
            self.video.report(&mut report);
        } else if self.ds2s.iter().any(Ds2::is_present) {
            match has_c_bits {
                true => report.name_signal("c-bit", "DS3, carrying DS1s (C-bit parity)"),
                false => report.name_signal("m13", "DS3, carrying DS1s (M13)"),
            }
            let offsets = self
                .stuffing
                .map(|stuffing| Multiplex::M23.offset_ppm(stuffing.ratio()));
            report.add(Tributaries::of(self.ds2s, offsets));
        } else if let Some(pattern) = pattern {
            report.name_signal("pattern", "DS3, carrying a test pattern");
            report.add(pattern);
        } else if self.ais_bits > self.idle_bits {
            report.name_signal("ais", "DS3, AIS");
        } else if self.idle_bits > 0 {
            report.name_signal("idle", "DS3, idle");
        } else if has_c_bits {
            report.name_signal(
                "c-bit",
                "DS3 with C-bit parity, and a payload that is not known",
            );
        } else {
            report.name_signal("m23", "DS3, with a payload that is not known");
        }
        report.add_if(self.xbit.finish());
        report
    }
}
