//! `-o FILE` and stdout.

use std::fs::{self, Permissions};
use std::io::Read;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::Path;

use tempfile::tempdir;

use crate::common::{BINARY, Cmd, Ran, program, repo, tool, tswap, wait_until};
use crate::{names_in, signal};

const SMALL: [&str; 2] = ["encode", "examples/suite/grid-3x3-full-1.tok"];
/// Hundreds of megabytes.
const LARGE: [&str; 6] = [
    "encode",
    "examples/suite/grid-16x16-t12-1.tok",
    "--swaps",
    "120",
    "--encoding",
    "paper",
];

fn encode_to(path: impl AsRef<Path>) -> Ran {
    tswap(SMALL).arg("-o").arg(path.as_ref()).run()
}

fn formula() -> String {
    tswap(SMALL).run().expect(0).stdout
}

/// Runs `script` in `folder`, with the command for the small formula as `"$@"`.
fn shell(folder: &Path, script: &str) -> Cmd {
    program("sh", ["-c", script, "sh", BINARY, SMALL[0]])
        .arg(repo(SMALL[1]))
        .dir(folder)
}

fn mode(path: &Path) -> u32 {
    fs::metadata(path).unwrap().permissions().mode() & 0o777
}

#[test]
fn a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("f.cnf");
    let encode = || {
        shell(folder.path(), r#"umask 027; "$@" -o f.cnf"#)
            .run()
            .expect(0)
    };
    encode();
    assert_eq!(mode(&path), 0o640);
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o664)).unwrap();
    encode();
    assert_eq!(mode(&path), 0o664);
    assert_eq!(fs::read_to_string(&path).unwrap(), formula());
    assert_eq!(names_in(folder.path()), ["f.cnf"]);
}

#[test]
fn links_are_followed_and_stay_links() {
    let folder = tempdir().unwrap();
    let path = |name| folder.path().join(name);
    symlink("target.cnf", path("inner")).unwrap();
    symlink("inner", path("link.cnf")).unwrap();
    for _dangling_then_not in 0..2 {
        encode_to(path("link.cnf")).expect(0);
        assert!(path("link.cnf").is_symlink() && path("inner").is_symlink());
        assert_eq!(fs::read_to_string(path("target.cnf")).unwrap(), formula());
    }
    symlink("loop", path("loop")).unwrap();
    encode_to(path("loop")).expect(1);
}

#[test]
fn streams_are_written_in_place() {
    let (folder, formula) = (tempdir().unwrap(), formula());
    for name in ["-", "/dev/stdout", "/dev/fd/1"] {
        assert_eq!(encode_to(name).expect(0).stdout, formula, "{name}");
        let script = format!(r#"echo old > log; "$@" -o {name} >> log; cat log"#);
        let ran = shell(folder.path(), &script).run();
        assert_eq!(ran.stdout, format!("old\n{formula}"), "{name}");
    }
    let ran = shell(
        folder.path(),
        r#"mkfifo pipe; cat pipe & "$@" -o pipe; wait"#,
    )
    .run();
    assert_eq!(ran.stdout, formula);
    assert!(
        fs::metadata(folder.path().join("pipe"))
            .unwrap()
            .file_type()
            .is_fifo()
    );
}

#[test]
fn the_standard_tools_unpack_compressed_files() {
    let folder = tempdir().unwrap();
    for (name, unpacker) in [
        ("f.cnf.gz", "gzip"),
        ("f.cnf.XZ", "xz"),
        ("f.cnf.bz2", "bzip2"),
        ("f.cnf.lzma", "lzma"),
    ] {
        let Some(unpacker) = tool(unpacker) else {
            continue;
        };
        let path = folder.path().join(name);
        encode_to(&path).expect(0);
        let unpacked = program(unpacker, ["-d"])
            .stdin(fs::read(&path).unwrap())
            .run();
        assert_eq!(unpacked.expect(0).stdout, formula());
        let decode = || tswap(["decode"]).arg(&path).stdin("s UNKNOWN\n").run();
        decode().expect(4);
        fs::write(&path, &fs::read(&path).unwrap()[..20]).unwrap();
        decode().expect(2);
    }
}

#[test]
fn a_compression_that_we_lack_is_refused() {
    let folder = tempdir().unwrap();
    let ran = encode_to(folder.path().join("f.cnf.zst")).expect(2);
    assert!(ran.stderr.contains(".zst is not supported") && names_in(folder.path()).is_empty());
    let ran = tswap(["solve"]).stdin(b"\x28\xb5\x2f\xfd\0\0").run();
    assert!(ran.expect(2).stderr.contains("zstd -d"));
}

#[test]
fn a_failed_write_keeps_the_old_file() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("f.cnf");
    fs::write(&path, "old").unwrap();
    let ran = shell(folder.path(), r#"ulimit -f 1; "$@" -o f.cnf"#).run();
    assert!(ran.expect(1).stderr.contains("cannot write f.cnf"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    encode_to(folder.path()).expect(1);
    encode_to(folder.path().join("missing/f.cnf")).expect(1);
    assert_eq!(names_in(folder.path()), ["f.cnf"]);
}

#[test]
fn a_signal_keeps_the_old_file() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("f.cnf.xz");
    fs::write(&path, "old").unwrap();
    for number in [libc::SIGINT, libc::SIGTERM] {
        let child = tswap(LARGE).arg("-o").arg(&path).spawn();
        wait_until("writing starts", || names_in(folder.path()).len() > 1);
        signal(&child, number);
        Ran::wait_for(child).expect(-1);
        assert_eq!(names_in(folder.path()), ["f.cnf.xz"]);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = tswap(LARGE).arg("-q").spawn();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    assert_eq!(Ran::wait_for(child).expect(0).stderr, "");
}
