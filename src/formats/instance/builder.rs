//! Instances from values. The JSON reader hands its keys to the same code.

use std::collections::HashSet;
use std::sync::Arc;

use super::draft::Draft;
use crate::formats::text::{MAX_EDGES, MAX_VERTICES};
use crate::instance::{Colour, Instance, MAX_WEIGHT, Vertex, VertexId, VertexName, Weights};

/// A graph on which tokens are yet to be placed. Each method means what the key of that name
/// means in a JSON instance, and vertices go by the numbers of their [`VertexId`]s.
///
/// ```
/// use tswap_enc::InstanceBuilder;
///
/// let path = InstanceBuilder::new([(0, 1), (1, 2)]);
/// assert_eq!(path.pattern([2, 0, 1])?, path.mapping([(2, 0), (0, 1), (1, 2)])?);
/// # Ok::<(), tswap_enc::BuildError>(())
/// ```
#[derive(Clone, Debug)]
pub struct InstanceBuilder {
    pub(super) edges: Vec<(u64, u64)>,
    pub(super) vertices: Option<VertexSet>,
    /// What each id stands for, where a file names its vertices.
    pub(super) names: Option<Arc<[VertexName]>>,
}

/// Values that make no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// The vertices were given, and this is not one of them.
    #[error("vertex {0} is not among `vertices`")]
    Unlisted(VertexId),
    /// The edges give the vertices, and none has this end.
    #[error("vertex {0} is on no edge")]
    OnNoEdge(VertexId),
    /// It repeats among the vertices, or has two colours.
    #[error("vertex {0} is listed twice")]
    ListedTwice(VertexId),
    /// Two tokens of a mapping start there.
    #[error("vertex {0} is mapped twice")]
    MappedTwice(VertexId),
    /// Two tokens of a mapping end there.
    #[error("vertex {0} is the goal of two tokens")]
    SharedGoal(VertexId),
    /// The pattern is no permutation.
    #[error("vertex {0} is in the pattern twice")]
    InPatternTwice(VertexId),
    /// A list does not have one entry for each vertex.
    #[error("`{list}` has {length} entries, but there are {vertices} vertices")]
    Length {
        /// `pattern`, `start` or `goal`.
        list: &'static str,
        /// Its entries.
        length: usize,
        /// The graph's vertices.
        vertices: usize,
    },
    /// A colour's name cannot be used, for this reason.
    #[error("{0}")]
    ColourName(&'static str),
    /// The graph is past a limit on instances.
    #[error("{count} {things} are past the limit of {limit}")]
    TooLarge {
        /// How many there are.
        count: u64,
        /// `vertices` or `edges`.
        things: &'static str,
        /// How many there may be.
        limit: usize,
    },
    /// The edge between these has no weight from 1 to a million.
    #[error("the edge from {0} to {1} needs a weight from 1 to {MAX_WEIGHT}")]
    Weight(VertexId, VertexId),
}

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
    ) -> Result<Self, BuildError> {
        let checked = |&(u, v): &(Vertex, Vertex)| {
            let (u, v) = (self.id(u), self.id(v));
            let weight = u32::try_from(weight(u, v)).ok();
            weight
                .filter(|it| (1..=MAX_WEIGHT).contains(it))
                .ok_or(BuildError::Weight(u, v))
        };
        let by_edge = self
            .graph()
            .edges()
            .iter()
            .map(checked)
            .collect::<Result<_, _>>()?;
        let weights = Weights::in_units(self.graph(), by_edge, 1.into());
        Ok(self.with_weights(weights))
    }
}

impl InstanceBuilder {
    /// The undirected graph of `edges`. Its vertices are their ends; but a list with an entry for
    /// each vertex may add some that no edge touches, if they are numbered from 0, and
    /// so may a token that stays where it is.
    pub fn new(edges: impl IntoIterator<Item = (u64, u64)>) -> Self {
        Self {
            edges: edges.into_iter().collect(),
            vertices: None,
            names: None,
        }
    }

    /// Names all vertices, in the order that lists of colours follow.
    #[must_use]
    pub fn vertices(mut self, ids: impl IntoIterator<Item = u64>) -> Self {
        self.vertices = Some(VertexSet::Listed(ids.into_iter().collect()));
        self
    }

    /// For each `(from, to)`, a token that must go from the one vertex to the other. The other
    /// vertices are empty.
    ///
    /// # Errors
    /// A vertex is unknown or repeats, or the graph is too large.
    pub fn mapping(
        &self,
        pairs: impl IntoIterator<Item = (u64, u64)>,
    ) -> Result<Instance, BuildError> {
        Ok(self.place_mapping(&Vec::from_iter(pairs))?)
    }

