//! The performance reports of ANSI T1.403, which are HDLC frames on an ESF's data link.

use serde::Serialize;

use super::{MOST_LISTED, Section, milliseconds};

/// The address and control octets, four pairs and the FCS.
const OCTETS: usize = 13;
/// The CRC-16/X-25 register after a good frame and its FCS.
const GOOD_RESIDUE: u16 = 0xF0B8;
/// A closing flag's first seven bits look like data until its last comes.
const FLAG_BITS: usize = 7;

/// What the far end saw in one second.
#[derive(Serialize)]
struct Second {
    /// Modulo 4.
    number: u8,
    /// A range, such as `2-5`.
    crc_errors: &'static str,
    framing_error: bool,
    severely_errored_framing: bool,
    code_violation: bool,
    slip: bool,
    payload_loopback: bool,
}

impl Second {
    /// From the MSB the bits are G3 LV G4 U1 U2 G5 SL G6, and FE SE LB G1 R G2 Nm Nl.
    fn of(pair: [u8; 2]) -> Self {
        let is_set = |place: u32| u16::from_be_bytes(pair) << place & 0x8000 != 0;
        let ranges = [
            (7, "320 or more"),
            (5, "101-319"),
            (2, "11-100"),
            (0, "6-10"),
            (13, "2-5"),
            (11, "1"),
        ];
        Self {
            number: pair[1] & 3,
            crc_errors: ranges
                .iter()
                .find(|range| is_set(range.0))
                .map_or("0", |range| range.1),
            framing_error: is_set(8),
            severely_errored_framing: is_set(9),
            code_violation: is_set(1),
            slip: is_set(6),
            payload_loopback: is_set(10),
        }
    }

    fn text(&self) -> String {
        let crc = format!(
            "{} CRC error{}",
            self.crc_errors,
            if self.crc_errors == "1" { "" } else { "s" }
        );
        let events = [
            (self.crc_errors != "0", &*crc),
            (self.code_violation, "a code violation"),
            (self.framing_error, "a framing error"),
            (
                self.severely_errored_framing,
                "severely errored framing (SE)",
            ),
            (self.slip, "a slip"),
            (self.payload_loopback, "payload looped"),
        ];
        let events: Vec<_> = events
            .iter()
            .filter(|event| event.0)
            .map(|event| event.1)
            .collect();
        if events.is_empty() {
            "clean".into()
        } else {
            events.join(", ")
        }
    }
}

#[derive(Serialize)]
struct Report {
    seconds: f64,
    /// `customer` or `carrier`.
    from: &'static str,
    /// The newest is first.
    last_four_seconds: Vec<Second>,
}

#[derive(Default, Serialize)]
pub(super) struct Reports {
    good: u64,
    /// Frames of a report's length with a wrong FCS.
    bad: u64,
    reports: Vec<Report>,
    /// The bits since a flag, without their stuffed zeros. `None` if they can be no report.
    #[serde(skip)]
    frame: Option<Vec<bool>>,
    #[serde(skip)]
    ones: u8,
}

impl Reports {
    pub fn push(&mut self, bit: bool, seconds: f64) {
        let before = self.ones;
        self.ones = before.saturating_add(1) * u8::from(bit);
        match (bit, before, &mut self.frame) {
            (false, 6, _) => {
                let frame = self.frame.replace(Vec::new());
                if let Some(bits) = frame.filter(|bits| bits.len() == 8 * OCTETS + FLAG_BITS) {
                    self.read(&bits[..8 * OCTETS], seconds);
                }
            }
            (false, 5, _) | (_, _, None) => {}
            (_, ..6, Some(bits)) if bits.len() < 8 * OCTETS + FLAG_BITS => bits.push(bit),
            _ => self.frame = None,
        }
    }

    fn read(&mut self, bits: &[bool], seconds: f64) {
        let step = |crc: u16, &bit: &bool| (crc >> 1) ^ (0x8408 * ((crc & 1) ^ u16::from(bit)));
        if bits.iter().fold(0xFFFF, step) != GOOD_RESIDUE {
            self.bad += 1;
            return;
        }
        let octet = |eight: &[bool]| {
            eight
                .iter()
                .rev()
                .fold(0, |octet, &bit| octet << 1 | u8::from(bit))
        };
        let octets: Vec<_> = bits.chunks(8).map(octet).collect();
        let from = match octets[..3] {
            [0x38, 0x01, 0x03] => "customer",
            [0x3A, 0x01, 0x03] => "carrier",
            _ => return,
        };
        self.good += 1;
        if self.reports.len() < MOST_LISTED {
            let pairs = octets[3..11].as_chunks().0.iter().copied();
            self.reports.push(Report {
                seconds,
                from,
                last_four_seconds: pairs.map(Second::of).collect(),
            });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.good + self.bad == 0
    }
}

impl Section for Reports {
    const KEY: &str = "performance_reports";
    const LABEL: &str = "T1.403";

    fn lines(&self) -> Vec<String> {
        let line = |report: &Report| {
            let seconds: Vec<_> = report.last_four_seconds.iter().map(Second::text).collect();
            let time = milliseconds(report.seconds);
            format!(
                "report from the {} at {time}, newest second first: {}",
                report.from,
                seconds.join("; ")
            )
        };
        let bad = (self.bad > 0).then(|| format!("reports with a wrong FCS: {}", self.bad));
        bad.into_iter()
            .chain(self.reports.iter().map(line))
            .collect()
    }
}
