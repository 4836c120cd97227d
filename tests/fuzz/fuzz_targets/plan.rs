#![no_main]

use std::sync::LazyLock;

use tswap_enc::formats::PlanReader;
use tswap_enc::{Instance, Objective, Rules};

static INSTANCE: LazyLock<Instance> =
    LazyLock::new(|| tswap_fuzz::read(include_bytes!("../../../examples/grid.tswap")).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match PlanReader::new(&INSTANCE, Rules::default()).parse("fuzz", bytes) {
        Ok(plan) => drop(plan.verify(Objective::Swaps)),
        Err(error) => drop(error.to_string()),
    }
});
