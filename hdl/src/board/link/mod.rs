//! The board's end of the link to a host, as `docs/board-protocol.md` lays it out.
//! All but the far sides of the rings run on the host's clock.

mod bus;
mod crc;
mod endpoint;
mod registers;
mod request;
mod response;
mod ring;
mod transport;
mod uart;

pub use bus::{BusIn, BusOut, ReadsIn, ReadsOut, RingIn, RingOut, WritesIn, WritesOut};
pub use endpoint::Endpoint;
pub use registers::{ReadingsIn, ReadingsOut, RegisterFile, SettingsIn, SettingsOut};
pub use request::RequestParser;
pub use response::Responder;
pub use ring::{InputRing, OutputRing};
pub use transport::{HostPins, Transports};
pub use uart::{UartReceiver, UartTransmitter};
