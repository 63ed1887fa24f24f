//! Reads a stream's tables beside the demultiplexer, to know what that leaves.
//!
//! The demultiplexer takes H.262, MPEG audio and G.722 from the first program. Where a stream from
//! elsewhere has its picture or sound in another form or place, the guide sets those packets aside
//! for ffmpeg.

use std::collections::{BTreeMap, VecDeque};

use videotrunk_model::system::h222::{
    Continuity, Counters, Listing, Packet, PacketFinder, PesHeader, ProgramMap,
};
use videotrunk_types::h222::Stream;

use crate::line::programs::{Programs, Table, identify};

/// A program's PMT is given up when each of the others could have come this often.
const PATIENCE: usize = 3;
/// More pictures than can be between the guide and the demultiplexer's output.
const MOST_STAMPS: usize = 256;
const MOST_LISTINGS: usize = 256;

/// The track that is played as the video or as the sound.
#[derive(Clone)]
pub struct Choice {
    pub listing: Listing,
    pub program_descriptors: Vec<u8>,
    /// Its codec's, or its number if that is unknown.
    pub name: String,
    /// Whether the demultiplexer delivers it.
    pub is_delivered: bool,
}

/// A packet's payload that the demultiplexer does not deliver.
pub struct SetAside {
    pub stream: Stream,
    pub unit_start: bool,
    pub bytes: Vec<u8>,
}

/// A track that some PMT has listed.
struct Known {
    program: u16,
    description: String,
    is_played: bool,
}

#[derive(Default)]
pub struct Guide {
    finder: PacketFinder,
    counters: Counters,
    programs: Programs,
    maps_seen: usize,
    program: Option<u16>,
    /// For the video and the sound: the first choice, and the PID to set aside now.
    choices: [Option<Choice>; 2],
    pids: [Option<u16>; 2],
    /// Whether the PES packet under way had a header that could be read.
    is_open: [bool; 2],
    /// Of each PID that has had a PES packet.
    stream_ids: BTreeMap<u16, u8>,
    /// By PID and stream type.
    known: BTreeMap<(u16, u8), Known>,
    /// The PTS and DTS of the latest pictures that have both.
    stamps: VecDeque<(u64, u64)>,
    packets: u64,
    is_scrambled: bool,
}

impl Guide {
    /// `ended` says that no more bytes follow.
    pub fn push(&mut self, bytes: &[u8], ended: bool) -> Vec<SetAside> {
        let (mut finder, mut aside) = (std::mem::take(&mut self.finder), Vec::new());
        finder.push(bytes, ended, |_, packet| {
            aside.extend(self.take(&Packet::parse(packet)))
        });
        self.finder = finder;
        aside
    }

    pub fn choice(&self, stream: Stream) -> Option<&Choice> {
        self.choices.get(stream as usize)?.as_ref()
    }

    /// When the picture that is shown at `pts` is decoded, if that is earlier.
    pub fn decoding_time(&self, pts: u64) -> Option<u64> {
        let found = self.stamps.iter().rfind(|stamps| stamps.0 == pts);
        found.map(|stamps| stamps.1)
    }

    fn take(&mut self, packet: &Packet) -> Option<SetAside> {
        self.packets += 1;
        self.is_scrambled |= packet.scrambled && !packet.errored;
        if packet.errored || packet.payload.is_empty() {
            return None;
        }
        let continuity = self.counters.push(packet);
        if continuity == Continuity::Duplicate {
            return None;
        } else if self.programs.has_tables(packet.pid) {
            for table in self.programs.push(packet, continuity == Continuity::Gap) {
                if matches!(table, Table::Pmt(_)) {
                    self.maps_seen += 1;
                    self.choose();
                }
            }
            return None;
        }
        let header = packet
            .unit_start
            .then(|| PesHeader::parse(packet.payload))
            .flatten();
        if let Some(header) = header {
            if self
                .stream_ids
                .insert(packet.pid, header.stream_id)
                .is_none()
            {
                self.choose();
            }
            let is_reordered = |(pts, dts): &(u64, u64)| pts != dts;
            self.stamps
                .extend(header.pts.zip(header.dts).filter(is_reordered));
            self.stamps
                .drain(..self.stamps.len().saturating_sub(MOST_STAMPS));
        }
        let at = self.pids.iter().position(|&pid| pid == Some(packet.pid))?;
        if packet.unit_start {
            self.is_open[at] = header.is_some();
        }
        (self.is_open[at] && !packet.scrambled).then(|| SetAside {
            stream: Stream::ALL[at],
            unit_start: packet.unit_start,
            bytes: packet.payload.into(),
        })
    }

