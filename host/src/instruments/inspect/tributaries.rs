//! The DS2s and DS1s of a DS3.

use std::collections::BTreeMap;

use serde::Serialize;
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_sim::cores::M12Demultiplexer;

use super::ds0::Ds0s;
use super::ds1::Ds1;
use super::seconds::Performance;
use super::{Inspection, Inspector, Section};

const DS1S: usize = 4;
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

#[derive(Default)]
pub(super) struct Ds2 {
    core: M12Demultiplexer,
    bits: u64,
    framed_bits: u64,
    frame_errors: u64,
    losses: u64,
    rai: bool,
    stuffed: [u64; DS1S],
    ds1s: [Box<Ds1>; DS1S],
}

impl Ds2 {
    pub fn push(&mut self, bit: bool) {
        let was_framed = self.core.in_frame();
        (self.core.enable, self.core.data) = (true, bit);
        self.core.tick();
        self.bits += 1;
        self.frame_errors += u64::from(self.core.frame_error());
        self.losses += u64::from(was_framed && !self.core.in_frame());
        self.framed_bits += u64::from(self.core.in_frame());
        if self.framed_bits == 0 {
            return;
        }
        self.rai |= self.core.rai();
        let stuffed = if self.core.in_frame() {
            self.core.stuffed()
        } else {
            0
        };
        for (at, ds1) in self.ds1s.iter_mut().enumerate() {
            self.stuffed[at] += u64::from(stuffed >> at & 1);
            if self.core.ds1_valid() >> at & 1 == 1 {
                ds1.push(&[self.core.ds1_data() >> at & 1 == 1]);
            }
        }
    }

    /// Other payloads show a DS2 frame only for moments, and by chance.
    pub fn is_present(&self) -> bool {
        4 * self.framed_bits > self.bits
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
            let framed = ds2.is_present();
            all.ds2.push(Ds2Report {
                number: at + 1,
                framed,
                offset_ppm,
                framing_errors: ds2.frame_errors,
                frame_losses: ds2.losses,
                rai: ds2.rai,
            });
            let frames = ds2.framed_bits as f64 / Multiplex::M12.frame_bits() as f64;
            for (lane, ds1) in ds2.ds1s.into_iter().enumerate().filter(|_| framed) {
                let ratio = ds2.stuffed[lane] as f64 / frames;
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
