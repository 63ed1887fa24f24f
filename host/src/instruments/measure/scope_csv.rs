//! A waveform from CSV, as oscilloscopes and spreadsheets save it.

use std::cmp::Reverse;
use std::io::Read;

use super::time_base;
use crate::files::{Input, limits, text};
use crate::{Error, Log, Result, quantity};

/// In the order that settles a tie: a file with semicolons or tabs may have decimal commas.
const DELIMITERS: [u8; 5] = *b";\t|, ";
/// Rows that show the delimiter and the columns.
const SAMPLE_ROWS: usize = 400;

/// What the file itself may not say.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hints {
    /// The column of volts, by its heading or its number from 1.
    pub column: Option<String>,
    /// Seconds in a unit of the time column, or between rows if there is none.
    pub time_unit: Option<f64>,
}

/// `text` without its marks between thousands. A comma or a point is one only if the other follows.
fn ungrouped(text: &str) -> String {
    let mark = match (text.rfind(','), text.rfind('.')) {
        (Some(comma), Some(point)) if comma < point => ',',
        (Some(_), Some(_)) => '.',
        _ => '\u{A0}',
    };
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let is_grouping = |at: usize, letter: char| {
        [mark, '\u{A0}', '\u{202F}'].contains(&letter)
            && text[..at].ends_with(|before: char| before.is_ascii_digit())
            && digits(&text[at + letter.len_utf8()..]) == 3
    };
    text.char_indices()
        .filter_map(|(at, letter)| (!is_grouping(at, letter)).then_some(letter))
        .collect()
}

/// A cell's value. It may have a decimal comma, a unit, or a spreadsheet's mark for text.
fn number(cell: &str) -> Option<f64> {
    let cell = cell
        .trim()
        .trim_start_matches(['\'', '='])
        .trim_matches('"');
    let cell = ungrouped(cell).replace(',', ".");
    let in_unit = |unit| quantity::parse(&cell, unit).ok();
    let plain = cell.parse().ok().filter(|value: &f64| value.is_finite());
    plain.or_else(|| in_unit("s")).or_else(|| in_unit("V"))
}

/// Each row that is not blank, with its line number.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = (u64, Vec<String>)> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .comment(Some(b'#'))
        .from_reader(text.as_bytes());
    let records = reader.into_records().map_while(|record| record.ok());
    records.filter_map(move |record| {
        let cells = record.iter().map(|cell| cell.trim().to_owned());
        let is_kept = |cell: &String| delimiter != b' ' || !cell.is_empty();
        let cells: Vec<String> = cells.filter(is_kept).collect();
        let has_text = cells.iter().any(|cell| !cell.is_empty());
        has_text.then(|| (record.position().map_or(0, csv::Position::line), cells))
    })
}

fn numeric_columns(cells: &[String]) -> Vec<usize> {
    (0..cells.len())
        .filter(|&column| number(&cells[column]).is_some())
        .collect()
}

/// The size of the unit that a heading names: `Time (ns)`, `time_us`, `CH1 [mV]`.
fn unit_in(heading: &str, unit: &str) -> Option<f64> {
    let heading = heading
        .to_lowercase()
        .replace("second", "s")
        .replace("volt", "v")
        .replace("nano", "n")
        .replace("pico", "p")
        .replace("milli", "m");
    let heading = heading
        .replace("micro", "u")
        .replace(['µ', 'μ', '\u{FFFD}'], "u");
    let mut words = heading.rsplit(|c: char| !c.is_alphanumeric());
    words.find_map(|word| {
        let singular = || word.strip_suffix('s')?.strip_suffix(unit);
        let prefix = word.strip_suffix(unit).or_else(singular)?;
        let mut prefixes = ["", "m", "u", "n", "p"].into_iter();
        Some(1e-3_f64.powi(prefixes.position(|known| known == prefix)? as i32))
    })
}

