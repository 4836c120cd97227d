//! Plans, the rules they obey, and the replay that checks them.

mod replay;
mod rules;
mod schedule;

use std::collections::BTreeSet;

pub use replay::Costs;
pub(crate) use replay::Replay;
pub(crate) use rules::FewestSwaps;
pub use rules::{Moves, Objective, Rules};

pub(crate) use schedule::{BYTES_PER_SWAP, Schedule};

use crate::instance::{Decimal, Instance, Vertex};

/// An exchange of whatever is on two vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Swap(Vertex, Vertex);

impl Swap {
    /// The swap of `u` and `v`, in either order.
    pub fn new(u: Vertex, v: Vertex) -> Self {
        Self(u.min(v), u.max(v))
    }

    /// Its two vertices, the smaller first.
    pub fn ends(self) -> (Vertex, Vertex) {
        (self.0, self.1)
    }

    pub(crate) fn apply<T>(self, placement: &mut [T]) {
        placement.swap(self.0.index(), self.1.index());
    }
}

/// Steps, each a set of swaps made at once. [`Plan::verify`] says whether it is right.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    steps: Vec<Vec<Swap>>,
}

impl Plan {
    /// A plan with exactly these steps.
    pub fn from_steps(steps: Vec<Vec<Swap>>) -> Self {
        Self { steps }
    }

    /// The steps, in order.
    pub fn steps(&self) -> &[Vec<Swap>] {
        &self.steps
    }

    /// All swaps, step by step.
    pub fn swaps(&self) -> impl DoubleEndedIterator<Item = Swap> + Clone {
        self.steps.iter().flatten().copied()
    }

    /// The number of swaps.
    pub fn swap_count(&self) -> u64 {
        self.steps.iter().map(|step| step.len() as u64).sum()
    }

    /// The sum of the weights of the swapped edges of `instance`, with every digit.
    pub fn weight(&self, instance: &Instance) -> Decimal {
        let weight = |swap: Swap| instance.weight(swap.0, swap.1);
        self.swaps().filter_map(weight).sum()
    }

    /// If it crosses edges whose error rate is 0.99 or more, a sentence that names some.
    pub fn dead_edge_warning(&self, instance: &Instance) -> Option<String> {
        const MOST_NAMED: usize = 5;
        let dead = BTreeSet::from_iter(self.swaps().filter(|it| instance.is_dead(it.0, it.1)));
        let name = |swap: &Swap| format!("{}-{}", instance.name(swap.0), instance.name(swap.1));
        let mut names = Vec::from_iter(dead.iter().take(MOST_NAMED).map(name)).join(", ");
        if dead.len() > MOST_NAMED {
            names += &format!(" and {} more", dead.len() - MOST_NAMED);
        }
        (!dead.is_empty()).then(|| {
            format!("no plan was found without a dead edge, whose error rate is 0.99 or more; this one crosses {names}")
        })
    }

    /// The number of steps.
    pub fn depth(&self) -> u64 {
        self.steps.len() as u64
    }
}
