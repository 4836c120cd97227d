//! Undirected simple graphs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::OnceLock;

/// The distance between vertices of different components. Adding a few does not overflow.
pub const UNREACHABLE: u32 = u32::MAX / 8;

/// A vertex, numbered densely from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex(u32);

impl Vertex {
    pub(crate) const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its position among [`Graph::vertices`].
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// An undirected graph without loops or repeated edges.
#[derive(Clone, Debug)]
pub struct Graph {
    edges: Vec<(Vertex, Vertex)>,
    /// Where each vertex's run in `heads` begins, then the end of the last run.
    first_arc: Vec<u32>,
    heads: Vec<Vertex>,
    /// The [arc](Self::ends) to each of `heads`. Many runs never ask for it.
    arcs: OnceLock<Vec<u32>>,
    /// The adjacency matrix, a bit for each pair. Empty where it would take more memory than `heads`.
    matrix: Vec<u32>,
}

impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.vertex_count() == other.vertex_count() && self.edges == other.edges
    }
}

impl Eq for Graph {}

impl Graph {
    /// Drops loops and repeats. Every end must be below `vertex_count`.
    pub(crate) fn new(
        vertex_count: usize,
        edges: impl IntoIterator<Item = (Vertex, Vertex)>,
    ) -> Self {
        let mut edges: Vec<_> = edges
            .into_iter()
            .filter(|(u, v)| u != v)
            .map(|(u, v)| (u.min(v), u.max(v)))
            .collect();
        edges.sort_unstable();
        edges.dedup();
        let mut first_arc = vec![0; vertex_count + 1];
        for &(u, v) in &edges {
            first_arc[u.index() + 1] += 1;
            first_arc[v.index() + 1] += 1;
        }
        for index in 0..vertex_count {
            first_arc[index + 1] += first_arc[index];
        }
        let mut next = first_arc.clone();
        let mut heads = vec![Vertex(0); 2 * edges.len()];
        for (tail, head) in edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]) {
            heads[next[tail.index()] as usize] = head;
            next[tail.index()] += 1;
        }
        let words = vertex_count.saturating_mul(vertex_count).div_ceil(32);
        let mut matrix = Vec::new();
        if words <= heads.len() {
            matrix.resize(words, 0);
            for (tail, head) in edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]) {
                let bit = tail.index() * vertex_count + head.index();
                matrix[bit / 32] |= 1 << (bit % 32);
            }
        }
        Self {
            edges,
            first_arc,
            heads,
            arcs: OnceLock::new(),
            matrix,
        }
    }

    /// The same, from the [indices](Vertex::index) of the ends.
    pub(crate) fn numbered(count: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let ends = |(u, v)| (Vertex::new(u), Vertex::new(v));
        Self::new(count, edges.into_iter().map(ends))
    }

    /// The subgraph on `members`, which ascend. They are numbered anew, in that order.
    pub(crate) fn restricted_to(&self, members: &[Vertex]) -> Self {
        let edges = members.iter().enumerate().flat_map(|(index, &u)| {
            let later = self.neighbours(u).iter().filter(move |&&v| v > u);
            later.filter_map(move |v| Some((index, members.binary_search(v).ok()?)))
        });
        Self::numbered(members.len(), edges)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.first_arc.len() - 1
    }

    /// All vertices, ascending.
    pub fn vertices(
        &self,
    ) -> impl DoubleEndedIterator<Item = Vertex> + ExactSizeIterator + Clone + use<> {
        (0..self.vertex_count()).map(Vertex::new)
    }

    /// All edges, ascending, each with its smaller end first.
    pub fn edges(&self) -> &[(Vertex, Vertex)] {
        &self.edges
    }

    /// The neighbours of `vertex`, ascending.
    pub fn neighbours(&self, vertex: Vertex) -> &[Vertex] {
        &self.heads[self.arcs_from(vertex)]
    }

    /// Where those neighbours are among all vertices' neighbours, of which there are two for each edge.
    fn arcs_from(&self, vertex: Vertex) -> Range<usize> {
        let index = vertex.index();
        self.first_arc[index] as usize..self.first_arc[index + 1] as usize
    }

    /// The number of arcs: two for each edge.
    pub(crate) fn arc_count(&self) -> usize {
        self.heads.len()
    }

    /// The tail and head of an arc. Edge `e` is arc `2 * e` from its smaller end, and `arc ^ 1` is the way back.
    #[inline]
    pub(crate) fn ends(&self, arc: usize) -> (Vertex, Vertex) {
        let (u, v) = self.edges[arc / 2];
        if arc.is_multiple_of(2) {
            (u, v)
        } else {
            (v, u)
        }
    }

    /// The neighbours of `tail`, ascending, each with the [arc](Self::ends) that leads there.
    #[inline]
    pub(crate) fn exits(&self, tail: Vertex) -> impl Iterator<Item = (Vertex, usize)> {
        let arcs = &self.arcs()[self.arcs_from(tail)];
        let exits = self.neighbours(tail).iter().zip(arcs);
        exits.map(|(&head, &arc)| (head, arc as usize))
    }

    /// The [arc](Self::ends) from `tail` to `head`.
    #[inline]
    pub(crate) fn arc_between(&self, tail: Vertex, head: Vertex) -> Option<usize> {
        let position = self.neighbours(tail).binary_search(&head).ok()?;
        Some(self.arcs()[self.arcs_from(tail).start + position] as usize)
    }

    #[inline]
    fn arcs(&self) -> &[u32] {
        self.arcs.get_or_init(|| {
            let mut next = self.first_arc.clone();
            let mut arcs = vec![0; self.arc_count()];
            for arc in 0..self.arc_count() {
                let slot = &mut next[self.ends(arc).0.index()];
                arcs[*slot as usize] = arc as u32;
                *slot += 1;
            }
            arcs
        })
    }

    /// The position among the [edges](Self::edges) of the one that joins `u` and `v`.
    pub(crate) fn edge_between(&self, u: Vertex, v: Vertex) -> Option<usize> {
        self.edges.binary_search(&(u.min(v), u.max(v))).ok()
    }

    /// Whether an edge joins `u` and `v`.
    pub fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        let count = self.vertex_count();
        if u.index().max(v.index()) >= count {
            return false;
        } else if self.matrix.is_empty() {
            return self.neighbours(u).binary_search(&v).is_ok();
        }
        let bit = u.index() * count + v.index();
        self.matrix[bit / 32] >> (bit % 32) & 1 == 1
    }

    /// Each vertex's distance to the nearest of the distinct `sources`, or [`UNREACHABLE`].
    pub(crate) fn distances_from(&self, sources: impl IntoIterator<Item = Vertex>) -> Vec<u32> {
        let mut distance = vec![UNREACHABLE; self.vertex_count()];
        let mut queue: Vec<Vertex> = sources.into_iter().collect();
        for source in &queue {
            distance[source.index()] = 0;
        }
        let mut next = 0;
        let mut end = queue.len();
        queue.resize(distance.len() + 1, Vertex(0));
        // On a dense graph, all are reached long before all are visited.
        while next < end && end < distance.len() {
            let u = queue[next];
            let onward = distance[u.index()] + 1;
            next += 1;
            // No branch here: on an irregular graph it would often be mispredicted.
            for &v in self.neighbours(u) {
                let known = distance[v.index()];
                (queue[end], distance[v.index()]) = (v, known.min(onward));
                end += usize::from(known == UNREACHABLE);
            }
        }
        distance
    }

    /// The least cost from one of the `sources` to each vertex, or `limit` if that is less, by
    /// Dijkstra's algorithm. An arc with no `cost` is closed.
    pub(crate) fn cheapest_from(
        &self,
        sources: impl IntoIterator<Item = Vertex>,
        limit: i64,
        cost: impl Fn(Vertex, Vertex) -> Option<i64>,
    ) -> Vec<i64> {
        let mut least = vec![limit; self.vertex_count()];
        let mut open = BinaryHeap::new();
        for source in sources {
            least[source.index()] = 0;
            open.push(Reverse((0, source)));
        }
        while let Some(Reverse((so_far, u))) = open.pop() {
            if so_far > least[u.index()] {
                continue;
            }
            for &v in self.neighbours(u) {
                if so_far < least[v.index()]
                    && let Some(cost) = cost(u, v)
                    && so_far + cost < least[v.index()]
                {
                    least[v.index()] = so_far + cost;
                    open.push(Reverse((so_far + cost, v)));
                }
            }
        }
        least
    }

    /// The connected components, each ascending.
    pub(crate) fn components(&self) -> Vec<Vec<Vertex>> {
        self.components_among(vec![true; self.vertex_count()])
    }

    /// Those of the subgraph on the vertices that are `open`.
    pub(crate) fn components_among(&self, mut open: Vec<bool>) -> Vec<Vec<Vertex>> {
        let mut components = Vec::new();
        for root in self.vertices() {
            if !std::mem::take(&mut open[root.index()]) {
                continue;
            }
            let mut members = vec![root];
            let mut next = 0;
            while let Some(&u) = members.get(next) {
                next += 1;
                let fresh = |v: &&Vertex| std::mem::take(&mut open[v.index()]);
                members.extend(self.neighbours(u).iter().filter(fresh));
            }
            members.sort_unstable();
            components.push(members);
        }
        components
    }
}

