//! From the names in a plan to the vertices of its instance.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::step::as_point;
use crate::error::Error;
use crate::instance::{Instance, Vertex, VertexName};
use crate::plan::Swap;

pub(super) struct Names<'a> {
    instance: &'a Instance,
    /// Made only if the plan spells a name in another way than the instance.
    by_folded_name: OnceCell<HashMap<VertexName, Vertex>>,
}

impl<'a> Names<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            by_folded_name: OnceCell::new(),
        }
    }

    /// The swaps of step number `step`.
    pub(super) fn swaps(&self, step: u64, pairs: &[[VertexName; 2]]) -> Result<Vec<Swap>, Error> {
        let vertex = |name: &VertexName| {
            self.vertex(name).ok_or_else(|| {
                Error::wrong(format!(
                    "step {step} names vertex {name}, which the instance does not have"
                ))
            })
        };
        // Where no vertex is a number, two pairs of numbers are one swap of a flat list.
        if let [first, second] = pairs
            && self.has_points()
            && let Some((u, v)) = as_point(first).zip(as_point(second))
        {
            return Ok(vec![Swap::new(vertex(&u)?, vertex(&v)?)]);
        }
        let mut swaps = Vec::with_capacity(pairs.len());
        for [u, v] in pairs {
            swaps.push(Swap::new(vertex(u)?, vertex(v)?));
        }
        Ok(swaps)
    }

    fn vertex(&self, name: &VertexName) -> Option<Vertex> {
        self.instance.vertex_named(name).or_else(|| {
            let by_folded_name = self.by_folded_name.get_or_init(|| {
                let vertices = self.instance.graph().vertices();
                vertices
                    .map(|v| (self.instance.name(v).folded(), v))
                    .collect()
            });
            by_folded_name.get(&name.folded()).copied()
        })
    }

    /// Whether some vertices are coordinates and none is a number. Numbers would come first.
    fn has_points(&self) -> bool {
        let first = self.instance.names().and_then(<[_]>::first);
        first.is_some_and(|name| name.coordinates().is_some())
    }
}
