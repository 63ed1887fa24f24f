//! What a file says about its pictures.

use super::Matrix;

/// ffmpeg's names, from H.273.
const PRIMARIES: &str = "bt709 bt470m bt470bg smpte170m smpte240m film bt2020 smpte431 smpte432";
const TRANSFERS: &str = "bt709 bt470m bt470bg smpte170m smpte240m linear iec61966-2-1 \
    iec61966-2-4 bt2020-10 bt2020-12 smpte2084 arib-std-b67";

/// What a file should say about its pictures, for them to look as the source did.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    /// Width to height, as shown.
    pub aspect: (u64, u64),
    /// The two fields of a frame may be of different moments. The top one is the earlier.
    pub interlaced: bool,
    pub colours: Colours,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            aspect: (4, 3),
            interlaced: true,
            colours: Colours::default(),
        }
    }
}

/// What the samples stand for. Only the matrix is ever converted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colours {
    pub matrix: Matrix,
    pub primaries: Option<&'static str>,
    pub transfer: Option<&'static str>,
}

impl Default for Colours {
    fn default() -> Self {
        Self::named("", "", "", (0, 0))
    }
}

impl Colours {
    /// By ffmpeg's names, for a picture of this `size`.
    pub fn named(matrix: &str, primaries: &str, transfer: &str, size: (u64, u64)) -> Self {
        let known = |names: &'static str, name| names.split(' ').find(|&known| known == name);
        Self {
            matrix: match matrix {
                "" | "unknown" | "reserved" => Self::usual_matrix(size),
                _ => Matrix::named(matrix),
            },
            primaries: known(PRIMARIES, primaries),
            transfer: known(TRANSFERS, transfer),
        }
    }

    /// What players assume if a file does not say: BT.709 for high definition.
    pub fn usual_matrix((width, height): (u64, u64)) -> Matrix {
        match width.max(height) >= 1280 || width.min(height) > 576 {
            true => Matrix::named("bt709"),
            false => Matrix::BT601,
        }
    }

    /// Their name, if they look wrong on a screen that is not told of them.
    pub fn beyond_television(self) -> Option<&'static str> {
        match (self.transfer, self.primaries) {
            (Some("arib-std-b67"), _) => Some("HDR (HLG)"),
            (Some("smpte2084"), _) => Some("HDR (PQ)"),
            (_, Some("bt2020")) => Some("BT.2020"),
            _ => None,
        }
    }
}
