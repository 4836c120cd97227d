//! What a file's name says that it holds.

use std::path::Path;

use crate::error::Error;

const OTHER_COMPRESSIONS: &str = "zst zstd lz4 lz z br zip 7z rar tar tgz";
/// Each of these is a lie on any file in another format.
const FORMATS: &str = "cnf wcnf opb knf icnf gcnf qdimacs lp mps smt smt2 aig aag drat lrat pbp mzn fzn pddl \
    tswap tok tkn tgl mpf cpf scen map json jsonl csv tsv xml yaml yml toml xls xlsx ods parquet npy npz pkl \
    pickle graphml gml dot gv gexf mtx g6 s6 qasm qpy svg svgz png jpg jpeg gif webp bmp tif tiff eps ps pdf \
    html htm tex doc docx odt mp4";

/// A compression that we write.
pub(super) enum Compression {
    Gzip,
    Xz,
    Bzip2,
    Lzma,
}

impl Compression {
    /// The one that the name of `path` asks for.
    pub(super) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" => Some(Self::Gzip),
            "xz" => Some(Self::Xz),
            "bz2" => Some(Self::Bzip2),
            "lzma" => Some(Self::Lzma),
            _ => None,
        }
    }
}

/// Whether the name of `path` asks for a compression that we write.
pub fn is_compressed(path: &Path) -> bool {
    Compression::of(path).is_some()
}

/// The extension of `path` before any for compression, in lower case.
pub fn content_extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut extensions = name.split('.').skip(1).collect::<Vec<_>>();
    extensions.pop_if(|_| is_compressed(path));
    extensions.pop().unwrap_or_default().to_lowercase()
}

/// Passes a `path` whose extension is among the `written` ones, or names no format at all.
///
/// # Errors
/// It names another format, or a compression other than gzip, xz, bzip2 and lzma.
pub fn check_extension(path: &Path, written: &[&str]) -> Result<(), Error> {
    let extension = content_extension(path);
    let is_among = |all: &str| all.split(' ').any(|it| it == extension);
    let advice = if is_among(OTHER_COMPRESSIONS) {
        ".gz, .xz, .bz2 or .lzma, or pipe the output to a compressor".to_owned()
    } else if is_among(FORMATS) && !written.contains(&&*extension) {
        format!(".{}", written.join(", ."))
    } else {
        return Ok(());
    };
    let name = path.display();
    Err(Error::input(format!(
        "cannot write {name}: .{extension} is not supported here; use {advice}"
    )))
}
