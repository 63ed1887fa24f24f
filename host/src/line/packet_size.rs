//! Transport packets as recorders keep them: after a time stamp, as in M2TS, or before parity bytes.

use std::collections::VecDeque;
use std::io::{self, Read};

use videotrunk_types::h222::PACKET_BYTES;

use crate::Log;
use crate::files::Input;

const SYNC_BYTE: u8 = 0x47;
const SIZES: [usize; 4] = [PACKET_BYTES, 192, 204, 208];
/// Sync bytes in a row that show a size.
const RUN: usize = 8;
const WINDOW: usize = 8192;

/// The same stream in packets of 188 bytes. Whatever is no packet passes as it is.
pub fn plain_packets(input: Input, log: &Log) -> Input {
    input.adapted(|input| {
        Box::new(Trimmer {
            input,
            log: log.clone(),
            size: None,
            is_locked: false,
            held: Vec::new(),
            ready: Default::default(),
        })
    })
}

struct Trimmer {
    input: Input,
    log: Log,
    size: Option<usize>,
    is_locked: bool,
    held: Vec<u8>,
    ready: VecDeque<u8>,
}

fn starts_run(bytes: &[u8], size: usize) -> bool {
    (0..RUN).all(|packet| bytes.get(packet * size) == Some(&SYNC_BYTE))
}

impl Trimmer {
    /// Moves what can be judged from `held` to `ready`.
    fn trim(&mut self, has_ended: bool) {
        let (held, mut at) = (&self.held, 0);
        let end = held
            .len()
            .saturating_sub(if has_ended { 0 } else { (RUN + 1) * SIZES[3] });
        while at < end {
            let rest = &held[at..];
            if let Some(size) = self.size.filter(|_| self.is_locked) {
                let is_sync = |packet: usize| {
                    rest.get(packet * size)
                        .is_none_or(|&byte| byte == SYNC_BYTE)
                };
                self.is_locked = is_sync(0) || is_sync(1);
            }
            if !self.is_locked {
                // The time stamp before a packet can imitate a sync byte for a while.
                let fits = |&size: &usize| {
                    starts_run(rest, size)
                        && !(size == 192 && (3..=4).any(|later| starts_run(&rest[later..], size)))
                };
                let found = self
                    .size
                    .map_or(SIZES.into_iter().find(fits), |size| Some(size).filter(fits));
                if let (Some(size @ 189..), None) = (found, self.size) {
                    let text = format!(
                        "its packets have {size} bytes, of which 188 are the transport stream's"
                    );
                    self.log.note(self.input.remark(text));
                }
                (self.size, self.is_locked) = (found.or(self.size), found.is_some());
            }
            let (kept, passed) = match self.size {
                Some(PACKET_BYTES) => (rest.len(), rest.len()),
                Some(size) if self.is_locked => (PACKET_BYTES, size),
                _ => (1, 1),
            };
            self.ready.extend(&rest[..kept.min(rest.len())]);
            at += passed;
        }
        self.held.drain(..at.min(self.held.len()));
    }
}

impl Read for Trimmer {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.is_empty() {
            let bytes = self.input.bytes(WINDOW).map_err(io::Error::other)?;
            if self.size == Some(PACKET_BYTES) {
                self.ready = bytes.into();
                break;
            }
            self.held.extend(&bytes);
            self.trim(bytes.is_empty());
            if bytes.is_empty() {
                break;
            }
        }
        self.ready.read(buffer)
    }
}
