//! The options that choose the variation of the problem.

use std::ffi::OsStr;

use clap::builder::{EnumValueParser, PossibleValue, TypedValueParser};
use clap::error::{ContextKind, ContextValue};
use clap::{Arg, Command, ValueEnum};
use tswap_enc::formula::Bound;
use tswap_enc::{Moves, Objective, Rules};

use super::Failure;

#[derive(clap::Args, Clone)]
pub struct RulesArgs {
    /// What to minimise [default: swaps, or sum-of-costs with `--moves mapf`]
    #[arg(long, value_parser = ObjectiveParser)]
    pub objective: Option<Objective>,
    /// How tokens may move [default: swap]
    #[arg(long)]
    pub moves: Option<Moves>,
    /// Allow at most T steps
    #[arg(long, value_name = "T")]
    pub depth: Option<u32>,
}

impl RulesArgs {
    pub fn rules(&self) -> Rules {
        let moves = self.moves.unwrap_or_default();
        Rules {
            objective: self.objective.unwrap_or(moves.default_objective()),
            moves,
            max_depth: self.depth,
        }
    }

    /// The same, where `--swaps` implies its objective. With another, the error gives `advice`.
    pub fn under(
        &self,
        swaps: Option<Bound>,
        cost: Option<Bound>,
        advice: &str,
    ) -> Result<Rules, Failure> {
        if let Some(Bound::Number(number)) = swaps.or(cost)
            && number.whole().is_none()
            && self.objective != Some(Objective::Weight)
        {
            return Err(Failure::usage(format_args!(
                "the bound must be a whole number, not {number}: only a weight has decimals"
            )));
        }
        match (swaps, self.objective.unwrap_or(Objective::Swaps)) {
            (None, _) => Ok(self.rules()),
            (_, objective @ Objective::Swaps) => Ok(Rules {
                objective,
                ..self.rules()
            }),
            _ => Err(Failure::usage(format_args!(
                "--swaps bounds the swaps objective only; use {advice}"
            ))),
        }
    }
}

/// Points those who ask for MAPF's makespan to its name here.
#[derive(Clone)]
struct ObjectiveParser;

impl TypedValueParser for ObjectiveParser {
    type Value = Objective;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<Objective, clap::Error> {
        EnumValueParser::new()
            .parse_ref(command, arg, value)
            .map_err(|mut error| {
                if value.eq_ignore_ascii_case("makespan") {
                    let tip = "the makespan is the number of steps: use `--objective depth`";
                    error.insert(
                        ContextKind::Suggested,
                        ContextValue::StyledStrs(vec![tip.into()]),
                    );
                }
                error
            })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(
            Objective::value_variants()
                .iter()
                .filter_map(Objective::to_possible_value),
        ))
    }
}

/// The rules, and a bound on the cost.
#[derive(clap::Args, Clone)]
pub struct BoundedRulesArgs {
    /// Allow at most N swaps. For a formula, N may be `optimum`, `optimum-1` or `optimum+2`, which
    /// solves first [default for a formula: those of a quickly found plan]
    #[arg(long, value_name = "N", conflicts_with = "cost")]
    swaps: Option<Bound>,
    /// The same for any objective; a weight may have decimals
    #[arg(long, value_name = "N")]
    cost: Option<Bound>,
    #[command(flatten)]
    rules: RulesArgs,
}

impl BoundedRulesArgs {
    pub fn bound(&self) -> Option<Bound> {
        self.swaps.or(self.cost)
    }

    pub fn is_given(&self) -> bool {
        self.bound().is_some() || self.rules.rules() != Rules::default()
    }

    pub fn rules(&self) -> Result<Rules, Failure> {
        let advice = "--cost N for another, or --swaps N --depth T for both limits";
        self.rules.under(self.swaps, self.cost, advice)
    }
}
