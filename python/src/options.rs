//! Keyword arguments, which come as dictionaries, to the library's options. `None` is mostly the default.

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::time::Duration;

use clap::ValueEnum;
use pyo3::prelude::*;
use tswap_enc::engines::SolveOptions;
use tswap_enc::formula::{Format, Question};
use tswap_enc::{Decimal, Moves, Rules, Stop};

use crate::errors::invalid;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct RulesOptions {
    objective: Option<String>,
    moves: String,
    depth: Option<u32>,
    unit: Option<String>,
}

impl RulesOptions {
    pub fn unit(&self) -> PyResult<Option<Decimal>> {
        match decimal("unit", self.unit.as_deref())? {
            Some(zero) if zero == Decimal::default() => Err(invalid("unit must be above 0")),
            unit => Ok(unit),
        }
    }

    pub fn rules(&self) -> PyResult<Rules> {
        let moves: Moves = variant("moves", &self.moves)?;
        Ok(Rules {
            objective: match self.objective.as_deref() {
                Some("makespan") => {
                    return Err(invalid(
                        "the makespan is the number of steps: use objective='depth'",
                    ));
                }
                Some(name) => variant("objective", name)?,
                None => moves.default_objective(),
            },
            moves,
            max_depth: self.depth,
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Solving {
    timeout: Option<f64>,
    effort: Option<f64>,
    cost: Option<String>,
    engine: String,
    solver: Option<String>,
    threads: Option<usize>,
    memory: Option<u64>,
    without: String,
    pub paths: bool,
}

impl Solving {
    pub fn deadline(&self) -> PyResult<Stop> {
        let limit = limit("timeout", self.timeout)?;
        Ok(Stop::default().within(limit.unwrap_or(Duration::MAX)))
    }

    /// Whether the engine and the solver are ours to choose.
    pub fn is_automatic(&self) -> bool {
        self.engine == "auto" && self.solver.is_none()
    }

    /// Whether the threads are to be as many as the cores.
    pub fn takes_all_cores(&self) -> bool {
        self.threads.is_none()
    }

    pub fn options(&self, rules: &RulesOptions) -> PyResult<SolveOptions> {
        const MOST_THREADS: usize = 1024;
        // The default counts the cores, which takes longer than a small call.
        static DEFAULT: OnceLock<SolveOptions> = OnceLock::new();
        let mut options = DEFAULT.get_or_init(SolveOptions::default).clone();
        options.rules = rules.rules()?;
        options.max_cost = decimal("cost", self.cost.as_deref())?;
        options.effort = limit("effort", self.effort)?;
        if !self.without.is_empty() {
            options.formula.without = self.without.parse().map_err(invalid)?;
        }
        options.engine = variant("engine", &self.engine)?;
        if let Some(solver) = &self.solver {
            options.solver = solver.parse().map_err(invalid)?;
        }
        if let Some(threads) = self.threads {
            options.threads = NonZeroUsize::new(threads)
                .filter(|_| threads <= MOST_THREADS)
                .ok_or_else(|| invalid(format_args!("threads must be from 1 to {MOST_THREADS}")))?;
        }
        if let Some(mebibytes) = self.memory {
            options.memory = mebibytes.saturating_mul(1 << 20);
            options.memory_covers_plans = true;
        }
        Ok(options)
    }
}

/// What decides a formula, besides the rules.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Asked {
    cost: Option<String>,
    encoding: Option<String>,
    /// With none, the bound is left to the caller.
    card: Option<String>,
    order: Option<String>,
    reference_timeout: Option<f64>,
    amo: Option<String>,
    max_clauses: Option<u64>,
    shuffle: Option<u64>,
    without: String,
}

impl Asked {
    pub fn is_open(&self) -> bool {
        self.card.is_none()
    }

    pub fn question(&self, rules: &RulesOptions, format: Format) -> PyResult<Question> {
        let mut question = Question::default();
        question.rules = rules.rules()?;
        question.format = format;
        question.shuffle = self.shuffle;
        question.leaves_bound_open = self.is_open();
        question.reference_timeout = limit("reference_timeout", self.reference_timeout)?;
        question.keeps_analysis = !self.without.is_empty();
        if let Some(cost) = &self.cost {
            let bound = cost.parse();
            question.bound =
                Some(bound.map_err(|cause| invalid(format_args!("cost cannot be used: {cause}")))?);
        }
        let options = &mut question.options;
        if let Some(name) = &self.encoding {
            options.encoding = variant("encoding", name)?;
        }
        if let Some(name) = self.card.as_ref().filter(|&name| name != "auto") {
            options.card = Some(name.parse().map_err(invalid)?);
        }
        if let Some(name) = &self.order {
            options.order = Some(variant("order", name)?);
        }
        if let Some(name) = &self.amo {
            options.amo = name.parse().map_err(invalid)?;
        }
        options.without = self.without.parse().map_err(invalid)?;
        options.max_clauses = self.max_clauses.unwrap_or(options.max_clauses);
        Ok(question)
    }
}

/// A weight comes as text, so that it keeps its decimals.
fn decimal(option: &str, text: Option<&str>) -> PyResult<Option<Decimal>> {
    let number = text.map(str::parse).transpose();
    number.map_err(|cause| invalid(format_args!("{option} cannot be used: {cause}")))
}

/// Infinity is no limit.
fn limit(option: &str, seconds: Option<f64>) -> PyResult<Option<Duration>> {
    let finite = seconds.filter(|&seconds| seconds != f64::INFINITY);
    let limit = finite.map(Duration::try_from_secs_f64).transpose();
    limit.map_err(|_| {
        invalid(format_args!(
            "{option} must be a number of seconds from 0, or None"
        ))
    })
}

fn variant<T: ValueEnum>(option: &str, name: &str) -> PyResult<T> {
    T::from_str(name, true).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names: Vec<String> = values.map(|value| value.get_name().to_owned()).collect();
        invalid(format_args!(
            "{option} must be one of {}, not {name:?}",
            names.join(", ")
        ))
    })
}
