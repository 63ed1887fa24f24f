//! The DS2s and DS1s of a DS3.

use std::collections::BTreeMap;

use serde::Serialize;
use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::ds2::DS1S;
use videotrunk_model::line::multiplex::Multiplex;

use super::ds0::Ds0s;
use super::ds1::Ds1;
use super::seconds::Performance;
use super::{Inspection, Inspector, Section};
use crate::instruments::engine::ds3::{Ds2Contents, ds2_receiver};
use crate::line::{LineEngine, LineKind, Receive};

/// Of each kind of thing that a DS1 carries, its row shows no more. The JSON has all.
const MOST_SHOWN: usize = 4;

#[derive(Clone, Copy, Default)]
pub(super) struct Stuffing {
    opportunities: u64,
    stuffed: u64,
}

impl Stuffing {
    pub fn count(&mut self, stuffed: bool) {
        self.opportunities += 1;
        self.stuffed += u64::from(stuffed);
    }

    pub fn ratio(&self) -> f64 {
        self.stuffed as f64 / self.opportunities.max(1) as f64
    }
}

pub(super) struct Ds2 {
    receiver: Receive<Ds2Contents>,
    contents: Ds2Contents,
    ds1s: [Box<Ds1>; DS1S],
}

impl Ds2 {
    pub fn new(engine: LineEngine) -> Self {
        Self {
            receiver: ds2_receiver(engine),
            contents: Ds2Contents::default(),
            // As for symbols, zeros are no LOS: a tributary has no signal of its own to lose.
            ds1s: std::array::from_fn(|_| Box::new(Ds1::new(LineKind::Symbols, engine))),
        }
    }

    pub fn push(&mut self, bits: &Bits) {
        (self.receiver)(bits, &mut self.contents);
        for (ds1, tributary) in self.ds1s.iter_mut().zip(&mut self.contents.ds1s) {
            ds1.push(&tributary.bits);
            tributary.bits.clear();
        }
    }

    /// Other payloads show a DS2 frame only for moments, and by chance.
    pub fn is_present(&self) -> bool {
        4 * self.contents.counts.framed_bits > self.contents.counts.bits
    }
}

#[derive(Serialize)]
struct Ds2Report {
    number: usize,
    framed: bool,
    /// From its stuffing, against the DS3's clock.
    offset_ppm: f64,
    framing_errors: u64,
    frame_losses: u64,
    rai: bool,
}

#[derive(Serialize)]
struct Ds1Report {
    number: usize,
    stuffing_ratio: f64,
    offset_ppm: f64,
    signal: &'static str,
    framing_errors: u64,
    parity_errors: u64,
    alarms: Vec<&'static str>,
    pattern: Option<serde_json::Value>,
    #[serde(flatten)]
    sections: BTreeMap<&'static str, serde_json::Value>,
    #[serde(skip)]
    text: String,
}

#[derive(Default, Serialize)]
pub(super) struct Tributaries {
    ds2: Vec<Ds2Report>,
    ds1: Vec<Ds1Report>,
}

impl Ds1Report {
    fn new(number: usize, stuffing_ratio: f64, offset_ppm: f64, mut found: Inspection) -> Self {
        let mut text = found.description.trim_start_matches("DS1, ").to_owned();
        if found.locked_at_bit.is_some() {
            text += &format!(
                "; errors: framing {}, CRC {}",
                found.framing_errors, found.parity_errors
            );
            text.extend(found.alarms.iter().map(|alarm| format!("; {alarm}")));
        }
        let is_brief = |(label, _): &&(&str, _)| ![Ds0s::LABEL, Performance::LABEL].contains(label);
        let lines = found
            .rows
            .iter()
            .filter(is_brief)
            .flat_map(|(_, lines)| lines.iter().take(MOST_SHOWN));
        text.extend(lines.map(|line| format!("; {line}")));
        Self {
            number,
            stuffing_ratio,
            offset_ppm,
            signal: found.signal,
            framing_errors: found.framing_errors,
            parity_errors: found.parity_errors,
            pattern: found.sections.remove("pattern"),
            sections: found.sections,
            alarms: found.alarms,
            text,
        }
    }
}

impl Tributaries {
    pub fn of(ds2s: [Ds2; 7], offsets: [f64; 7]) -> Self {
        let mut all = Self::default();
        for (at, (ds2, offset_ppm)) in ds2s.into_iter().zip(offsets).enumerate() {
            let (framed, counts) = (ds2.is_present(), ds2.contents.counts);
            all.ds2.push(Ds2Report {
                number: at + 1,
                framed,
                offset_ppm,
                framing_errors: counts.frame_errors,
                frame_losses: counts.losses,
                rai: counts.had_rai,
            });
            let frames = counts.framed_bits as f64 / Multiplex::M12.frame_bits() as f64;
            for (lane, ds1) in ds2.ds1s.into_iter().enumerate().filter(|_| framed) {
                let ratio = counts.stuffed[lane] as f64 / frames;
                let offset = Multiplex::M12.offset_ppm(ratio) + offset_ppm;
                let report = Ds1Report::new(DS1S * at + lane + 1, ratio, offset, ds1.finish());
                all.ds1.push(report);
            }
        }
        all
    }
}

impl Section for Tributaries {
    const KEY: &str = "tributaries";
    const LABEL: &str = "DS1s";

    fn lines(&self) -> Vec<String> {
        let faults = self.ds2.iter().filter_map(|ds2| match ds2 {
            Ds2Report { framed: false, .. } => Some(format!("DS2 {} has no frame", ds2.number)),
            Ds2Report {
                framing_errors: 0,
                rai: false,
                ..
            } => None,
            _ => {
                let rai = if ds2.rai { ", RAI" } else { "" };
                Some(format!(
                    "DS2 {}: {} framing errors, {} losses of frame{rai}",
                    ds2.number, ds2.framing_errors, ds2.frame_losses
                ))
            }
        });
        let faults = faults.collect::<Vec<_>>().join("; ");
        let ds1s = self.ds1.iter().map(|ds1| {
            format!(
                "{:>2}  stuffing {:.4} ({:+5.0} ppm)  {}",
                ds1.number, ds1.stuffing_ratio, ds1.offset_ppm, ds1.text
            )
        });
        ds1s.chain((!faults.is_empty()).then_some(faults)).collect()
    }
}
