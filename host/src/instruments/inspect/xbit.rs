//! The packets of the X-bit channel.

use std::collections::BTreeMap;

use serde::Serialize;
use videotrunk_model::system::ds3_video::xbit::{Message, Unit};

use super::{Section, milliseconds};
use crate::instruments::engine::ds3::{ReadPackets, x_bit_packets};
use crate::line::LineEngine;

/// Later ones are only counted, so that memory stays flat.
const MOST_PACKETS: usize = 10_000;

#[derive(Serialize)]
struct Packet {
    /// When it ended.
    seconds: f64,
    #[serde(flatten)]
    content: Content,
}

#[derive(Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Content {
    Loopback {
        request: bool,
    },
    Database {
        name: String,
        unit: &'static str,
        points: Vec<&'static str>,
    },
    Other {
        payload: String,
    },
}

#[derive(Default, Serialize)]
pub(super) struct Packets {
    good_packets: u64,
    bad_packets: u64,
    packets: Vec<Packet>,
}

pub(super) struct XbitLog {
    deframer: ReadPackets,
    found: Packets,
}

impl XbitLog {
    pub fn new(engine: LineEngine) -> Self {
        Self {
            deframer: x_bit_packets(engine),
            found: Packets::default(),
        }
    }

    pub fn push(&mut self, bit: bool, seconds: f64) {
        let Some(packet) = (self.deframer)(bit) else {
            return;
        };
        self.found.good_packets += u64::from(packet.is_some());
        self.found.bad_packets += u64::from(packet.is_none());
        if let Some(payload) = packet.filter(|_| self.found.packets.len() < MOST_PACKETS) {
            let hex = |byte: &u8| format!("{byte:02x}");
            let content = match Message::parse(&payload) {
                Message::Loopback(request) => Content::Loopback { request },
                Message::Database { name, unit, points } => {
                    let is_coder = unit == Unit::Coder;
                    let unit = if is_coder { "coder" } else { "decoder" };
                    Content::Database { name, unit, points }
                }
                _ => Content::Other {
                    payload: payload.iter().map(hex).collect(),
                },
            };
            self.found.packets.push(Packet { seconds, content });
        }
    }

    pub fn is_in_use(&self) -> bool {
        self.found.good_packets + self.found.bad_packets > 0
    }

    pub fn finish(self) -> Option<Packets> {
        self.is_in_use().then_some(self.found)
    }
}

impl Section for Packets {
    const KEY: &str = "x_bits";
    const LABEL: &str = "X bits";

    /// A sender repeats itself, so the table has only what changes.
    fn lines(&self) -> Vec<String> {
        let mut latest = BTreeMap::new();
        let changes = self.packets.iter().filter_map(|packet| {
            let (subject, state) = match &packet.content {
                Content::Loopback { request: true } => ("loopback".into(), "requested".into()),
                Content::Loopback { request: false } => ("loopback".into(), "not requested".into()),
                Content::Database { name, unit, points } if points.is_empty() => {
                    (format!("{unit} {name}"), "no point set".into())
                }
                Content::Database { name, unit, points } => {
                    (format!("{unit} {name}"), points.join(", "))
                }
                Content::Other { payload } => ("unknown packet".into(), payload.clone()),
            };
            let line = format!("{}  {subject}: {state}", milliseconds(packet.seconds));
            (latest.insert(subject, &packet.content) != Some(&packet.content)).then_some(line)
        });
        let (good, bad) = (self.good_packets, self.bad_packets);
        let counts = format!("{good} good packets, {bad} bad");
        [counts].into_iter().chain(changes).collect()
    }
}
