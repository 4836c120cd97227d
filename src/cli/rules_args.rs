//! The options that choose the variation of the problem.

use tswap_enc::formula::Bound;
use tswap_enc::{Moves, Objective, Rules};

use super::Failure;

#[derive(clap::Args, Clone)]
pub struct RulesArgs {
    /// What to minimise [default: swaps, or sum-of-costs with `--moves mapf`]
    #[arg(long)]
    pub objective: Option<Objective>,
    /// How tokens may move [default: swap]
    #[arg(long)]
    moves: Option<Moves>,
    /// Allow at most T steps
    #[arg(long, value_name = "T")]
    depth: Option<u32>,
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
        let mut rules = self.rules();
        if swaps.is_some() {
            if self.objective.is_some_and(|it| it != Objective::Swaps) {
                let cause = format!("--swaps bounds the swaps objective only; use {advice}");
                return Err(Failure::usage(cause));
            }
            rules.objective = Objective::Swaps;
        }
        Ok(rules)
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
