//! The comments at the top of a formula file, which are all that decoding needs.
//! Stored files hold them, so every version must be read for ever.

use std::io::Write;

use serde::{Deserialize, Serialize};
use tswap_encodings::{Format, Preamble, Var};

use super::choice::Body;
use super::clocks::Model;
use super::swap_map::{Digits, RankedSwaps, SwapMap, SwapRun};
use super::tally::CostRule;
use super::{Encoded, Formula};
use crate::formats::{instance_from_line, instance_to_line};
use crate::instance::{Instance, VertexId};
use crate::lp::Duals;
use crate::plan::{Moves, Objective, Rules, Swap};

pub(super) const MAGIC: &str = "tswap-enc formula";
/// Version 2 adds `move` lines, shuffles and OPB. A file has the lowest version that it needs.
const VERSIONS: [&str; 2] = ["1", "2"];
const NUMBERS_PER_LINE: usize = 40;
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
    /// The seed of a [`Renaming`](tswap_encodings::Renaming). The other comments give each
    /// variable's number before it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) shuffle: Option<u64>,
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
            shuffle: encoded.shuffle,
        }
    }
}

pub(super) fn question(rules: Rules, bound: i64) -> String {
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
    let is_clocks = matches!(formula.body, Body::Clocks(_));
    let version =
        VERSIONS[usize::from(is_clocks || formula.shuffle.is_some() || format == Format::Opb)];
    out.comment(&format!("{MAGIC} {version}"));
    out.comment(&format!(
        "note satisfiable exactly when a plan with {} exists",
        formula.question()
    ));
    if format.is_weighted() {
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
    if let Some(seed) = formula.shuffle {
        out.comment(&format!(
            "note shuffled with seed {seed}; these comments number the variables as before that"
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
    if let Body::Clocks(model) = &formula.body {
        return write_clocks(instance, model, &encoded.swaps, out);
    }
    out.comment("note each swap line has two vertices, the first step, the number of steps and the first variable");
    for run in &encoded.swaps.runs {
        let (u, v) = run.swap.ends();
        let (u, v, step) = (instance.id(u), instance.id(v), run.first_step + 1);
        out.comment(&format!(
            "swap {u} {v} {step} {} {}",
            run.steps, run.first_variable
        ));
    }
}

fn write_clocks(
    instance: &Instance,
    model: &Model,
    swaps: &SwapMap,
    out: &mut Preamble<impl Write>,
) {
    let words = |numbers: &mut dyn Iterator<Item = String>| numbers.collect::<Vec<_>>().join(" ");
    let used = if model.duals.is_some() {
        "cycles, order on a path, and the LP duals below"
    } else {
        "cycles and order on a path"
    };
    out.comment(&format!(
        "note pruned by {used}, by which a plan has at least {} swaps",
        model.least
    ));
    let record = model.duals.as_ref().map(Duals::record).unwrap_or_default();
    for piece in record.chunks(NUMBERS_PER_LINE) {
        out.comment(&format!(
            "duals {}",
            words(&mut piece.iter().map(i32::to_string))
        ));
    }
    out.comment("note each move line has the sizes of its rank's two digits, the rank's first variable, the first swap's variable, and each swap's two vertices");
    for each in &swaps.moves {
        let Digits { high, low } = each.digits;
        for (index, piece) in each.swaps.chunks(NUMBERS_PER_LINE / 2).enumerate() {
            let first = each.first_variable + (index * NUMBERS_PER_LINE / 2) as i32;
            let ends = piece.iter().flat_map(|swap| <[_; 2]>::from(swap.ends()));
            let ends = words(&mut ends.map(|end| instance.id(end).to_string()));
            out.comment(&format!(
                "move {high} {low} {} {first} {ends}",
                each.rank_variable
            ));
        }
    }
}

pub(super) struct Header {
    pub(super) format: Format,
    pub(super) statement: Statement,
    pub(super) instance: Instance,
    pub(super) swaps: SwapMap,
    /// The words of the `options` line.
    pub(super) options: String,
    pub(super) duals: Vec<i32>,
}

/// The comments read so far.
#[derive(Default)]
pub(super) struct HeaderReader {
    has_version: bool,
    format: Option<Format>,
    statement: Option<Statement>,
    instance_line: String,
    instance: Option<Instance>,
    options: String,
    duals: Vec<i32>,
    swaps: SwapMap,
}

impl HeaderReader {
    /// Takes the text of one comment. Those that it does not know are for people.
    pub(super) fn comment(&mut self, text: &str) -> Result<(), String> {
        if let Some(version) = text.strip_prefix(MAGIC).map(str::trim) {
            self.has_version = VERSIONS.contains(&version);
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
                    .runs
                    .push(run.ok_or_else(|| damaged("this swap does not fit the formula"))?);
                self.instance = Some(instance);
            }
            Some(("move", numbers)) => {
                let instance = self.take_instance()?;
                let swaps = self.ranked_swaps(&instance, numbers);
                self.swaps
                    .moves
                    .push(swaps.ok_or_else(|| damaged("this move does not fit the formula"))?);
                self.instance = Some(instance);
            }
            Some(("options", words)) => words.clone_into(&mut self.options),
            Some(("duals", numbers)) => {
                for number in numbers.split_whitespace() {
                    self.duals.push(number.parse().map_err(damaged)?);
                }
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
            options: self.options,
            duals: self.duals,
        })
    }

    fn take_instance(&mut self) -> Result<Instance, String> {
        let parse = || instance_from_line(&self.instance_line).map_err(|error| error.to_string());
        self.instance.take().map_or_else(parse, Ok)
    }

    fn swap_run(&self, instance: &Instance, numbers: &str) -> Option<SwapRun> {
        let [u, v, step, steps, variable]: [u64; 5] = whole_numbers(numbers)?.try_into().ok()?;
        (steps > 0 && self.has_variables(variable, steps) && fits(step, steps, Var::MAX)).then_some(
            SwapRun {
                swap: swap(instance, u, v)?,
                first_step: (step as u32).wrapping_sub(1),
                steps: steps as u32,
                first_variable: variable as i32,
            },
        )
    }

    fn ranked_swaps(&self, instance: &Instance, numbers: &str) -> Option<RankedSwaps> {
        let numbers = whole_numbers(numbers)?;
        let (&[high, low, rank, first], ends) = numbers.split_first_chunk()?;
        let (pairs, []) = ends.as_chunks() else {
            return None;
        };
        let are_variables = self.has_variables(rank, high.checked_add(low)?)
            && self.has_variables(first, pairs.len() as u64);
        are_variables.then_some(RankedSwaps {
            digits: Digits {
                high: high as u32,
                low: low as u32,
            },
            rank_variable: rank as i32,
            first_variable: first as i32,
            swaps: pairs
                .iter()
                .map(|&[u, v]| swap(instance, u, v))
                .collect::<Option<_>>()?,
        })
    }

    fn has_variables(&self, first: u64, count: u64) -> bool {
        self.statement
            .is_some_and(|statement| fits(first, count, statement.variables.min(Var::MAX)))
    }
}

/// Whether `count` numbers from `first` on are between 1 and `last`.
fn fits(first: u64, count: u64, last: u64) -> bool {
    (1..=last).contains(&first) && first.checked_add(count).is_some_and(|end| end - 1 <= last)
}

fn whole_numbers(text: &str) -> Option<Vec<u64>> {
    text.split_whitespace()
        .map(|word| word.parse().ok())
        .collect()
}

fn swap(instance: &Instance, u: u64, v: u64) -> Option<Swap> {
    Some(Swap::new(
        instance.vertex(VertexId(u))?,
        instance.vertex(VertexId(v))?,
    ))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the formula's header is damaged: {cause}")
}
