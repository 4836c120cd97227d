//! Reduced-cost fixing for compact (Nemhauser and Wolsey, *Integer and Combinatorial Optimization*), with the
//! reduced costs of a token's swaps added up along shortest paths.
//!
//! In a plan with the fewest swaps no two tokens swap twice. The reduced costs of its swaps, and
//! the duals of the pairs that do not swap, then add up to no more than the gap: see [`Duals`].

use crate::budget::{Budget, Effort, Exhausted, Lease};
use crate::instance::{Colour, Instance, Vertex};
use crate::relaxation::{Duals, Site};

/// Each pass can use what the one before has ruled out.
const PASSES: usize = 3;
/// Two sums and a potential.
const BYTES_PER_SITE: usize = 20;
const PER_SWAP: Effort = Effort::nanos(2);

pub(crate) struct Fixing {
    duals: Duals,
    gap: i64,
    /// The colours that have tokens.
    colours: Vec<Colour>,
    /// By colour and vertex, the least reduced cost of a token's swaps on its way there.
    before: Vec<Vec<i64>>,
    /// The same, from there to a goal.
    after: Vec<Vec<i64>>,
    _memory: Lease,
}

impl Fixing {
    pub(crate) fn new(
        instance: &Instance,
        duals: &Duals,
        swaps: u32,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let counts = instance.colour_counts();
        let memory = budget.lease(BYTES_PER_SITE * counts.len() * instance.start().len())?;
        let per_colour = PER_SWAP * (4 * counts.len() * instance.graph().edges().len()) as u64;
        let nothing = vec![vec![0; instance.start().len()]; counts.len()];
        let colours = instance.colours().filter(|it| counts[it.index()] > 0);
        let mut fixing = Self {
            duals: duals.clone(),
            gap: duals.gap(swaps).max(0),
            colours: colours.collect(),
            before: nothing.clone(),
            after: nothing,
            _memory: memory,
        };
        for _ in 0..PASSES {
            for colour in fixing.colours.clone() {
                let cost = |u, v| fixing.cheapest_move(colour, u, v);
                let before = fixing.least_cost(instance, instance.start(), colour, cost);
                let after = fixing.least_cost(instance, instance.goal(), colour, |v, u| cost(u, v));
                (fixing.before[colour.index()], fixing.after[colour.index()]) = (before, after);
                budget.spend(per_colour)?;
            }
        }
        Ok(fixing)
    }

    /// Whether `colour` can move from `u` to `v`.
    pub(crate) fn allows(&self, colour: Colour, u: Vertex, v: Vertex) -> bool {
        self.cheapest_move(colour, u, v).is_some()
    }

    pub(crate) fn allows_swap(&self, one: Site, other: Site) -> bool {
        self.of_swap(one, other).is_some()
    }

    /// Whether two single tokens cannot afford to miss each other.
    pub(crate) fn must_swap(&self, one: Colour, other: Colour) -> bool {
        self.duals.pair_dual(one, other) > self.gap
    }

    /// The most moves of a single token, by [`Duals::cover`]: no token is its partner twice.
    pub(crate) fn most_moves(
        &self,
        instance: &Instance,
        (colour, start): Site,
        goal: Vertex,
    ) -> i64 {
        let duals = &self.duals;
        let counts = instance.colour_counts();
        let edges = instance.graph().edges().iter();
        let arcs = edges.flat_map(|&(u, v)| [(u, v), (v, u)]);
        let mut partners = 0;
        for &other in self.colours.iter().filter(|&&other| other != colour) {
            let swaps = arcs.clone().map(|(u, v)| ((colour, u), (other, v)));
            let allowed = swaps.filter(|&(own, theirs)| self.allows_swap(own, theirs));
            let covers = allowed.map(|(own, theirs)| duals.cover(own, theirs));
            partners += counts[other.index()] as i64 * covers.fold(0, i64::max);
        }
        let own = duals.drop(colour, start, goal);
        (self.gap + own + partners) / duals.unit()
    }

    /// The two tokens share no other swap, so their reduced costs elsewhere add up.
    fn of_swap(&self, (one, u): Site, (other, v): Site) -> Option<i64> {
        let elsewhere = |colour: Colour, from: Vertex, to: Vertex| {
            self.before[colour.index()][from.index()] + self.after[colour.index()][to.index()]
        };
        let here = self.duals.reduced_cost((one, u), (other, v));
        (here + elsewhere(one, u, v) + elsewhere(other, v, u) <= self.gap).then_some(here)
    }

    fn cheapest_move(&self, colour: Colour, u: Vertex, v: Vertex) -> Option<i64> {
        let partners = self.colours.iter().filter(|&&other| other != colour);
        partners
            .filter_map(|&other| self.of_swap((colour, u), (other, v)))
            .min()
    }

    /// Shortest paths from where `colour` is in `placement`. What is out of reach costs just more
    /// than the gap.
    fn least_cost(
        &self,
        instance: &Instance,
        placement: &[Colour],
        colour: Colour,
        cost: impl Fn(Vertex, Vertex) -> Option<i64>,
    ) -> Vec<i64> {
        let graph = instance.graph();
        let sources = graph.vertices().filter(|v| placement[v.index()] == colour);
        graph.cheapest_from(sources, self.gap + 1, cost)
    }
}
