//! The comments at the top of a formula file, which are all that decoding needs.
//! Stored files hold them, so every version must be read for ever.

use std::borrow::Cow;
use std::fmt::Display;

use serde::{Deserialize, Serialize};
use tswap_encodings::Format;

use super::swap_map::{Digits, SwapMap};
use crate::formats::instance_to_line;
use crate::formula::counting::Outsider;
use crate::formula::emit::CostRule;
use crate::formula::options::FormulaOptions;
use crate::formula::prune::Candidates;
use crate::instance::{Decimal, Instance};
use crate::plan::{Moves, Objective, Rules};
use crate::technique::{Technique, Without};

pub(super) const MAGIC: &str = "tswap-enc formula";
/// Version 2 adds `move` lines, shuffles and OPB, version 3 techniques, weights and more forms of OPB,
/// and version 4 KNF and the encoder's stamp.
pub(super) const VERSION: u32 = 4;
/// Raised whenever the same header can stand for other clauses than in the last release.
pub(super) const ENCODER: u32 = 1;
const NUMBERS_PER_LINE: usize = 40;
/// Some solvers read a comment into a buffer of fixed size.
const INSTANCE_BYTES_PER_LINE: usize = 500;

/// What a formula asks, and how large it is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Statement {
    pub(crate) rules: Rules,
    pub(crate) bound: i64,
    pub(crate) has_plan: bool,
    pub(crate) cost: CostRule,
    pub(crate) variables: u64,
    pub(crate) clauses: u64,
    /// The seed of a [`Renaming`](tswap_encodings::Renaming). The other comments give each
    /// variable's number before it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) shuffle: Option<u64>,
    /// What the user had the weights rounded to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) unit: Option<Decimal>,
    /// Who wrote the bound's clauses, if we did not. A refutation then shows nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) outsider: Option<Outsider>,
}

/// What a formula asks for, in words.
pub(crate) fn question(instance: &Instance, rules: Rules, bound: i64) -> String {
    let count = |number: i64, noun| match number {
        1 => format!("at most 1 {noun}"),
        _ => format!("at most {number} {noun}s"),
    };
    let limit = rules.max_depth.map(i64::from);
    let mut words = match rules.objective {
        Objective::Swaps => count(bound, "swap"),
        Objective::Depth => count(bound.min(limit.unwrap_or(bound)), "step"),
        Objective::SumOfCosts => format!("a sum of costs of at most {bound}"),
        Objective::Weight if bound < 0 => "a weight below 0".to_owned(),
        Objective::Weight => format!(
            "a weight of at most {}",
            rules.objective.decimal(instance, bound as u64)
        ),
    };
    if let Some(limit) = limit.filter(|_| rules.objective != Objective::Depth) {
        words += &format!(" in {}", count(limit, "step"));
    }
    match rules.moves {
        Moves::Swap => words,
        Moves::Mapf => words + " under mapf moves",
    }
}

/// What decoding needs to know of a formula, besides its clauses.
pub(crate) struct Header<'a> {
    pub(crate) instance: Cow<'a, Instance>,
    pub(crate) format: Format,
    pub(crate) statement: Statement,
    pub(crate) swaps: Cow<'a, SwapMap>,
}

