#![no_main]

use tswap_enc::formats::PlacementKind;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for graph in ["[[0, 1], [1, 2], [2, 3]]", r#"[[0, [0, 1]], [[0, 1], "a"]]"#] {
        for kind in [PlacementKind::Mapping, PlacementKind::Pattern] {
            tswap_fuzz::check_graph(graph.as_bytes(), kind, bytes);
        }
    }
});
