//! The record of one run. Its fields are the CSV columns and the JSON keys.

use std::fmt;
use std::sync::LazyLock;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::plan::{Moves, Objective};
use crate::technique::{NONE, Without};

/// Raised only by a change that would make an old row mean something else.
pub(super) const VERSION: u32 = 1;

/// What a run was asked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Query {
    /// The optimum, in order to pose the next two. Not ranked.
    #[default]
    Reference,
    /// The formula at the optimum.
    Sat,
    /// The formula one below it.
    Unsat,
    /// The formula at the user's bound.
    Bound,
    /// The optimum, from an engine or from a formula with an objective.
    Optimum,
    /// Where the optimum was not found, the formula at the cost of the best known plan.
    Upper,
    /// Where the optimum was not found, the formula one below the best known lower bound.
    Lower,
    /// The formula at a bound above the optimum.
    Above,
    /// The formula at a bound more than one below it.
    Below,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RunStatus {
    /// The solver found a plan within the bound.
    Sat,
    /// The solver refuted the formula.
    Unsat,
    /// The engine proved its plan the cheapest.
    Optimal,
    /// There is no plan.
    Infeasible,
    /// The formula was measured and not solved.
    Sized,
    /// It reached the time limit.
    Timeout,
    /// It reached the memory limit.
    Memout,
    /// The formula has more clauses than allowed.
    TooLarge,
    /// It gave up before any limit.
    #[default]
    Unknown,
    /// It failed, and the note says why.
    Error,
    /// The model is no plan within the bound.
    Wrong,
}

/// One way in which configurations can differ.
pub(super) struct Axis {
    /// That of its option, its field and its column in tables.
    pub(super) name: &'static str,
    /// The choice that a run had, if the axis applies to it.
    of: fn(&Row) -> Option<&str>,
}

/// Keys, tables, labels and files all go by this table.
#[rustfmt::skip]
pub(super) const AXES: &[Axis] = &[
    Axis { name: "engine", of: |row| row.engine.as_deref() },
    Axis { name: "encoding", of: |row| row.encoding.as_deref() },
    Axis { name: "card", of: |row| row.card.as_deref() },
    Axis { name: "order", of: |row| row.order.as_deref() },
    Axis { name: "amo", of: |row| row.amo.as_deref() },
    Axis { name: "solver", of: |row| row.solver.as_deref() },
    Axis { name: "without", of: |row| Some(row.without_name()) },
];

/// The place of `--without` in [`AXES`]. It is shown only if it says something.
pub(super) const WITHOUT: usize = AXES.len() - 1;

/// A configuration's choice on each of the [`AXES`].
pub(super) type Names<'a> = [Option<&'a str>; AXES.len()];

/// What rows call the encoding of a constraint that an OPB or KNF file keeps whole.
pub(super) const NATIVE: &str = "native";
const ANALYSIS_NAME: &str = "analysis";
pub(super) static ANALYSIS: LazyLock<Without> =
    LazyLock::new(|| ANALYSIS_NAME.parse().unwrap_or_default());

/// One run of one configuration on one query. Displays as a line of progress.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Of the format of rows.
    pub version: u32,
    /// The instance's name.
    pub instance: String,
    /// What the run was asked.
    pub query: Query,
    /// The formula's bound, unless the optimum was asked for.
    pub bound: Option<u64>,
    /// The engine, if one ran.
    pub engine: Option<String>,
    /// The formula, as `--encoding` names it.
    pub encoding: Option<String>,
    /// The cardinality encoding.
    pub card: Option<String>,
    /// The at-most-one encoding.
    pub amo: Option<String>,
    /// The solver, as the user named it.
    pub solver: Option<String>,
    /// Which repetition this is, from 1.
    pub repeat: u32,
    /// How the run ended.
    pub status: RunStatus,
    /// Of the plan that was found.
    pub cost: Option<u64>,
    /// No plan costs less, by this run.
    pub lower_bound: Option<u64>,
    /// In the whole formula.
    pub variables: Option<u64>,
    /// In the whole formula.
    pub clauses: Option<u64>,
    /// Those that state the bound.
    pub card_variables: Option<u64>,
    /// Those that state the bound.
    pub card_clauses: Option<u64>,
    /// Wall-clock time to write the formula.
    pub encode_seconds: Option<f64>,
    /// Wall-clock time in the solver or engine.
    pub solve_seconds: Option<f64>,
    /// Of an external solver.
    pub peak_memory_bytes: Option<u64>,
    /// What was minimised.
    pub objective: Objective,
    /// Which moves were allowed.
    pub moves: Moves,
    /// The limit on steps.
    pub depth: Option<u32>,
    /// The limit on time.
    pub timeout_seconds: Option<f64>,
    /// The limit on memory.
    pub memory_limit_bytes: Option<u64>,
    /// The limit on clauses.
    pub max_clauses: u64,
    /// Of the instance, to notice when its file changes.
    pub checksum: String,
    /// If the solver tells it.
    pub solver_version: Option<String>,
    /// The release that made the run.
    pub tool_version: String,
    /// Why the run failed.
    pub note: Option<String>,
    // New fields go last, for scripts that count the columns.
    /// The seed that shuffled the formula, as `encode --shuffle` takes it.
    pub shuffle: Option<u64>,
    /// If the solver reports them.
    pub conflicts: Option<u64>,
    /// The formula that was written, which `auto` chooses for each instance.
    pub encoding_used: Option<String>,
    /// Of the formula without its comments, to notice identical ones.
    pub formula_checksum: Option<String>,
    /// The techniques that were off, if any were.
    pub without: Option<String>,
    /// CPU time to write the formula.
    pub encode_cpu_seconds: Option<f64>,
    /// CPU time of the solver, with its children. An engine has none.
    pub solve_cpu_seconds: Option<f64>,
    /// The order of the bound's literals, if one was asked for.
    pub order: Option<String>,
    /// The order that the formula has.
    pub order_used: Option<String>,
    /// The literals that the bound counts.
    pub card_n: Option<u64>,
    /// How many of them may be true.
    pub card_k: Option<u64>,
    /// What unit propagation finds in the cardinality encoding.
    pub card_propagates: Option<String>,
}

