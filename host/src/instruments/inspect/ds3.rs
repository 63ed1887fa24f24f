//! A DS3: its frame, its alarms, and whatever it carries.

use serde::Serialize;
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_sim::cores::CbitDeframer;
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
use crate::line::{Alarms, LineKind};

/// The first search is no alarm unless it takes longer than this.
const SEARCH_BITS: u64 = (0.0015 * BIT_RATE) as u64;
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
    deframer: CbitDeframer,
    position: u64,
    locked_at: Option<u64>,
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
    pub fn new(kind: LineKind) -> Self {
        Self {
            deframer: CbitDeframer::default(),
            position: 0,
            locked_at: None,
            frames: Frames::default(),
            parity_errors: 0,
            ais_bits: 0,
            idle_bits: 0,
            alarms: Alarms::new([Alarm::Oof, Alarm::Ais, Alarm::Idle, Alarm::Rai], BIT_RATE),
            silence: Silence::new(kind, BIT_RATE, TOO_MANY_ZEROS),
            seconds: Seconds::new(RATE, SEVERE),
            c_bits: CBitWatch::default(),
            stuffing: Default::default(),
            ds2s: Default::default(),
            video: Ds3Video::default(),
            xbit: XbitLog::default(),
            payload: PatternSearch::new(|pattern| !pattern.is_loop_code()),
            unframed: PatternSearch::new(|pattern| {
                !pattern.is_loop_code() && can_be_unframed(pattern)
            }),
        }
    }

    fn step(&mut self, bit: bool) {
        let core = &mut self.deframer;
        let had_c_bit = core.c_bit();
        (core.enable, core.data) = (true, bit);
        core.tick();
        if core.c_bit() && !had_c_bit {
            // The first few frames were read as M23.
            self.stuffing = Default::default();
        }
        self.frames.f_errors += u64::from(core.f_error());
        self.frames.m_errors += u64::from(core.m_error());
        self.parity_errors += u64::from(core.p_error());
        self.ais_bits += u64::from(core.ais());
        self.idle_bits += u64::from(core.idle());
        let lost = !core.in_frame() && (self.locked_at.is_some() || self.position > SEARCH_BITS);
        self.alarms
            .set([lost, core.ais(), core.idle(), core.rai()], self.position);
        self.silence.push(bit, lost, self.position);
        self.c_bits.push(core, lost || core.ais(), self.position);
        if lost || core.ais() {
            self.seconds.spoil(self.position);
        } else if core.p_error() {
            self.seconds.count(1, self.position);
        }

        if !core.in_frame() {
            self.unframed.push(bit, false);
        } else if core.valid() {
            let tributary = usize::from(core.tributary());
            self.payload.push(bit, false);
            if core.opportunity() {
                self.stuffing[tributary].count(core.stuffed());
            }
            if !core.stuffed() {
                self.ds2s[tributary].push(bit);
            }
        } else if core.frame_start() {
            self.locked_at.get_or_insert(self.position);
            self.frames.count += 1;
        } else if core.x_valid() {
            self.xbit
                .push(core.x_bit(), self.position as f64 / BIT_RATE);
        }
        self.position += 1;
    }
}

impl Inspector for Ds3 {
    fn push(&mut self, bits: &[bool]) {
        self.video.push(bits);
        bits.iter().for_each(|&bit| self.step(bit));
    }

    fn finish(mut self: Box<Self>) -> Inspection {
        let mut report = Inspection {
            system: "ds3",
            locked_at_bit: self.locked_at,
            framing_errors: self.frames.f_errors + self.frames.m_errors,
            parity_errors: self.parity_errors,
            ..Inspection::default()
        };
        let (length, has_locked) = (self.position, self.locked_at.is_some());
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
