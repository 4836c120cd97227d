//! Gives each real token a goal of its own, and its distance from every vertex.

use super::{assignment, table};
use crate::budget::{Budget, Lease};
use crate::instance::{Graph, Instance, Prices, Vertex};
use crate::technique::Technique;

/// A real token, named after its goal, or [`Token::BLANK`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Token(u32);

impl Token {
    /// What an empty vertex holds. It is at home everywhere.
    pub(crate) const BLANK: Self = Self(0);

    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The most tokens times edges for a search by weight from each token: about a second.
pub(crate) const MOST_WEIGHED: usize = 1 << 23;

/// An instance with distinct tokens, whose plans are plans of the original.
pub(crate) struct Tokens<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) prices: Prices,
    /// The token on each vertex at the start.
    pub(crate) start: Vec<Token>,
    /// By token; the blank's entry means nothing.
    goals: Vec<Vertex>,
    /// One row per token, in half the width of `analysis::Distances` and with no check that it is
    /// filled: the descent does little but look these up. Other components are `u16::MAX` away.
    distances: Vec<u16>,
    _lease: Lease,
}

impl<'a> Tokens<'a> {
    /// `None` when the distances do not fit in `memory_bytes` or the budget, or on a stop.
    pub(crate) fn new(
        instance: &'a Instance,
        prices: Prices,
        memory_bytes: usize,
        budget: &Budget,
    ) -> Option<Self> {
        let graph = instance.graph();
        let real = |v: &Vertex| !instance.goal()[v.index()].is_empty();
        let mut goals = vec![Vertex::new(0)];
        goals.extend(graph.vertices().filter(real));
        let size = goals.len().checked_mul(graph.vertex_count())?;
        if size > memory_bytes / size_of::<u16>() {
            return None;
        }
        let lease = budget.lease(size * size_of::<u16>()).ok()?;
        let mut tokens = Self {
            graph,
            prices,
            start: vec![Token::BLANK; graph.vertex_count()],
            distances: table::distances(graph, &goals, budget)?,
            goals,
            _lease: lease,
        };
        tokens.assign(instance, budget)?;
        Some(tokens)
    }

    /// Matches the starts of each colour to its goals, component by component.
    fn assign(&mut self, instance: &Instance, budget: &Budget) -> Option<()> {
        let mut token_for = vec![Token::BLANK; self.start.len()];
        for token in self.real() {
            token_for[self.goal(token).index()] = token;
        }
        for component in self.graph.components() {
            let [starts, goals] = [instance.start(), instance.goal()].map(|side| {
                let sites = component.iter().map(|&v| (side[v.index()], v));
                let mut sites: Vec<_> = sites.filter(|(colour, _)| !colour.is_empty()).collect();
                sites.sort_unstable();
                sites
            });
            let same = |a: &(_, _), b: &(_, _)| a.0 == b.0;
            for (starts, goals) in starts.chunk_by(same).zip(goals.chunk_by(same)) {
                let token = |goal: usize| token_for[goals[goal].1.index()];
                let weighs =
                    self.prices.are_weights() && goals.len() > 1 && self.size() <= MOST_WEIGHED;
                let by_weight = |&(_, goal): &(_, Vertex)| {
                    let row = self.prices.distances_from(self.graph, &[goal]);
                    Vec::from_iter(starts.iter().map(|start| {
                        i64::from(row[start.1.index()]) * 16 / i64::from(self.prices.typical())
                    }))
                };
                // The square makes a line of equal tokens shift rather than one jump the rest.
                let matched = if !budget.uses(Technique::Assignment) {
                    (0..goals.len()).collect()
                } else if weighs {
                    let sixteenths = Vec::from_iter(goals.iter().map(by_weight));
                    let cost = |length: i64| length * (length.min(1 << 12) + 16 * 16);
                    assignment::cheap(
                        goals.len(),
                        |goal, start| cost(sixteenths[goal][start]),
                        budget,
                    )?
                } else {
                    let rows = Vec::from_iter(
                        (0..goals.len())
                            .map(|goal| &self.distances[token(goal).index() * self.start.len()..]),
                    );
                    let cost = |goal: usize, start: usize| {
                        let distance = i64::from(rows[goal][starts[start].1.index()]);
                        distance * (distance + 16)
                    };
                    assignment::cheap(goals.len(), cost, budget)?
                };
                for (goal, start) in matched.into_iter().enumerate() {
                    self.start[starts[start].1.index()] = token(goal);
                }
            }
        }
        Some(())
    }

    /// Every token but the blank.
    pub(crate) fn real(&self) -> impl ExactSizeIterator<Item = Token> + Clone + use<> {
        (1..self.goals.len()).map(Token::new)
    }

    /// What a search of the graph for each token takes.
    pub(crate) fn size(&self) -> usize {
        self.real().len() * self.graph.edges().len()
    }

    pub(crate) fn goal(&self, token: Token) -> Vertex {
        self.goals[token.index()]
    }

    /// How far `token` is from its goal when on `vertex`.
    #[inline]
    pub(crate) fn distance(&self, token: Token, vertex: Vertex) -> u16 {
        self.distances[token.index() * self.start.len() + vertex.index()]
    }
}
