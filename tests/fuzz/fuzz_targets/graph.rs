#![no_main]

use tswap_enc::formats::PlacementKind;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tswap_fuzz::check_graph(bytes, PlacementKind::Mapping, b"{}");
    tswap_fuzz::check_graph(bytes, PlacementKind::Pattern, b"3,1,2,0");
});
