//! Plain-Rust models of the videotrunk systems.
//!
//! They are written from the standards, and share only plain types and rates with the RTL, so each
//! checks the other.

mod compat;
pub mod line;
pub mod system;

#[doc(hidden)]
pub use compat::*;
