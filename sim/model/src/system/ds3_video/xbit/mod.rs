//! The X-bit channel (section 7 of the BellSouth DS3 video specification).

mod packet;
mod points;

pub use packet::{Deframer, frame_packet, packets};
pub use points::Unit;

/// What a packet's payload says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// Whether the far end is asked to loop picture and sound.
    Loopback(bool),
    Database {
        /// Two letters and two digits.
        name: String,
        unit: Unit,
        /// The names of the points that are 1.
        points: Vec<&'static str>,
    },
    /// Neither of the specification's two kinds.
    Other(Vec<u8>),
}

impl Message {
    pub fn parse(payload: &[u8]) -> Self {
        match payload {
            [0xF0, request] => Self::Loopback(request & 1 == 1),
            [
                b'A'..=b'Z',
                b'A'..=b'Z',
                b'0'..=b'9',
                b'0'..=b'9',
                bytes @ ..,
            ] if bytes.len() == 32 => {
                let unit = if payload[0] == b'D' {
                    Unit::Decoder
                } else {
                    Unit::Coder
                };
                let set = unit
                    .points()
                    .filter(|(point, _)| bytes[point / 8] >> (point % 8) & 1 == 1);
                Self::Database {
                    name: String::from_utf8_lossy(&payload[..4]).into(),
                    unit,
                    points: set.map(|(_, name)| name).collect(),
                }
            }
            _ => Self::Other(payload.into()),
        }
    }
}
