//! A logic analyser's table: a row for each sample, or a time and a row for each change.

use std::io::{Cursor, Read};

use ::csv::{ByteRecord, ReaderBuilder};

use super::{Change, MOST_CHANNELS, Trace, fault};
use crate::files::{Input, limits, text};
use crate::{Error, Log, Result, quantity};

/// The headings and the layout are found from this much of the file.
const HEAD_BYTES: u64 = 1 << 16;
const SAMPLE_ROWS: usize = 200;

/// Where things are in the table.
struct Layout {
    delimiter: char,
    /// The lines before its first row of numbers.
    skipped: usize,
    time: Option<usize>,
    /// Each channel's column.
    columns: Vec<usize>,
    names: Vec<String>,
    seconds: Option<f64>,
}

fn number(cell: &str) -> Option<f64> {
    let value = cell.parse().or_else(|_| cell.replace(',', ".").parse());
    value.ok().filter(|value: &f64| value.is_finite())
}

fn level(cell: &[u8]) -> Option<bool> {
    let value = match cell {
        [digit @ (b'0' | b'1')] => return Some(*digit == b'1'),
        _ => number(str::from_utf8(cell).ok()?)?,
    };
    (value == 0.0 || value == 1.0).then_some(value == 1.0)
}

fn reader<R: Read>(delimiter: char, bytes: R) -> ::csv::Reader<R> {
    let mut builder = ReaderBuilder::new();
    builder
        .delimiter(delimiter as u8)
        .has_headers(false)
        .flexible(true);
    builder.from_reader(bytes)
}

/// Without the empty ones at the end.
fn cells(line: &str, delimiter: char) -> Vec<String> {
    let row = reader(delimiter, line.as_bytes()).into_records().next();
    let row = row.and_then(|row| row.ok()).unwrap_or_default();
    let mut cells: Vec<_> = row.iter().map(|cell| cell.trim().to_owned()).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b';' | b'#', ..])
}

/// The seconds in the unit that a heading of time names.
fn unit(heading: &str) -> Option<f64> {
    let units = [
        ("ms millisecond", 1e-3),
        ("us µs μs microsecond", 1e-6),
        ("ns nanosecond", 1e-9),
        ("ps picosecond", 1e-12),
        ("s sec second", 1.0),
    ];
    heading
        .to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .find_map(|word| {
            let is_named = |names: &str| {
                names.split(' ').any(|name| {
                    word == name || word.strip_suffix("s") == Some(name) && name.len() > 2
                })
            };
            units
                .iter()
                .find(|unit| is_named(unit.0))
                .map(|unit| unit.1)
        })
}

impl Layout {
    /// The last rows show which columns are channels, as no title or heading is among them.
    fn find(lines: &[&str]) -> Option<Self> {
        let is_row =
            |line: &&&str| line.contains(char::is_alphanumeric) && !is_comment(line.as_bytes());
        let last: Vec<_> = lines
            .iter()
            .rev()
            .filter(is_row)
            .take(SAMPLE_ROWS)
            .collect();
        let middle = last.get(last.len() / 2)?.trim();
        let delimiter = ['\t', ';', ',', ' ']
            .into_iter()
            .find(|&mark| middle.contains(mark));
        let delimiter = delimiter.unwrap_or(',');
        let rows: Vec<_> = last
            .iter()
            .rev()
            .map(|line| cells(line, delimiter))
            .collect();
        let width = rows[rows.len() / 2].len();
        let is_level = |row: &Vec<String>, at: usize| {
            row.get(at)
                .is_some_and(|cell| level(cell.as_bytes()).is_some())
        };
        let is_channel =
            |&at: &usize| 2 * rows.iter().filter(|row| is_level(row, at)).count() > rows.len();
        let columns: Vec<_> = (0..width).filter(is_channel).take(MOST_CHANNELS).collect();
        let rises = |&at: &usize| {
            let numbers: Vec<_> = rows.iter().filter_map(|row| number(row.get(at)?)).collect();
            2 * numbers.len() > rows.len()
                && numbers.is_sorted()
                && numbers.first() < numbers.last()
        };
        let rising = (0..width).filter(|at| !columns.contains(at)).find(rises);

        let (mut headings, mut first) = (Vec::new(), None);
        for (at, line) in lines.iter().enumerate().filter(|(_, line)| is_row(line)) {
            let row = cells(line, delimiter);
            // Channels may be called 0 and 1.
            let names_time = headings.is_empty()
                && rising.is_some_and(|at| row.get(at).is_some_and(|cell| number(cell).is_none()));
            // A row with some of its levels is no heading, but is damaged and must be reported.
            if row.len() >= width && !names_time && columns.iter().any(|&at| is_level(&row, at)) {
                first = Some(at);
                break;
            } else if row.len() >= width {
                headings = row;
            }
        }
        let first = first?;
        let (above, heading) = (&lines[..first], |at: usize| {
            headings.get(at).map_or("", String::as_str)
        });
        let is_named_time =
            |&at: &usize| heading(at).to_lowercase().starts_with("time") && !columns.contains(&at);
        let time = (0..width).find(is_named_time).or(rising);

        // sigrok's headings give only each channel's kind, and its comments the rest.
        let remark = |key: &str| {
            above
                .iter()
                .find(|line| line.contains(key))?
                .split_once(':')
                .map(|parts| parts.1)
        };
        let listed: Vec<_> = remark("Channels")
            .into_iter()
            .flat_map(|list| list.split(','))
            .collect();
        let name = |(place, &at): (usize, &usize)| match heading(at) {
            "" | "logic" => listed
                .get(place)
                .map_or(format!("column {}", at + 1), |name| name.trim().into()),
            name => name.into(),
        };
        let rate = remark("Samplerate").and_then(|text| quantity::parse(text, "Hz").ok());
        let sample = rate.filter(|&rate| rate > 0.0).map(f64::recip);
        Some(Self {
            delimiter,
            skipped: first,
            time,
            names: columns.iter().enumerate().map(name).collect(),
            columns,
            seconds: time.and_then(|at| unit(heading(at))).or(sample),
        })
    }

