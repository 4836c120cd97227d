//! The files of a certificate, and writing them all or none.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ValueEnum;
use tempfile::TempDir;
use tswap_checker::Certificate;

use super::error::unfinished;
use crate::error::Error;
use crate::formats::{PlanReader, count_swaps};
use crate::formula::StoredFormula;

pub(super) const PLAN: &str = "plan.json";
pub(super) const FORMULA: &str = "formula.cnf";
pub(super) const PROOF: &str = "proof.drat";
pub(super) const CLAIM: &str = "certificate.json";
pub(super) const MODEL: &str = "model.opb";
pub(super) const DERIVATION: &str = "proof.pbp";

/// The kinds of certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum ProofFormat {
    /// Branch and cut on a model from a small checker, for the fewest swaps or the least weight
    Veripb,
    /// A SAT solver's refutation of the formula, which leaves the encoder to be trusted
    Drat,
}

impl ProofFormat {
    /// That of the certificate in `folder`, by its files.
    pub fn of_folder(folder: &Path) -> Self {
        let has = |name: &&str| folder.join(name).exists();
        let count = |format: Self| format.files().iter().copied().filter(has).count();
        if count(Self::Veripb) > count(Self::Drat) {
            Self::Veripb
        } else {
            Self::Drat
        }
    }

    /// The names of its files. The plan comes first.
    pub fn files(self) -> &'static [&'static str] {
        match self {
            Self::Drat => &[PLAN, FORMULA, PROOF],
            Self::Veripb => &[PLAN, CLAIM, MODEL, DERIVATION],
        }
    }

    /// Whether `folder` has all its files, and they go together. A user's own files may have their names.
    fn is_in(self, folder: &Path) -> bool {
        let open = |name| File::open(folder.join(name)).map(BufReader::new).ok();
        let go_together = || {
            let plan = folder.join(PLAN);
            if self == Self::Veripb {
                let claim: Certificate = serde_json::from_reader(open(CLAIM)?).ok()?;
                return Some(claim.plan.len() == count_swaps(plan).ok()?);
            }
            let formula = StoredFormula::read(open(FORMULA)?).ok()?;
            let (instance, rules) = (formula.instance(), formula.rules());
            let saved = PlanReader::new(instance, rules).read(plan).ok()?;
            let cost = saved.verify(rules.objective).ok()?.of(rules.objective);
            Some(cost as i64 - 1 == formula.bound())
        };
        self.files().iter().all(|name| folder.join(name).is_file()) && go_together() == Some(true)
    }
}

/// The files of the certificates in `folder`. Any other file that one of `format` would replace is an error.
pub(super) fn check_vacant(folder: &Path, format: ProofFormat) -> Result<Vec<&'static str>, Error> {
    let mut older = Vec::new();
    for kind in ProofFormat::value_variants() {
        if kind.is_in(folder) {
            let names = kind.files().iter().filter(|name| !older.contains(*name));
            older.extend(Vec::from_iter(names));
        }
    }
    let others = format.files().iter().filter(|name| !older.contains(name));
    let mut others = others.map(|name| folder.join(name));
    let taken = others.find(|path| path.symlink_metadata().is_ok());
    match taken.as_deref().or(folder.is_file().then_some(folder)) {
        Some(path) => Err(Error::failed(format!(
            "{} is no part of a certificate, and would be lost: move it, or name another folder",
            path.display()
        ))),
        None => Ok(older),
    }
}

/// The files of a certificate that is not whole yet, in a hidden folder of their own.
pub(super) struct Drafts {
    drafts: TempDir,
    folder: Folder,
}

/// A folder, which is removed again if it is new and stays empty. So are those above it.
struct Folder {
    path: PathBuf,
    new: usize,
}

impl Drop for Folder {
    fn drop(&mut self) {
        for path in self.path.ancestors().take(self.new) {
            let _ = fs::remove_dir(path);
        }
    }
}

