//! A few distinct tokens, each with its start and goal.

use crate::analysis::Distances;
use crate::instance::{Colour, Graph, Instance, Vertex};

pub(super) const MAX_TOKENS: usize = 16;

/// A set of tokens, as bits.
pub(super) type TokenSet = u16;

pub(super) fn members(set: TokenSet) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

pub(super) struct Trips<'a> {
    pub(super) graph: &'a Graph,
    pub(super) colours: Vec<Colour>,
    pub(super) starts: Vec<Vertex>,
    pub(super) goals: Vec<Vertex>,
    /// The [ends](Graph::ends) of every arc, as a list for the inner loops.
    pub(super) arcs: Vec<(Vertex, Vertex)>,
    distances: Distances<'a, Vertex>,
}

impl<'a> Trips<'a> {
    /// What they take once every distance is known.
    pub(super) fn bytes(instance: &Instance) -> usize {
        let vertices = instance.graph().vertex_count();
        let edges = instance.graph().edges().len();
        vertices * (vertices * size_of::<u32>() + 64) + 2 * edges * size_of::<(Vertex, Vertex)>()
    }

    /// `None` unless there are from 2 to [`MAX_TOKENS`] real tokens, all distinct.
    pub(super) fn new(instance: &'a Instance) -> Option<Self> {
        let graph = instance.graph();
        let counts = instance.colour_counts();
        if !(2..=MAX_TOKENS).contains(&(graph.vertex_count() - counts[0]))
            || counts[1..].iter().any(|&count| count > 1)
        {
            return None;
        }
        let colours = instance.colours().skip(1);
        let colours = Vec::from_iter(colours.filter(|colour| counts[colour.index()] == 1));
        let sites = |side: Distances<'_>| colours.iter().map(|&it| side.sites(it)[0]).collect();
        Some(Self {
            graph,
            starts: sites(Distances::to_starts(instance)),
            goals: sites(Distances::to_goals(instance)),
            colours,
            arcs: (0..graph.arc_count()).map(|arc| graph.ends(arc)).collect(),
            distances: Distances::between_vertices(graph),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn others(&self, token: usize) -> TokenSet {
        (TokenSet::MAX >> (MAX_TOKENS - self.len())) ^ 1 << token
    }

    pub(super) fn distances(&self, from: Vertex) -> &[u32] {
        self.distances.of(from)
    }
}
