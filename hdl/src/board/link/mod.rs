//! The board's end of the link to a host, as `docs/board-protocol.md` lays it out.
//! All but the far sides of the rings run on the host's clock.

mod crc;
mod registers;
mod request;
mod response;
mod ring;
mod transport;
mod uart;

pub use registers::RegisterFile;
pub use request::RequestParser;
pub use response::Responder;
pub use ring::{InputRing, OutputRing};
pub use transport::Transports;
pub use uart::{UartReceiver, UartTransmitter};
