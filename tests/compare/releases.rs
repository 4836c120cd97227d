//! Sweeps that releases have stored.

use super::*;

fn fixture(name: &str) -> String {
    fs::read_to_string(repo("tests/fixtures/compare").join(name)).unwrap()
}

/// Release 0.1.0 wrote these with the same command, and its last row is taken away here.
#[test]
fn a_sweep_begun_with_the_first_release_s_defaults_resumes() {
    let Some(_) = tool("kissat") else { return };
    for (flag, name) in [("--csv", "defaults.csv"), ("--jsonl", "defaults.jsonl")] {
        let (dir, whole) = (workshop(), fixture(name));
        let begun = &whole[..=whole.trim_end().rfind('\n').unwrap()];
        write(&dir, name, begun);
        let sweep = || compare(&dir, "in --solver kissat --repeats 2").args([flag, name]);
        sweep().args(["--shuffle", "1"]).run().expect(2);

        let ran = sweep().run().expect(0);
        assert_has(&ran.stderr, "3 runs are done, 1 to go");
        assert_has(&ran.stderr, "the runs are by tswap-enc 0.1.0 and ");
        assert_has(&ran.stdout, "compact totalizer commander kissat");
        assert!(read(&dir, name).starts_with(begun));
        assert_has(&sweep().run().expect(0).stderr, "4 runs are done, 0 to go");

        let merged = compare(&dir, "--merge").arg(name).run().expect(0);
        assert_has(&merged.stdout, " 4/4 ");
        assert_has(&merged.stderr, "tswap-enc 0.1.0 and ");
    }
}

#[test]
fn a_seed_is_never_lost_to_an_older_file() {
    let dir = workshop();
    let header = fixture("defaults.csv").lines().next().unwrap().to_owned() + "\n";
    write(&dir, "r.csv", &header);
    let ran = compare(&dir, "in --sizes-only --swaps 3 --shuffle 1 --csv r.csv").run();
    assert_has(&ran.expect(1).stderr, "no column for --shuffle");
    assert_eq!(read(&dir, "r.csv"), header);
}

#[test]
fn stored_rows_with_seeds_conflicts_and_the_control_still_open() {
    let table = |name: &str| {
        let file = repo("tests/fixtures/compare").join(name);
        tswap(["compare", "--merge"])
            .arg(file)
            .run()
            .expect(0)
            .stdout
    };
    let text = table("shuffled.csv");
    for part in ["native", "conflicts", "over 3 repeats"] {
        assert_has(&text, part);
    }
    assert_eq!(table("shuffled.jsonl"), text);
}

/// Release 0.3.0 wrote these with the same command, and its last row is taken away here.
#[test]
fn a_sweep_begun_unshuffled_on_auto_and_with_the_analysis_resumes_so() {
    for (flag, name) in [("--csv", "analysed.csv"), ("--jsonl", "analysed.jsonl")] {
        let dir = workshop();
        let whole = fixture(name);
        write(&dir, name, &whole[..=whole.trim_end().rfind('\n').unwrap()]);
        let words = "in --sizes-only --card totalizer,adder --repeats 2";
        let sweep = || compare(&dir, words).args([flag, name]).run().expect(0);
        let ran = sweep();
        assert_has(&ran.stderr, "7 runs are done, 1 to go");
        assert_has(&ran.stderr, "begun unshuffled");
        assert_has(&sweep().stderr, "8 runs are done, 0 to go");
    }
}

#[test]
fn stored_rows_may_name_a_technique_that_is_no_more() {
    let dir = workshop();
    let words = "in --engine cbs --without parity --jsonl r.jsonl --repeats";
    compare(&dir, words).arg("1").run().expect(0);
    let stored = read(&dir, "r.jsonl").replace("parity", "retired,parity");
    write(&dir, "r.jsonl", &stored);
    let ran = compare(&dir, words).arg("2").run().expect(0);
    assert_has(&ran.stderr, "1 runs are done, 1 to go");
    let merged = compare(&dir, "--merge r.jsonl").run().expect(0);
    assert_has(&merged.stdout, "without retired,parity");
    assert_has(&merged.stdout, " 2/2 ");
}

#[test]
fn a_sweep_of_engines_begun_on_auto_resumes_so() {
    let dir = workshop();
    let words = "in --engine auto --card totalizer,adder --jsonl r.jsonl";
    let begin = compare(&dir, words).args(["--encoding", "auto"]);
    begin.run().expect(0);
    let resumed = compare(&dir, words).run().expect(0);
    assert_has(&resumed.stderr, "2 runs are done, 0 to go");
}
