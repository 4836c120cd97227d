//! The options that shape a formula, and those that set its bound.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tswap_enc::formula::{Amo, Card, Encoding, Format, Formula, FormulaError, FormulaOptions};
use tswap_enc::{Instance, Objective, Rules};

use super::Failure;
use super::rules_args::RulesArgs;

#[derive(clap::Args, Clone)]
pub struct FormulaArgs {
    /// Which formula
    #[arg(long, default_value_t, ignore_case = true)]
    encoding: Encoding,
    /// The cardinality encoding of the bound
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of(Card::ALL, Card::name))]
    card: Card,
    /// The at-most-one encoding
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of(Amo::ALL, Amo::name))]
    amo: Amo,
    /// Refuse a formula of more than N clauses
    #[arg(long, value_name = "N", default_value_t = FormulaOptions::default().max_clauses)]
    max_clauses: u64,
}

impl FormulaArgs {
    pub fn options(&self) -> FormulaOptions {
        let mut options = FormulaOptions::default();
        options.encoding = self.encoding;
        options.card = self.card;
        options.amo = self.amo;
        options.max_clauses = self.max_clauses;
        options
    }
}

/// Everything that decides which formula `encode` writes for an instance.
#[derive(clap::Args, Clone)]
pub struct QuestionArgs {
    /// Allow at most N swaps [default: those of a quickly found plan]
    #[arg(long, value_name = "N", conflicts_with = "cost")]
    swaps: Option<u64>,
    /// Allow at most N of the objective [default: the cost of a quickly found plan]
    #[arg(long, value_name = "N")]
    cost: Option<u64>,
    #[command(flatten)]
    rules: RulesArgs,
    #[command(flatten)]
    formula: FormulaArgs,
    /// `wcnf` is the MaxSAT format of 2022, `wcnf-old` has `p wcnf`
    /// [default: from the extension of the file, else cnf]
    #[arg(long, ignore_case = true, value_parser = one_of(Format::ALL, Format::name))]
    pub format: Option<Format>,
}

impl QuestionArgs {
    pub fn formula<'a>(&self, instance: &'a Instance) -> Result<Formula<'a>, Failure> {
        let (rules, options) = (self.rules()?, self.formula.options());
        match self.swaps.or(self.cost) {
            Some(bound) => Formula::new(instance, rules, bound, options),
            None => Formula::with_quick_bound(instance, rules, options),
        }
        .map_err(failure)
    }

    /// Whether the options ask for anything but the default formula.
    pub fn is_given(&self) -> bool {
        self.swaps.or(self.cost).is_some()
            || self.rules.rules() != Rules::default()
            || self.formula.options() != FormulaOptions::default()
    }

    fn rules(&self) -> Result<Rules, Failure> {
        let mut rules = self.rules.rules();
        if self.swaps.is_some() {
            rules.objective = self.rules.objective.unwrap_or(Objective::Swaps);
            if rules.objective != Objective::Swaps {
                return Err(Failure::usage(
                    "--swaps bounds the swaps objective only; use --cost N for another, or --swaps N --depth T for both limits",
                ));
            }
        }
        Ok(rules)
    }
}

/// How a command ends when it has no formula.
pub fn failure(error: FormulaError) -> Failure {
    match error {
        FormulaError::Unsolvable(_) => Failure::no_plan(format_args!("no plan exists: {error}")),
        FormulaError::Rules(_) => Failure::usage(error),
        FormulaError::NoBound => {
            Failure::usage(format_args!("{error}; give --cost N or --depth T"))
        }
        FormulaError::TooLarge { .. } => Failure::usage(format_args!(
            "{error}; lower the bound, limit --depth, or raise --max-clauses"
        )),
        _ => Failure::failed(error),
    }
}

/// Parses a name from a table, and lists the table in `--help` and in completions.
fn one_of<T>(all: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|name| name.parse::<T>())
}
