//! The choices that shape a formula.

use std::fmt;

use clap::ValueEnum;
use tswap_encodings::{Amo, Card, Format};

use crate::error::Error;
use crate::instance::Instance;
use crate::plan::{Moves, Objective, Rules};
use crate::technique::Without;

/// `auto` takes clocks up to this size. Past it, only a plan is within a solver's reach, and the
/// time-expanded formula grows more slowly with the tokens.
pub(super) const MOST_CLAUSES_FOR_CLOCKS: u64 = 20_000_000;

/// Which formula to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, ValueEnum)]
#[non_exhaustive]
pub enum Encoding {
    /// The MDD formula of Surynek's paper
    Paper,
    /// A lean time-expanded formula, for every objective and move rule
    Compact,
    /// Each token's moves and meetings, with no time steps; for the fewest swaps or the least weight under swap moves
    Clocks,
    /// Clocks where it suits the instance, else compact
    #[default]
    Auto,
}

impl Encoding {
    pub(crate) fn check(self, rules: Rules) -> Result<(), Error> {
        if self == Self::Clocks && !can_use_duals(rules) {
            return Err(Error::input(
                "the clocks formula is for the swaps objective, or weight, with swap moves",
            ));
        }
        Ok(())
    }
}

/// Whether the flow LP's duals hold, and with them the formula with local clocks. Under mapf, a
/// token may have to swap with one empty twice.
pub(crate) fn can_use_duals(rules: Rules) -> bool {
    rules.moves == Moves::Swap && rules.objective.is_per_swap()
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().unwrap_or_default().get_name())
    }
}

/// How the literals of the bound are grouped. A tree keeps each group in one subtree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, ValueEnum)]
#[non_exhaustive]
pub enum Order {
    /// The moves of each token together
    Token,
    /// The swaps of each edge together
    Edge,
    /// The swaps of each step together
    Time,
    /// No groups, in an order that `--shuffle` seeds
    Random,
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().unwrap_or_default().get_name())
    }
}

/// How to write a formula. None of these changes whether it is satisfiable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormulaOptions {
    /// Which formula.
    pub encoding: Encoding,
    /// The encoding of the bound on the cost. `None` is the totalizer, or for weights the watchdog.
    pub card: Option<Card>,
    /// The order of the bound's literals. `None` takes the fastest for the kind of instance.
    pub order: Option<Order>,
    /// The encoding of each at-most-one constraint.
    pub amo: Amo,
    /// A formula with more clauses is refused.
    pub max_clauses: u64,
    /// The techniques to leave out.
    pub without: Without,
    /// Set by whoever has the file written.
    pub(crate) format: Format,
}

impl FormulaOptions {
    /// The encoding that was asked for, or else the default. On weights, a totalizer can grow huge.
    pub(crate) fn card_for(self, objective: Objective) -> Card {
        self.card.unwrap_or(match objective {
            Objective::Weight => Card::Watchdog,
            _ => Card::Totalizer,
        })
    }

    /// The orders that mean something for this encoding, which is not `auto`.
    pub(crate) fn orders(self, objective: Objective) -> &'static [Order] {
        match (objective, self.encoding) {
            // The steps in use are a number in unary already.
            (Objective::Depth, _) => &[],
            (Objective::SumOfCosts, _) => &[Order::Token, Order::Time, Order::Random],
            (_, Encoding::Clocks) => &[Order::Token, Order::Random],
            _ => Order::value_variants(),
        }
    }

    /// The order that was asked for if it means something, and else the default.
    pub(crate) fn order_for(self, instance: &Instance, objective: Objective) -> Option<Order> {
        let orders = self.orders(objective);
        // With weights, a token's moves are more terms than the swaps, and are slower.
        let is_edge_faster = objective == Objective::Weight
            || (self.encoding == Encoding::Paper && !self.moves_pay(instance));
        let wishes = [
            self.order,
            is_edge_faster.then_some(Order::Edge),
            Some(Order::Token),
        ];
        wishes.into_iter().flatten().find(|it| orders.contains(it))
    }

    /// Counting each token's moves doubles the bound. That pays only where a counter's clauses let a solver
    /// learn a token's sum, and not in an objective or a constraint that is kept whole. A few colours have
    /// no tokens to tell apart, and on a tree each edge has a sum of its own to learn.
    fn moves_pay(self, instance: &Instance) -> bool {
        const FEWEST_COLOURS: usize = 4;
        let graph = instance.graph();
        let counts = instance.colour_counts();
        let colours = counts[1..].iter().filter(|&&count| count > 0).count();
        self.format == Format::Cnf
            && colours >= FEWEST_COLOURS
            && graph.edges().len() >= graph.vertex_count()
    }

    pub(crate) fn check(self, rules: Rules) -> Result<(), Error> {
        self.encoding.check(rules)?;
        let card = self.card_for(rules.objective);
        if rules.objective == Objective::Weight && card.weighted().is_none() {
            return Err(Error::input(format!(
                "{card} cannot take weights: choose totalizer, seqcounter, adder or watchdog"
            )));
        }
        if rules.objective == Objective::Weight && self.format == Format::Knf {
            return Err(Error::input(
                "KNF cannot hold a bound on weights: choose opb",
            ));
        }
        Ok(())
    }

    /// Checks that the bound can be left to a card command or to the caller.
    pub(crate) fn check_for_outsider(self, rules: Rules) -> Result<(), Error> {
        if rules.objective == Objective::Weight || self.format != Format::Cnf {
            return Err(Error::input(
                "an encoding of your own needs a CNF, and an objective other than weight",
            ));
        }
        Ok(())
    }
}

impl Default for FormulaOptions {
    fn default() -> Self {
        Self {
            encoding: Encoding::default(),
            card: None,
            order: None,
            amo: Amo::default(),
            max_clauses: 100_000_000,
            without: Without::default(),
            format: Format::default(),
        }
    }
}