    /// If the PMT does not say which stream a track is, its PES packets may.
    fn identify(&self, listing: &Listing, map: &ProgramMap) -> (Option<Stream>, String) {
        if let Some((stream, name)) = identify(listing, map) {
            return (Some(stream), name.into());
        }
        let stream = match self.stream_ids.get(&listing.pid) {
            Some(0xC0..=0xDF) => Some(Stream::Sound),
            Some(0xE0..=0xEF) => Some(Stream::Video),
            _ => None,
        };
        (stream, format!("type {:#04x}", listing.stream_type))
    }

    /// The program that is being played, or else the first that has video.
    fn played_program(&self) -> Option<&ProgramMap> {
        if let Some(map) = self.program.and_then(|program| self.programs.map(program)) {
            return Some(map);
        }
        let is_patient = self.maps_seen < PATIENCE * self.programs.listed().count();
        for (program, _) in self.programs.listed() {
            let is_video = |map, listing| self.identify(listing, map).0 == Some(Stream::Video);
            match self.programs.map(program) {
                Some(map) if map.listed.iter().any(|listing| is_video(map, listing)) => {
                    return Some(map);
                }
                None if is_patient => return None,
                _ => {}
            }
        }
        None
    }

    fn choose(&mut self) {
        self.list_tracks();
        let Some(map) = self.played_program().cloned() else {
            return;
        };
        self.program = Some(map.program);
        let is_first = self
            .programs
            .listed()
            .next()
            .is_some_and(|first| first.0 == map.program);
        let mut played = Vec::new();
        for stream in Stream::ALL {
            let at = stream as usize;
            let delivered = map
                .listed
                .iter()
                .find(|listing| is_first && listing.stream() == Some(stream));
            if at >= self.choices.len() {
                played.extend(delivered);
                continue;
            }
            let is_stream = |listing: &&Listing| self.identify(listing, &map).0 == Some(stream);
            let Some(listing) = delivered.or_else(|| map.listed.iter().find(is_stream)) else {
                self.pids[at] = None;
                continue;
            };
            let name = self.identify(listing, &map).1;
            let first = self.choices[at].get_or_insert_with(|| Choice {
                listing: listing.clone(),
                program_descriptors: map.descriptors.clone(),
                name: name.clone(),
                is_delivered: delivered.is_some(),
            });
            // One decoder plays the whole track, so it may move but must keep its codec.
            let is_alike = first.is_delivered == delivered.is_some()
                && (first.name == name || (first.is_delivered && stream == Stream::Video));
            self.pids[at] = Some(listing.pid).filter(|_| is_alike && !first.is_delivered);
            played.extend(is_alike.then_some(listing));
        }
        for listing in played {
            if let Some(known) = self.known.get_mut(&(listing.pid, listing.stream_type)) {
                known.is_played = true;
            }
        }
    }

    fn list_tracks(&mut self) {
        let mut known = std::mem::take(&mut self.known);
        for map in self.programs.maps() {
            for listing in &map.listed {
                let key = (listing.pid, listing.stream_type);
                if known.len() < MOST_LISTINGS && !known.contains_key(&key) {
                    let (stream, name) = self.identify(listing, map);
                    let description = format!("{name} {}", stream.map_or("track", Stream::name));
                    known.insert(
                        key,
                        Known {
                            program: map.program,
                            description,
                            is_played: false,
                        },
                    );
                }
            }
        }
        self.known = known;
    }

    /// A sentence for each track that had something in it and was not played.
    pub fn left_out(&self) -> Vec<String> {
        let is_left = |((pid, _), known): &(&(u16, u8), &Known)| {
            !known.is_played && self.stream_ids.contains_key(pid)
        };
        let say = |((pid, _), known): (&(u16, u8), &Known)| {
            let Known {
                program,
                description,
                ..
            } = known;
            format!("the {description} of program {program}, on PID {pid:#06x}, was left out")
        };
        let unread = self
            .programs
            .listed()
            .filter(|&(program, _)| self.programs.map(program).is_none());
        let unread = unread.map(|(program, _)| {
            format!("program {program} was left out, as no good PMT came for it")
        });
        self.known
            .iter()
            .filter(is_left)
            .map(say)
            .chain(unread)
            .collect()
    }

    pub fn why_no_video(&self) -> String {
        let cause = match self.choice(Stream::Video) {
            _ if self.packets == 0 => "",
            _ if self.programs.listed().next().is_none() => ": its packets have no PAT",
            _ if self.maps_seen == 0 => ": its packets have no PMT",
            None => ": none of its programs has any video",
            Some(_) if self.is_scrambled => ": it is scrambled",
            Some(_) => ": its video is listed, but has no picture",
        };
        format!("no transport stream with H.262 video was received from it{cause}")
    }
}