    /// Qiskit's permutation pattern: entry `k` is the vertex whose token must end on the `k`-th
    /// smallest vertex.
    ///
    /// # Errors
    /// The pattern is no permutation of the vertices, or the graph is too large.
    pub fn pattern(&self, sources: impl IntoIterator<Item = u64>) -> Result<Instance, BuildError> {
        Ok(self.place_pattern(&Vec::from_iter(sources))?)
    }

    /// The colour on each vertex at the `start` and at the `goal`, or `None` where it is empty.
    ///
    /// # Errors
    /// A list does not fit the vertices, a name cannot be used, or the graph is too large.
    pub fn colours<'a>(
        &self,
        start: impl IntoIterator<Item = Option<&'a str>>,
        goal: impl IntoIterator<Item = Option<&'a str>>,
    ) -> Result<Instance, BuildError> {
        let lists = [Vec::from_iter(start), Vec::from_iter(goal)];
        let [start, goal] = lists.map(Colouring::List);
        Ok(self.place_colours(&start, &goal)?)
    }

    pub(super) fn place_mapping(&self, pairs: &[(u64, u64)]) -> Result<Instance, Located> {
        let staying = pairs.iter().filter(|(from, to)| from == to);
        let placing = Placing::new(self, None, staying.map(|pair| pair.0).collect())?;
        let (sources, targets): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        let from = placing.distinct("mapping", &sources, |at| 2 * at, BuildError::MappedTwice)?;
        let to = placing.distinct("mapping", &targets, |at| 2 * at + 1, BuildError::SharedGoal)?;
        Ok(placing.route(&sources, from, to))
    }

    pub(super) fn place_pattern(&self, sources: &[u64]) -> Result<Instance, Located> {
        let placing = Placing::new(self, Some(sources.len()), Vec::new())?;
        placing.one_per_vertex("pattern", sources.len())?;
        let from = placing.distinct("pattern", sources, |at| at, BuildError::InPatternTwice)?;
        Ok(placing.route(sources, from, (0..sources.len()).map(Vertex::new).collect()))
    }

    pub(super) fn place_colours(
        &self,
        start: &Colouring,
        goal: &Colouring,
    ) -> Result<Instance, Located> {
        let list_length = [start, goal].into_iter().find_map(|side| match side {
            Colouring::List(colours) => Some(colours.len()),
            Colouring::Pairs(_) => None,
        });
        let mut staying = Vec::new();
        if let (Colouring::Pairs(start), Colouring::Pairs(goal)) = (start, goal) {
            let goal: HashSet<_> = goal.iter().collect();
            staying.extend(
                start
                    .iter()
                    .filter(|entry| goal.contains(entry))
                    .map(|entry| entry.0),
            );
        }
        let mut placing = Placing::new(self, list_length, staying)?;
        placing.draft.start = placing.colouring("start", start)?;
        placing.draft.goal = placing.colouring("goal", goal)?;
        Ok(placing.draft.finish().with_names(placing.names))
    }
}

#[derive(Clone, Debug)]
pub(super) enum VertexSet<V = u64> {
    /// Numbered from 0.
    Count(u64),
    Listed(Vec<V>),
}

/// A value for each vertex, or for some. Repeated vertices are kept, so that they can be refused.
pub(super) enum PerVertex<V, T> {
    List(Vec<T>),
    Pairs(Vec<(V, T)>),
}

pub(super) type Colouring<'a> = PerVertex<u64, Option<&'a str>>;

/// An error, with the JSON key and the positions under it that lead to its cause.
pub(super) struct Located {
    pub(super) key: &'static str,
    pub(super) path: Vec<usize>,
    pub(super) error: BuildError,
}

impl BuildError {
    /// The vertex that the message begins with.
    pub(super) fn vertex(&self) -> Option<VertexId> {
        match *self {
            Self::Unlisted(id)
            | Self::OnNoEdge(id)
            | Self::ListedTwice(id)
            | Self::MappedTwice(id)
            | Self::SharedGoal(id)
            | Self::InPatternTwice(id) => Some(id),
            Self::Length { .. }
            | Self::ColourName(_)
            | Self::TooLarge { .. }
            | Self::Weight(..) => None,
        }
    }

    fn at(self, key: &'static str, path: &[usize]) -> Located {
        Located {
            key,
            path: path.to_vec(),
            error: self,
        }
    }
}

impl From<Located> for BuildError {
    fn from(located: Located) -> Self {
        located.error
    }
}

struct Placing {
    draft: Draft,
    names: Option<Arc<[VertexName]>>,
    /// The vertex that each position of a list of colours stands for.
    order: Vec<Vertex>,
    /// Why an id is not a vertex.
    unknown: fn(VertexId) -> BuildError,
}

