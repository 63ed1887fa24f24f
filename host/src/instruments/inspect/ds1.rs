//! A DS1, in either frame format or none.

use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::ds1::{LoopEvent, Stretch};
use videotrunk_types::Alarm;
use videotrunk_types::ds1::{BIT_RATE, ESF_FRAMES, FRAME_BITS, RATE};

use super::code_words::{CodeWords, esf_name};
use super::ds0::Ds0Watch;
use super::h130::H130;
use super::loop_codes::LoopCodes;
use super::pattern::{Found, PatternSearch, can_be_unframed};
use super::reports::Reports;
use super::seconds::Seconds;
use super::silence::Silence;
use super::{Inspection, Inspector};
use crate::instruments::engine::ds1::{DetectWords, code_words, loop_codes};
use crate::line::framing::Framing;
use crate::line::{Alarms, FrameSearch, LineEngine, LineKind, Receive};

/// The first search is no alarm unless it takes longer than this.
const SEARCH_SECONDS: f64 = 0.025;
/// What makes a second severely errored: an ESF's CRC and framing errors, or an SF's code violations.
const SEVERE_ESF: u64 = 320;
const SEVERE_SF: u64 = 1544;

/// The line as one frame format sees it.
struct View {
    framing: Framing,
    alarms: Alarms<3>,
    silence: Silence,
    seconds: Seconds,
    search: FrameSearch,
    ais_bits: u64,
    /// A pattern that pauses for the F bit, and one that the F bit overwrites.
    patterns: [PatternSearch; 2],
    ds0s: Ds0Watch,
    detector: DetectWords,
    words: CodeWords,
    reports: Reports,
}

impl View {
    fn new(esf: bool, kind: LineKind, engine: LineEngine) -> Self {
        Self {
            framing: Framing::new(esf, engine),
            alarms: Alarms::new([Alarm::Oof, Alarm::Ais, Alarm::Rai], BIT_RATE),
            silence: Silence::new(kind, BIT_RATE, (ESF_FRAMES * FRAME_BITS) as u64),
            seconds: Seconds::new(RATE, if esf { SEVERE_ESF } else { SEVERE_SF }),
            search: FrameSearch::new(SEARCH_SECONDS, BIT_RATE),
            ais_bits: 0,
            patterns: [(); 2].map(|()| PatternSearch::new(engine, |_| true)),
            ds0s: Ds0Watch::default(),
            detector: code_words(engine),
            words: CodeWords::default(),
            reports: Reports::default(),
        }
    }

    /// Takes bits that start at `start`.
    fn push(&mut self, bits: &Bits, start: u64) {
        for (at, stretch) in self.framing.push(bits) {
            let position = start + at as u64;
            if stretch.in_frame {
                self.take_apart(bits, at, &stretch, position);
            }
            self.ais_bits += u64::from(stretch.ais) * stretch.length as u64;
            if stretch.f_error && !self.framing.esf {
                self.seconds.spoil(position);
            } else if stretch.f_error || stretch.crc_error {
                self.seconds.count(1, position);
            }
            let positions = position..position + stretch.length as u64;
            for (part, lost) in self.search.push(positions, stretch.in_frame) {
                let range = (part.start - start) as usize..(part.end - start) as usize;
                self.alarms
                    .set([lost, stretch.ais, stretch.rai], part.start);
                self.silence.push(bits, range, lost, part.start);
                if lost || stretch.ais {
                    self.seconds.spoil_all(&part);
                }
            }
        }
    }

    /// Takes a stretch that is in frame. It starts `at` bits into `bits`, which is `position` on the line.
    fn take_apart(&mut self, bits: &Bits, at: usize, stretch: &Stretch, position: u64) {
        let (esf, has_f_bit, end) = (self.framing.esf, stretch.index == 0, at + stretch.length);
        if has_f_bit {
            self.patterns[1].overwrite();
        }
        self.patterns[0].push(bits, at + usize::from(has_f_bit)..end);
        self.patterns[1].push(bits, at..end);
        if has_f_bit && esf && stretch.frame.is_multiple_of(2) {
            let (bit, seconds) = (bits.bit(at), position as f64 / BIT_RATE);
            let (word, is_heard) = (self.detector)(bit);
            self.words.push(word, is_heard, esf_name, || seconds);
            self.reports.push(bit, seconds);
        }
        let frames = if esf { ESF_FRAMES } else { ESF_FRAMES / 2 } as u8;
        let octets = self.framing.octets(at, stretch);
        let position = position + octets.end as u64;
        self.ds0s.push(
            octets.first,
            octets.values(),
            stretch.frame,
            frames,
            position,
        );
    }
}

