//! Splitting an instance by component. No swap joins two, so each is an instance of its own.

use rustc_hash::FxHashMap;

use super::{Colour, Instance, Vertex};

impl Instance {
    /// About what a copy of `component` takes. A few tables by vertex, edge or colour take no more.
    pub(crate) fn bytes_of(&self, component: &[Vertex]) -> usize {
        const PER_VERTEX: usize = 24;
        const PER_ARC: usize = 16;
        const PER_TOKEN: usize = 56;
        let degrees = component.iter().map(|&v| self.graph.neighbours(v).len());
        let graph = PER_VERTEX * component.len() + PER_ARC * degrees.sum::<usize>();
        let weights = if self.is_weighted() { graph } else { 0 };
        let tokens = component
            .iter()
            .filter(|v| !self.start[v.index()].is_empty());
        graph + weights + PER_TOKEN * tokens.count().min(self.colours().len())
    }

    /// Whether `vertex` starts with another colour than its goal.
    pub(crate) fn is_misplaced(&self, vertex: Vertex) -> bool {
        self.start[vertex.index()] != self.goal[vertex.index()]
    }

    /// The instance that leads from the goal back to the start.
    pub(crate) fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        std::mem::swap(&mut reversed.start, &mut reversed.goal);
        reversed
    }

    /// The instance on `component`, which ascends and may be several. Vertex ids are kept.
    pub(crate) fn restricted_to(&self, component: &[Vertex]) -> Self {
        let mut names = vec![self.colour_name(Colour::EMPTY)];
        let mut renumbered = FxHashMap::from_iter([(Colour::EMPTY, Colour::EMPTY)]);
        let [start, goal] = [&self.start, &self.goal].map(|side| {
            let renumber = |v: &Vertex| {
                *renumbered
                    .entry(side[v.index()])
                    .or_insert_with_key(|&colour| {
                        names.push(self.colour_name(colour));
                        Colour::new(names.len() - 1)
                    })
            };
            component.iter().map(renumber).collect()
        });
        let ids = component.iter().map(|&v| self.id(v)).collect();
        let graph = self.graph.restricted_to(component);
        let weights = self.weights.as_ref().map(|all| {
            let position = |&(u, v): &(Vertex, Vertex)| {
                (self.graph).edge_between(component[u.index()], component[v.index()])
            };
            all.of_part(&graph, graph.edges().iter().filter_map(position))
        });
        Self::from_parts(graph, start, goal, ids, names)
            .with_names(self.names.clone())
            .with_weights(weights)
    }
}