#[test]
fn the_matrix_has_the_edges_of_the_lists() {
    let mut dense = 0;
    for seed in 0..200 {
        let instance = crate::testing::random_instance(seed, 90);
        let graph = instance.graph();
        dense += usize::from(!graph.matrix.is_empty());
        for u in graph.vertices() {
            let ends = (0..graph.vertex_count() + 2).map(Vertex::new);
            assert_eq!(
                Vec::from_iter(ends.filter(|&v| graph.has_edge(u, v))),
                graph.neighbours(u)
            );
            for (v, arc) in graph.exits(u) {
                assert_eq!([graph.ends(arc), graph.ends(arc ^ 1)], [(u, v), (v, u)]);
                assert_eq!(graph.arc_between(u, v), Some(arc));
            }
        }
    }
    assert!((1..200).contains(&dense), "{dense}");
}

#[test]
fn the_cheapest_ways_are_those_of_relaxing_every_arc() {
    for seed in 0..200 {
        let instance = crate::testing::random_instance(seed, 24);
        let graph = instance.graph();
        let cost = |u: Vertex, v: Vertex| {
            let mixed = (seed as usize + 3 * u.index() + 5 * v.index()) % 7;
            (mixed < 6).then_some(mixed as i64)
        };
        let limit = 1 + seed as i64 % 20;
        let sources = graph.vertices().step_by(10);
        let mut least = vec![limit; graph.vertex_count()];
        sources.clone().for_each(|source| least[source.index()] = 0);
        for arc in graph.vertices().flat_map(|_| 0..graph.arc_count()) {
            let (u, v) = graph.ends(arc);
            let through = least[u.index()] + cost(u, v).unwrap_or(limit);
            least[v.index()] = least[v.index()].min(through);
        }
        assert_eq!(graph.cheapest_from(sources, limit, cost), least, "{seed}");
    }
}
