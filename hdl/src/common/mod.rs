//! The building blocks under every core. With rust-hdl's `DFF`, [`Ram`] and
//! [`Rom`] are the only blocks whose Verilog is written as text.

mod constant;
mod counter;
pub mod crossing;
mod fifo;
mod persistence;
pub mod prelude;
mod queue;
mod ram;
mod rate;
mod resettable;
mod rom;

pub use constant::Const;
pub use counter::EventCounter;
pub use fifo::Fifo;
pub use persistence::Persistence;
pub use queue::Queue;
pub use ram::{DualClockRam, Ram};
pub use rate::RateDivider;
pub use resettable::{Resettable, with_reset};
pub use rom::Rom;
