use std::fs;

use crate::common::{repo, tswap};
use crate::{GRID, case, stored};

#[test]
fn the_extension_picks_the_format_and_a_round_trip_is_exact() {
    let folder = tempfile::tempdir().unwrap();
    let original = tswap(["convert", GRID]).run().expect(0);
    assert_eq!(original.stderr, "");
    for name in ["x.json", "x.JSON.gz", "x.tswap.xz"] {
        let path = folder.path().join(name);
        assert_eq!(
            tswap(["convert", GRID, "-o"])
                .arg(&path)
                .run()
                .expect(0)
                .stderr,
            ""
        );
        assert_eq!(
            tswap(["convert"]).arg(&path).run().expect(0).stdout,
            original.stdout
        );
    }
    assert!(
        fs::read_to_string(folder.path().join("x.json"))
            .unwrap()
            .starts_with('{')
    );
}

#[test]
fn json_holds_everything_and_other_formats_say_what_they_lose() {
    let path = stored("instance.json");
    let json = tswap(["convert", &path, "--format", "json"])
        .run()
        .expect(0);
    assert_eq!(json.stdout, fs::read_to_string(repo(&path)).unwrap());
    let tok = tswap(["convert", &path, "--format", "tok"]).run().expect(0);
    assert_eq!(
        tok.stdout,
        "V =\n(0,1,0)\n(1,7,7)\n(2,0,1)\nE =\n{0,1}\n{1,2}\n"
    );
    assert!(tok.stderr.contains("10 becomes 0") && tok.stderr.contains(r#""dark red" becomes 1"#));
}

#[test]
fn a_scenario_finds_its_map_under_any_compression() {
    let plain = tswap(["convert", "examples/warehouse.scen"])
        .run()
        .expect(0);
    for suffix in ["gz", "xz", "bz2", "lzma"] {
        let folder = tempfile::tempdir().unwrap();
        let rows = folder.path().join("rows.scen");
        fs::copy(repo("examples/warehouse.scen"), &rows).unwrap();
        let map = folder.path().join(format!("warehouse.map.{suffix}"));
        let mut map = tswap_enc::formats::OutputFile::create(&map).unwrap();
        let mut original = fs::File::open(repo("examples/warehouse.map")).unwrap();
        std::io::copy(&mut original, &mut map).unwrap();
        map.finish().unwrap();
        let ran = tswap(["convert"]).arg(&rows).run().expect(0);
        assert_eq!(ran.stdout, plain.stdout, "{suffix}");
    }
}

#[test]
fn a_scenario_takes_its_map_and_rows_from_options() {
    let rows = fs::read(repo("examples/warehouse.scen")).unwrap();
    let convert = |options: &[&str]| tswap(["convert"]).args(options).stdin(&rows).run();
    let two = convert(&["--map", "examples/warehouse.map", "--tokens", "2"]).expect(0);
    assert_eq!(
        two.stdout
            .lines()
            .filter(|line| line.starts_with('v'))
            .count(),
        4
    );
    assert!(convert(&[]).expect(2).stderr.contains("use --map"));
    assert!(
        convert(&["--map", &case("open.map")])
            .expect(2)
            .stderr
            .contains("for a 7x5 map")
    );
    let many = convert(&["--map", "examples/warehouse.map", "--tokens", "5"]).expect(2);
    assert!(many.stderr.contains("only 4"));
    tswap(["convert", GRID, "--tokens", "2"]).run().expect(2);
}

#[test]
fn bad_input_is_exit_2_and_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.tok");
    fs::write(&path, "old").unwrap();
    for input in ["missing.tswap", "examples", "examples/warehouse.map", "-"] {
        tswap(["convert", input, "-o"]).arg(&path).run().expect(2);
    }
    assert_eq!(fs::read_to_string(path).unwrap(), "old");
    tswap(["convert", GRID, "-o"])
        .arg(folder.path().join("x.cpf"))
        .run()
        .expect(2);
}

#[test]
fn a_map_of_1024_by_1024_fits() {
    let folder = tempfile::tempdir().unwrap();
    let rows = format!("{}\n", ".".repeat(1024)).repeat(1024);
    fs::write(
        folder.path().join("big.map"),
        format!("height 1024\nwidth 1024\nmap\n{rows}"),
    )
    .unwrap();
    fs::write(
        folder.path().join("big.scen"),
        "version 1\n0 big.map 1024 1024 1023 1022 1023 1023 1",
    )
    .unwrap();
    let ran = tswap(["verify", "big.scen"])
        .dir(&folder)
        .stdin("step 1: 1047551-1048575")
        .run();
    assert_eq!(ran.expect(0).stdout, "valid: swaps 1, depth 1\n");
}