/// What makes two rows the same run. Rows are reported in this order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    instance: String,
    query: Query,
    bound: Option<u64>,
    names: [Option<String>; AXES.len()],
    /// A reference that ran out of time may be tried again with more.
    attempt: Option<u64>,
    repeat: u32,
}

impl Row {
    pub(super) fn names(&self) -> Names<'_> {
        std::array::from_fn(|axis| (AXES[axis].of)(self))
    }

    /// Rows spell out the techniques of the analysis, which is too long for a table.
    fn without_name(&self) -> &str {
        static SPELT_OUT: LazyLock<String> = LazyLock::new(|| ANALYSIS.to_string());
        match &self.without {
            None => NONE,
            Some(names) if *names == *SPELT_OUT => ANALYSIS_NAME,
            Some(names) => names,
        }
    }

    /// The seed of the first repeat.
    pub(super) fn first_seed(&self) -> Option<u64> {
        let before_first = self.shuffle?.wrapping_sub(self.repeat.into());
        Some(before_first.wrapping_add(1))
    }

    pub(super) fn key(&self) -> Key {
        let is_reference = self.query == Query::Reference;
        Key {
            instance: self.instance.clone(),
            query: self.query,
            bound: self.bound,
            names: self.names().map(|name| name.map(str::to_owned)),
            attempt: self
                .timeout_seconds
                .filter(|_| is_reference)
                .map(f64::to_bits),
            repeat: self.repeat,
        }
    }

    /// The options that all ranked rows of a sweep must share, each as the user would give it.
    pub(super) fn settings(&self) -> Vec<String> {
        fn option(flag: &str, value: Option<impl fmt::Display>) -> String {
            value.map_or_else(|| format!("no {flag}"), |value| format!("{flag} {value}"))
        }
        let mut settings = vec![
            format!("--objective {}", value_name(&self.objective)),
            format!("--moves {}", value_name(&self.moves)),
            option("--depth", self.depth),
        ];
        if self.query != Query::Reference {
            settings.extend([
                self.timeout_seconds
                    .map_or("--sizes-only".to_owned(), |limit| {
                        format!("--timeout {limit}")
                    }),
                option("--memory", self.memory_limit_bytes),
                format!("--max-clauses {}", self.max_clauses),
                option("--shuffle", self.first_seed()),
            ]);
        }
        settings
    }

    pub(super) fn wall_seconds(&self) -> f64 {
        self.encode_seconds.unwrap_or(0.0) + self.solve_seconds.unwrap_or(0.0)
    }

    pub(super) fn cpu_seconds(&self) -> f64 {
        self.encode_cpu_seconds.unwrap_or(0.0) + self.solve_cpu_seconds.unwrap_or(0.0)
    }

    pub(super) fn is_solved(&self) -> bool {
        use RunStatus::{Infeasible, Optimal, Sat, Unsat};
        matches!(self.status, Sat | Unsat | Optimal | Infeasible)
    }

    /// Whether the run crashed or gave a wrong model.
    pub fn has_failed(&self) -> bool {
        matches!(self.status, RunStatus::Error | RunStatus::Wrong)
    }

    /// The run claims that no plan costs less than this.
    pub(super) fn claimed_bound(&self) -> Option<u64> {
        match self.status {
            RunStatus::Infeasible => Some(u64::MAX),
            RunStatus::Unsat if self.lower_bound.is_none() => Some(self.bound?.saturating_add(1)),
            _ => self.lower_bound,
        }
    }

    /// The formulas that this reference run gives cause to ask about, each with its bound.
    pub(super) fn queries(&self) -> Vec<(Query, u64)> {
        let [satisfiable, unsatisfiable] = match self.status {
            RunStatus::Optimal => [Query::Sat, Query::Unsat],
            RunStatus::Timeout | RunStatus::Memout | RunStatus::Unknown => {
                [Query::Upper, Query::Lower]
            }
            _ => return Vec::new(),
        };
        let below = self.lower_bound.and_then(|bound| bound.checked_sub(1));
        let queries = [
            Some(satisfiable).zip(self.cost),
            Some(unsatisfiable).zip(below),
        ];
        queries.into_iter().flatten().collect()
    }

    /// The configuration, in words.
    pub(super) fn configuration_name(&self) -> String {
        let mut names: Vec<&str> = self.names().into_iter().take(WITHOUT).flatten().collect();
        if self.without.is_some() {
            names.extend(["without", self.without_name()]);
        }
        names.join(" ")
    }

    /// The query and the configuration, in words.
    pub(super) fn run_name(&self) -> String {
        match (self.query, self.bound) {
            (Query::Reference, _) => "the reference run".to_owned(),
            (_, Some(bound)) => format!("{} at {bound}", self.configuration_name()),
            (_, None) => self.configuration_name(),
        }
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}: ", self.instance, self.run_name())?;
        self.status.serialize(&mut *f)?;
        write!(f, " in {:.3} s", self.wall_seconds())?;
        self.note.iter().try_for_each(|note| write!(f, ": {note}"))
    }
}

/// The name by which the command line knows `value`.
pub(super) fn value_name(value: &impl ValueEnum) -> String {
    let known = value.to_possible_value();
    known.map_or_else(String::new, |known| known.get_name().to_owned())
}