/// Seconds and volts, in order of time.
pub fn read(mut input: Input, hints: &Hints, log: &Log) -> Result<Vec<(f64, f64)>> {
    input.refuse_empty()?;
    let (name, mut bytes) = (input.name().to_owned(), Vec::new());
    limits::CSV.check(input.size().unwrap_or(0), &name)?;
    text::reader(input)
        .take(limits::CSV.most() + 1)
        .read_to_end(&mut bytes)
        .map_err(Error::reading(&name))?;
    limits::CSV.check(bytes.len() as u64, &name)?;
    let text = String::from_utf8_lossy(&bytes)
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let note = |text| log.note(format!("{}: {text}", name.display()));
    parse(&text, hints, note).map_err(|problem| Error::input(&name, problem))
}

/// The first rows of a file, and where its numbers are.
struct Table {
    delimiter: u8,
    sample: Vec<Vec<String>>,
    /// The first row of data, and the columns that have numbers.
    first: usize,
    columns: Vec<usize>,
}

impl Table {
    /// For rows of data that have at least this many numbers.
    fn find(text: &str, least_columns: usize) -> Option<Self> {
        let is_data = |cells: &[String]| numeric_columns(cells).len() >= least_columns;
        let score = |&delimiter: &u8| {
            let sample = rows(text, delimiter).take(SAMPLE_ROWS);
            let data: Vec<_> = sample.filter(|(_, cells)| is_data(cells)).collect();
            // Cutting at a decimal comma also gives numbers, but leaves scraps between them.
            let is_scrap = |cell: &&String| !cell.is_empty() && number(cell).is_none();
            let is_clean =
                |(_, cells): &&(u64, Vec<String>)| !cells.iter().any(|cell| is_scrap(&cell));
            let scraps = data.iter().flat_map(|(_, cells)| cells).filter(is_scrap);
            // A setting, too, has one number.
            let count = if least_columns == 1 {
                data.iter().filter(is_clean).count()
            } else {
                data.len()
            };
            (count, Reverse(scraps.count()))
        };
        let delimiter = DELIMITERS.into_iter().rev().max_by_key(score)?;
        let sample = rows(text, delimiter).take(SAMPLE_ROWS);
        let sample: Vec<_> = sample.map(|(_, cells)| cells).collect();
        let data: Vec<_> = sample.iter().filter(|cells| is_data(cells)).collect();
        // Some scopes put their settings beside the first rows of data, so go by a later one.
        let columns = numeric_columns(data.get(data.len() * 3 / 4)?);
        let has_all = |cells: &Vec<String>| {
            let has_number =
                |&column: &usize| cells.get(column).is_some_and(|cell| number(cell).is_some());
            let is_setting = least_columns == 1 && columns[0] == 1 && !cells[0].is_empty();
            columns.iter().all(has_number) && !is_setting
        };
        Some(Self {
            delimiter,
            first: sample.iter().position(has_all)?,
            columns,
            sample,
        })
    }

    /// A heading may have its unit on a row of its own.
    fn heading(&self, column: usize) -> String {
        let rows = self.sample[self.first.saturating_sub(2)..self.first].iter();
        // The row above may be a setting, with a unit that is not the column's.
        let is_setting =
            |cells: &&Vec<String>| time_base::interval(cells.join(",").lines()).is_some();
        let last = self.sample[..self.first].last();
        let rows = rows.filter(|cells| Some(*cells) == last || !is_setting(cells));
        let parts = rows.filter_map(|cells| cells.get(column).cloned());
        parts.collect::<Vec<_>>().join(" ")
    }

