//! `.tbc`: the fields that ld-decode and vhs-decode write, with their metadata.

mod metadata;
mod reader;
mod writer;

use std::path::{Path, PathBuf};

use crate::files::with_suffix;
use crate::media::ntsc::LINE_PELS;

pub use reader::Reader;
pub use writer::Writer;

/// Rows in a field. The second field's last is padding.
const FIELD_ROWS: usize = 263;
const FIELD_SAMPLES: usize = FIELD_ROWS * LINE_PELS;
/// A sample is a level of the codec's, shifted up by this.
const EXTRA_BITS: u32 = 7;
/// Pels from the codec's raster to that of ld-decode, and of ld-chroma-encoder.
const SHIFTS: [usize; 2] = [19, 4];

/// The files that may stand beside a `.tbc`.
pub struct Sidecars {
    pub json: PathBuf,
    pub database: PathBuf,
    /// vhs-decode keeps the chroma apart.
    pub chroma: PathBuf,
}

impl Sidecars {
    pub fn of(path: &Path) -> Self {
        let chroma = with_suffix(&path.with_extension(""), "_chroma.");
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Self {
            json: with_suffix(path, ".json"),
            database: with_suffix(path, ".db"),
            chroma: with_suffix(&chroma, &extension),
        }
    }
}
