//! Hands libFuzzer's bytes to [`maxcert_fuzz::answer`].

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    maxcert_fuzz::answer(bytes);
});
