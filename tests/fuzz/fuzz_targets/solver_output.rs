#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for variables in [0, 5, 1000] {
        if let Err(error) = tswap_solvers::read_answer(bytes, variables) {
            drop(error.to_string());
        }
    }
});