impl Drafts {
    pub(super) fn new(path: &Path) -> Result<Self, Error> {
        let new = path.ancestors().take_while(|path| !path.exists()).count();
        let folder = Folder {
            path: path.to_owned(),
            new,
        };
        let drafts = fs::create_dir_all(path)
            .and_then(|()| TempDir::with_prefix_in(".tswap-enc-", path))
            .map_err(|cause| unwritable(path, cause))?;
        Ok(Self { drafts, folder })
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.drafts.path().join(name)
    }

    /// Adds to the file of this `name`, unless the `deadline` comes first.
    pub(super) fn write<T>(
        &self,
        name: &str,
        deadline: Option<Instant>,
        write: impl FnOnce(&mut BufWriter<Timed>) -> io::Result<T>,
    ) -> Result<T, Error> {
        let path = self.path(name);
        let file = File::options().create(true).append(true).open(path);
        let written = file.and_then(|file| {
            let mut out = BufWriter::with_capacity(1 << 16, Timed { file, deadline });
            let value = write(&mut out)?;
            // Some file systems report a failed write only when asked to sync.
            out.into_inner()?.file.sync_all().map(|()| value)
        });
        written.map_err(|cause| match cause.kind() {
            ErrorKind::TimedOut => unfinished("the time ran out in the writing"),
            _ => unwritable(&self.folder.path, cause),
        })
    }

    /// Gives the files a new folder of their own, and says which.
    pub(super) fn set_aside(self) -> Result<PathBuf, Error> {
        let mut names = (1..).map(|number| self.folder.path.join(format!("interrupted-{number}")));
        let path = names.find(|path| !path.exists()).unwrap_or_default();
        fs::rename(self.drafts.path(), &path).map_err(|cause| unwritable(&path, cause))?;
        Ok(path)
    }

    /// Moves an older certificate out and the new one in, or else undoes the moves. The plan leaves
    /// first and comes last, so even a kill in between leaves no plan beside another's proof.
    pub(super) fn publish(self, format: ProofFormat) -> Result<(), Error> {
        let folder = &self.folder.path;
        let older = check_vacant(folder, format)?.into_iter();
        let out = older.map(|name| (folder.join(name), self.path(&format!("old-{name}"))));
        let new = format.files().iter().rev();
        let moves = Vec::from_iter(out.chain(new.map(|name| (self.path(name), folder.join(name)))));
        for (done, (from, to)) in moves.iter().enumerate() {
            if let Err(mut error) = fs::rename(from, to) {
                let mut made = moves[..done].iter().rev();
                if made.any(|(from, to)| fs::rename(to, from).is_err()) {
                    let kept = self.drafts.keep();
                    let cause = format!("{error}; the older files are in {}", kept.display());
                    error = io::Error::new(error.kind(), cause);
                }
                return Err(unwritable(folder, error));
            }
        }
        Ok(())
    }
}

/// A file that takes no more after a deadline.
pub(super) struct Timed {
    file: File,
    deadline: Option<Instant>,
}

impl Write for Timed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.deadline.is_some_and(|due| due < Instant::now()) {
            return Err(ErrorKind::TimedOut.into());
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::failed(format!(
        "cannot write the certificate in {}: {cause}",
        path.display()
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_that_fails_halfway_restores_the_older_certificate() {
        let folder = TempDir::new().unwrap();
        let drafts = Drafts::new(folder.path()).unwrap();
        let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/certificate/v2");
        let names = ProofFormat::Drat.files();
        for name in names {
            fs::copy(stored.join(name), folder.path().join(name)).unwrap();
        }
        fs::write(drafts.path(PROOF), "new").unwrap();
        let error = drafts.publish(ProofFormat::Drat).unwrap_err();
        assert!(error.cause().contains("cannot write the certificate"));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), names.len());
        for name in names {
            let [old, now] = [&stored, folder.path()].map(|it| fs::read(it.join(name)).unwrap());
            assert_eq!(old, now);
        }
    }
}
