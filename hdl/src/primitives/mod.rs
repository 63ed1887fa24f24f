//! The building blocks under every core. With rust-hdl's `DFF`, [`Ram`] and
//! [`Rom`] are the only blocks whose Verilog is written as text.

mod constant;
mod counter;
mod fifo;
mod persistence;
mod ram;
mod rate;
mod rom;

pub use constant::Const;
pub use counter::EventCounter;
pub use fifo::Fifo;
pub use persistence::Persistence;
pub use ram::Ram;
pub use rate::RateDivider;
pub use rom::Rom;
