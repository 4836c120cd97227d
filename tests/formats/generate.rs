use crate::common::{repo, tswap};
use crate::stored;

/// The file has each command after a `$`, and then what it prints.
#[test]
fn a_seed_gives_the_bytes_that_it_always_gave() {
    let transcript = std::fs::read_to_string(repo(&stored("generated.txt"))).unwrap();
    let runs: Vec<_> = transcript
        .split("$ ")
        .filter_map(|run| run.split_once('\n'))
        .collect();
    assert_eq!(runs.len(), 11);
    for (command, expected) in runs {
        assert_eq!(
            tswap(command.split(' ')).run().expect(0).stdout,
            expected,
            "{command}"
        );
    }
}

#[test]
fn seeds_differ() {
    let [first, second] =
        ["1", "2"].map(|seed| tswap(["generate", "path", "9", "--seed", seed]).run());
    assert_ne!(first.expect(0).stdout, second.expect(0).stdout);
}

#[test]
fn options_that_do_not_fit_are_exit_2() {
    for (options, cause) in [
        ("grid 8", "ROWSxCOLUMNS"),
        ("path 3x3", "a number of vertices"),
        ("path 4 --density 0.5", "only for random"),
        ("random 9 --density 50", "a fraction"),
        ("star 4 --tokens 5", "do not fit"),
        ("grid 99999x99999", "limit"),
    ] {
        let ran = tswap(["generate"]).args(options.split(' ')).run().expect(2);
        assert!(ran.stderr.contains(cause), "{ran:?}");
    }
}