pub(super) struct Ds1 {
    /// SF, then ESF.
    views: [View; 2],
    unframed: PatternSearch,
    detector: Receive<Vec<(u64, LoopEvent)>>,
    loop_codes: LoopCodes,
    conference: H130,
    position: u64,
}

impl Ds1 {
    pub fn new(kind: LineKind, engine: LineEngine) -> Self {
        Self {
            views: [false, true].map(|esf| View::new(esf, kind, engine)),
            unframed: PatternSearch::new(engine, can_be_unframed),
            detector: loop_codes(engine),
            loop_codes: LoopCodes::default(),
            conference: H130::new(engine),
            position: 0,
        }
    }
}

impl Inspector for Ds1 {
    fn push(&mut self, bits: &Bits) {
        for view in &mut self.views {
            view.push(bits, self.position);
        }
        self.unframed.push(bits, 0..bits.len());
        let mut events = Vec::new();
        (self.detector)(bits, &mut events);
        for (position, event) in events {
            self.loop_codes.push(position, event);
        }
        self.conference.push(bits);
        self.position += bits.len() as u64;
    }

    fn count_violations(&mut self, count: u64) {
        self.views[0]
            .seconds
            .count(count, self.position.saturating_sub(1));
    }

    fn finish(self: Box<Self>) -> Inspection {
        let ([mut sf, esf], length) = (self.views, self.position);
        if let Some(mut report) = self.conference.finish() {
            report.add_alarms(sf.silence.finish(true, length));
            report.add(sf.seconds.finish(length));
            return report;
        }
        let is_esf = Framing::is_esf(&sf.framing, &esf.framing);
        let mut view = if is_esf { esf } else { sf };
        let locked_at = view.search.locked_at;
        let mut report = Inspection {
            system: "t1",
            locked_at_bit: locked_at,
            framing_errors: view.framing.f_errors,
            parity_errors: view.framing.crc_errors,
            ..Inspection::default()
        };
        // A long pattern shows a frame now and then, by chance.
        let is_brief = 4 * view.framing.framed_bits < length;
        let unframed = self.unframed.finish().filter(|_| is_brief);
        let framed = view
            .patterns
            .into_iter()
            .rev()
            .filter_map(PatternSearch::finish);
        let pattern = unframed.or(framed.max_by_key(Found::merit));
        match (locked_at, &unframed) {
            (_, Some(_)) => report.name_signal("pattern", "DS1, an unframed test pattern"),
            (Some(_), _) if is_esf => report.name_signal("esf", "DS1, ESF"),
            (Some(_), _) => report.name_signal("sf", "DS1, SF"),
            (None, _) if 2 * view.ais_bits >= length => report.name_signal("ais", "DS1, AIS"),
            (None, _) => report.name_signal(Inspection::UNKNOWN, "no DS1 frame"),
        }
        report.add_alarms(view.alarms.events());
        report.note_unframed();
        report.add_alarms(view.silence.finish(locked_at.is_some(), length));
        if locked_at.is_none() {
            view.seconds.spoil(length.saturating_sub(1));
        }
        report.add_if(unframed.is_none().then(|| view.seconds.finish(length)));
        report.add_if(pattern);
        report.add_if((!self.loop_codes.is_empty()).then_some(self.loop_codes));
        report.add_if((!view.words.is_empty()).then_some(view.words));
        report.add_if((!view.reports.is_empty()).then_some(view.reports));
        let has_ds0s = locked_at.is_some() && unframed.is_none();
        report.add_if(has_ds0s.then(|| view.ds0s.finish(pattern.is_none())));
        report
    }
}
