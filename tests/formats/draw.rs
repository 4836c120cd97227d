use crate::common::{repo, tswap};
use crate::{GRID, stored};

#[test]
fn a_plan_has_a_panel_for_each_step() {
    let svg = tswap(["draw", GRID, &stored("grid-swaps.json")])
        .run()
        .expect(0)
        .stdout;
    let plan = std::fs::read_to_string(repo(&stored("grid-swaps.txt"))).unwrap();
    assert_eq!(svg.matches("step ").count(), plan.matches("step ").count());
    assert!(svg.starts_with("<svg") && svg.contains("start") && svg.contains("goal"));
}

#[test]
fn a_wrong_plan_leaves_no_picture() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.svg");
    tswap(["draw", GRID, "-", "-o"])
        .arg(&path)
        .stdin("step 1: 1-9")
        .run()
        .expect(1);
    assert!(!path.exists());
}

#[test]
fn a_large_map_is_a_small_file_and_too_many_tokens_are_refused() {
    let draw = |tokens| {
        let instance = tswap(["generate", "grid", "256x256", "--tokens", tokens])
            .run()
            .expect(0);
        tswap(["draw", "-"]).stdin(instance.stdout).run()
    };
    assert!(draw("20").expect(0).stdout.len() < 100_000);
    assert!(draw("60000").expect(2).stderr.contains("too many to draw"));
}
