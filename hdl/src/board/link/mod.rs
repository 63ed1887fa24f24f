//! The board's end of the link to a host, as `docs/board-protocol.md` lays it out.
//! All but the far sides of the rings run on the host's clock.

mod bank;
mod bus;
mod endpoint;
mod registers;
mod request;
mod response;
mod ring;
mod transport;
mod uart;

pub(crate) use bank::{AccessIn, AccessOut, CommonBanks, register_bank};
pub use bank::{AnalogReadingsIn, AnalogReadingsOut, AnalogSettingsIn, AnalogSettingsOut};
pub use bank::{ReadingsIn, ReadingsOut, SettingsIn, SettingsOut};
pub use bus::{BusIn, BusOut, ReadsIn, ReadsOut, RingIn, RingOut, WritesIn, WritesOut};
pub use endpoint::Endpoint;
pub use registers::RegisterFile;
pub(crate) use registers::RegisterPort;
pub use request::RequestParser;
pub use response::Responder;
pub use ring::{InputRing, OutputRing};
pub use transport::{HostPins, Transports};
pub(crate) use uart::uart_step;
pub use uart::{UartReceiver, UartTransmitter};
