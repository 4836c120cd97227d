//! Instances from values. The readers hand theirs to the same code.

use std::borrow::Cow;

use super::graph::{Colouring, ListedGraph, Tokens, Vertices};
use crate::error::Error;
use crate::instance::{Instance, MAX_WEIGHT, VertexId, VertexName, Weights};

/// A graph on which tokens are yet to be placed. Each method means what the key of that name
/// means in a JSON instance, and vertices go by the numbers of their [`VertexId`]s.
///
/// ```
/// use tswap_enc::InstanceBuilder;
///
/// let path = InstanceBuilder::new([(0, 1), (1, 2)]);
/// assert_eq!(path.pattern([2, 0, 1])?, path.mapping([(2, 0), (0, 1), (1, 2)])?);
/// # Ok::<(), tswap_enc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InstanceBuilder(ListedGraph);

impl Instance {
    /// The same, with the `weight` of each edge, by the ids of its ends with the smaller first.
    ///
    /// ```
    /// use tswap_enc::engines::{SolveOptions, solve};
    /// use tswap_enc::{InstanceBuilder, Objective, Stop};
    ///
    /// let reversal = InstanceBuilder::new([(0, 1), (1, 2)]).pattern([2, 1, 0])?;
    /// let instance = reversal.weighted(|u, _| if u.0 == 0 { 10 } else { 1 })?;
    /// let mut options = SolveOptions::default();
    /// options.rules.objective = Objective::Weight;
    /// assert_eq!(solve(&instance, &options, &Stop::default(), &|_| {})?.cost(), Some(12));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A weight is 0, or above a million.
    pub fn weighted(
        self,
        mut weight: impl FnMut(VertexId, VertexId) -> u64,
    ) -> Result<Self, Error> {
        let mut by_edge = Vec::new();
        for &(u, v) in self.graph().edges() {
            let (u, v) = (self.id(u), self.id(v));
            let Ok(units @ 1..=MAX_WEIGHT) = u32::try_from(weight(u, v)) else {
                let cause =
                    format!("the edge from {u} to {v} needs a weight from 1 to {MAX_WEIGHT}");
                return Err(Error::input(cause));
            };
            by_edge.push(units);
        }
        let weights = Weights::in_units(self.graph(), by_edge, 1.into());
        Ok(self.with_weights(weights))
    }
}

impl InstanceBuilder {
    /// The undirected graph of `edges`. Its vertices are their ends; but a list with an entry for
    /// each vertex may add some that no edge touches, if they are numbered from 0, and
    /// so may a token that stays where it is.
    pub fn new(edges: impl IntoIterator<Item = (u64, u64)>) -> Self {
        Self(ListedGraph {
            edges: edges.into_iter().map(names).collect(),
            vertices: None,
        })
    }

    /// Names all vertices, in the order that lists of colours follow.
    #[must_use]
    pub fn vertices(mut self, ids: impl IntoIterator<Item = u64>) -> Self {
        let names = ids.into_iter().map(VertexName::from);
        self.0.vertices = Some(Vertices::Listed(names.collect()));
        self
    }

    /// For each `(from, to)`, a token that must go from the one vertex to the other. The other
    /// vertices are empty.
    ///
    /// # Errors
    /// A vertex is unknown or repeats, or the graph is too large.
    pub fn mapping(&self, pairs: impl IntoIterator<Item = (u64, u64)>) -> Result<Instance, Error> {
        self.place(&Tokens::Mapping(pairs.into_iter().map(names).collect()))
    }

    /// Qiskit's permutation pattern: entry `k` is the vertex whose token must end on the `k`-th
    /// smallest vertex.
    ///
    /// # Errors
    /// The pattern is no permutation of the vertices, or the graph is too large.
    pub fn pattern(&self, sources: impl IntoIterator<Item = u64>) -> Result<Instance, Error> {
        let sources = sources.into_iter().map(VertexName::from);
        self.place(&Tokens::Pattern(sources.collect()))
    }

    /// The colour on each vertex at the `start` and at the `goal`, or `None` where it is empty.
    ///
    /// # Errors
    /// A list does not fit the vertices, a name cannot be used, or the graph is too large.
    pub fn colours<'a>(
        &self,
        start: impl IntoIterator<Item = Option<&'a str>>,
        goal: impl IntoIterator<Item = Option<&'a str>>,
    ) -> Result<Instance, Error> {
        self.place(&Tokens::Colours([colouring(start), colouring(goal)]))
    }

    fn place(&self, tokens: &Tokens<'_>) -> Result<Instance, Error> {
        match self.0.place(tokens, &mut Vec::new()) {
            Ok(draft) => Ok(draft.finish()),
            Err(misfit) => Err(Error::input(misfit.cause)),
        }
    }
}

fn names((u, v): (u64, u64)) -> [VertexName; 2] {
    [u.into(), v.into()]
}

fn colouring<'a>(colours: impl IntoIterator<Item = Option<&'a str>>) -> Colouring<'a> {
    let colours = colours.into_iter().map(|name| name.map(Cow::from));
    Colouring {
        vertices: None,
        colours: colours.collect(),
    }
}
