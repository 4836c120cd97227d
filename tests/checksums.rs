//! Every formula keeps its bytes. `verify` generates the formula of a stored certificate anew, so
//! other clauses under the same header would break that certificate.

mod common;

use std::fs;

use common::{repo, tswap};
use flate2::Crc;
use tempfile::TempDir;

/// What has come since: rules for clauses, and a better plan behind the default bound.
const ADDED: &str = "strict-files,improver,pacing,too-far";

fn checksum<'a>(lines: impl IntoIterator<Item = &'a str>) -> String {
    let mut crc = Crc::new();
    for line in lines {
        crc.update(line.as_bytes());
    }
    format!("{:08x}", crc.sum())
}

#[test]
fn formulas_are_those_of_the_last_release() {
    let table = fs::read_to_string(repo("tests/fixtures/formula/checksums.tsv")).unwrap();
    let rows = table.lines().filter(|row| !row.starts_with('#'));
    let rows: Vec<_> = rows.filter_map(|row| row.rsplit_once('\t')).collect();
    assert!(rows.len() > 100);
    let folder = TempDir::new().unwrap();
    let names = folder.path().join("names");
    let mut changed = Vec::new();
    for (expected, arguments) in rows {
        let encode = tswap(["encode", "--variables"]).arg(&names);
        let encode = encode.args(["--without", ADDED]);
        let text = encode.args(arguments.split(' ')).run().expect(0).stdout;
        let (comments, clauses): (Vec<_>, Vec<_>) = text
            .split_inclusive('\n')
            .partition(|line| line.starts_with(['c', '*']));
        let found = [
            ("clauses", checksum(clauses)),
            ("comments", checksum(comments)),
            ("names", checksum([&*fs::read_to_string(&names).unwrap()])),
        ];
        for ((part, found), expected) in found.iter().zip(expected.split('\t')) {
            if found != expected {
                changed.push(format!("the {part} of `encode {arguments}`"));
            }
        }
    }
    assert!(changed.is_empty(), "changed:\n{}", changed.join("\n"));
}
