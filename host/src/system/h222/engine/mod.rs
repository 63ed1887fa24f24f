//! The two ends of a transport stream, as any engine gives them.

mod model;
mod rtl;

use videotrunk_model::system::h222;
use videotrunk_types::h222::{Delivery, DemultiplexerReport, PACKET_BYTES, Piece, Setup, Stream};

use crate::job::{End, Engine};
use crate::{Error, Result};

pub trait Multiplexer: End {
    /// Says which streams the PMT lists.
    fn list(&mut self, used: [bool; 4]);

    fn push(&mut self, stream: Stream, piece: Piece);

    fn next_packet(&mut self) -> [u8; PACKET_BYTES];
}

pub trait Demultiplexer: End {
    /// `ended` says that no more bytes follow.
    fn push(&mut self, bytes: &[u8], ended: bool) -> Vec<Delivery>;

    fn report(&self) -> DemultiplexerReport;
}

pub fn multiplexer(engine: Engine, setup: Setup) -> Result<Box<dyn Multiplexer>> {
    match engine {
        Engine::Rtl(vcd) => Ok(Box::new(rtl::RtlMultiplexer::new(setup, vcd)?)),
        Engine::Model => Ok(Box::new(h222::Multiplexer::new(setup))),
        Engine::Board(_) => Err(no_board()),
    }
}

pub fn demultiplexer(engine: Engine) -> Result<Box<dyn Demultiplexer>> {
    match engine {
        Engine::Rtl(vcd) => Ok(Box::new(rtl::RtlDemultiplexer::new(vcd)?)),
        Engine::Model => Ok(Box::<h222::Demultiplexer>::default()),
        Engine::Board(_) => Err(no_board()),
    }
}

pub fn no_board() -> Error {
    Error::Usage("--port does not apply to a transport stream".into())
}
