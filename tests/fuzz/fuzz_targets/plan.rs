#![no_main]

use std::sync::LazyLock;

use tswap_enc::{Instance, Rules};

static INSTANCE: LazyLock<Instance> =
    LazyLock::new(|| tswap_fuzz::read(include_bytes!("../../../examples/grid.tswap")).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match tswap_enc::formats::parse_plan("fuzz", bytes) {
        Ok(plan) => drop(plan.verify(&INSTANCE, Rules::default())),
        Err(error) => drop(error.to_string()),
    }
});
