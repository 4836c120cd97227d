//! The options that choose the variation of the problem.

use tswap_enc::{Moves, Objective, Rules};

#[derive(clap::Args, Clone)]
pub struct RulesArgs {
    /// What to minimise [default: swaps, or sum-of-costs with `--moves mapf`]
    #[arg(long)]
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
}
