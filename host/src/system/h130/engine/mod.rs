//! The two ends of a T1, as any engine gives them. With no line code, a symbol is a bit: 0 or 1.

mod model;
mod rtl;

pub use rtl::RtlReceiver;

use videotrunk_types::h130::{Conditions, Event, Status, Streams};

use crate::job::{End, Engine};
use crate::line::Code;
use crate::{Error, Result};

pub trait Transmitter: End + Send {
    /// Sends a supermultiframe that announces `wanted`. The line code may hold some symbols back.
    fn send(&mut self, wanted: Conditions, streams: &mut Streams, line: &mut Vec<i8>);

    /// Whether video that it has taken is still to be sent.
    fn is_busy(&self) -> bool;

    /// The errors that the scrambler has made.
    fn scrambler_errors(&self) -> u64;
}

pub trait Receiver: End {
    fn push(&mut self, symbol: i8, events: &mut Vec<Event>);

    fn status(&self) -> &Status;

    fn los(&self) -> bool;

    fn code_violations(&self) -> u64;
}

pub fn transmitter(engine: Engine, code: Option<Code>) -> Result<Box<dyn Transmitter>> {
    match engine {
        Engine::Rtl(vcd) => Ok(Box::new(rtl::RtlTransmitter::new(code, vcd)?)),
        Engine::Model => Ok(Box::new(model::ModelTransmitter::new(code))),
        Engine::Board(_) => Err(no_board()),
    }
}

pub fn receiver(engine: Engine, code: Option<Code>) -> Result<Box<dyn Receiver>> {
    match engine {
        Engine::Rtl(vcd) => Ok(Box::new(RtlReceiver::new(code).traced(vcd)?)),
        Engine::Model => Ok(Box::new(model::ModelReceiver::new(code))),
        Engine::Board(_) => Err(no_board()),
    }
}

pub fn no_board() -> Error {
    Error::Usage("t1 cannot run through --port: its board has a serial port for each stream".into())
}
