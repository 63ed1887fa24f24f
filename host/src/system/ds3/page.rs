//! The report of a DS3 job.

use super::BIT_RATE;
use super::link::Outcome;
use crate::engine::{SlotFormat, SlotRecord};
use crate::report::chart::{Chart, PALETTE};
use crate::report::{Page, monitors};
use crate::system::{Job, Summary};

pub fn html(job: &Job, summary: &Summary, outcome: &Outcome) -> String {
    let mut page = Page::of_job(job, summary);
    monitors::add(
        &mut page,
        outcome.source.as_deref(),
        outcome.result.as_deref(),
        outcome.shown,
        job.setup,
    );
    if let Some(coder) = outcome
        .coder
        .as_ref()
        .filter(|coder| !coder.slots.is_empty())
    {
        page.section("Time slots and FIFO", "The format of each line's slot in the last frame, and the words in the coder's FIFO when it was chosen.", &slots(&coder.slots));
    }
    page.time_line(
        summary,
        &outcome.errors,
        summary.line_bits as f64 / BIT_RATE,
    );
    page.finish()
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
    fifo.curve(
        (1..)
            .zip(records)
            .map(|(line, record)| (f64::from(line), f64::from(record.fifo_level))),
        PALETTE[2],
    );
    Chart::lanes(lines, "line", &lanes) + &fifo.finish()
}