    /// From each number of a column to the next.
    fn steps(&self, column: usize) -> Vec<f64> {
        let value = |cells: &Vec<String>| number(cells.get(column)?);
        let values: Vec<_> = self.sample[self.first..].iter().filter_map(value).collect();
        values.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    fn counts_rows(&self, column: usize) -> bool {
        self.steps(column).iter().all(|&step| step == 1.0)
    }

    /// Whether a column moves one way only, as a time or a sample number does.
    fn has_time(&self) -> bool {
        self.columns.iter().any(|&column| {
            let steps = self.steps(column);
            let ways =
                [1.0, -1.0].map(|way| steps.iter().filter(|&&step| way * step > 0.0).count());
            // Times with too few digits repeat.
            ways.contains(&0) && 2 * (ways[0] + ways[1]) > steps.len()
        })
    }
}

fn parse(text: &str, hints: &Hints, note: impl FnOnce(String)) -> Result<Vec<(f64, f64)>, String> {
    let stated = time_base::interval(text.lines().take(SAMPLE_ROWS));
    let interval = hints.time_unit.or(stated);
    let (table, has_time) = match Table::find(text, 2) {
        Some(table) if interval.is_none() || table.has_time() => (Some(table), true),
        _ => (interval.and_then(|_| Table::find(text, 1)), false),
    };
    let table = table.ok_or(
        "it has no rows with a time and a voltage: for voltages alone, give the time between them with --time-unit",
    )?;
    let Table {
        delimiter,
        ref sample,
        first,
        ref columns,
    } = table;
    let heading = |column: usize| table.heading(column);

    let named_time = columns.iter().copied().find(|&column| {
        heading(column).to_lowercase().contains("time") || unit_in(&heading(column), "s").is_some()
    });
    let is_index =
        |column: usize| columns.len() > 2 && column == columns[0] && table.counts_rows(column);
    let increment = sample[..first].windows(2).find_map(|pair| {
        let is_heading = |cell: &String| cell.eq_ignore_ascii_case("increment");
        number(pair[1].get(pair[0].iter().position(is_heading)?)?)
    });
    let is_beside_time = increment.or(stated).is_none() && is_index(columns[0]);
    let time = has_time.then(|| named_time.unwrap_or(columns[usize::from(is_beside_time)]));
    if let Some(time) =
        time.filter(|&time| named_time.is_none() && unit_in(&heading(time), "v").is_some())
    {
        return Err(format!(
            "it has no column of numbers for the time: \"{:.40}\" is a voltage",
            heading(time)
        ));
    }
    let mut others = columns
        .iter()
        .copied()
        .filter(|&column| Some(column) != time && !is_index(column));
    let channels = others.clone().count();
    let volts = match &hints.column {
        Some(wanted) => others.find(|&column| {
            (column + 1).to_string() == *wanted
                || wanted.parse::<u32>().is_err()
                    && heading(column)
                        .to_lowercase()
                        .contains(&wanted.to_lowercase())
        }),
        None => others
            .clone()
            .find(|&column| unit_in(&heading(column), "v").is_some())
            .or(others.next()),
    };
    let wanted = hints.column.as_deref().unwrap_or("the voltage");
    let volts = volts.ok_or_else(|| format!("it has no column of numbers for {wanted}"))?;
    if channels > 1 && hints.column.is_none() {
        note(format!(
            "of its {channels} channels, column {} was checked, and --column picks another",
            format!("{} {:.40}", volts + 1, heading(volts)).trim_end()
        ));
    }
    let time_unit = (hints.time_unit.or(increment))
        .or(time.and_then(|time| unit_in(&heading(time), "s")))
        .or(stated.filter(|_| time.is_none_or(|time| table.counts_rows(time))))
        .unwrap_or(1.0);
    let volt_unit = unit_in(&heading(volts), "v").unwrap_or(1.0);

    let (mut points, mut stray) = (Vec::new(), None);
    for (line, cells) in rows(text, delimiter).skip(first) {
        let cell = |column: usize| cells.get(column).map_or("", String::as_str);
        let moment = time.map_or(Some(points.len() as f64), |time| number(cell(time)));
        match (moment, number(cell(volts)), &stray) {
            // Text after the last row is a footer, but between rows it is a hole in the waveform.
            (Some(_), Some(_), Some(problem)) => return Err(String::clone(problem)),
            (Some(time), Some(volts), None) => points.push((time * time_unit, volts * volt_unit)),
            _ if sample[..first].contains(&cells) => {}
            _ => {
                stray = stray.or(Some(format!(
                    "line {line} has \"{:.40}\" and \"{:.40}\" for its time and voltage",
                    time.map_or("", cell),
                    cell(volts)
                )))
            }
        }
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(points)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_dialect_gives_the_same_points() {
        for text in [
            "0,0.5\n1e-9,0.25\n2e-9,0\n",
            "Model,MSO\nRecord Length,3\n\nTIME,CH1,CH2\n0,0.5,9\n1e-9,0.25,9\n2e-9,0,9\nend\n",
            "sep=;\nZeit (ns);Spannung (mV)\n0,0;500\n1,0;250,0\n2,0;0\n;\n",
            "Time\tChannel A\n(\u{FFFD}s)\t(V)\n\n0\t0.5\n0.001\t0.25\n0.002\t0\n",
            "X,CH1,Start,Increment,\nSequence,Volt,0,1e-9,\n0,0.5,\n1,0.25,\n2,0,\n",
            "Record Length,3,,0,0.5,\nSource,CH1,,1e-9,0.25,\n,,,2e-9,0,\n",
            ",volts,time_ns\n0,0,2\n1,\"0,25\",1\n2,500mV,0\n",
            "0,0 0,5\n1,0e-9 0,25\n2,0e-9 0,0\n",
            "CH1V,t0 = -1e-07s, tInc = 1e-9,\n0.5,,\n0.25,,\n0,,\n",
            "CH1V,CH2V,tInc = 1e-9\n0.5,1\n0.25,2\n0,1\n0,1\n0,1\n",
            "Channel:,CH1\nTime interval:,1.0nS\nindex,CH1_Voltage(mV)\n0,500\n1,250\n2,0\n",
            "Sample Rate;1 GSa/s\nmV\n500,0\n250,0\n0,0\n0,0\n0,0\n",
            "# saved\n  0   0.5\n  1ns  0.25\n  2ns  0\n",
        ] {
            let points = parse(text, &Hints::default(), drop).unwrap();
            let rounded: Vec<_> = points
                .iter()
                .map(|(time, volts)| ((time * 1e12).round(), *volts))
                .collect();
            assert_eq!(
                rounded[..3],
                [(0.0, 0.5), (1000.0, 0.25), (2000.0, 0.0)],
                "{text}"
            );
        }
    }

    #[test]
    fn thousands_may_be_marked() {
        for cell in ["1,234.5", "1.234,5", "1\u{A0}234,5", "1234,500"] {
            assert_eq!(number(cell), Some(1234.5), "{cell}");
        }
        assert_eq!(number("1,234"), Some(1.234));
        assert_eq!(number("1,23.5"), None);
    }

    #[test]
    fn a_voltage_is_never_taken_for_the_time() {
        let text = "Time,CH1 (V),CH2 (V)\n12:00,0,0\n12:01,0.5,0\n12:02,0,0\n";
        let problem = parse(text, &Hints::default(), drop).unwrap_err();
        assert!(problem.ends_with("is a voltage"), "{problem}");
    }

    #[test]
    fn a_choice_among_channels_is_told() {
        let mut told = String::new();
        let text = "CH2,CH1,Time\n9,0.5,0\n9,0,1e-9\n";
        let points = parse(text, &Hints::default(), |text| told = text).unwrap();
        assert_eq!(points[0], (0.0, 9.0));
        assert!(told.contains("2 channels, column 1 CH2 was"), "{told}");
    }

    #[test]
    fn a_hole_is_refused_with_its_line() {
        assert!(
            parse("t,v\n0,1\n1,oops\n2,1\n", &Hints::default(), drop)
                .unwrap_err()
                .starts_with("line 3 has \"1\" and \"oops\"")
        );
    }
}
