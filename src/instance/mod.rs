//! The problem: a graph with a start and a goal colouring.

mod calibration;
mod colour_names;
mod decimal;
mod error_rate;
mod graph;
mod name;
mod parts;
mod rounding;
mod solvable;
mod weights;

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use calibration::{Calibration, GateCount, GateRate};
use colour_names::ColourNames;
pub use decimal::Decimal;
pub(crate) use error_rate::weight_of_rate;
pub use graph::{Graph, UNREACHABLE, Vertex};
pub use name::VertexName;
pub(crate) use name::{folded, one_word};
pub(crate) use weights::{MAX_WEIGHT, MOST_DIGITS, Prices, Weights};

/// The number that the input gives a vertex. Where it gives [`VertexName`]s instead, they are
/// numbered from 0 in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct VertexId(pub u64);

impl VertexId {
    /// Its position among `ids`, which ascend.
    pub(crate) fn find_in(self, ids: &[Self]) -> Option<Vertex> {
        // Most files number their vertices without gaps, which saves the search.
        let guess = usize::try_from(self.0.checked_sub(ids.first()?.0)?).unwrap_or(usize::MAX);
        if ids.get(guess) == Some(&self) {
            return Some(Vertex::new(guess));
        }
        ids.binary_search(&self).ok().map(Vertex::new)
    }
}

impl fmt::Display for VertexId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A token's colour, numbered densely. Tokens of one colour are interchangeable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Colour(u32);

impl Colour {
    /// The colour of a vertex that holds no token.
    pub const EMPTY: Self = Self(0);

    pub(crate) const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its position among [`Instance::colours`].
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether this is [`Colour::EMPTY`].
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// A token swapping instance. It is well formed, but may have no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    graph: Graph,
    start: Vec<Colour>,
    goal: Vec<Colour>,
    /// Ascending, so that an id is found by binary search.
    ids: Vec<VertexId>,
    /// One per colour, the empty one first.
    colour_names: ColourNames,
    /// By id and ascending, unless all vertices are numbers. The parts of an instance share them.
    names: Option<Arc<[VertexName]>>,
    weights: Option<Arc<Weights>>,
    /// What the user asked the weights to be rounded to.
    rounded_to: Option<Decimal>,
    /// Whether the weights come from error rates, so that an edge may be dead.
    has_error_rates: bool,
}

impl Instance {
    /// `ids` must ascend, and `colour_names` must name every colour, the empty one first.
    pub(crate) fn from_parts(
        graph: Graph,
        start: Vec<Colour>,
        goal: Vec<Colour>,
        ids: Vec<VertexId>,
        colour_names: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        debug_assert!([start.len(), goal.len(), ids.len()] == [graph.vertex_count(); 3]);
        debug_assert!(ids.is_sorted_by(|a, b| a < b));
        Self {
            graph,
            start,
            goal,
            ids,
            colour_names: colour_names.into_iter().collect(),
            names: None,
            weights: None,
            rounded_to: None,
            has_error_rates: false,
        }
    }

    /// The same graph and weights, with other tokens.
    pub(crate) fn with_tokens(
        &self,
        start: Vec<Colour>,
        goal: Vec<Colour>,
        colour_names: Vec<String>,
    ) -> Self {
        Self {
            start,
            goal,
            colour_names: colour_names.into_iter().collect(),
            ..self.clone()
        }
    }

    /// `names` must ascend, and have an entry at every id.
    pub(crate) fn with_names(self, names: Option<Arc<[VertexName]>>) -> Self {
        Self { names, ..self }
    }

    /// `weights` must be of this graph.
    pub(crate) fn with_weights(self, weights: Option<Weights>) -> Self {
        let weights = weights.map(Arc::new);
        Self { weights, ..self }
    }

    /// The same in place, with the `unit` that the user had them rounded to, and whether they are
    /// [those of error rates](weight_of_rate).
    pub(crate) fn set_weights(&mut self, weights: Weights, unit: Option<Decimal>, are_rates: bool) {
        self.weights = Some(Arc::new(weights));
        self.rounded_to = unit;
        self.has_error_rates = are_rates;
    }

    pub(crate) fn weights(&self) -> Option<&Arc<Weights>> {
        self.weights.as_ref()
    }

    /// Whether the edges have weights.
    pub fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// The weight of the edge between `u` and `v`, if there is one and the edges have weights.
    pub fn weight(&self, u: Vertex, v: Vertex) -> Option<Decimal> {
        let weights = self.weights.as_ref()?;
        Some(weights.true_weight(self.graph.edge_between(u, v)?))
    }

    /// The name at each id, unless all vertices are numbers.
    pub(crate) fn names(&self) -> Option<&[VertexName]> {
        self.names.as_deref()
    }

    /// An instance whose vertices and colours go by their numbers.
    pub(crate) fn numbered(graph: Graph, start: Vec<Colour>, goal: Vec<Colour>) -> Self {
        let ids = (0..graph.vertex_count() as u64).map(VertexId).collect();
        let last = start.iter().chain(&goal).max().map_or(0, |it| it.index());
        let numbers = (1..=last).map(|colour| colour.to_string());
        let names = std::iter::once("_".to_owned()).chain(numbers);
        Self::from_parts(graph, start, goal, ids, names)
    }

    /// The graph that the tokens sit on.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The colour on each vertex at the start, by [`Vertex::index`].
    pub fn start(&self) -> &[Colour] {
        &self.start
    }

    /// The colour wanted on each vertex, by [`Vertex::index`].
    pub fn goal(&self) -> &[Colour] {
        &self.goal
    }

    /// All colours. The empty one comes first, even when no vertex is empty.
    pub fn colours(&self) -> impl ExactSizeIterator<Item = Colour> + Clone + use<> {
        (0..self.colour_names.len()).map(Colour::new)
    }

    /// What the input calls `colour`.
    pub fn colour_name(&self, colour: Colour) -> &str {
        self.colour_names.get(colour.index())
    }

    /// What the input calls `vertex`: its id, its name or its coordinates.
    pub fn name(&self, vertex: Vertex) -> VertexName {
        let VertexId(id) = self.id(vertex);
        match self.names() {
            Some(names) => names[id as usize].clone(),
            None => id.into(),
        }
    }

    /// The vertex that the input calls `name`.
    pub fn vertex_named(&self, name: &VertexName) -> Option<Vertex> {
        self.vertex(VertexId(match self.names() {
            Some(names) => names.binary_search(name).ok()? as u64,
            None => name.number()?,
        }))
    }

    /// The number of `vertex`, which is what the input calls it unless it has [names](Self::name).
    pub fn id(&self, vertex: Vertex) -> VertexId {
        self.ids[vertex.index()]
    }

    /// The vertex with this `id`.
    pub fn vertex(&self, id: VertexId) -> Option<Vertex> {
        id.find_in(&self.ids)
    }

    /// How many vertices start with each colour, by [`Colour::index`].
    pub(crate) fn colour_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.colour_names.len()];
        for colour in &self.start {
            counts[colour.index()] += 1;
        }
        counts
    }

    /// Whether no colour repeats, the empty one included, so that the goal fixes a permutation.
    pub(crate) fn is_permutation(&self) -> bool {
        self.colour_counts().iter().all(|&count| count <= 1)
    }
}
