//! Plain-Rust models of the videotrunk systems.
