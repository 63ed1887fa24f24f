//! The WAV reader and the resampler.

#![no_main]

use videotrunk_tests::readers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    readers::wav(bytes);
});
