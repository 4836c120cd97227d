//! Values that make no instance.

use crate::error::Error;
use crate::instance::{MAX_WEIGHT, VertexId, VertexName};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum BuildError {
    /// The vertices were given, and this is not one of them.
    #[error("vertex {0} is not in the graph")]
    Unlisted(VertexName),
    /// The edges give the vertices, and none has this end.
    #[error("vertex {0} is on no edge")]
    OnNoEdge(VertexName),
    /// A token stays on the first, which is likelier a slip than a vertex beside the second.
    #[error("vertex {0} is on no edge, and is not spelt like vertex {1}")]
    Unlike(VertexName, VertexName),
    /// Positions in this list could follow the order of the names, or that of the graph.
    #[error(
        "the graph does not list its vertices in ascending order, so the positions in `{0}` are ambiguous: use a mapping"
    )]
    Unordered(&'static str),
    /// It repeats among the vertices, or has two colours.
    #[error("vertex {0} is listed twice")]
    ListedTwice(VertexName),
    /// Two tokens of a mapping start there.
    #[error("vertex {0} is mapped twice")]
    MappedTwice(VertexName),
    /// Two tokens of a mapping end there.
    #[error("vertex {0} is the goal of two tokens")]
    SharedGoal(VertexName),
    /// The pattern is no permutation.
    #[error("vertex {0} is in the pattern twice")]
    InPatternTwice(VertexName),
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

impl From<BuildError> for Error {
    fn from(error: BuildError) -> Self {
        Self::input(error)
    }
}
