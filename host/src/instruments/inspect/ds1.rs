//! A DS1, in either frame format or none.

use videotrunk_sim::cores::CodeWordDetector;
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
use crate::line::framing::Framing;
use crate::line::{Alarms, LineKind};

/// The first search is no alarm unless it takes longer than this.
const SEARCH_BITS: u64 = (0.025 * BIT_RATE) as u64;
/// What makes a second severely errored: an ESF's CRC and framing errors, or an SF's code violations.
const SEVERE_ESF: u64 = 320;
const SEVERE_SF: u64 = 1544;

/// The line as one frame format sees it.
struct View {
    framing: Framing,
    alarms: Alarms<3>,
    silence: Silence,
    seconds: Seconds,
    locked_at: Option<u64>,
    ais_bits: u64,
    /// A pattern that pauses for the F bit, and one that the F bit overwrites.
    patterns: [PatternSearch; 2],
    ds0s: Ds0Watch,
    detector: CodeWordDetector,
    words: CodeWords,
    reports: Reports,
}

impl View {
    fn new(esf: bool, kind: LineKind) -> Self {
        Self {
            framing: Framing::new(esf),
            alarms: Alarms::new([Alarm::Oof, Alarm::Ais, Alarm::Rai], BIT_RATE),
            silence: Silence::new(kind, BIT_RATE, (ESF_FRAMES * FRAME_BITS) as u64),
            seconds: Seconds::new(RATE, if esf { SEVERE_ESF } else { SEVERE_SF }),
            locked_at: None,
            ais_bits: 0,
            patterns: [(); 2].map(|()| PatternSearch::new(|_| true)),
            ds0s: Ds0Watch::default(),
            detector: CodeWordDetector::default(),
            words: CodeWords::default(),
            reports: Reports::default(),
        }
    }

    fn push(&mut self, bit: bool, position: u64) {
        self.framing.push(bit);
        if self.framing.core.in_frame() {
            self.locked_at.get_or_insert(position);
            self.take_apart(bit, position);
        }
        let core = &self.framing.core;
        self.ais_bits += u64::from(core.ais());
        let lost = !core.in_frame() && (self.locked_at.is_some() || position > SEARCH_BITS);
        self.alarms.set([lost, core.ais(), core.rai()], position);
        self.silence.push(bit, lost, position);
        if lost || core.ais() || (core.f_error() && !core.esf) {
            self.seconds.spoil(position);
        } else if core.f_error() || core.crc_error() {
            self.seconds.count(1, position);
        }
    }

    fn take_apart(&mut self, bit: bool, position: u64) {
        let (core, seconds) = (&self.framing.core, || position as f64 / BIT_RATE);
        let is_f_bit = core.bit_index() == 0;
        self.patterns[1].push(bit, is_f_bit);
        if !is_f_bit {
            self.patterns[0].push(bit, false);
        } else if core.esf && core.frame() % 2 == 0 {
            let detector = &mut self.detector;
            (detector.enable, detector.data) = (true, bit);
            detector.tick();
            let word = detector.present().then(|| detector.word());
            self.words.push(word, detector.heard(), esf_name, seconds);
            self.reports.push(bit, seconds());
        }
        if let Some((slot, octet)) = self.framing.octet() {
            let frames = if core.esf { ESF_FRAMES } else { ESF_FRAMES / 2 };
            self.ds0s
                .push(slot, octet, core.frame(), frames as u8, seconds());
        }
    }
}

pub(super) struct Ds1 {
    /// SF, then ESF.
    views: [View; 2],
    unframed: PatternSearch,
    loop_codes: LoopCodes,
    conference: H130,
    position: u64,
}

impl Ds1 {
    pub fn new(kind: LineKind) -> Self {
        Self {
            views: [false, true].map(|esf| View::new(esf, kind)),
            unframed: PatternSearch::new(can_be_unframed),
            loop_codes: LoopCodes::default(),
            conference: H130::default(),
            position: 0,
        }
    }
}

impl Default for Ds1 {
    /// For a tributary, which has no signal of its own to lose.
    fn default() -> Self {
        Self::new(LineKind::Symbols)
    }
}

impl Inspector for Ds1 {
    fn push(&mut self, bits: &[bool]) {
        for &bit in bits {
            self.views
                .iter_mut()
                .for_each(|view| view.push(bit, self.position));
            self.unframed.push(bit, false);
            self.loop_codes.push(bit, self.position);
            self.conference.push(bit);
            self.position += 1;
        }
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
        let mut report = Inspection {
            system: "t1",
            locked_at_bit: view.locked_at,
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
        match (view.locked_at, &unframed) {
            (_, Some(_)) => report.name_signal("pattern", "DS1, an unframed test pattern"),
            (Some(_), _) if is_esf => report.name_signal("esf", "DS1, ESF"),
            (Some(_), _) => report.name_signal("sf", "DS1, SF"),
            (None, _) if 2 * view.ais_bits >= length => report.name_signal("ais", "DS1, AIS"),
            (None, _) => report.name_signal(Inspection::UNKNOWN, "no DS1 frame"),
        }
        report.add_alarms(view.alarms.events());
        report.note_unframed();
        report.add_alarms(view.silence.finish(view.locked_at.is_some(), length));
        if view.locked_at.is_none() {
            view.seconds.spoil(length.saturating_sub(1));
        }
        report.add_if(unframed.is_none().then(|| view.seconds.finish(length)));
        report.add_if(pattern);
        report.add_if((!self.loop_codes.is_empty()).then_some(self.loop_codes));
        report.add_if((!view.words.is_empty()).then_some(view.words));
        report.add_if((!view.reports.is_empty()).then_some(view.reports));
        let has_ds0s = view.locked_at.is_some() && unframed.is_none();
        report.add_if(has_ds0s.then(|| view.ds0s.finish(pattern.is_none())));
        report
    }
}
