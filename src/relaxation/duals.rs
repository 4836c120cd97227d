//! The root's checked duals, as the search and the formulas prune with them.

use std::sync::Arc;

use super::candidates::CandidateSwaps;
use super::dual_bound::DualBound;
use super::program::{Program, pair_of};
use crate::analysis::Site;
use crate::instance::{Colour, Graph, Instance, Prices, UNREACHABLE, Vertex};

/// They speak of the plans that swap no two tokens twice. Every optimal plan is one.
#[derive(Clone)]
pub(crate) struct Duals {
    /// Over all swaps. Its only constraints are landmarks of two tokens.
    pub(super) checked: Arc<DualBound>,
    graph: Arc<Graph>,
    colours: usize,
    prices: Prices,
    /// The best duals without cuts, if these have some.
    uncut: Option<Box<Duals>>,
    /// Whether these are the duals of the reversed instance.
    is_reversed: bool,
}

impl Duals {
    pub(super) fn new(program: &Program<'_>, mut checked: Arc<DualBound>) -> Self {
        // Users count in 64 bits, so zeros take the place of duals that prove nothing or are too large.
        if !(1..1 << 60).contains(&checked.value) {
            let zeros = vec![0; program.site_count()];
            checked =
                DualBound::new(program, &CandidateSwaps::all(program), zeros, Vec::new()).into();
        }
        Self {
            checked,
            graph: program.graph.clone().into(),
            colours: program.counts.len(),
            prices: program.prices.clone(),
            uncut: None,
            is_reversed: false,
        }
    }

    /// Those that need no LP: each potential is the distance to the colour's nearest goal.
    pub(crate) fn of_distances(instance: &Instance, prices: &Prices) -> Self {
        let program = Program::new(instance, prices);
        let mut potentials = Vec::new();
        for vertex in program.graph.vertices() {
            let distance = |colour| program.to_goals.of(colour)[vertex.index()] % UNREACHABLE;
            potentials.extend(instance.colours().map(|colour| distance(colour) as i32));
        }
        Self::from_numbers(&program, &potentials, Vec::new())
    }

    /// These, as successors of `earlier`.
    pub(super) fn after(mut self, earlier: Self) -> Self {
        if self.has_cuts() {
            self.uncut = Some(earlier.both()[0].clone().into());
        }
        self
    }

    /// These, with no others to prune with.
    pub(crate) fn alone(mut self) -> Self {
        self.uncut = None;
        self
    }

    /// The duals to prune with. Cuts raise the bound, but make their own moves look cheap however
    /// often they are made, so each of the two rules out swaps that the other lets through.
    pub(crate) fn both(&self) -> [&Self; 2] {
        [self.uncut.as_deref().unwrap_or(self), self]
    }

    /// The duals of the reversed instance.
    pub(crate) fn reversed(&self) -> Self {
        Self {
            is_reversed: !self.is_reversed,
            uncut: self.uncut.as_ref().map(|uncut| uncut.reversed().into()),
            ..self.clone()
        }
    }

    pub(crate) fn has_cuts(&self) -> bool {
        !self.checked.constraints.is_empty()
    }

    pub(crate) fn prices(&self) -> &Prices {
        &self.prices
    }

    /// What a cost of 1 is in potentials, reduced costs and gaps.
    pub(crate) fn unit(&self) -> i64 {
        self.checked.unit
    }

    /// No plan costs less.
    pub(crate) fn bound(&self) -> u64 {
        self.checked.least_cost()
    }

    /// The bound before rounding, in typical swaps, to compare two sets of duals.
    pub(crate) fn objective(&self) -> f64 {
        self.checked.objective(self.prices.typical())
    }

    /// The least cost of a plan whose reduced costs add up to `cost`.
    pub(crate) fn cost_to_afford(&self, cost: i64) -> i64 {
        (self.checked.value as i64 + cost + self.unit() - 1) / self.unit()
    }

    /// The most that the reduced costs of a plan of this `cost` add up to, with the duals of the
    /// pairs that do not swap.
    pub(crate) fn gap(&self, cost: impl Into<i64>) -> i64 {
        cost.into().saturating_mul(self.unit()) - self.checked.value as i64
    }

    /// The reduced cost of swapping `one` on `u` with `other` on its neighbour `v`. It is never
    /// negative if the instance has tokens of both colours.
    #[inline]
    pub(crate) fn reduced_cost(&self, (one, u): Site, (other, v): Site) -> i64 {
        let pair = pair_of(one, other) as usize;
        let mut gain = self.drop(one, u, v) + self.drop(other, v, u);
        if self.has_cuts()
            && let Some(arc) = self.graph.arc_between(u, v)
        {
            let arc = arc ^ usize::from(self.is_reversed);
            gain = self.checked.by_move[arc * self.colours + one.index()]
                + self.checked.by_move[(arc ^ 1) * self.colours + other.index()]
                + self.checked.by_pair[pair];
        }
        self.price(u, v) + self.checked.pair_duals[pair] - gain
    }

    /// What a swap costs beyond its reduced cost and the drop of `one`. So a token's moves, in units,
    /// are its own drop, plus these and the reduced costs of its swaps.
    pub(crate) fn cover(&self, one: Site, other: Site) -> i64 {
        let ((colour, from), (_, to)) = (one, other);
        self.price(from, to) - self.reduced_cost(one, other) - self.drop(colour, from, to)
    }

    #[inline]
    fn price(&self, u: Vertex, v: Vertex) -> i64 {
        self.unit() * i64::from(self.prices.of(u, v))
    }

    pub(crate) fn pair_dual(&self, one: Colour, other: Colour) -> i64 {
        self.checked.pair_duals[pair_of(one, other) as usize]
    }

    #[inline]
    pub(crate) fn potential(&self, colour: Colour, vertex: Vertex) -> i64 {
        let potential = self.checked.potentials[vertex.index() * self.colours + colour.index()];
        if self.is_reversed {
            -potential
        } else {
            potential
        }
    }

    #[inline]
    pub(crate) fn drop(&self, colour: Colour, from: Vertex, to: Vertex) -> i64 {
        self.potential(colour, from) - self.potential(colour, to)
    }
}
