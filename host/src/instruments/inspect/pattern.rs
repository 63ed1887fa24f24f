//! Looks for each of the O.150 test patterns in turn.

use serde::Serialize;
use videotrunk_sim::cores::PrbsChecker;

use super::Section;

/// By the checker's number for each.
const NAMES: [&str; 3] = ["2^15-1", "2^23-1", "QRSS"];
/// Bits to try a pattern for. It locks in under a hundred.
const TRIAL_BITS: u64 = 512;

#[derive(Default)]
pub(super) struct PatternSearch {
    checker: PrbsChecker,
    bits: u64,
    locked_bits: [u64; NAMES.len()],
    errors: [u64; NAMES.len()],
}

#[derive(Serialize)]
pub(super) struct Pattern {
    pub name: &'static str,
    /// The bits that were compared.
    pub bits: u64,
    pub errors: u64,
}

impl PatternSearch {
    #[inline(never)]
    pub fn push(&mut self, bit: bool) {
        let checker = &mut self.checker;
        (checker.enable, checker.data) = (true, bit);
        checker.tick();
        self.bits += 1;
        self.locked_bits[usize::from(checker.pattern)] += u64::from(checker.locked());
        self.errors[usize::from(checker.pattern)] += u64::from(checker.error());
        if self.bits.is_multiple_of(TRIAL_BITS) && !checker.locked() {
            checker.pattern = (checker.pattern + 1) % NAMES.len() as u8;
        }
    }

    /// The pattern that was there for over half the time, if any.
    pub fn found(&self) -> Option<Pattern> {
        let at = self
            .locked_bits
            .iter()
            .position(|&bits| 2 * bits > self.bits)?;
        Some(Pattern {
            name: NAMES[at],
            bits: self.locked_bits[at],
            errors: self.errors[at],
        })
    }
}

impl Section for Pattern {
    const KEY: &str = "pattern";
    const LABEL: &str = "pattern";

    fn lines(&self) -> Vec<String> {
        vec![format!(
            "{}, with {} errors in {} bits",
            self.name, self.errors, self.bits
        )]
    }
}
