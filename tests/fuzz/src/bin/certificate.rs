//! Hands libFuzzer's bytes to [`maxcert_fuzz::certificate`].

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    maxcert_fuzz::certificate(bytes);
});
