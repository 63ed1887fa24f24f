//! The reader of oscilloscope CSV, and the pulse fit.

#![no_main]

use videotrunk_tests::readers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    readers::scope_csv(bytes);
});
