//! Errored, severely errored and unavailable seconds (ANSI T1.231, as RFC 2495 and 1407 give them).

use std::ops::Range;

use serde::Serialize;

use super::Section;

/// Seconds in a row that start or end unavailable time.
const RUN: u64 = 10;

/// A part of a second at the end of the line counts as a whole one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(super) struct Performance {
    seconds: u64,
    errored_seconds: u64,
    severely_errored_seconds: u64,
    unavailable_seconds: u64,
}

impl Performance {
    fn add(&mut self, other: Self) {
        self.errored_seconds += other.errored_seconds;
        self.severely_errored_seconds += other.severely_errored_seconds;
    }

    pub fn text(&self) -> String {
        format!(
            "of {}: {} errored, {} severely errored, {} unavailable",
            self.seconds,
            self.errored_seconds,
            self.severely_errored_seconds,
            self.unavailable_seconds
        )
    }
}

impl Section for Performance {
    const KEY: &str = "performance";
    const LABEL: &str = "seconds";

    fn lines(&self) -> Vec<String> {
        vec![self.text()]
    }
}

/// Sorts the seconds of one line.
#[derive(Clone)]
pub(super) struct Seconds {
    bit_rate: u64,
    /// The errors that make a second severe.
    severe: u64,
    /// The errors of the second that is under way.
    errors: u64,
    counted: Performance,
    is_unavailable: bool,
    /// The seconds in a row that would change that, which cannot be counted yet.
    pending: Performance,
}

impl Seconds {
    pub fn new(bit_rate: u64, severe: u64) -> Self {
        Self {
            bit_rate,
            severe,
            errors: 0,
            counted: Performance::default(),
            is_unavailable: false,
            pending: Performance::default(),
        }
    }

    /// Counts errors at the bit `position`, which never goes back.
    pub fn count(&mut self, errors: u64, position: u64) {
        while position >= (self.counted.seconds + 1) * self.bit_rate {
            self.close();
        }
        self.errors += errors;
    }

    /// Marks the second of that bit as severely errored.
    pub fn spoil(&mut self, position: u64) {
        self.count(self.severe, position);
    }

    /// The same for bits that last less than a second.
    pub fn spoil_all(&mut self, positions: &Range<u64>) {
        self.spoil(positions.start);
        self.spoil(positions.end - 1);
    }

    fn close(&mut self) {
        let errors = std::mem::take(&mut self.errors);
        let is_severe = errors >= self.severe;
        self.counted.seconds += 1;
        self.pending.seconds += 1;
        self.pending.errored_seconds += u64::from(errors > 0);
        self.pending.severely_errored_seconds += u64::from(is_severe);
        if is_severe == self.is_unavailable || self.pending.seconds == RUN {
            self.is_unavailable = is_severe;
            self.settle();
        }
    }

    fn settle(&mut self) {
        let pending = std::mem::take(&mut self.pending);
        match self.is_unavailable {
            true => self.counted.unavailable_seconds += pending.seconds,
            false => self.counted.add(pending),
        }
    }

    /// The counts for a line of `length` bits.
    pub fn finish(mut self, length: u64) -> Performance {
        self.count(0, length.saturating_sub(1));
        self.close();
        self.settle();
        self.counted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A letter for each second: clean, errored or severe. Gives ES, SES and UAS.
    fn sorted(text: &str) -> [u64; 3] {
        let mut seconds = Seconds::new(100, 44);
        for (at, kind) in (0..).zip(text.chars()).filter(|(_, kind)| *kind != '.') {
            seconds.count(if kind == 'e' { 43 } else { 44 }, 100 * at + 99);
        }
        let found = seconds.finish(100 * text.len() as u64);
        assert_eq!(found.seconds, text.len() as u64);
        [
            found.errored_seconds,
            found.severely_errored_seconds,
            found.unavailable_seconds,
        ]
    }

    #[test]
    fn ten_in_a_row_start_and_end_unavailable_time_from_their_first() {
        assert_eq!(sorted("..e.S..."), [2, 1, 0]);
        assert_eq!(sorted("SSSSSSSSS.SSSSSSSSS"), [18, 18, 0]);
        assert_eq!(sorted("eSSSSSSSSSS"), [1, 0, 10]);
        assert_eq!(sorted("SSSSSSSSSS.e.......S.."), [0, 0, 22]);
        assert_eq!(sorted("SSSSSSSSSSS.e........S"), [2, 1, 11]);
    }
}
