//! Shortest paths within a limit, in time for only what they reach.

use crate::instance::{Graph, UNREACHABLE, Vertex};

/// The tables of one search after another. The sources of each must be distinct.
pub(crate) struct Reach<'a> {
    graph: &'a Graph,
    least: Vec<u32>,
    reached: Vec<Vertex>,
    /// Where the last level of a breadth-first search begins among those.
    frontier: usize,
}

impl<'a> Reach<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            least: vec![UNREACHABLE; graph.vertex_count()],
            reached: Vec::new(),
            frontier: 0,
        }
    }

    /// By vertex, what the last search found, or [`UNREACHABLE`] where that is above its limit.
    pub(crate) fn costs(&self) -> &[u32] {
        &self.least
    }

    /// The vertices within that limit.
    pub(crate) fn reached(&self) -> &[Vertex] {
        &self.reached
    }

    /// Finds the fewest arcs from `sources` that it `allows`.
    pub(crate) fn by_steps(
        &mut self,
        sources: &[Vertex],
        limit: u32,
        allows: impl Fn(Vertex, Vertex) -> bool,
    ) -> &[u32] {
        self.begin(sources);
        for _ in 0..limit {
            if self.next_level(&allows).is_empty() {
                break;
            }
        }
        &self.least
    }

    /// Finds the least cost over arcs that cost 0, 1 or 2, by Dial's buckets (CACM, 1969). An arc with
    /// no `cost` is closed.
    pub(crate) fn by_cost(
        &mut self,
        sources: &[Vertex],
        limit: u32,
        cost: impl Fn(Vertex, Vertex) -> Option<u32>,
    ) {
        self.begin(sources);
        let least = &mut self.least[..];
        let mut buckets = [std::mem::take(&mut self.reached), Vec::new(), Vec::new()];
        let mut level = 0;
        while buckets.iter().any(|bucket| !bucket.is_empty()) {
            while let Some(u) = buckets[0].pop() {
                if least[u.index()] < level {
                    continue;
                }
                self.reached.push(u);
                for &v in self.graph.neighbours(u) {
                    if least[v.index()] > level
                        && let Some(cost) = cost(u, v)
                        && level + cost < least[v.index()].min(limit + 1)
                    {
                        least[v.index()] = level + cost;
                        buckets[cost as usize].push(v);
                    }
                }
            }
            buckets.rotate_left(1);
            level += 1;
        }
    }

    /// The distance between two `ends`, if it is at most `limit`. Searches from both take turns, a
    /// level at a time, so they first meet after as many turns as the ends are apart.
    pub(crate) fn between(
        [one, other]: &mut [Self; 2],
        ends: [Vertex; 2],
        limit: u32,
    ) -> Option<u32> {
        if ends[0] == ends[1] {
            return Some(0);
        }
        let (mut one, mut other) = (one, other);
        one.begin(&ends[..1]);
        other.begin(&ends[1..]);
        for turns in 1..=limit {
            let level = one.next_level(|_, _| true);
            if level.is_empty() {
                break;
            } else if level.iter().any(|v| other.least[v.index()] != UNREACHABLE) {
                return Some(turns);
            }
            (one, other) = (other, one);
        }
        None
    }

    fn begin(&mut self, sources: &[Vertex]) {
        for vertex in self.reached.drain(..) {
            self.least[vertex.index()] = UNREACHABLE;
        }
        for source in sources {
            self.least[source.index()] = 0;
        }
        self.reached.extend(sources);
        self.frontier = 0;
    }

    fn next_level(&mut self, allows: impl Fn(Vertex, Vertex) -> bool) -> &[Vertex] {
        let least = &mut self.least[..];
        let end = self.reached.len();
        for at in std::mem::replace(&mut self.frontier, end)..end {
            // On a dense graph, all are reached long before all are visited.
            if self.reached.len() == least.len() {
                break;
            }
            let u = self.reached[at];
            for &v in self.graph.neighbours(u) {
                if least[v.index()] == UNREACHABLE && allows(u, v) {
                    least[v.index()] = least[u.index()] + 1;
                    self.reached.push(v);
                }
            }
        }
        &self.reached[end..]
    }
}

#[test]
fn searches_in_turn_agree_with_breadth_first_search() {
    for seed in 0..300 {
        let instance = crate::testing::random_instance(seed, 24);
        let graph = instance.graph();
        let (mut both, limit) = ([Reach::new(graph), Reach::new(graph)], seed as u32 % 13);
        for from in graph.vertices() {
            let mut distances = graph.distances_from([from]);
            distances
                .iter_mut()
                .filter(|it| **it > limit)
                .for_each(|it| *it = UNREACHABLE);
            assert_eq!(both[0].by_steps(&[from], limit, |_, _| true), distances);
            both[1].by_cost(&[from], limit, |_, _| Some(1));
            assert_eq!(both[1].costs(), distances);
            for (to, distance) in graph.vertices().zip(distances) {
                let found = Reach::between(&mut both, [from, to], limit);
                assert_eq!(found.unwrap_or(UNREACHABLE), distance, "seed {seed}");
            }
        }
    }
}