    /// The change that a row gives, if it is the `sample`th.
    fn change(&self, row: &ByteRecord, sample: u64) -> Result<Change, String> {
        let cell = |at: usize| match row.get(at).map(<[u8]>::trim_ascii) {
            None | Some([]) => Err(format!("column {} is missing", at + 1)),
            Some(cell) => Ok(cell),
        };
        let wrong = |cell: &[u8], kind: &str| {
            format!(
                "\"{}\" is not {kind}",
                cell[..cell.len().min(40)].escape_ascii()
            )
        };
        let mut change = Change {
            time: sample as f64,
            levels: 0,
        };
        if let Some(at) = self.time {
            let cell = cell(at)?;
            change.time = str::from_utf8(cell)
                .ok()
                .and_then(number)
                .ok_or_else(|| wrong(cell, "a time"))?;
        }
        for (place, &at) in self.columns.iter().enumerate() {
            let cell = cell(at)?;
            change.levels |= u64::from(level(cell).ok_or_else(|| wrong(cell, "0 or 1"))?) << place;
        }
        Ok(change)
    }
}

pub fn open(input: Input, log: &Log) -> Result<Trace> {
    let (name, log) = (input.name().to_owned(), log.clone());
    let (mut rest, mut head) = (text::reader(input), Vec::new());
    (&mut rest)
        .take(HEAD_BYTES)
        .read_to_end(&mut head)
        .map_err(Error::reading(&name))?;
    let end = if head.contains(&b'\n') { b'\n' } else { b'\r' };
    let raw: Vec<_> = head.split_inclusive(|&byte| byte == end).collect();
    let lines: Vec<_> = raw
        .iter()
        .map(|line| String::from_utf8_lossy(line))
        .collect();
    let layout = Layout::find(&lines.iter().map(|line| &**line).collect::<Vec<_>>());
    let layout = layout
        .filter(|layout| !layout.columns.is_empty())
        .ok_or_else(|| {
            Error::input(
                &name,
                "it is not a logic analyser's table: it has no column of 0 and 1",
            )
        })?;
    let start = raw[..layout.skipped].iter().map(|line| line.len()).sum();
    let bytes = Cursor::new(head.split_off(start)).chain(rest);
    let mut rows = reader(layout.delimiter, bytes.take(0));

    let (names, seconds) = (layout.names.clone(), layout.seconds);
    let (mut row, mut samples, mut latest) = (ByteRecord::new(), 0, None::<Change>);
    let changes = move || loop {
        let mut read = |row: &mut ByteRecord| {
            rows.get_mut().set_limit(limits::TEXT_ITEM.most() + 1);
            let found = rows
                .read_byte_record(row)
                .map_err(|error| match error.into_kind() {
                    ::csv::ErrorKind::Io(error) => Error::reading(&name)(error),
                    other => Error::input(&name, format!("it is not a table: {other:?}")),
                })?;
            limits::TEXT_ITEM
                .check(limits::TEXT_ITEM.most() + 1 - rows.get_ref().limit(), &name)?;
            Ok::<_, Error>(found)
        };
        if !read(&mut row)? {
            return Ok(None);
        } else if row.as_slice().trim_ascii().is_empty() || is_comment(&row[0]) {
            continue;
        }
        let line = layout.skipped as u64 + row.position().map_or(0, |at| at.line());
        let change = match layout.change(&row, samples) {
            Ok(change) => change,
            Err(problem) if samples > 0 && !read(&mut row)? => {
                log.warn(
                    fault(
                        &name,
                        line,
                        format!("{problem}, so this last row is left out"),
                    )
                    .to_string(),
                );
                return Ok(None);
            }
            Err(problem) => return Err(fault(&name, line, problem)),
        };
        samples += 1;
        match latest.replace(change) {
            Some(before) if change.time < before.time => {
                return Err(fault(&name, line, "its time goes back"));
            }
            Some(before) if change.levels == before.levels => {}
            _ => return Ok(Some(change)),
        }
    };
    Ok(Trace {
        names,
        seconds,
        changes: Box::new(changes),
    })
}
