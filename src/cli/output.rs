//! Writing results, whole or not at all.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

use tswap_enc::formats::OutputFile;

use super::{Failure, signals};

/// Writes of this size or more skip the buffer.
const BUFFER_BYTES: usize = 32 << 10;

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
    writer: BufWriter<OutputFile>,
}

impl Output {
    /// Opens `path`, or stdout for `None` and `-`. The extension chooses a compression.
    pub fn create(path: Option<&Path>) -> Result<Self, Failure> {
        let path = path.filter(|&path| !is_stdout(path));
        let name = path.map_or("stdout".into(), |path| path.display().to_string());
        let file = match path {
            Some(path) => {
                signals::listen();
                OutputFile::create(path)
            }
            // `Stdout` itself would search every write for line ends.
            None => (io::stdout().as_fd().try_clone_to_owned()).map(|it| File::from(it).into()),
        };
        let file = file.map_err(|error| failure(&name, error))?;
        let writer = BufWriter::with_capacity(BUFFER_BYTES, file);
        Ok(Self { name, writer })
    }

    /// How the command ends after `error` in writing here.
    pub fn failure(&self, error: io::Error) -> Failure {
        failure(&self.name, error)
    }

    /// Completes the result and puts it in place.
    pub fn finish(self) -> Result<(), Failure> {
        let finish = || self.writer.into_inner()?.finish();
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
