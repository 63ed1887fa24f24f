//! The y4m reader and the scaler.

#![no_main]

use videotrunk_tests::readers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    readers::video("y4m", bytes);
});
