//! The building blocks under every core. With rust-hdl's `DFF`, [`Ram`] and
//! [`Rom`] are the only blocks whose Verilog is written as text.

mod arithmetic;
mod constant;
mod counter;
pub(crate) mod crc32;
pub mod crossing;
mod delay;
mod fifo;
mod interface;
mod optional;
mod persistence;
pub mod prelude;
mod queue;
mod ram;
mod rate;
mod resettable;
mod rom;
mod stream;

pub(crate) use arithmetic::{Divider, Multiplier, SignExtend};
pub use constant::Const;
pub(crate) use constant::Literal;
pub use counter::EventCounter;
pub(crate) use delay::{DelayLine, Taps};
pub use fifo::Fifo;
pub use interface::Mate;
pub(crate) use optional::Optional;
pub use persistence::Persistence;
pub use queue::Queue;
pub use ram::{DualClockRam, Ram};
pub use rate::RateDivider;
pub use resettable::{Resettable, with_reset};
pub use rom::Rom;
pub use stream::{FlowIn, FlowOut, StreamIn, StreamOut};
