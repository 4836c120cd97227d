//! The weights of edges, and what a swap costs with and without them.

use std::sync::Arc;

use super::decimal::Decimal;
use super::graph::{Graph, UNREACHABLE, Vertex};

/// The greatest weight, in units. Sums, LP duals and proofs all have room for it.
pub(crate) const MAX_WEIGHT: u32 = 1_000_000;
/// From the first digit of the greatest weight to the last of any. A [`Decimal`] then holds any plan's sum.
pub(crate) const MOST_DIGITS: u32 = 28;

/// The weight of each edge, and a whole number of units from 1 to [`MAX_WEIGHT`] for the engines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Weights {
    pub(crate) by_edge: Vec<u32>,
    pub(crate) unit: Decimal,
    /// The true weights, where they have too many digits. `by_edge` is then rounded down, but not to 0.
    true_weights: Option<Vec<Decimal>>,
    /// By vertex: each neighbour with the weight of its edge, ascending.
    exits: Vec<Vec<(Vertex, u32)>>,
    /// The least, the median and the greatest.
    quantiles: [u32; 3],
    divisor: u32,
}

impl Weights {
    /// `None` unless each edge has a number of units within the limits.
    pub(crate) fn in_units(graph: &Graph, by_edge: Vec<u32>, unit: Decimal) -> Option<Self> {
        let fits = by_edge.len() == graph.edges().len()
            && by_edge.iter().all(|units| (1..=MAX_WEIGHT).contains(units))
            && unit != Decimal::ZERO;
        fits.then(|| Self::indexed(graph, by_edge, unit))
    }

    /// The weight of each edge, none of which is 0. `None` if they span over [`MOST_DIGITS`].
    pub(crate) fn new(graph: &Graph, weights: Vec<Decimal>) -> Option<Self> {
        let places = finest_place(&weights);
        let greatest = weights.iter().copied().max().unwrap_or_default();
        if greatest.digits_at(places) >= 10_u128.pow(MOST_DIGITS) {
            return None;
        }
        let digits = weights.iter().map(|weight| weight.digits_at(places));
        let divisor = Decimal::new(digits.fold(0, gcd).max(1), places);
        let exact = [Decimal::new(1, places), divisor]
            .into_iter()
            .find(|&unit| greatest.count_of(unit) <= MAX_WEIGHT.into());
        let unit = exact.unwrap_or_else(|| finest_unit(greatest, places));
        Some(Self::rounded_down(graph, weights, unit))
    }

    /// The same weights in a `unit` of the caller's choice. None gets more than [`MAX_WEIGHT`].
    pub(crate) fn rounded_down(graph: &Graph, weights: Vec<Decimal>, unit: Decimal) -> Self {
        let units = |weight: &Decimal| weight.count_of(unit).clamp(1, MAX_WEIGHT.into()) as u32;
        let by_edge: Vec<u32> = weights.iter().map(units).collect();
        let mut pairs = weights.iter().zip(&by_edge);
        let is_exact = pairs.all(|(&weight, &units)| unit * units.into() == weight);
        Self {
            true_weights: (!is_exact).then_some(weights),
            ..Self::indexed(graph, by_edge, unit)
        }
    }

    /// The same weights with these `units`. `None` unless there is a unit to which each is rounded, up or down.
    pub(crate) fn rounded_as(
        graph: &Graph,
        weights: Vec<Decimal>,
        units: Vec<u32>,
    ) -> Option<Self> {
        let pairs = || weights.iter().copied().zip(units.iter().copied());
        let (greatest, most) = pairs().max().unwrap_or((1.into(), 1));
        let is_rounding = |&unit: &Decimal| {
            let is_near = |(weight, units): (Decimal, u32)| {
                (0..=1).contains(&(i64::from(units) - weight.count_of(unit) as i64))
            };
            unit != Decimal::ZERO && pairs().all(is_near)
        };
        let places = finest_place(&weights);
        let divisor = Decimal::new(greatest.digits_at(places) / u128::from(most.max(1)), places);
        let powers = (0..MOST_DIGITS).map(|zeros| Decimal::new(10_u128.pow(zeros), places));
        let is_exact =
            |&unit: &Decimal| pairs().all(|(weight, units)| unit * units.into() == weight);
        let exact = Some(divisor).filter(is_exact);
        let unit = exact.or_else(|| powers.clone().find(is_rounding))?;
        Some(Self {
            true_weights: exact.is_none().then_some(weights),
            ..Self::in_units(graph, units, unit)?
        })
    }

    /// Those of a subgraph, whose edges are at these `positions`, in the same unit.
    pub(crate) fn of_part(&self, graph: &Graph, positions: impl Iterator<Item = usize>) -> Self {
        let weights = positions.map(|edge| self.true_weight(edge));
        Self::rounded_down(graph, weights.collect(), self.unit)
    }

