//! Weights with too many digits for the engines, and what a bound on rounded ones proves.

use std::borrow::Cow;

use super::weights::{finest_place, finest_unit};
use super::{Decimal, Graph, Instance, Vertex, Weights};

impl Instance {
    /// Says that the weights were rounded to `unit`, as the user asked.
    pub(crate) fn with_unit(self, unit: Option<Decimal>) -> Self {
        Self {
            rounded_to: unit,
            ..self
        }
    }

    /// What the weights were [rounded to](crate::formats::ReadOptions::unit) when they were read.
    pub fn rounded_to(&self) -> Option<Decimal> {
        self.rounded_to
    }

    /// Whether each weight is a whole number of units, as formulas need them. It is so without weights.
    pub(crate) fn has_exact_units(&self) -> bool {
        self.weights().is_none_or(|weights| weights.are_exact())
    }

    /// The true weight of each edge.
    pub(crate) fn true_weights(&self) -> Vec<Decimal> {
        self.weights()
            .map_or_else(Vec::new, |weights| weights.true_weights().collect())
    }

    /// The finest power of ten to which the weights can be rounded so that they have exact units.
    /// Release 0.3.0 rounded to it unasked.
    pub(crate) fn fitting_unit(&self) -> Decimal {
        let weights = self.true_weights();
        let greatest = weights.iter().copied().max().unwrap_or_default();
        finest_unit(greatest, finest_place(&weights))
    }

    /// The same tokens on the edges that weigh at most `limit`, which alone then set the unit.
    pub(crate) fn with_edges_up_to(&self, limit: Decimal) -> Self {
        let all = self.graph.edges().iter().copied().zip(self.true_weights());
        let (edges, weights): (Vec<_>, _) = all.filter(|&(_, weight)| weight <= limit).unzip();
        let graph = Graph::new(self.graph.vertex_count(), edges);
        let weights = Weights::new(&graph, weights);
        self.on(graph).with_weights(weights)
    }

    /// The same weights, in the unit that they would have if none were above `limit`.
    pub(crate) fn cut_down_to(&self, limit: Decimal) -> Self {
        let weights = self.true_weights();
        let light = Vec::from_iter(weights.iter().copied().filter(|&weight| weight <= limit));
        let unit = finest_unit(limit, finest_place(&light));
        let weights = Weights::rounded_down(&self.graph, weights, unit);
        self.clone().with_weights(Some(weights))
    }

    /// The least weight such that the edges up to it have a plan, or 0 if no token must move. So
    /// every plan crosses one that weighs as much. The instance must be solvable.
    pub(crate) fn bottleneck(&self) -> Decimal {
        let weights = self.true_weights();
        let mut limits = [&[Decimal::ZERO], &weights[..]].concat();
        limits.sort_unstable();
        limits.dedup();
        let edges = self.graph.edges();
        let is_too_low = |&limit: &Decimal| {
            let light = edges.iter().zip(&weights).filter(|it| *it.1 <= limit);
            let graph = Graph::new(self.graph.vertex_count(), light.map(|it| *it.0));
            self.on(graph).check_solvable().is_err()
        };
        let first = limits.partition_point(is_too_low);
        limits.get(first).copied().unwrap_or_default()
    }

    /// The same tokens on another `graph` with as many vertices, and with no weights.
    pub(crate) fn on(&self, graph: Graph) -> Self {
        Self {
            graph,
            start: self.start.clone(),
            goal: self.goal.clone(),
            ids: self.ids.clone(),
            colour_names: self.colour_names.clone(),
            names: self.names.clone(),
            weights: None,
            ..*self
        }
    }

    /// The instance whose true weights are this one's units.
    pub(crate) fn in_units(&self) -> Cow<'_, Self> {
        let Some(own) = self.weights().filter(|own| !own.are_exact()) else {
            return Cow::Borrowed(self);
        };
        let weights = Weights::in_units(&self.graph, own.by_edge.clone(), own.unit);
        Cow::Owned(self.clone().with_weights(weights))
    }

    /// The instance as a certificate has it: with these `edges`, and so many `units` on each. That is
    /// this one, unless its weights have too many digits. `None` if it is no rounding of them either.
    pub(crate) fn as_certified(
        &self,
        edges: &[(Vertex, Vertex)],
        units: &[u32],
    ) -> Option<Cow<'_, Self>> {
        let own = self.weights()?;
        if own.are_exact() && (self.graph.edges(), &own.by_edge[..]) == (edges, units) {
            return Some(Cow::Borrowed(self));
        }
        let weights = edges.iter().map(|&(u, v)| self.weight(u, v));
        let weights: Vec<Decimal> = weights.collect::<Option<_>>()?;
        let graph = Graph::new(self.graph.vertex_count(), edges.iter().copied());
        let has_many_digits = !own.are_exact() || own.unit != self.fitting_unit();
        if !has_many_digits || graph.edges() != edges {
            return None;
        }
        let weights = Weights::rounded_as(&graph, weights, units.to_vec())?;
        Some(Cow::Owned(self.on(graph).with_weights(Some(weights))))
    }

    /// What no plan weighs less than, given that none costs less than `bound` in the units of
    /// `rounded`. That has the same tokens on some of the edges, with any weights at all.
    /// `never_twice` says that two tokens need not swap twice, as under swap moves.
    pub(crate) fn true_bound(&self, rounded: &Self, bound: u64, never_twice: bool) -> Decimal {
        let weights = self.true_weights();
        let places = finest_place(&weights);
        let units_of = |&(u, v): &(Vertex, Vertex)| rounded.weights()?.of(u, v);
        let edges = || self.graph.edges().iter().map(units_of).zip(&weights);
        // No unit on these edges truly weighs less than on the one where it weighs the least.
        let weigh = |count: u64, least_units: u32| {
            let kept = edges().filter_map(|(units, weight)| Some((units?, weight)));
            let each = kept.filter(|&(units, _)| units >= least_units);
            let each = each.map(|(units, weight)| scaled(weight.digits_at(places), count, units));
            Decimal::new(each.min().unwrap_or(0), places)
        };
        let mut least = weigh(bound, 1);
        if never_twice {
            // An edge of one unit may truly weigh next to nothing, but takes just one unit a swap.
            least = least.max(weigh(bound.saturating_sub(self.unlike_pairs()), 2));
        }
        // Any other plan crosses an edge that `rounded` lacks.
        let lacking = edges().filter(|(units, _)| units.is_none());
        lacking.map(|(_, &weight)| weight).fold(least, Ord::min)
    }

    /// The pairs of tokens whose colours differ, the empty one included.
    fn unlike_pairs(&self) -> u64 {
        let pairs = |count: usize| count as u64 * (count as u64).saturating_sub(1) / 2;
        pairs(self.start.len()) - self.colour_counts().into_iter().map(pairs).sum::<u64>()
    }
}

/// `digits` × `count` / `units`. It is rounded up, since a sum of weights has no more places than they.
fn scaled(digits: u128, count: u64, units: u32) -> u128 {
    let (count, units) = (u128::from(count), u128::from(units));
    let whole = (digits / units).saturating_mul(count);
    whole.saturating_add((digits % units * count).div_ceil(units))
}
