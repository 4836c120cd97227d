//! From the lists that the user gives to the configurations that are run.

use tswap_encodings::{Amo, Card};
use tswap_solvers::{Solver, SolverChoice, Task};

use super::CompareError;
use crate::engines::Engine;
use crate::formula::{Encoding, FormulaOptions};

/// The choices whose combinations are compared. An empty list stands for the default choice.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Axes {
    /// If there are any, whole runs of these engines are compared, and not single formulas.
    pub engines: Vec<Engine>,
    /// The formulas.
    pub encodings: Vec<Encoding>,
    /// The cardinality encodings.
    pub cards: Vec<Card>,
    /// The at-most-one encodings.
    pub amos: Vec<Amo>,
    /// The solvers.
    pub solvers: Vec<SolverChoice>,
}

/// One combination. A part that has no effect on it is `None`.
pub(super) struct Configuration {
    pub(super) engine: Option<Engine>,
    pub(super) formula: Option<FormulaOptions>,
    pub(super) solver: Option<ChosenSolver>,
}

#[derive(Clone)]
pub(super) struct ChosenSolver {
    pub(super) solver: Solver,
    pub(super) version: Option<String>,
    /// Always a named one, so that its failure is an error and no other engine stands in.
    pub(super) choice: SolverChoice,
}

impl Axes {
    pub(super) fn configurations(
        &self,
        max_clauses: u64,
        sizes_only: bool,
    ) -> Result<Vec<Configuration>, CompareError> {
        let engines: Vec<Option<Engine>> = self.engines.iter().copied().map(Some).collect();
        let mut all = Vec::new();
        for engine in distinct(&engines) {
            if matches!(engine, Some(Engine::Cbs | Engine::Search)) {
                all.push(Configuration {
                    engine,
                    formula: None,
                    solver: None,
                });
                continue;
            }
            let solvers = match engine {
                None if sizes_only => vec![None],
                _ => self.solvers(engine)?,
            };
            for formula in self.formulas(max_clauses) {
                all.extend(solvers.iter().map(|solver| Configuration {
                    engine,
                    formula: Some(formula),
                    solver: solver.clone(),
                }));
            }
        }
        Ok(all)
    }

    fn formulas(&self, max_clauses: u64) -> Vec<FormulaOptions> {
        let mut all = Vec::new();
        for encoding in distinct(&self.encodings) {
            for card in distinct(&self.cards) {
                all.extend(distinct(&self.amos).into_iter().map(|amo| FormulaOptions {
                    encoding,
                    card,
                    amo,
                    max_clauses,
                }));
            }
        }
        all
    }

    /// Among several engines, each takes the solvers that suit it, or else the best one at hand.
    fn solvers(&self, engine: Option<Engine>) -> Result<Vec<Option<ChosenSolver>>, CompareError> {
        let task_of = |engine: Option<Engine>| match engine {
            Some(Engine::Maxsat) => Task::MaxSat,
            _ => Task::Sat,
        };
        let suits = |choice: &SolverChoice, engine| choice.resolve(task_of(engine)).is_ok();
        let mut choices = self.solvers.clone();
        choices.retain(|choice| {
            let mut users = self
                .engines
                .iter()
                .filter(|e| !matches!(e, Engine::Cbs | Engine::Search));
            suits(choice, engine) || !users.any(|&other| suits(choice, Some(other)))
        });
        let task = task_of(engine);
        let choose = |choice: SolverChoice| match choice.resolve(task)? {
            Some(solver) => Ok(Some(ChosenSolver {
                version: solver.version(),
                choice: match choice {
                    SolverChoice::Auto => solver.to_string().parse()?,
                    named => named,
                },
                solver,
            })),
            None if engine == Some(Engine::Auto) => Ok(None),
            None => Err(CompareError::NoSolver(task)),
        };
        distinct(&choices).into_iter().map(choose).collect()
    }
}

/// The choices without repeats, or the default if there are none.
fn distinct<T: Clone + Default + PartialEq>(choices: &[T]) -> Vec<T> {
    if choices.is_empty() {
        return vec![T::default()];
    }
    let firsts = (0..choices.len()).filter(|&index| !choices[..index].contains(&choices[index]));
    firsts.map(|index| choices[index].clone()).collect()
}
