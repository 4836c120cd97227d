//! The check, before any work, that a command's outputs cost none of its inputs and none of each other.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use tswap_enc::formats::{check_extension, final_path};

use super::Failure;
use super::output::{Output, is_stdout};

/// Each output of the running command, with the option that names it.
static OUTPUTS: OnceLock<Vec<(&'static str, Identity)>> = OnceLock::new();

/// What a command reads and writes.
#[derive(Default)]
pub struct Files {
    inputs: Vec<PathBuf>,
    outputs: Vec<Written>,
}

struct Written {
    option: &'static str,
    path: PathBuf,
    /// Those that name its formats, if the user has named the file.
    extensions: Option<&'static [&'static str]>,
}

/// What two paths share if they lead to one file.
#[derive(PartialEq, Eq)]
enum Identity {
    Inode(u64, u64),
    /// Of one that is not there yet.
    Path(PathBuf),
}

impl Files {
    /// `-` is stdin.
    pub fn reads(mut self, paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        self.inputs.extend(paths.into_iter().map(Into::into));
        self
    }

    /// The file that `option` names, in one of the formats with these `extensions`.
    pub fn writes(
        mut self,
        option: &'static str,
        path: Option<&PathBuf>,
        extensions: &'static [&'static str],
    ) -> Self {
        self.outputs.extend(path.map(|path| Written {
            option,
            path: path.clone(),
            extensions: Some(extensions),
        }));
        self
    }

    /// A file whose name is not to be judged.
    pub fn replaces(mut self, option: &'static str, path: PathBuf) -> Self {
        self.outputs.push(Written {
            option,
            path,
            extensions: None,
        });
        self
    }

    pub fn and(mut self, other: Self) -> Self {
        self.inputs.extend(other.inputs);
        self.outputs.extend(other.outputs);
        self
    }

    pub fn check(self) -> Result<(), Failure> {
        let mut outputs: Vec<(&'static str, Identity)> = Vec::new();
        for Written { option, path, .. } in &self.outputs {
            let Some(identity) = Identity::of_output(path) else {
                continue;
            };
            if let Some((other, _)) = outputs.iter().find(|(_, other)| *other == identity) {
                let cause = format_args!("{other} and {option} name one file: give each its own");
                return Err(Failure::usage(cause));
            }
            outputs.push((option, identity));
        }
        OUTPUTS.get_or_init(|| outputs);
        self.inputs.iter().try_for_each(|path| protect(path))?;
        for output in self.outputs.iter().filter(|it| !is_stdout(&it.path)) {
            let (path, Some(extensions)) = (&output.path, output.extensions) else {
                continue;
            };
            check_extension(path, extensions).map_err(Failure::usage)?;
            // Better to learn now that it cannot be written. But a FIFO may be opened only once.
            if path.is_file() || path.is_dir() || !path.exists() {
                Output::create(Some(path))?;
            }
        }
        Ok(())
    }
}

/// Refuses to go on if an output would replace the input at `path`. Some show only in the reading.
pub fn protect(path: &Path) -> Result<(), Failure> {
    let metadata = if path == "-" {
        let stdin = io::stdin().as_fd().try_clone_to_owned();
        stdin.and_then(|stdin| File::from(stdin).metadata())
    } else {
        fs::metadata(path)
    };
    let input = metadata.ok().as_ref().and_then(Identity::of_file);
    let mut outputs = OUTPUTS.get().into_iter().flatten();
    match outputs.find(|(_, output)| Some(output) == input.as_ref()) {
        Some((option, _)) => Err(Failure::usage(format_args!(
            "{option} would overwrite an input, {}: name another file",
            path.display()
        ))),
        None => Ok(()),
    }
}

impl Identity {
    /// Terminals, pipes and `/dev/null` hold nothing that could be lost.
    fn of_file(metadata: &Metadata) -> Option<Self> {
        (metadata.is_file()).then(|| Self::Inode(metadata.dev(), metadata.ino()))
    }

    fn of_output(path: &Path) -> Option<Self> {
        if is_stdout(path) {
            return Some(Self::Path("-".into()));
        }
        match fs::metadata(path) {
            Ok(metadata) => Self::of_file(&metadata),
            Err(_) => final_path(path).ok().map(Self::Path),
        }
    }
}
