//! The way that each token takes under a plan.

use serde::{Serialize, Serializer};

use crate::instance::{Instance, Vertex, VertexName};
use crate::plan::Plan;

/// One token's way. Only its moves are kept, since waiting can take far more room than the plan.
#[derive(Serialize)]
pub(super) struct Way<'a> {
    pub(super) token: &'a str,
    pub(super) path: Path<'a>,
}

pub(super) struct Path<'a> {
    instance: &'a Instance,
    map_width: Option<u64>,
    start: Vertex,
    /// Each step in which it moves, from 1, and where to.
    moves: Vec<(u64, Vertex)>,
    depth: u64,
}

impl Path<'_> {
    /// Where the token is at the start and after each step.
    pub(super) fn places(&self) -> impl Iterator<Item = VertexName> {
        let mut at = self.start;
        let mut moves = self.moves.iter().peekable();
        (0..=self.depth).map(move |step| {
            if let Some(&(_, to)) = moves.next_if(|&&(when, _)| when == step) {
                at = to;
            }
            let id = self.instance.id(at).0;
            match self.map_width.filter(|&width| width > 0) {
                Some(width) => VertexName::point([(id % width) as i64, (id / width) as i64]),
                None => self.instance.name(at),
            }
        })
    }
}

impl Serialize for Path<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.places())
    }
}

/// The ways of the real tokens, by colour and then by where they start.
pub(super) fn ways<'a>(
    instance: &'a Instance,
    plan: &Plan,
    map_width: Option<u64>,
) -> Vec<Way<'a>> {
    let colour = |vertex: &Vertex| instance.start()[vertex.index()];
    let vertices = instance.graph().vertices();
    let mut starts: Vec<Vertex> = vertices.filter(|v| !colour(v).is_empty()).collect();
    starts.sort_by_key(colour);
    let mut holders = vec![None; instance.graph().vertex_count()];
    let mut ways = Vec::with_capacity(starts.len());
    for start in starts {
        holders[start.index()] = Some(ways.len());
        ways.push(Way {
            token: instance.colour_name(colour(&start)),
            path: Path {
                instance,
                map_width,
                start,
                moves: Vec::new(),
                depth: plan.depth(),
            },
        });
    }
    for (step, swaps) in (1..).zip(plan.steps()) {
        for swap in swaps {
            swap.apply(&mut holders);
            for end in <[Vertex; 2]>::from(swap.ends()) {
                if let Some(token) = holders[end.index()] {
                    ways[token].path.moves.push((step, end));
                }
            }
        }
    }
    ways
}
