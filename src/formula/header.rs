//! The comments at the top of a formula file, which are all that decoding needs.
//! Stored files hold them, so version 1 must be read for ever.

use std::io::Write;

use serde::{Deserialize, Serialize};
use tswap_encodings::{Format, Preamble, Var};

use super::swap_map::{SwapMap, SwapRun};
use super::tally::CostRule;
use super::{Encoded, Formula};
use crate::formats::{instance_from_line, instance_to_line};
use crate::instance::{Instance, VertexId};
use crate::plan::{Moves, Objective, Rules, Swap};

pub(super) const MAGIC: &str = "tswap-enc formula";
const VERSION: &str = "1";
/// Some solvers read a comment into a buffer of fixed size.
const INSTANCE_BYTES_PER_LINE: usize = 500;

/// What a formula asks, and how large it is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Statement {
    pub(super) rules: Rules,
    pub(super) bound: i64,
    pub(super) has_plan: bool,
    pub(super) cost: CostRule,
    pub(super) variables: u64,
    pub(super) clauses: u64,
}

impl Statement {
    pub(super) fn of(formula: &Formula<'_>, encoded: &Encoded) -> Self {
        Self {
            rules: formula.rules,
            bound: formula.bound,
            has_plan: formula.has_plan,
            cost: encoded.rule,
            variables: encoded.variables,
            clauses: encoded.clauses,
        }
    }
}

pub(crate) fn question(rules: Rules, bound: i64) -> String {
    let count = |number: i64, noun| {
        format!(
            "at most {number} {noun}{}",
            if number == 1 { "" } else { "s" }
        )
    };
    let limit = rules.max_depth.map(i64::from);
    let mut words = match rules.objective {
        Objective::Swaps => count(bound, "swap"),
        Objective::Depth => count(bound.min(limit.unwrap_or(bound)), "step"),
        Objective::SumOfCosts => format!("a sum of costs of at most {bound}"),
    };
    if let Some(limit) = limit.filter(|_| rules.objective != Objective::Depth) {
        words += &format!(" in {}", count(limit, "step"));
    }
    match rules.moves {
        Moves::Swap => words,
        Moves::Mapf => words + " under mapf moves",
    }
}

pub(super) fn write(
    formula: &Formula<'_>,
    format: Format,
    encoded: &Encoded,
    out: &mut Preamble<impl Write>,
) {
    let (instance, options) = (formula.instance, formula.options);
    out.comment(&format!("{MAGIC} {VERSION}"));
    out.comment(&format!(
        "note satisfiable exactly when a plan with {} exists",
        formula.question()
    ));
    if format != Format::Cnf {
        let CostRule { offset, scale } = encoded.rule;
        let cost = match formula.rules.objective {
            Objective::Swaps => "swaps",
            Objective::Depth => "depth",
            Objective::SumOfCosts => "sum of costs",
        };
        let sign = if offset < 0 { '-' } else { '+' };
        out.comment(&format!(
            "note {cost} = (optimum {sign} {}) / {scale}",
            offset.abs()
        ));
    }
    out.comment(&format!("format {format}"));
    out.comment(&format!(
        "options encoding={} card={} amo={}",
        options.encoding, options.card, options.amo
    ));
    let statement = serde_json::to_string(&Statement::of(formula, encoded));
    out.comment(&format!(
        "statement {}",
        statement.expect("numbers and names always serialise")
    ));
    for piece in instance_to_line(instance)
        .as_bytes()
        .chunks(INSTANCE_BYTES_PER_LINE)
    {
        out.comment(&format!("instance {}", String::from_utf8_lossy(piece)));
    }
    out.comment("note each swap line has two vertices, the first step, the number of steps and the first variable");
    for run in &encoded.swaps.0 {
        let (u, v) = run.swap.ends();
        let (u, v, step) = (instance.id(u), instance.id(v), run.first_step + 1);
        out.comment(&format!(
            "swap {u} {v} {step} {} {}",
            run.steps, run.first_variable
        ));
    }
}

pub(super) struct Header {
    pub(super) format: Format,
    pub(super) statement: Statement,
    pub(super) instance: Instance,
    pub(super) swaps: SwapMap,
}

/// The comments read so far.
#[derive(Default)]
pub(super) struct HeaderReader {
    has_version: bool,
    format: Option<Format>,
    statement: Option<Statement>,
    instance_line: String,
    instance: Option<Instance>,
    swaps: SwapMap,
}

impl HeaderReader {
    /// Takes the text of one comment. Those that it does not know are for people.
    pub(super) fn comment(&mut self, text: &str) -> Result<(), String> {
        if let Some(version) = text.strip_prefix(MAGIC).map(str::trim) {
            self.has_version = version == VERSION;
            if !self.has_version {
                return Err(format!(
                    "formula version {version:?} needs a newer tswap-enc"
                ));
            }
        }
        match text
            .split_once(char::is_whitespace)
            .filter(|_| self.has_version)
        {
            Some(("format", name)) => self.format = Some(name.trim().parse().map_err(damaged)?),
            Some(("statement", json)) => {
                self.statement = Some(serde_json::from_str(json).map_err(damaged)?)
            }
            Some(("instance", piece)) => self.instance_line += piece.trim(),
            Some(("swap", numbers)) => {
                let instance = self.take_instance()?;
                let run = self.swap_run(&instance, numbers);
                self.swaps
                    .0
                    .push(run.ok_or_else(|| damaged("this swap does not fit the formula"))?);
                self.instance = Some(instance);
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Header, String> {
        if !self.has_version {
            return Err(
                "this formula was not written by `tswap-enc encode`, or has lost its comments"
                    .into(),
            );
        }
        let instance = self.take_instance()?;
        let statement = self
            .statement
            .ok_or_else(|| damaged("it has no statement"))?;
        instance.check_solvable().map_err(damaged)?;
        statement.rules.check(&instance).map_err(damaged)?;
        if statement.variables > Var::MAX {
            return Err(damaged("it claims too many variables"));
        }
        Ok(Header {
            format: self.format.ok_or_else(|| damaged("it names no format"))?,
            statement,
            instance,
            swaps: self.swaps,
        })
    }

    fn take_instance(&mut self) -> Result<Instance, String> {
        let parse = || instance_from_line(&self.instance_line).map_err(|error| error.to_string());
        self.instance.take().map_or_else(parse, Ok)
    }

    fn swap_run(&self, instance: &Instance, numbers: &str) -> Option<SwapRun> {
        let numbers = numbers.split_whitespace().map(|word| word.parse().ok());
        let [u, v, step, steps, variable]: [u64; 5] =
            numbers.collect::<Option<Vec<u64>>>()?.try_into().ok()?;
        let fits = |first: u64, last: u64| {
            first > 0 && first.checked_add(steps).is_some_and(|end| end - 1 <= last)
        };
        let variables = self.statement?.variables.min(Var::MAX);
        (steps > 0 && fits(variable, variables) && fits(step, Var::MAX)).then_some(SwapRun {
            swap: Swap::new(instance.vertex(VertexId(u))?, instance.vertex(VertexId(v))?),
            first_step: (step as u32).wrapping_sub(1),
            steps: steps as u32,
            first_variable: variable as i32,
        })
    }
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the formula's header is damaged: {cause}")
}
