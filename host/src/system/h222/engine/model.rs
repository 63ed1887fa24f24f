//! The ends of a transport stream in the plain-Rust model.

use videotrunk_model::system::h222;
use videotrunk_types::h222::{Delivery, DemultiplexerReport, PACKET_BYTES, Piece, Stream};

use super::{Demultiplexer, Multiplexer};
use crate::job::End;

impl Multiplexer for h222::Multiplexer {
    fn list(&mut self, used: [bool; 4]) {
        self.list(used);
    }

    fn push(&mut self, stream: Stream, piece: Piece) {
        self.push(stream, piece);
    }

    fn next_packet(&mut self) -> [u8; PACKET_BYTES] {
        self.next_packet()
    }
}

impl End for h222::Multiplexer {}

impl Demultiplexer for h222::Demultiplexer {
    fn push(&mut self, bytes: &[u8], ended: bool) -> Vec<Delivery> {
        self.push(bytes, ended)
    }

    fn report(&self) -> DemultiplexerReport {
        self.report()
    }
}

impl End for h222::Demultiplexer {}
