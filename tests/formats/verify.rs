use crate::common::{Ran, tswap};
use crate::{GRID, case, stored};

/// On a path of 0, 1, 2, whose token on 0 must get to 2 while the one on 1 ends where it began.
fn verify(plan: &str, options: &[&str]) -> Ran {
    tswap(["verify", &case("partial-fixed-middle.json")])
        .args(options)
        .stdin(plan)
        .run()
}

const STEPS: &str = r#""steps": [[[0, 1]], [[2, 1]], [[0, 1]]]"#;

#[test]
fn stored_results_are_still_read() {
    for name in [
        "grid-swaps.json",
        "grid-swaps.txt",
        "grid-depth.json",
        "grid-sum-of-costs.txt",
    ] {
        let ran = tswap(["verify", GRID, &stored(name)]).run().expect(0);
        assert!(ran.stdout.starts_with("valid: swaps "), "{ran:?}");
    }
    for name in ["infeasible.json", "infeasible.txt"] {
        let ran = tswap(["verify", GRID, &stored(name)]).run().expect(1);
        assert!(ran.stderr.contains("holds no plan"), "{ran:?}");
    }
    tswap(["verify", &stored("instance.cpf")])
        .stdin("[[[0, 1]], [[1, 2]]]")
        .run()
        .expect(0);
}

#[test]
fn a_wrong_plan_is_exit_1_with_its_reason() {
    for (steps, reason) in [
        ("[]", "the plan leaves"),
        ("[[[0, 2]]]", "no edge joins"),
        ("[[[1, 1]]]", "no edge joins"),
        ("[[[0, 1], [1, 2]]]", "vertex 1 twice"),
        ("[[], [[0, 9]]]", "step 2 names vertex 9"),
    ] {
        let ran = verify(&format!(r#"{{"steps": {steps}}}"#), &[]).expect(1);
        assert!(
            ran.stderr.contains(reason) && ran.stdout.is_empty(),
            "{ran:?}"
        );
    }
}

#[test]
fn every_claim_is_checked() {
    for (claims, exit) in [
        (
            r#""status": "optimal", "swaps": 3, "depth": 3, "lower_bound": 3, "later": [1]"#,
            0,
        ),
        (
            r#""objective": "sum-of-costs", "cost": 5, "lower_bound": 4"#,
            0,
        ),
        (r#""swaps": 2"#, 1),
        (r#""depth": 4"#, 1),
        (r#""objective": "sum-of-costs", "cost": 3"#, 1),
        (r#""lower_bound": 4"#, 1),
        (r#""status": "optimal", "lower_bound": 2"#, 1),
        (r#""status": "infeasible""#, 1),
        (r#""swaps": "three""#, 2),
    ] {
        verify(&format!("{{{claims}, {STEPS}}}"), &[]).expect(exit);
    }
}

#[test]
fn the_options_set_the_rules() {
    let plan = format!(r#"{{"objective": "swaps", "cost": 3, {STEPS}}}"#);
    assert!(
        verify(&plan, &["--moves", "mapf"])
            .expect(1)
            .stderr
            .contains("one must be empty")
    );
    assert!(
        verify(&plan, &["--depth", "2"])
            .expect(1)
            .stderr
            .contains("limit of 2")
    );
    let costed = verify(&plan, &["--objective", "sum-of-costs"]).expect(0);
    assert_eq!(costed.stdout, "valid: swaps 3, depth 3, sum of costs 5\n");
}

#[test]
fn a_malformed_plan_is_exit_2() {
    for plan in ["", "{", "s SATISFIABLE", r#"{"swaps": 3}"#] {
        verify(plan, &[]).expect(2);
    }
    tswap(["verify", GRID, "missing.json"]).run().expect(2);
    assert!(
        tswap(["verify", "-", "-"])
            .run()
            .expect(2)
            .stderr
            .contains("both")
    );
}
