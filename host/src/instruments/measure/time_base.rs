//! The time between samples, as an oscilloscope states it among its settings.

use crate::quantity;

/// What scopes call the interval, and the rate. Spaces, underscores and case do not count.
const INTERVALS: [&str; 14] = [
    "sampleinterval",
    "samplinginterval",
    "timeinterval",
    "horizontalinterval",
    "sampleperiod",
    "samplingperiod",
    "timeincrement",
    "timestep",
    "xincrement",
    "xincr",
    "xinc",
    "tinc",
    "deltat",
    "dt",
];
const RATES: [&str; 4] = [
    "samplerate",
    "samplingrate",
    "samplingfrequency",
    "samplefrequency",
];

/// What follows `name` in `line`, if it stands there as words of its own.
fn after<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let starts_word = |&(at, _): &(usize, char)| !line[..at].ends_with(char::is_alphabetic);
    line.char_indices().filter(starts_word).find_map(|(at, _)| {
        let mut rest = &line[at..];
        for letter in name.chars() {
            rest = rest
                .trim_start_matches([' ', '_'])
                .strip_prefix([letter, letter.to_ascii_uppercase()])?;
        }
        (!rest.starts_with(char::is_alphabetic)).then_some(rest)
    })
}

/// The number that `text` starts with, in a unit that follows it or is in brackets before it.
fn value(text: &str, unit: &str) -> Option<f64> {
    let is_gap = |letter: char| " \t:=,;|\"'".contains(letter);
    let text = text.trim_start_matches(is_gap);
    let bracketed = text
        .strip_prefix(['(', '['])
        .and_then(|rest| rest.split_once([')', ']']));
    let (bracketed, text) = bracketed.unwrap_or(("", text));
    let text = text.trim_start_matches(is_gap);
    // A comma between digits is a decimal mark, unless a point has come before it.
    let has_digit = |at: usize| text[at..].starts_with(|letter: char| letter.is_ascii_digit());
    let is_decimal =
        |at: usize| text[..at].bytes().all(|byte| byte.is_ascii_digit()) && has_digit(at + 1);
    let ends = |&(at, letter): &(usize, char)| is_gap(letter) && !(letter == ',' && is_decimal(at));
    let (number, rest) = text.split_at(
        text.char_indices()
            .find(ends)
            .map_or(text.len(), |found| found.0),
    );
    let next = rest
        .trim_start_matches(is_gap)
        .split(is_gap)
        .next()
        .unwrap_or("");
    let parse = |suffix: &str| {
        let mut text = format!("{number}{suffix}")
            .replace(',', ".")
            .replace(['μ', '\u{FFFD}'], "u");
        for spelling in ["Sa/s", "SA/s", "S/s", "Sps", "SPS", "sps"] {
            text = text.replace(spelling, "Hz");
        }
        quantity::parse(&text, unit).ok()
    };
    let is_unit = |word: &&str| word.starts_with(char::is_alphabetic);
    let with_unit = [bracketed, next]
        .into_iter()
        .filter(is_unit)
        .find_map(parse);
    with_unit.or_else(|| parse("")).filter(|&value| value > 0.0)
}

/// In seconds, if one of these `lines` gives it.
pub fn interval<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> Option<f64> {
    let find = |names: &[&str], unit| {
        let mut lines = lines.clone().filter(|line| line.len() < 1000);
        lines.find_map(|line| {
            names
                .iter()
                .find_map(|name| value(after(line, name)?, unit))
        })
    };
    find(&INTERVALS, "s").or_else(|| find(&RATES, "Hz").map(f64::recip))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_half_a_nanosecond() {
        for line in [
            "CH1V,t0 = -1.000000e-07s, tInc = 5.000000e-10,",
            "Time interval:,0.50000nS",
            "\"Sample Interval\",5e-10,s",
            "Sample_Interval (ns);0,5",
            "# dt = 500 ps",
            "Sampling Rate,2.00GSa/s",
            "Sample Rate: 2 GS/s",
            "SampleRate\t2000000000",
        ] {
            let seconds = interval(line.lines()).expect(line);
            assert!((seconds - 5e-10).abs() < 1e-16, "{line}: {seconds}");
        }
        for line in [
            "Width,5e-10",
            "Time base,20ns",
            "Sample Rate,unknown",
            "dt,0",
        ] {
            assert_eq!(interval(line.lines()), None, "{line}");
        }
    }
}
