//! What the C bits of a DS3 with C-bit parity say.

use std::ops::Range;

use serde::Serialize;
use videotrunk_model::line::ds3::{Levels, Pulses};
use videotrunk_types::ds3::{BIT_RATE, RATE};

use super::Section;
use super::code_words::{CodeWords, feac_name};
use super::seconds::{Performance, Seconds};

/// The parity errors that make a DS3's second severely errored.
pub(super) const SEVERE: u64 = 44;
/// The M-frames that pass before the mode is known.
const FRAMES_TO_KNOW: u64 = 31;

#[derive(Default, Serialize)]
pub(super) struct CBits {
    path_parity_errors: u64,
    febes: u64,
    feac: CodeWords,
    /// By the path parity, and by the FEBEs.
    path: Performance,
    far_end: Performance,
}

impl Section for CBits {
    const KEY: &str = "c_bits";
    const LABEL: &str = "C bits";

    fn lines(&self) -> Vec<String> {
        let counts = [
            format!(
                "{} path parity errors; seconds {}",
                self.path_parity_errors,
                self.path.text()
            ),
            format!(
                "{} FEBEs; the far end's seconds {}",
                self.febes,
                self.far_end.text()
            ),
        ];
        let words = self
            .feac
            .lines()
            .into_iter()
            .map(|line| format!("FEAC {line}"));
        counts.into_iter().chain(words).collect()
    }
}

pub(super) struct CBitWatch {
    found: CBits,
    path: Seconds,
    far_end: Seconds,
    /// M-frames without C-bit parity, and with it.
    frames: [u64; 2],
}

impl Default for CBitWatch {
    fn default() -> Self {
        Self {
            found: CBits::default(),
            path: Seconds::new(RATE, SEVERE),
            far_end: Seconds::new(RATE, SEVERE),
            frames: [0; 2],
        }
    }
}

impl CBitWatch {
    /// Takes bits that have these levels, and of which the first has these pulses.
    pub fn push(
        &mut self,
        levels: Levels,
        pulses: Pulses,
        has_defect: bool,
        positions: &Range<u64>,
    ) {
        if pulses.cp_error {
            self.found.path_parity_errors += 1;
            self.path.count(1, positions.start);
        }
        if pulses.febe {
            self.found.febes += 1;
            self.far_end.count(1, positions.start);
        }
        if has_defect {
            self.path.spoil_all(positions);
        } else if pulses.frame_start && levels.in_frame {
            self.frames[usize::from(levels.c_bit)] += 1;
        }
        let seconds = || positions.start as f64 / BIT_RATE;
        self.found
            .feac
            .push(levels.feac, pulses.feac_heard, feac_name, seconds);
    }

    /// The report, if a line of `length` bits had C-bit parity for most of the time that it could show.
    pub fn finish(self, length: u64) -> Option<CBits> {
        (self.frames[1] > self.frames[0].saturating_sub(FRAMES_TO_KNOW)).then(|| CBits {
            path: self.path.finish(length),
            far_end: self.far_end.finish(length),
            ..self.found
        })
    }
}
