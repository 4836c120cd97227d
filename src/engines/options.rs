//! What [`solve`](super::solve) is asked to do, and how that can fail.

use std::num::NonZeroUsize;
use std::thread;
use std::time::Duration;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use tswap_solvers::SolverChoice;

use crate::error::Error;
use crate::formula::{CardCommand, FormulaOptions};
use crate::instance::Decimal;
use crate::plan::Rules;

/// What does the proving.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Engine {
    /// All that suit the instance, side by side
    #[default]
    Auto,
    /// The loop that encodes, runs a SAT solver and decodes
    Sat,
    /// One weighted formula and a MaxSAT solver
    Maxsat,
    /// Conflict-based search
    Cbs,
    /// The native search with its LP bounds, for the fewest swaps
    Search,
}

/// How to solve. Start from [`Default`] and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The variation of the problem.
    pub rules: Rules,
    /// The most that a plan may cost. An instance with none so cheap is infeasible.
    pub max_cost: Option<Decimal>,
    /// What does the proving.
    pub engine: Engine,
    /// The SAT or MaxSAT solver.
    pub solver: SolverChoice,
    /// The formulas that it gets.
    /// The techniques that it is [`without`](FormulaOptions::without) are off in every engine.
    pub formula: FormulaOptions,
    /// Writes the bound of each formula for a SAT solver. What it refutes is refuted again with our own.
    pub card_command: Option<CardCommand>,
    /// The cores to use. With one, a run that finishes gives the same result every time, unless a
    /// deadline cut a part of it short or the solver takes no conflict limit.
    pub threads: NonZeroUsize,
    /// The bytes that the engines may use together, beyond the instance and its plans.
    pub memory: u64,
    /// Whether [`memory`](Self::memory) is also for plans and all else but the instance. If not,
    /// those may take what the machine has.
    pub memory_covers_plans: bool,
    /// Whether to use the planner and all quick bounds. Without them the engine begins from the
    /// tokens' distances and finds every plan itself, which shows what it can do alone.
    pub head_start: bool,
    /// A limit on counted work, as the time that it takes on a typical core. The same instance and
    /// options then give the same result under any load, and one core is used. The quick bounds,
    /// the first plan and a formula that is begun are always finished.
    pub effort: Option<Duration>,
}

impl SolveOptions {
    /// The default of [`SolveOptions::memory`]: 2 GiB.
    pub const DEFAULT_MEMORY: u64 = 2 << 30;

    pub(super) fn bytes(&self) -> usize {
        self.memory.try_into().unwrap_or(usize::MAX)
    }
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            rules: Rules::default(),
            max_cost: None,
            engine: Engine::default(),
            solver: SolverChoice::default(),
            formula: FormulaOptions::default(),
            card_command: None,
            threads: thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            memory: Self::DEFAULT_MEMORY,
            memory_covers_plans: false,
            head_start: true,
            effort: None,
        }
    }
}

impl Engine {
    pub(crate) fn check(self, rules: Rules) -> Result<(), Error> {
        if self == Self::Search && !rules.is_plain() {
            return Err(Error::input(
                "the search engine minimises swaps only, with swap moves and no depth limit",
            ));
        }
        Ok(())
    }
}
