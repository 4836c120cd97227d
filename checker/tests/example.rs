//! The example program, with a real VeriPB.

#[expect(dead_code, reason = "its `main` only reads the argument")]
#[path = "../examples/check.rs"]
mod example;
#[expect(dead_code, reason = "each test binary uses its own part")]
#[path = "../../solvers/tests/support/mod.rs"]
mod support;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tswap_checker::Verdict;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../tests/fixtures")
        .join(name)
}

#[test]
fn it_compares_the_bound_with_the_cost_and_not_with_the_swaps() {
    let Some(veripb) = support::tool("veripb") else {
        return;
    };
    let verdict = |folder: &Path| example::check(folder, &veripb).unwrap().1;
    assert_eq!(
        verdict(&stored("certificate/veripb-1")),
        Verdict::Optimal { cost: 9 }
    );
    assert_eq!(
        verdict(&stored("weighted/veripb")),
        Verdict::Optimal { cost: 57 }
    );

    // Its bound is 3. This plan has as many swaps, but crosses an edge of weight 4 each time.
    let (rounded, folder) = (stored("rounded/veripb"), tempfile::tempdir().unwrap());
    let text = fs::read(rounded.join("certificate.json")).unwrap();
    let mut certificate: Value = serde_json::from_slice(&text).unwrap();
    certificate["plan"] = json!([[0, 3], [0, 3], [0, 3]]);
    fs::write(
        folder.path().join("certificate.json"),
        certificate.to_string(),
    )
    .unwrap();
    fs::copy(rounded.join("proof.pbp"), folder.path().join("proof.pbp")).unwrap();
    assert_eq!(verdict(folder.path()), Verdict::Gap { cost: 12, bound: 3 });
}
