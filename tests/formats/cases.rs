//! The awkward instances of `expected.tsv`, end to end.

use serde_json::json;

use crate::case;
use crate::common::{Ran, program, repo, tool, tswap};

fn solve(name: &str) -> Ran {
    tswap(["solve", &case(name), "--json"]).run()
}

#[test]
fn every_row_has_its_exit_code_and_its_optimum() {
    let table = std::fs::read_to_string(repo(&case("expected.tsv"))).unwrap();
    assert_eq!(table.lines().count(), 19);
    for row in table.lines().skip(1) {
        let [name, exit, swaps, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let ran = solve(name);
        assert_eq!(ran.code.to_string(), exit, "{name}: {ran:?}");
        match exit {
            "0" => {
                assert_eq!(ran.json()["status"], "optimal", "{name}");
                assert_eq!(ran.json()["swaps"].to_string(), swaps, "{name}");
                tswap(["verify", &case(name)])
                    .stdin(&ran.stdout)
                    .run()
                    .expect(0);
            }
            "3" => {
                assert_eq!(ran.json()["status"], "infeasible", "{name}");
                assert!(ran.json()["steps"].is_null() && ran.json()["lower_bound"].is_u64());
            }
            _ => assert!(
                ran.stdout.is_empty() && ran.stderr.contains(name),
                "{ran:?}"
            ),
        }
        tswap(["encode", &case(name)]).run().expect(ran.code);
    }
}

#[test]
fn refusals_name_their_cause() {
    for (name, cause) in [
        (
            "colours-do-not-match.tswap",
            r#""red" has 2 tokens at the start and 1 at the goal"#,
        ),
        (
            "isolated-vertices.json",
            r#"token "0" on vertex 0 cannot reach"#,
        ),
        (
            "across-components.json",
            r#"token "0" on vertex 0 cannot reach"#,
        ),
        ("unknown-vertex.json", "vertex 7"),
        (
            "two-tokens-one-goal.json",
            "vertex 2 is the goal of two tokens",
        ),
        (
            "start-off-map.scen",
            "line 2, column 16: the start cell (0, 2) is off",
        ),
    ] {
        let ran = tswap(["solve", &case(name)]).run();
        assert!(
            (ran.stdout.clone() + &ran.stderr).contains(cause),
            "{ran:?}"
        );
    }
}

#[test]
fn steps_use_the_ids_and_the_direction_of_the_input() {
    for (name, steps) in [
        ("own-vertex-ids.json", json!([[[10, 20]], [[20, 30]]])),
        ("rotate-mapping.json", json!([[[1, 2]], [[0, 1]]])),
        ("rotate-pattern.json", json!([[[0, 1]], [[1, 2]]])),
        ("already-solved.tswap", json!([])),
    ] {
        assert_eq!(solve(name).json()["steps"], steps, "{name}");
    }
}

#[test]
fn a_solved_instance_has_a_satisfiable_formula() {
    let Some(kissat) = tool("kissat") else { return };
    for name in ["already-solved.tswap", "no-vertices.json"] {
        let formula = tswap(["encode", &case(name)]).run().expect(0).stdout;
        program(&kissat, ["-q"]).stdin(formula).run().expect(10);
    }
}

#[test]
fn the_samples_are_solved() {
    for name in ["grid.tswap", "coupling-map.json", "warehouse.scen"] {
        let ran = tswap(["solve", &format!("examples/{name}")])
            .run()
            .expect(0);
        assert!(ran.stdout.starts_with("status: optimal\n"), "{ran:?}");
    }
}
