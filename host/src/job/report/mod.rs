//! `--report`: one HTML page that needs no network and runs no script.

pub mod chart;
pub mod monitors;
mod shown;

use std::ops::Range;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine as _};

use super::Summary;
use crate::line::Mark;
use chart::Chart;

pub use shown::Shown;

/// Text that cannot be taken for markup.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub fn png_url(png: &[u8]) -> String {
    format!("data:image/png;base64,{}", BASE64_STANDARD.encode(png))
}

pub struct Page {
    html: String,
}

impl Page {
    /// A page that opens with the job's files, its summary and its messages.
    pub fn new(input: &Path, output: &Path, summary: &Summary) -> Self {
        let [input, output] = [input, output].map(|path| escape(&path.display().to_string()));
        let mut rows = summary.rows();
        for (name, texts) in [("warning", &summary.warnings), ("note", &summary.notes)] {
            rows.extend(texts.iter().map(|text| (name, text.clone())));
        }
        let row = |(name, text): (_, String)| {
            format!("<tr><th>{name}</th><td>{}</td></tr>", escape(&text))
        };
        let rows: String = rows.into_iter().map(row).collect();
        let style = include_str!("style.css");
        Self {
            html: format!(
                "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
                 <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
                 <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n\
                 <title>videotrunk: {input}</title><style>{style}</style></head><body>\n\
                 <h1>videotrunk report</h1><p class=\"files\">{input} → {output}</p><table>{rows}</table>\n"
            ),
        }
    }

    /// `body` is markup.
    pub fn section(&mut self, title: &str, explanation: &str, body: &str) {
        let [title, explanation] = [title, explanation].map(escape);
        self.html += &format!("<h2>{title}</h2><p>{explanation}</p>\n{body}\n");
    }

    /// What the channel did, the `errors` that the decoder saw, and the alarms, over `seconds`.
    pub fn time_line(&mut self, summary: &Summary, errors: &[Mark], seconds: f64) {
        let marks = summary.channel.marks.iter().chain(errors);
        let marks = marks.map(|mark| (mark.kind, mark.seconds.clone()));
        let alarms = summary
            .alarm_spells
            .iter()
            .map(|spell| (spell.alarm, spell.start..spell.end.unwrap_or(seconds)));
        let mut lanes: Vec<(String, Vec<Range<f64>>)> = Vec::new();
        for (name, span) in marks.chain(alarms) {
            match lanes.iter_mut().find(|(lane, _)| lane == name) {
                Some((_, spans)) => spans.push(span),
                None => lanes.push((name.into(), vec![span])),
            }
        }
        let mut explanation = "What the channel did, when the decoder saw errors (to within a frame), and the alarms.";
        if lanes.is_empty() {
            lanes.extend(["errors", "alarms"].map(|name| (name.into(), Vec::new())));
            explanation = "Nothing to show: the channel did nothing, and no alarm was raised.";
        }
        let chart = Chart::lanes(0.0..seconds, "seconds of line", &lanes);
        self.section("Errors and alarms", explanation, &chart);
    }

    pub fn finish(self) -> String {
        self.html + "</body></html>\n"
    }
}
