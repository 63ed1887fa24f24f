//! Stretches of a line's time, for a report.

use std::mem::replace;
use std::ops::Range;

const MOST_MARKS: usize = 4000;
/// When there are more, those that are closer than this share of the time so far are joined.
const FINEST_SHARE: f64 = 0.002;

#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub kind: &'static str,
    pub seconds: Range<f64>,
}

impl Mark {
    /// Adds it to a list, which grows coarser rather than longer, and so covers a line of any length.
    pub fn add_to(self, marks: &mut Vec<Self>) {
        if marks.len() >= MOST_MARKS {
            let gap = FINEST_SHARE * self.seconds.end;
            for mark in std::mem::take(marks) {
                match marks.iter_mut().rfind(|last| last.kind == mark.kind) {
                    Some(last) if mark.seconds.start <= last.seconds.end + gap => {
                        last.seconds.start = last.seconds.start.min(mark.seconds.start);
                        last.seconds.end = last.seconds.end.max(mark.seconds.end);
                    }
                    _ => marks.push(mark),
                }
            }
        }
        marks.push(self);
    }
}

/// When a receiver saw errors.
#[derive(Default)]
pub struct ErrorMarks {
    total: u64,
    seconds: f64,
    marks: Vec<Mark>,
}

impl ErrorMarks {
    /// Takes the receiver's count of errors after `seconds` of line.
    pub fn see(&mut self, total: u64, seconds: f64) {
        let start = replace(&mut self.seconds, seconds);
        if replace(&mut self.total, total) != total {
            let (kind, seconds) = ("errors seen", start..seconds);
            Mark { kind, seconds }.add_to(&mut self.marks);
        }
    }

    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_errors_hide_neither_a_late_dropout_nor_a_quiet_stretch() {
        let mut marks = vec![];
        for at in (0..100_000).filter(|at| !(60_000..70_000).contains(at)) {
            let kind = if at == 50_000 { "dropouts" } else { "errors" };
            let seconds = f64::from(at)..f64::from(at) + 0.5;
            Mark { kind, seconds }.add_to(&mut marks);
        }
        let is_marked = |kind, at| {
            marks
                .iter()
                .any(|m| m.kind == kind && m.seconds.contains(&at))
        };
        assert!(marks.len() <= MOST_MARKS);
        assert!(is_marked("dropouts", 50_000.0) && !is_marked("dropouts", 50_001.0));
        assert!(is_marked("errors", 0.0) && is_marked("errors", 99_999.0));
        assert!(!is_marked("errors", 65_000.0));
    }
}
