//! A DS1, in either frame format or none.

use videotrunk_sim::cores::Ds1Deframer;
use videotrunk_types::Alarm;
use videotrunk_types::ds1::BIT_RATE;

use super::h130::H130;
use super::pattern::PatternSearch;
use super::{Inspection, Inspector};
use crate::line::Alarms;

/// The first search is no alarm unless it takes longer than this.
const SEARCH_BITS: u64 = (0.025 * BIT_RATE) as u64;

/// The line as one frame format sees it.
struct Framing {
    deframer: Ds1Deframer,
    payload: PatternSearch,
    alarms: Alarms<3>,
    locked_at: Option<u64>,
    framed_bits: u64,
    ais_bits: u64,
    f_errors: u64,
    crc_errors: u64,
}

impl Framing {
    fn new(esf: bool) -> Self {
        let mut deframer = Ds1Deframer::default();
        (deframer.enable, deframer.esf) = (true, esf);
        Self {
            deframer,
            payload: PatternSearch::default(),
            alarms: Alarms::new([Alarm::Oof, Alarm::Ais, Alarm::Rai], BIT_RATE),
            locked_at: None,
            framed_bits: 0,
            ais_bits: 0,
            f_errors: 0,
            crc_errors: 0,
        }
    }

    fn push(&mut self, bit: bool, position: u64) {
        let core = &mut self.deframer;
        core.data = bit;
        core.tick();
        if core.in_frame() {
            self.locked_at.get_or_insert(position);
            self.framed_bits += 1;
            if core.bit_index() != 0 {
                self.payload.push(bit);
            }
        }
        self.ais_bits += u64::from(core.ais());
        self.f_errors += u64::from(core.f_error());
        self.crc_errors += u64::from(core.crc_error());
        let lost = !core.in_frame() && (self.locked_at.is_some() || position > SEARCH_BITS);
        self.alarms.set([lost, core.ais(), core.rai()], position);
    }
}

pub(super) struct Ds1 {
    /// SF, then ESF.
    framings: [Framing; 2],
    unframed: PatternSearch,
    conference: H130,
    position: u64,
}

impl Default for Ds1 {
    fn default() -> Self {
        Self {
            framings: [false, true].map(Framing::new),
            unframed: PatternSearch::default(),
            conference: H130::default(),
            position: 0,
        }
    }
}

impl Inspector for Ds1 {
    fn push(&mut self, bits: &[bool]) {
        for &bit in bits {
            self.framings
                .iter_mut()
                .for_each(|framing| framing.push(bit, self.position));
            self.unframed.push(bit);
            self.conference.push(bit);
            self.position += 1;
        }
    }

    fn finish(self: Box<Self>) -> Inspection {
        if let Some(report) = self.conference.finish() {
            return report;
        }
        // Payload can imitate either pattern, but only a true ESF has right CRCs.
        let [sf, esf] = &self.framings;
        let multiframes = esf.framed_bits / (24 * 193);
        let is_esf = esf.framed_bits > 0
            && (2 * esf.crc_errors + 2 <= multiframes || esf.framed_bits >= sf.framed_bits);
        let framing = if is_esf { esf } else { sf };
        let mut report = Inspection {
            system: "t1",
            locked_at_bit: framing.locked_at,
            framing_errors: framing.f_errors,
            parity_errors: framing.crc_errors,
            ..Inspection::default()
        };
        let unframed = self.unframed.found();
        match (framing.locked_at, &unframed) {
            (Some(_), _) if is_esf => report.name_signal("esf", "DS1, ESF"),
            (Some(_), _) => report.name_signal("sf", "DS1, SF"),
            (None, Some(_)) => report.name_signal("pattern", "DS1, an unframed test pattern"),
            (None, None) if 2 * framing.ais_bits >= self.position => {
                report.name_signal("ais", "DS1, AIS")
            }
            (None, None) => report.name_signal(Inspection::UNKNOWN, "no DS1 frame"),
        }
        report.add_alarms(framing.alarms.events());
        report.note_unframed();
        if let Some(pattern) = unframed.or_else(|| framing.payload.found()) {
            report.add(pattern);
        }
        report
    }
}
