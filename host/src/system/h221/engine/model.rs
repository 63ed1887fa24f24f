//! The ends of a pair of channels in the plain-Rust model.

use videotrunk_model::system::h221::{self, Arrivals, Orders, Status, Streams};
use videotrunk_types::h221::Listening;

use super::{Receiver, Transmitter};
use crate::job::End;
use crate::system::h221::Lines;

impl Transmitter for h221::Transmitter {
    fn send(&mut self, orders: &Orders, streams: &mut Streams, lines: &mut Lines) -> [u8; 2] {
        Self::send(self, orders, streams, lines)
    }

    fn is_busy(&self) -> bool {
        self.is_sending_video()
    }
}

impl End for h221::Transmitter {}

impl Receiver for h221::Receiver {
    fn push(
        &mut self,
        bits: [Option<bool>; 2],
        octet_starts: bool,
        listening: Listening,
        arrivals: &mut Arrivals,
    ) {
        Self::push(self, bits, octet_starts, listening, arrivals);
    }

    fn status(&self) -> [Status; 2] {
        Self::status(self)
    }

    fn video_errors(&self) -> [u64; 2] {
        let counts = self.bch.counts;
        [counts.corrected_bits, counts.uncorrectable_frames]
    }
}

impl End for h221::Receiver {}
