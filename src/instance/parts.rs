//! Splitting an instance by component. No swap joins two, so each is an instance of its own.

use rustc_hash::FxHashMap;

use super::{Colour, Graph, Instance, Vertex};

impl Instance {
    /// The components that are not yet at their goal, as instances that keep their vertex ids.
    /// `None` if the graph is connected.
    pub(crate) fn unsolved_parts(&self) -> Option<Vec<Self>> {
        let components = self.graph.components();
        let is_wrong = |v: &Vertex| self.start[v.index()] != self.goal[v.index()];
        let unsolved = components.iter().filter(|part| part.iter().any(is_wrong));
        (components.len() > 1).then(|| unsolved.map(|part| self.restricted_to(part)).collect())
    }

    /// The instance that leads from the goal back to the start.
    pub(crate) fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        std::mem::swap(&mut reversed.start, &mut reversed.goal);
        reversed
    }

    fn restricted_to(&self, component: &[Vertex]) -> Self {
        let inner = |v: &Vertex| Vertex::new(component.partition_point(|other| other < v));
        let edges = component.iter().enumerate().flat_map(|(index, &u)| {
            let later = self.graph.neighbours(u).iter().filter(move |&&v| v > u);
            later.map(move |v| (Vertex::new(index), inner(v)))
        });
        let mut names = vec![self.colour_name(Colour::EMPTY).to_owned()];
        let mut renumbered = FxHashMap::from_iter([(Colour::EMPTY, Colour::EMPTY)]);
        let [start, goal] = [&self.start, &self.goal].map(|side| {
            let renumber = |v: &Vertex| {
                *renumbered
                    .entry(side[v.index()])
                    .or_insert_with_key(|&colour| {
                        names.push(self.colour_name(colour).to_owned());
                        Colour::new(names.len() - 1)
                    })
            };
            component.iter().map(renumber).collect()
        });
        let ids = component.iter().map(|&v| self.id(v)).collect();
        Self::from_parts(Graph::new(component.len(), edges), start, goal, ids, names)
    }
}
