//! The two ends of a pair of channels, as any engine gives them.

mod model;
mod rtl;

pub use rtl::RtlReceiver;

use videotrunk_model::system::h221::{self, Arrivals, Orders, Status, Streams};
use videotrunk_types::h221::Listening;

use crate::job::{End, Engine};
use crate::system::h221::Lines;
use crate::{Error, Result};

pub trait Transmitter: End {
    /// Adds a sub-multiframe to each line, and gives the BAS that each had.
    fn send(&mut self, orders: &Orders, streams: &mut Streams, lines: &mut Lines) -> [u8; 2];

    /// Whether video that it has taken is still to be sent.
    fn is_busy(&self) -> bool;
}

pub trait Receiver: End {
    /// Takes a bit from each port that has one. `octet_starts` is the network's octet timing.
    fn push(
        &mut self,
        bits: [Option<bool>; 2],
        octet_starts: bool,
        listening: Listening,
        arrivals: &mut Arrivals,
    );

    fn status(&self) -> [Status; 2];

    /// The bits that the BCH code has corrected, and the frames that it could not.
    fn video_errors(&self) -> [u64; 2];

    /// Takes a stretch of each line. They start together.
    fn push_octets(&mut self, lines: [&[u8]; 2], listening: Listening, arrivals: &mut Arrivals) {
        for at in 0..8 * lines[0].len().max(lines[1].len()) {
            let bits = lines.map(|line| line.get(at / 8).map(|octet| octet << (at % 8) >= 0x80));
            self.push(bits, at % 8 == 0, listening, arrivals);
        }
    }
}

pub fn transmitter(engine: Engine) -> Result<Box<dyn Transmitter>> {
    match engine {
        Engine::Rtl(vcd) => Ok(Box::new(rtl::RtlTransmitter::traced(vcd)?)),
        Engine::Model => Ok(Box::<h221::Transmitter>::default()),
        Engine::Board(_) => Err(no_board()),
    }
}

pub fn receiver(engine: Engine) -> Result<Box<dyn Receiver>> {
    match engine {
        Engine::Rtl(vcd) => Ok(Box::new(RtlReceiver::traced(vcd)?)),
        Engine::Model => Ok(Box::<h221::Receiver>::default()),
        Engine::Board(_) => Err(no_board()),
    }
}

pub fn no_board() -> Error {
    Error::Usage("h221 cannot run through --port: no board has its cores".into())
}

/// The ports of each end that `lines` need. One end takes two ports only if their rates are equal.
pub fn groups(lines: [u32; 2]) -> Vec<[bool; 2]> {
    match lines[1] {
        0 | 1 => vec![[true, lines[1] == 1]],
        _ => vec![[true, false], [false, true]],
    }
}