impl Header<'_> {
    /// Gives each comment to `say`. `clocks` is what that formula was made from.
    pub(crate) fn write(
        &self,
        options: FormulaOptions,
        card: &str,
        clocks: Option<&Candidates>,
        say: &mut dyn FnMut(String),
    ) {
        let (format, statement) = (self.format, self.statement);
        let (encoding, amo) = (options.encoding, options.amo);
        let without = options.without.of_formulas();
        say(format!("{MAGIC} {VERSION}"));
        self.write_notes(say);
        say(format!("encoder {ENCODER}"));
        say(format!("format {format}"));
        let mut words = format!("options encoding={encoding} card={card} amo={amo}");
        if let Some(order) = options.order {
            words += &format!(" order={order}");
        }
        if without != Without::default() {
            words += &format!(" without={without}");
        }
        say(words);
        let json = serde_json::to_string(&statement).expect("numbers and names always serialise");
        say(format!("statement {json}"));
        let line = instance_to_line(&self.instance, statement.rules.objective);
        for piece in line.as_bytes().chunks(INSTANCE_BYTES_PER_LINE) {
            say(format!("instance {}", String::from_utf8_lossy(piece)));
        }
        match clocks {
            Some(candidates) => {
                let objective = statement.rules.objective;
                let least = objective.decimal(&self.instance, candidates.least as u64);
                let least = objective.amount(least);
                write_analysis(candidates, &least, without, say);
                self.write_moves(say);
            }
            None => self.write_swaps(say),
        }
    }

    fn write_notes(&self, say: &mut dyn FnMut(String)) {
        let (rules, CostRule { offset, scale }) = (self.statement.rules, self.statement.cost);
        let question = question(&self.instance, rules, self.statement.bound);
        say(format!(
            "note satisfiable exactly when a plan with {question} exists"
        ));
        if let Some(unit) = self.statement.unit {
            say(format!(
                "note the weights are rounded to multiples of {unit}"
            ));
        }
        if self.format.is_weighted() {
            let cost = match rules.objective {
                Objective::Swaps => "swaps",
                Objective::Depth => "depth",
                Objective::SumOfCosts => "sum of costs",
                Objective::Weight => &format!(
                    "weight, in units of {},",
                    rules.objective.decimal(&self.instance, 1)
                ),
            };
            let (sign, offset) = (if offset < 0 { '-' } else { '+' }, offset.abs());
            say(format!("note {cost} = (optimum {sign} {offset}) / {scale}"));
        }
        if let Some(seed) = self.statement.shuffle {
            say(format!(
                "note shuffled with seed {seed}; these comments number the variables as before that"
            ));
        }
    }

    fn write_swaps(&self, say: &mut dyn FnMut(String)) {
        say("note each swap line has two vertices, the first step, the number of steps and the first variable".into());
        for run in &self.swaps.runs {
            let [u, v] = <[_; 2]>::from(run.swap.ends()).map(|end| self.instance.id(end));
            let (step, steps, first) = (run.first_step + 1, run.steps, run.first_variable);
            say(format!("swap {u} {v} {step} {steps} {first}"));
        }
    }

    fn write_moves(&self, say: &mut dyn FnMut(String)) {
        say("note each move line has the sizes of its rank's two digits, the rank's first variable, the first swap's variable, and each swap's two vertices".into());
        for each in &self.swaps.moves {
            let (Digits { high, low }, rank) = (each.digits, each.rank_variable);
            let firsts = (each.first_variable..).step_by(NUMBERS_PER_LINE / 2);
            for (piece, first) in each.swaps.chunks(NUMBERS_PER_LINE / 2).zip(firsts) {
                let ends = piece.iter().flat_map(|swap| <[_; 2]>::from(swap.ends()));
                let ends = words(ends.map(|end| self.instance.id(end)));
                say(format!("move {high} {low} {rank} {first} {ends}"));
            }
        }
    }
}

fn write_analysis(
    candidates: &Candidates,
    least: &str,
    without: Without,
    say: &mut dyn FnMut(String),
) {
    let duals = candidates.duals.as_ref();
    let used = match (without.contains(Technique::FormulaCycles), duals) {
        (true, None) => "waste",
        (false, None) => "cycles",
        (true, Some(_)) => "the LP duals below",
        (false, Some(_)) => "cycles and the LP duals below",
    };
    say(format!(
        "note pruned by {used}, by which a plan has at least {least}"
    ));
    let record = duals.map(|duals| duals.record()).unwrap_or_default();
    for piece in record.chunks(NUMBERS_PER_LINE) {
        say(format!("duals {}", words(piece.iter())));
    }
}

fn words(items: impl Iterator<Item = impl Display>) -> String {
    Vec::from_iter(items.map(|item| item.to_string())).join(" ")
}
