//! The host's parser of a board's answers, and of the words in them.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    videotrunk_tests::packets::host(bytes);
});
