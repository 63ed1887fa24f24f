//! Compiles rust-hdl designs to fast, cycle-accurate Rust.
