//! Writing results, whole or not at all.

use std::fmt::Display;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{self, Path, PathBuf};

use super::Failure;
use super::compression::{Compression, Encoder};
use super::signals::{self, Draft};

/// Writes of this size or more skip the buffer.
const BUFFER_BYTES: usize = 32 << 10;
const MAX_LINKS: usize = 40;

/// Writes a result to `path`, or to stdout for `None` and `-`.
pub fn write<T>(
    path: Option<&Path>,
    fill: impl FnOnce(&mut Output) -> io::Result<T>,
) -> Result<T, Failure> {
    let mut output = Output::create(path)?;
    let value = fill(&mut output).map_err(|error| output.failure(error))?;
    output.finish()?;
    Ok(value)
}

pub fn is_stdout(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout"
}

/// Where work goes that a signal has cut short, if `path` holds something that it must not replace.
pub fn aside(path: &Path) -> Option<PathBuf> {
    let has_content = fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() > 0);
    if !signals::is_interrupted() || !has_content || is_stdout(path) {
        return None;
    }
    // The extensions say the format, so they stay last.
    let name = path.file_name()?.to_string_lossy();
    let (stem, extensions) = name.split_at(name.find('.').unwrap_or(name.len()));
    let numbered = |number| path.with_file_name(format!("{stem}.interrupted-{number}{extensions}"));
    (1..).map(numbered).find(|path| !path.exists())
}

/// Writes `text` to stdout, adding nothing.
pub fn print(text: impl Display) -> Result<(), Failure> {
    write(None, |output| write!(output, "{text}"))
}

/// A result being written. A regular file changes only in [`Output::finish`].
pub struct Output {
    name: String,
    writer: BufWriter<Encoder>,
    replacement: Option<Replacement>,
}

struct Replacement {
    draft: Draft,
    target: PathBuf,
}

impl Output {
    /// Opens `path`, or stdout for `None` and `-`. The extension chooses a compression.
    pub fn create(path: Option<&Path>) -> Result<Self, Failure> {
        let path = path.filter(|&path| !is_stdout(path));
        let name = path.map_or("stdout".into(), |path| path.display().to_string());
        let compression = path.and_then(Compression::of);
        let open = || {
            let (file, replacement) = match path {
                Some(path) => open(path)?,
                // `Stdout` itself would search every write for line ends.
                None => (io::stdout().as_fd().try_clone_to_owned()?.into(), None),
            };
            Ok((Encoder::new(file, compression)?, replacement))
        };
        let (encoder, replacement) = open().map_err(|error| failure(&name, error))?;
        Ok(Self {
            name,
            writer: BufWriter::with_capacity(BUFFER_BYTES, encoder),
            replacement,
        })
    }

    /// How the command ends after `error` in writing here.
    pub fn failure(&self, error: io::Error) -> Failure {
        failure(&self.name, error)
    }

    /// Completes the result and puts it in place.
    pub fn finish(self) -> Result<(), Failure> {
        let finish = || {
            self.writer.into_inner()?.finish()?;
            self.replacement
                .map_or(Ok(()), |new| new.draft.rename_to(&new.target))
        };
        finish().map_err(|error| failure(&self.name, error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

fn failure(name: &str, error: io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::reader_left(),
        _ => Failure::failed(format_args!("cannot write {name}: {error}")),
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Replacement>)> {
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
    let (file, draft) = Draft::create(folder_of(&target), mode)?;
    if let Some(old) = old {
        // Only root may give a file away, and some file systems have no modes.
        let _ = fchown(&file, Some(old.uid()), Some(old.gid()));
        let _ = file.set_permissions(Permissions::from_mode(mode));
    }
    Ok((file, Some(Replacement { draft, target })))
}

/// The one spelling of where a new file at `path` would be.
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
