//! The solvers known by name.

use std::fmt;
use std::path::Path;

/// What a solver is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// Deciding a CNF.
    Sat,
    /// Deciding a CNF, with a DRAT proof if it is unsatisfiable.
    Proof,
    /// Optimising a WCNF.
    MaxSat,
    /// Deciding linear constraints in the OPB format.
    PseudoBoolean,
    /// Deciding clauses and cardinality constraints in the KNF format.
    Cardinality,
}

impl Task {
    /// One lower-case word, for listings.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sat => "sat",
            Self::Proof => "proof",
            Self::MaxSat => "maxsat",
            Self::PseudoBoolean => "opb",
            Self::Cardinality => "knf",
        }
    }
}

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sat => "SAT",
            Self::Proof => "DRAT proofs",
            Self::MaxSat => "MaxSAT",
            Self::PseudoBoolean => "OPB",
            Self::Cardinality => "KNF",
        })
    }
}

/// The WCNF format that a MaxSAT solver reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WcnfDialect {
    /// The 2022 format: no header, and `h` before hard clauses.
    Modern,
    /// With a `p wcnf` header.
    Old,
}

#[derive(Debug)]
pub(crate) struct Known {
    pub name: &'static str,
    /// Used when the user gives no arguments.
    pub options: &'static [&'static str],
    /// With `Proof`, the proof's path follows the formula's.
    pub tasks: &'static [Task],
    pub dialect: WcnfDialect,
    /// The answer goes to a file whose path follows the formula's.
    pub result_file: bool,
    pub prints_version: bool,
    /// The options that limit conflicts, with `N` for the number.
    pub conflict_limit: &'static [&'static str],
}

const PLAIN: Known = Known {
    name: "",
    options: &[],
    tasks: &[Task::Sat],
    dialect: WcnfDialect::Modern,
    result_file: false,
    prints_version: true,
    conflict_limit: &[],
};

/// Best first.
#[rustfmt::skip]
pub(crate) const KNOWN: &[Known] = &[
    Known { name: "kissat", tasks: &[Task::Sat, Task::Proof], conflict_limit: &["--conflicts=N"], ..PLAIN },
    Known { name: "cadical", tasks: &[Task::Sat, Task::Proof], conflict_limit: &["-c", "N"], ..PLAIN },
    Known { name: "cryptominisat5", conflict_limit: &["--maxconfl=N"], ..PLAIN },
    Known { name: "glucose", options: &["-model"], prints_version: false, ..PLAIN },
    Known { name: "minisat", result_file: true, prints_version: false, ..PLAIN },
    Known { name: "rc2.py", options: &["-vv"], tasks: &[Task::MaxSat], prints_version: false, ..PLAIN },
    Known { name: "clasp", options: &["--stats", "--quiet=1"], tasks: &[Task::Sat, Task::MaxSat, Task::PseudoBoolean], dialect: WcnfDialect::Old, conflict_limit: &["--solve-limit=N"], ..PLAIN },
    Known { name: "picosat", ..PLAIN },
    Known { name: "z3", options: &["-dimacs", "-st"], conflict_limit: &["sat.max_conflicts=N"], ..PLAIN },
    Known { name: "minisat+", tasks: &[Task::PseudoBoolean], prints_version: false, ..PLAIN },
];

/// The solvers known by name, best first, with what each can do.
pub fn known_solvers() -> impl Iterator<Item = (&'static str, &'static [Task])> {
    KNOWN.iter().map(|known| (known.name, known.tasks))
}

/// The row for a program's file name.
pub(crate) fn recognise(program: &Path) -> Option<&'static Known> {
    let name = program.file_name()?;
    KNOWN.iter().find(|known| name == known.name)
}
