#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tswap_fuzz::check_format("c", bytes);
});
