//! A `.tbc`'s metadata, as JSON and as SQLite.

use std::path::Path;

use rusqlite::{Connection, OpenFlags, params};
use serde::Deserialize;
use serde_json::json;

use super::{EXTRA_BITS, FIELD_ROWS, Sidecars};
use crate::files::{Input, Output, limits, text};
use crate::media::ntsc::{BLANKING, LINE_PELS, SAMPLE_RATE, Setup, WHITE};
use crate::{Error, Log, Result};

/// More fields than a day of video has.
const MOST_FIELDS: u32 = 10_000_000;

/// What a reader needs. The signal itself gives the rest.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Metadata {
    pub video_parameters: Parameters,
    pub fields: Vec<Field>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Parameters {
    pub number_of_sequential_fields: Option<f64>,
    pub system: Option<String>,
    pub is_source_pal: bool,
    pub field_width: Option<f64>,
    pub field_height: Option<f64>,
    pub black16b_ire: Option<f64>,
    pub white16b_ire: Option<f64>,
    pub is_widescreen: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Field {
    pub is_first_field: Option<bool>,
}

impl Metadata {
    /// Reads the JSON, or else the database. One that is damaged is passed over with a warning.
    pub fn read(sidecars: &Sidecars, log: &Log) -> Result<Option<Self>> {
        for path in [&sidecars.json, &sidecars.database]
            .into_iter()
            .filter(|path| path.is_file())
        {
            let input = Input::open(path)?;
            limits::METADATA.check(input.size().unwrap_or(0), path)?;
            let read = match *path == sidecars.json {
                true => {
                    serde_json::from_reader(text::reader(input)).map_err(|error| error.to_string())
                }
                false => Self::from_database(path).map_err(|error| error.to_string()),
            };
            match read {
                Ok(metadata) => return Ok(Some(metadata)),
                Err(error) => log.warn(format!(
                    "{} cannot be read ({error}), so it was not used",
                    path.display()
                )),
            }
        }
        Ok(None)
    }

    fn from_database(path: &Path) -> rusqlite::Result<Self> {
        // An absolute path cannot be taken for a URI.
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        // A view could compute rows for ever.
        database.set_db_config(
            rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW,
            false,
        )?;
        let video_parameters = database.query_row("SELECT * FROM capture", [], |row| {
            Ok(Parameters {
                number_of_sequential_fields: row.get("number_of_sequential_fields")?,
                system: row.get("system")?,
                is_source_pal: false,
                field_width: row.get("field_width")?,
                field_height: row.get("field_height")?,
                black16b_ire: row.get("black_16b_ire")?,
                white16b_ire: row.get("white_16b_ire").ok(),
                is_widescreen: row.get("is_widescreen").unwrap_or(false),
            })
        })?;
        let mut query = database
            .prepare("SELECT is_first_field FROM field_record ORDER BY field_id LIMIT ?")?;
        let fields = query.query_map([MOST_FIELDS], |row| {
            Ok(Field {
                is_first_field: row.get(0)?,
            })
        })?;
        Ok(Self {
            video_parameters,
            fields: fields.collect::<Result<_, _>>()?,
        })
    }
}

/// What a writer has to say about its file.
pub struct Description<'a> {
    /// A pel of the codec's is this many columns earlier in the file.
    pub shift: usize,
    pub setup: Setup,
    pub is_widescreen: bool,
    /// Each field's place in the colour sequence, from 1 to 4.
    pub phases: &'a [u8],
}

impl Description<'_> {
    /// Black, white and blanking.
    fn levels(&self) -> [u32; 3] {
        [self.setup.black(), WHITE, BLANKING].map(|level| (level as u32) << EXTRA_BITS)
    }

    /// The start and end of the burst, and of the active line.
    fn columns(&self) -> [u32; 4] {
        [96, 129, 152, 910].map(|pel| pel - self.shift as u32)
    }

    pub fn write_json(&self, mut output: Output) -> Result<()> {
        let ([black, white, blanking], columns) = (self.levels(), self.columns());
        let parameters = json!({
            "numberOfSequentialFields": self.phases.len(), "system": "NTSC", "isSourcePal": false,
            "isSubcarrierLocked": true, "isWidescreen": self.is_widescreen, "isMapped": false,
            "fieldWidth": LINE_PELS, "fieldHeight": FIELD_ROWS, "sampleRate": SAMPLE_RATE,
            "black16bIre": black, "white16bIre": white, "blanking16bIre": blanking,
            "colourBurstStart": columns[0], "colourBurstEnd": columns[1],
            "activeVideoStart": columns[2], "activeVideoEnd": columns[3],
        });
        output.write(format!("{{\"videoParameters\":{parameters},\"fields\":[").as_bytes())?;
        for (index, phase) in self.phases.iter().enumerate() {
            let field = json!({"seqNo": index + 1, "isFirstField": index % 2 == 0, "fieldPhaseID": phase, "syncConf": 100, "medianBurstIRE": 20, "pad": false});
            output.write(format!("{}\n{field}", if index == 0 { "" } else { "," }).as_bytes())?;
        }
        output.write(b"\n]}\n")?;
        output.finish()
    }

    /// Fills the empty file `hidden`, which will become `name`.
    pub fn write_database(&self, hidden: &Path, name: &Path) -> Result<()> {
        self.fill_database(hidden)
            .map_err(|error| Error::writing(name)(std::io::Error::other(error)))
    }

    fn fill_database(&self, path: &Path) -> rusqlite::Result<()> {
        let database = Connection::open(path)?;
        database.execute_batch(include_str!("schema.sql"))?;
        let ([black, white, blanking], columns) = (self.levels(), self.columns());
        database.execute(
            "INSERT INTO capture VALUES (1, 'NTSC', 'ld-decode', '', '', ?, ?, ?, 910, 263, ?, ?, ?, 0, 1, ?, ?, ?, ?, 'videotrunk')",
            params![SAMPLE_RATE, columns[2], columns[3], self.phases.len() as i64, columns[0], columns[1], self.is_widescreen, white, black, blanking],
        )?;
        let mut insert = database.prepare(
            "INSERT INTO field_record (capture_id, field_id, field_phase_id, is_first_field, median_burst_ire, pad, sync_conf) VALUES (1, ?, ?, ?, 20, 0, 100)",
        )?;
        for (index, phase) in (0_i64..).zip(self.phases) {
            insert.execute(params![index, phase, index % 2 == 0])?;
        }
        database.execute_batch("COMMIT")
    }
}
