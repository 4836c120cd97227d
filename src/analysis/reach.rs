//! Shortest paths over arcs that cost 0, 1 or 2, by Dial's buckets (CACM, 1969).

use crate::instance::{Graph, UNREACHABLE, Vertex};

/// The least cost from `sources` to each vertex, or [`UNREACHABLE`] where that is above `limit`.
/// An arc with no `cost` is closed.
pub(crate) fn reach(
    graph: &Graph,
    sources: &[Vertex],
    limit: u32,
    cost: impl Fn(Vertex, Vertex) -> Option<u32>,
) -> Vec<u32> {
    let mut least = vec![UNREACHABLE; graph.vertex_count()];
    for source in sources {
        least[source.index()] = 0;
    }
    let mut buckets = [sources.to_vec(), Vec::new(), Vec::new()];
    let mut level = 0;
    while buckets.iter().any(|bucket| !bucket.is_empty()) {
        while let Some(u) = buckets[0].pop() {
            if least[u.index()] < level {
                continue;
            }
            for &v in graph.neighbours(u) {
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
    least
}
