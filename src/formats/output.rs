//! Writing a file whole or not at all, with the compression that its name asks for.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use bzip2::write::BzEncoder;
use flate2::write::GzEncoder;
use lzma_rust2::{LzmaOptions, LzmaWriter, XzOptions, XzWriter};

use super::extension::Compression;

/// For xz and lzma. Higher presets take several times as long on DIMACS text.
const PRESET: u32 = 1;
/// Kissat and CaDiCaL know an .lzma file by its first bytes, which hold this size.
const LZMA_DICTIONARY: u32 = 8 << 20;
const MAX_LINKS: usize = 40;

/// The hidden files of all unfinished [`OutputFile`]s, for a program to remove if it must end at once.
pub static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A file being written, with no buffer. A regular one changes only in [`finish`](Self::finish).
pub struct OutputFile {
    encoder: Encoder,
    draft: Option<Draft>,
}

impl OutputFile {
    /// Opens `path`, which is compressed if it ends in `.gz`, `.xz`, `.bz2` or `.lzma`.
    ///
    /// # Errors
    /// It may not be written, or its folder takes no new file.
    pub fn create(path: &Path) -> io::Result<Self> {
        let (file, draft) = open(path)?;
        let encoder = Encoder::new(file, path)?;
        Ok(Self { encoder, draft })
    }

    /// Completes the file and puts it in place.
    ///
    /// # Errors
    /// Writing failed, and the old file is as it was.
    pub fn finish(self) -> io::Result<()> {
        self.encoder.finish()?;
        self.draft
            .map_or(Ok(()), |draft| fs::rename(&draft.path, &draft.target))
    }
}

/// Writes straight to a file that is open already.
impl From<File> for OutputFile {
    fn from(file: File) -> Self {
        Self {
            encoder: Encoder::Plain(file),
            draft: None,
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.encoder.stream().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.encoder.stream().flush()
    }
}

enum Encoder {
    Plain(File),
    Gzip(Box<GzEncoder<File>>),
    Xz(Box<XzWriter<File>>),
    Bzip2(Box<BzEncoder<File>>),
    Lzma(Box<LzmaWriter<File>>),
}

impl Encoder {
    fn new(file: File, path: &Path) -> io::Result<Self> {
        let Some(compression) = Compression::of(path) else {
            return Ok(Self::Plain(file));
        };
        Ok(match compression {
            Compression::Gzip => Self::Gzip(GzEncoder::new(file, Default::default()).into()),
            Compression::Xz => {
                Self::Xz(XzWriter::new(file, XzOptions::with_preset(PRESET))?.into())
            }
            Compression::Bzip2 => Self::Bzip2(BzEncoder::new(file, Default::default()).into()),
            Compression::Lzma => {
                let mut options = LzmaOptions::with_preset(PRESET);
                options.dict_size = LZMA_DICTIONARY;
                Self::Lzma(LzmaWriter::new_use_header(file, &options, None)?.into())
            }
        })
    }

    fn stream(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(file) => file,
            Self::Gzip(encoder) => encoder,
            Self::Xz(encoder) => encoder,
            Self::Bzip2(encoder) => encoder,
            Self::Lzma(encoder) => encoder,
        }
    }

    fn finish(self) -> io::Result<File> {
        match self {
            Self::Plain(file) => Ok(file),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Xz(encoder) => encoder.finish(),
            Self::Bzip2(encoder) => encoder.finish(),
            Self::Lzma(encoder) => encoder.finish(),
        }
    }
}

/// A hidden file that is to replace `target`, and is removed when dropped.
struct Draft {
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    /// The file has `mode` less the umask.
    fn create(target: PathBuf, mode: u32) -> io::Result<(File, Self)> {
        let mut drafts = drafts();
        let mut options = OpenOptions::new();
        options.write(true).create_new(true).mode(mode);
        let (file, path) = tempfile::Builder::new()
            .prefix(".tswap-enc-")
            .make_in(folder_of(&target), |path| options.open(path))?
            .keep()?;
        drafts.push(path.clone());
        Ok((file, Self { path, target }))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        drafts().retain(|path| *path != self.path);
    }
}

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    // Appending changes nothing yet, and refuses what the user may not write.
    let old = match OpenOptions::new().append(true).open(path) {
        Ok(file) => Some((file.metadata()?, file)),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path)?;
    let old = match old {
        Some((old, file)) if !old.is_file() || is_descriptor(&target) => return Ok((file, None)),
        old => old.map(|(metadata, _)| metadata),
    };
    let mode = old.as_ref().map_or(0o666, |old| old.mode() & 0o777);
    let (file, draft) = Draft::create(target, mode)?;
    if let Some(old) = old {
        // Only root may give a file away, and some file systems have no modes.
        let _ = fchown(&file, Some(old.uid()), Some(old.gid()));
        let _ = file.set_permissions(Permissions::from_mode(mode));
    }
    Ok((file, Some(draft)))
}

/// The one spelling of where a new file at `path` would be.
///
/// # Errors
/// Its links cannot be followed.
pub fn final_path(path: &Path) -> io::Result<PathBuf> {
    let path = follow_links(path)?;
    let folder = fs::canonicalize(folder_of(&path)).or_else(|_| path::absolute(folder_of(&path)));
    Ok(folder?.join(path.file_name().unwrap_or_default()))
}

/// Where `path` leads, whether or not a file is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if !path.is_symlink() || is_descriptor(&path) {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether `path` names a file that is already open, which a rename would not reach.
fn is_descriptor(path: &Path) -> bool {
    fs::canonicalize(folder_of(path))
        .is_ok_and(|folder| folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