    fn indexed(graph: &Graph, by_edge: Vec<u32>, unit: Decimal) -> Self {
        let mut sorted = by_edge.clone();
        sorted.sort_unstable();
        let last = sorted.len().saturating_sub(1);
        let quantiles = [0, last / 2, last].map(|at| sorted.get(at).copied().unwrap_or(1));
        let mut exits = vec![Vec::new(); graph.vertex_count()];
        for (&(u, v), &weight) in graph.edges().iter().zip(&by_edge) {
            exits[u.index()].push((v, weight));
            exits[v.index()].push((u, weight));
        }
        sorted.dedup();
        let divisor = sorted.into_iter().map(u128::from).fold(0, gcd).max(1) as u32;
        Self {
            by_edge,
            unit,
            true_weights: None,
            exits,
            quantiles,
            divisor,
        }
    }

    /// Whether the units are the true weights.
    pub(crate) fn are_exact(&self) -> bool {
        self.true_weights.is_none()
    }

    /// By the edge's position in the graph.
    pub(crate) fn true_weight(&self, edge: usize) -> Decimal {
        match &self.true_weights {
            Some(weights) => weights[edge],
            None => self.unit * self.by_edge[edge].into(),
        }
    }

    pub(crate) fn true_weights(&self) -> impl Iterator<Item = Decimal> + Clone {
        (0..self.by_edge.len()).map(|edge| self.true_weight(edge))
    }

    #[inline]
    pub(crate) fn of(&self, u: Vertex, v: Vertex) -> Option<u32> {
        let exits = self.exits.get(u.index())?;
        let position = exits.binary_search_by_key(&v, |exit| exit.0).ok()?;
        Some(exits[position].1)
    }
}

/// The most decimal places that any of the `weights` has.
pub(crate) fn finest_place(weights: &[Decimal]) -> u32 {
    weights.iter().map(|it| it.places()).max().unwrap_or(0)
}

/// The least power of ten, of at most so many `places`, that `weight` rounds to [`MAX_WEIGHT`] of or fewer.
pub(crate) fn finest_unit(weight: Decimal, places: u32) -> Decimal {
    let mut unit = Decimal::new(1, places);
    while weight.rounded_to(unit).count_of(unit) > MAX_WEIGHT.into() {
        unit = unit * 10;
    }
    unit
}

fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// What each swap adds to a cost. The default counts swaps, whatever weights an instance has.
#[derive(Clone, Debug, Default)]
pub(crate) struct Prices(pub(crate) Option<Arc<Weights>>);

impl Prices {
    #[inline]
    pub(crate) fn are_weights(&self) -> bool {
        self.0.is_some()
    }

    /// Of a swap across an edge.
    #[inline]
    pub(crate) fn of(&self, u: Vertex, v: Vertex) -> u32 {
        self.0.as_ref().and_then(|it| it.of(u, v)).unwrap_or(1)
    }

    /// Of swaps across all these edges.
    pub(crate) fn of_swaps(&self, edges: impl Iterator<Item = (Vertex, Vertex)>) -> u64 {
        edges.map(|(u, v)| u64::from(self.of(u, v))).sum()
    }

    /// Of one, by the edge's position in the graph.
    #[inline]
    pub(crate) fn of_edge(&self, edge: usize) -> u32 {
        self.0.as_ref().map_or(1, |it| it.by_edge[edge])
    }

    /// A `cost` in typical swaps, as the LPs count.
    #[inline]
    pub(crate) fn in_swaps(&self, cost: u64) -> f32 {
        cost as f32 / self.typical() as f32
    }

    pub(crate) fn least(&self) -> u32 {
        self.0.as_ref().map_or(1, |it| it.quantiles[0])
    }

    /// The median. Tolerances and temperatures that were set for one swap go by it.
    #[inline]
    pub(crate) fn typical(&self) -> u32 {
        self.0.as_ref().map_or(1, |it| it.quantiles[1])
    }

    pub(crate) fn greatest(&self) -> u32 {
        self.0.as_ref().map_or(1, |it| it.quantiles[2])
    }

    /// What divides every cost.
    pub(crate) fn divisor(&self) -> u64 {
        self.0.as_ref().map_or(1, |it| it.divisor.into())
    }

    /// The least price from each vertex to one of the distinct `sources`, or [`UNREACHABLE`]. One
    /// that is too high for that is lowered, which keeps it a lower bound.
    pub(crate) fn distances_from(&self, graph: &Graph, sources: &[Vertex]) -> Vec<u32> {
        if !self.are_weights() {
            return graph.distances_from(sources.iter().copied());
        }
        let price = |u, v| Some(self.of(u, v).into());
        let least = graph.cheapest_from(sources.iter().copied(), i64::MAX, price);
        let capped = |cost| match cost {
            i64::MAX => UNREACHABLE,
            cost => cost.min(i64::from(UNREACHABLE) - 1) as u32,
        };
        least.into_iter().map(capped).collect()
    }
}
