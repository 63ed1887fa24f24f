//! The board's own parser of frames and requests, as RTL.

#![no_main]

use std::sync::{LazyLock, Mutex};

use videotrunk_sim::board::NetworkBoard;

/// It is kept from input to input, as its SDRAM takes long to start.
static BOARD: LazyLock<Mutex<NetworkBoard>> = LazyLock::new(Mutex::default);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    videotrunk_tests::packets::gateware(&mut BOARD.lock().unwrap(), bytes);
});
