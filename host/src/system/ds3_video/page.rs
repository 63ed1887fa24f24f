//! The DS3 codec's own section of a report.

use videotrunk_types::ds3_video::{SlotFormat, SlotRecord};

use crate::job::report::Page;
use crate::job::report::chart::{Chart, PALETTE};

pub fn add_slots(page: &mut Page, records: &[SlotRecord]) {
    if !records.is_empty() {
        page.section(
            "Time slots and FIFO",
            "The format of each line's slot in the last frame, and the words in the coder's FIFO when it was chosen.",
            &slots(records),
        );
    }
}

fn slots(records: &[SlotRecord]) -> String {
    let lines = 1.0..records.len() as f64 + 1.0;
    let words: usize = records.iter().map(|record| record.format.words()).sum();
    let lanes = SlotFormat::ALL.map(|format| {
        let spans: Vec<_> = (1..)
            .zip(records)
            .filter(|(_, record)| record.format == format)
            .map(|(line, _)| f64::from(line)..f64::from(line + 1))
            .collect();
        let share = 100.0 * (spans.len() * format.words()) as f64 / words as f64;
        (
            format!("{} × {} ({share:.1} %)", format.name(), spans.len()),
            spans,
        )
    });
    let top = records
        .iter()
        .map(|record| record.fifo_level)
        .fold(512, u16::max);
    let mut fifo = Chart::new(lines.clone(), 0.0..f64::from(top), 220.0).axes("line", "words");
    fifo.dashed([(lines.start, 128.0), (lines.end, 128.0)], PALETTE[0]);
    let levels = records.iter().map(|record| f64::from(record.fifo_level));
    fifo.curve((1..).map(f64::from).zip(levels), PALETTE[2]);
    Chart::lanes(lines, "line", &lanes) + &fifo.finish()
}
