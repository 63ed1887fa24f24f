//! The first- and second-priority indicators of ETSI TR 101 290.

use serde::Serialize;

use crate::instruments::inspect::Section;

/// How often each indicator was raised. `None` is a check that could not be run.
#[derive(Default, Serialize)]
pub struct Faults {
    pub sync_loss: u64,
    pub sync_byte: u64,
    pub pat: Option<u64>,
    pub continuity: u64,
    pub pmt: Option<u64>,
    pub pid: Option<u64>,
    pub transport: u64,
    pub crc: u64,
    pub pcr_repetition: Option<u64>,
    pub pcr_discontinuity: Option<u64>,
    pub pcr_accuracy: Option<u64>,
    pub pts: Option<u64>,
    pub cat: u64,
}

impl Faults {
    fn named(&self) -> [(&'static str, Option<u64>); 13] {
        [
            ("1.1 sync loss", Some(self.sync_loss)),
            ("1.2 sync byte", Some(self.sync_byte)),
            ("1.3 PAT", self.pat),
            ("1.4 continuity", Some(self.continuity)),
            ("1.5 PMT", self.pmt),
            ("1.6 missing PID", self.pid),
            ("2.1 transport error", Some(self.transport)),
            ("2.2 CRC", Some(self.crc)),
            ("2.3a PCR repetition", self.pcr_repetition),
            ("2.3b PCR discontinuity", self.pcr_discontinuity),
            ("2.4 PCR accuracy", self.pcr_accuracy),
            ("2.5 PTS", self.pts),
            ("2.6 CAT", Some(self.cat)),
        ]
    }
}

impl Section for Faults {
    const KEY: &str = "tr_101_290";
    const LABEL: &str = "TR101290";

    fn lines(&self) -> Vec<String> {
        let line = |(name, count)| match count {
            Some(0) => None,
            Some(count) => Some(format!("{name}: {count}")),
            None => Some(format!("{name}: not checked")),
        };
        let lines: Vec<_> = self.named().into_iter().filter_map(line).collect();
        if lines.is_empty() {
            vec!["no first- or second-priority fault".into()]
        } else {
            lines
        }
    }
}
