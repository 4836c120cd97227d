//! Formulas whose answers are known, and checks of models and proofs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tswap_encodings::Lit;
use tswap_solvers::{Model, Solver, SolverChoice, Task};

use crate::support::tool;

pub struct Formula {
    pub variables: u32,
    pub clauses: Vec<Vec<i32>>,
}

impl Formula {
    /// Satisfiable exactly when the pigeons fit the holes, and hard when they just do not.
    pub fn pigeons(pigeons: i32, holes: i32) -> Self {
        let sits = |pigeon: i32, hole: i32| pigeon * holes + hole + 1;
        let mut clauses = Vec::new();
        for pigeon in 0..pigeons {
            clauses.push((0..holes).map(|hole| sits(pigeon, hole)).collect());
            for other in 0..pigeon {
                clauses
                    .extend((0..holes).map(|hole| vec![-sits(pigeon, hole), -sits(other, hole)]));
            }
        }
        Self {
            variables: (pigeons * holes) as u32,
            clauses,
        }
    }

    /// The clauses, each after `prefix`.
    pub fn body(&self, prefix: &str) -> String {
        let line = |clause: &Vec<i32>| {
            let lits: String = clause.iter().map(|lit| format!("{lit} ")).collect();
            format!("{prefix}{lits}0\n")
        };
        self.clauses.iter().map(line).collect()
    }

    pub fn write(&self, folder: &Path) -> PathBuf {
        let path = folder.join("a formula.cnf");
        let header = format!("p cnf {} {}\n", self.variables, self.clauses.len());
        fs::write(&path, header + &self.body("")).unwrap();
        path
    }

    pub fn holds_in(&self, model: &Model) -> bool {
        let holds = |clause: &Vec<i32>| clause.iter().any(|&number| model.is_true(lit(number)));
        self.clauses.iter().all(holds)
    }
}

pub fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

pub fn resolve(choice: &str, task: Task) -> Solver {
    let choice: SolverChoice = choice.parse().unwrap();
    choice.resolve(task).unwrap().unwrap()
}

/// What the outside checker says, if it is installed.
pub fn proof_checks(formula: &Path, proof: &Path) -> Option<bool> {
    let checked = Command::new(tool("rate")?).args([formula, proof]).output();
    Some(checked.unwrap().status.success())
}
