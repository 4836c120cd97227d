//! Shuffling, the control, and what `compare` says about an experiment.

use std::collections::BTreeSet;

use super::*;

/// How many values of `key` the rows have.
pub fn distinct(rows: &[Value], key: &str) -> usize {
    BTreeSet::from_iter(rows.iter().map(|row| row[key].to_string())).len()
}

pub fn with_grid() -> TempDir {
    let dir = workshop();
    fs::copy(repo("examples/grid.tswap"), dir.path().join("grid.tswap")).unwrap();
    dir
}

#[test]
fn shuffled_repeats_differ_in_luck_and_encode_writes_the_same_file() {
    let Some(kissat) = tool("kissat") else { return };
    let dir = with_grid();
    fake_solver(
        dir.path(),
        "spy",
        &format!("cp \"$1\" seen.cnf; exec {kissat:?} \"$1\""),
    );
    let sweep = |more: &str| {
        let words =
            format!("grid.tswap --swaps 5 --encoding paper --solver ./spy --repeats 4 {more}");
        compare(&dir, &words).run()
    };
    let plain = rows(&sweep("--shuffle none --jsonl -").expect(0).stdout);
    assert_eq!(
        (
            distinct(&plain, "conflicts"),
            distinct(&plain, "formula_checksum")
        ),
        (1, 1)
    );

    sweep("--shuffle 7 --jsonl r.jsonl").expect(0);
    let shuffled = rows(&read(&dir, "r.jsonl"));
    assert!(distinct(&shuffled, "conflicts") > 1 && distinct(&shuffled, "formula_checksum") == 4);
    let encode = tswap("encode grid.tswap --swaps 5 --encoding paper --shuffle 10".split(' '));
    assert!(encode.dir(&dir).run().expect(0).stdout == read(&dir, "seen.cnf"));
    assert_has(
        &sweep("--shuffle 8 --jsonl r.jsonl").expect(2).stderr,
        "--shuffle 7, not --shuffle 8",
    );
}

#[test]
fn identical_formulas_are_tied_and_one_where_they_differ_is_named() {
    let Some(_) = tool("kissat") else { return };
    let words =
        "compare examples/suite/grid-3x4-full-1.tok --encoding compact --card all --swaps 10";
    let text = tswap(words.split(' ')).run().expect(0).stdout;
    assert_eq!(text.matches("\n|    1 | ").count(), 5, "{text}");
    for part in [
        "identical formulas",
        "`--encoding paper`",
        "nothing to tell apart",
    ] {
        assert_has(&text, part);
    }
}

#[test]
fn the_control_stands_beside_the_encodings() {
    let (Some(_), Some(_)) = (tool("kissat"), tool("clasp")) else {
        return;
    };
    let dir = with_grid();
    let sweep = "grid.tswap --encoding paper --format cnf,opb --card adder,sortnet --solver kissat,clasp \
                 --shuffle 1 --jsonl r.jsonl --scatter s.svg --pair native";
    compare(&dir, sweep).arg("adder kissat").run().expect(0);
    for query in ["sat", "unsat"] {
        let rows = asked(&rows(&read(&dir, "r.jsonl")), query);
        assert!(rows.len() == 5 && rows.iter().all(|row| row["status"] == query));
        let control = rows.iter().find(|row| row["card"] == "native").unwrap();
        assert!(control["solver"] == "clasp" && control["conflicts"].is_u64());
        assert!(control["card_variables"] == 0 && control["card_clauses"] == 1);
    }
    assert_has(&read(&dir, "s.svg"), "seconds with native clasp");
    let ambiguous = compare(&dir, sweep).arg("adder").run().expect(1);
    assert_has(&ambiguous.stderr, "does not name one of");
    assert_has(&ambiguous.stdout, "Verdict");
}

#[test]
fn all_leaves_out_auto_and_rows_say_what_auto_wrote() {
    let dir = workshop();
    let sized = |encoding| {
        let ran = compare(&dir, "in --sizes-only --swaps 3 --jsonl - --encoding")
            .arg(encoding)
            .run();
        rows(&ran.expect(0).stdout)
    };
    let (all, auto) = (sized("all"), sized("auto").remove(0));
    assert_eq!(distinct(&all, "formula_checksum"), all.len());
    let twin = all
        .iter()
        .find(|row| row["encoding"] == auto["encoding_used"]);
    assert_eq!(twin.unwrap()["formula_checksum"], auto["formula_checksum"]);
}

#[test]
fn one_configuration_gets_one_table_and_a_plan_is_skipped() {
    let dir = workshop();
    let plan = tswap(["solve", "in/reversal.tswap", "--json"])
        .dir(&dir)
        .run();
    write(&dir, "in/plan.json", &plan.expect(0).stdout);
    let ran = compare(&dir, "in --sizes-only --memory 100")
        .run()
        .expect(0);
    assert_eq!(ran.stdout.matches("\n|--").count(), 1, "{}", ran.stdout);
    assert_has(&ran.stdout, "only one configuration");
    assert_has(&ran.stderr, "plan.json is skipped: it is a saved plan");
    assert_has(&ran.stderr, "--memory cannot be enforced");

    compare(&dir, "./in/plan.json in --sizes-only")
        .run()
        .expect(2);
    write(&dir, "in/plan.json", "{\"edges\": 3}");
    compare(&dir, "in --sizes-only").run().expect(2);
}

#[test]
fn without_an_optimum_the_best_known_bounds_are_asked() {
    let dir = workshop();
    let generate = tswap("generate heavy-hex 65 --seed 1 -o chip.tswap".split(' '));
    generate.dir(&dir).run().expect(0);
    let words = "chip.tswap --sizes-only --max-clauses 1000 --reference-timeout 1 --jsonl r.jsonl";
    let ran = compare(&dir, words).run().expect(0);
    assert_has(&ran.stderr, "compared at the best known bounds");
    let rows = rows(&read(&dir, "r.jsonl"));
    let [reference, upper, lower] =
        ["reference", "upper", "lower"].map(|query| asked(&rows, query).remove(0));
    assert_eq!(upper["bound"], reference["cost"]);
    assert_eq!(
        lower["bound"],
        reference["lower_bound"].as_u64().unwrap() - 1
    );
    assert_has(
        &compare(&dir, words).run().expect(0).stderr,
        "2 runs are done, 0 to go",
    );
}

#[test]
fn a_solver_at_its_own_limit_is_unsolved_and_no_failure() {
    let Some(_) = tool("cadical") else { return };
    let dir = with_grid();
    for query in ["--swaps 5", "--engine sat"] {
        let words = format!("grid.tswap --encoding paper {query} --jsonl - --solver");
        let ran = compare(&dir, &words).arg("cadical -c 1 {}").run().expect(0);
        assert_eq!(ran.json()["status"], "unknown");
    }
}