impl Placing {
    /// `staying` are vertices whose tokens need not move, and so need no edge.
    fn new(
        graph: &InstanceBuilder,
        list_length: Option<usize>,
        staying: Vec<u64>,
    ) -> Result<Self, Located> {
        let within = |limit: usize, things, count| {
            if count > limit as u64 {
                return Err(BuildError::TooLarge {
                    count,
                    things,
                    limit,
                }
                .at(things, &[]));
            }
            Ok(count)
        };
        within(MAX_EDGES, "edges", graph.edges.len() as u64)?;
        let ends = graph.edges.iter().flat_map(|&(u, v)| [u, v]);
        let draft = match (&graph.vertices, list_length.map(|length| length as u64)) {
            (Some(VertexSet::Listed(ids)), _) => Draft::new(ids.iter().copied()),
            (&Some(VertexSet::Count(count)), _) => {
                Draft::new(0..within(MAX_VERTICES, "vertices", count)?)
            }
            (None, Some(length)) if graph.names.is_none() && ends.clone().all(|id| id < length) => {
                Draft::new(0..length)
            }
            (None, _) => Draft::new(ends.chain(staying)),
        };
        within(MAX_VERTICES, "vertices", draft.vertex_count() as u64)?;
        let mut placing = Self {
            order: (0..draft.vertex_count()).map(Vertex::new).collect(),
            draft,
            names: graph.names.clone(),
            unknown: match graph.vertices {
                Some(_) => BuildError::Unlisted,
                None => BuildError::OnNoEdge,
            },
        };
        if let Some(VertexSet::Listed(ids)) = &graph.vertices {
            placing.order = placing.distinct("vertices", ids, |at| at, BuildError::ListedTwice)?;
        }
        for (index, &(u, v)) in graph.edges.iter().enumerate() {
            let edge = (
                placing.vertex(u, "edges", &[index, 0])?,
                placing.vertex(v, "edges", &[index, 1])?,
            );
            placing.draft.edges.push(edge);
        }
        Ok(placing)
    }

    /// Places tokens that are named after the vertices they start on.
    fn route(mut self, ids: &[u64], from: Vec<Vertex>, to: Vec<Vertex>) -> Instance {
        for (&id, (source, target)) in ids.iter().zip(from.into_iter().zip(to)) {
            let name = self
                .names
                .as_ref()
                .map_or_else(|| id.to_string(), |names| names[id as usize].unquoted());
            let colour = self.draft.palette.colour(&name);
            self.draft.start[source.index()] = colour;
            self.draft.goal[target.index()] = colour;
        }
        self.draft.finish().with_names(self.names)
    }

    fn colouring(&mut self, key: &'static str, side: &Colouring) -> Result<Vec<Colour>, Located> {
        let (vertices, names, items_each) = match side {
            Colouring::List(names) => {
                self.one_per_vertex(key, names.len())?;
                (self.order.clone(), names.clone(), 1)
            }
            Colouring::Pairs(entries) => {
                let (ids, names): (Vec<_>, Vec<_>) = entries.iter().copied().unzip();
                (
                    self.distinct(key, &ids, |at| 2 * at, BuildError::ListedTwice)?,
                    names,
                    2,
                )
            }
        };
        let mut colours = vec![Colour::EMPTY; self.draft.vertex_count()];
        for (index, (vertex, name)) in vertices.into_iter().zip(names).enumerate() {
            if let Some(name) = name {
                let item = (index + 1) * items_each - 1;
                let colour = self.draft.palette.typed_colour(name);
                colours[vertex.index()] =
                    colour.map_err(|cause| BuildError::ColourName(cause).at(key, &[item]))?;
            }
        }
        Ok(colours)
    }

    fn one_per_vertex(&self, list: &'static str, length: usize) -> Result<(), Located> {
        match self.draft.vertex_count() {
            vertices if vertices == length => Ok(()),
            vertices => Err(BuildError::Length {
                list,
                length,
                vertices,
            }
            .at(list, &[])),
        }
    }

    /// The vertices with these `ids`, which may not repeat. `item` says where under `key` each is.
    fn distinct(
        &self,
        key: &'static str,
        ids: &[u64],
        item: impl Fn(usize) -> usize,
        repeated: fn(VertexId) -> BuildError,
    ) -> Result<Vec<Vertex>, Located> {
        let mut seen = vec![false; self.draft.vertex_count()];
        let check = |(index, &id)| {
            let path = [item(index)];
            let vertex = self.vertex(id, key, &path)?;
            if std::mem::replace(&mut seen[vertex.index()], true) {
                return Err(repeated(VertexId(id)).at(key, &path));
            }
            Ok(vertex)
        };
        ids.iter().enumerate().map(check).collect()
    }

    fn vertex(&self, id: u64, key: &'static str, path: &[usize]) -> Result<Vertex, Located> {
        let unknown = || (self.unknown)(VertexId(id)).at(key, path);
        self.draft.vertex(id).ok_or_else(unknown)
    }
}
