//! An instance in the making, which every reader fills in.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::instance::{Colour, Graph, Instance, Vertex, VertexId, VertexName, folded};

/// What the empty colour is called.
pub(super) const EMPTY_NAME: &str = "_";

/// The colours named so far. Each keeps its first spelling.
#[derive(Clone, Default)]
pub(super) struct Palette {
    by_folded_name: FxHashMap<String, Colour>,
    /// The first spellings that differ from the folded name.
    spellings: FxHashMap<Colour, String>,
}

impl Palette {
    /// The colour of a real token with this name.
    pub(super) fn colour(&mut self, name: &str) -> Colour {
        let key = folded(name);
        if let Some(&colour) = self.by_folded_name.get(&*key) {
            return colour;
        }
        let colour = Colour::new(self.by_folded_name.len() + 1);
        if key != name {
            self.spellings.insert(colour, name.to_owned());
        }
        self.by_folded_name.insert(key.into_owned(), colour);
        colour
    }

    /// The same for a name that a person typed. Undecodable bytes could make two names one.
    pub(super) fn typed_colour(&mut self, name: &str) -> Result<Colour, &'static str> {
        if name.contains(char::REPLACEMENT_CHARACTER) {
            return Err("this colour is not valid UTF-8: save the file as UTF-8");
        }
        Ok(self.colour(name))
    }

    /// The names, with shorter ones first so that numbers keep their order.
    fn sorted(mut self) -> Vec<(String, Colour)> {
        let spelt = |(key, colour)| (self.spellings.remove(&colour).unwrap_or(key), colour);
        let mut named = Vec::from_iter(self.by_folded_name.into_iter().map(spelt));
        named.sort_unstable_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
        named
    }
}

#[derive(Clone)]
pub(super) struct Draft {
    ids: Vec<VertexId>,
    /// Ascending, as each is first spelt. Empty if all vertices are numbers.
    names: Vec<VertexName>,
    by_folded_name: FxHashMap<VertexName, Vertex>,
    /// As the file lists them.
    pub(super) edges: Vec<(Vertex, Vertex)>,
    pub(super) start: Vec<Colour>,
    pub(super) goal: Vec<Colour>,
    pub(super) palette: Palette,
}

impl Draft {
    /// Empty vertices with these ids, which may repeat and come in any order.
    pub(super) fn new(ids: impl IntoIterator<Item = u64>) -> Self {
        let ids = distinct(ids.into_iter().map(VertexId).collect());
        Self {
            names: Vec::new(),
            by_folded_name: FxHashMap::default(),
            edges: Vec::new(),
            start: vec![Colour::EMPTY; ids.len()],
            goal: vec![Colour::EMPTY; ids.len()],
            palette: Palette::default(),
            ids,
        }
    }

    /// The same with names. One that is spelt in several ways is one vertex.
    pub(super) fn named<'a>(mentions: impl Iterator<Item = &'a VertexName> + Clone) -> Self {
        let numbers = mentions.clone().map(VertexName::number);
        if let Some(ids) = numbers.collect::<Option<Vec<u64>>>() {
            return Self::new(ids);
        }
        let mut by_folded_name = FxHashMap::default();
        let mut names = Vec::new();
        for name in mentions {
            if let Entry::Vacant(entry) = by_folded_name.entry(name.folded()) {
                entry.insert(Vertex::new(0));
                names.push(name.clone());
            }
        }
        names.sort_unstable();
        for (index, name) in names.iter().enumerate() {
            by_folded_name.insert(name.folded(), Vertex::new(index));
        }
        let ids = 0..names.len() as u64;
        Self {
            names,
            by_folded_name,
            ..Self::new(ids)
        }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    pub(super) fn has_tokens(&self) -> bool {
        !self.palette.by_folded_name.is_empty()
    }

    pub(super) fn vertex(&self, id: u64) -> Option<Vertex> {
        VertexId(id).find_in(&self.ids)
    }

    pub(super) fn vertex_named(&self, name: &VertexName) -> Option<Vertex> {
        if self.has_names() {
            return self.by_folded_name.get(&name.folded()).copied();
        }
        self.vertex(name.number()?)
    }

    pub(super) fn name(&self, vertex: Vertex) -> VertexName {
        let name = self.names.get(vertex.index()).cloned();
        name.unwrap_or_else(|| self.ids[vertex.index()].0.into())
    }

    pub(super) fn finish(mut self) -> Instance {
        let names = self.number_colours();
        let vertex_names = self.has_names().then(|| self.names.into());
        let graph = Graph::new(self.ids.len(), self.edges);
        Instance::from_parts(graph, self.start, self.goal, self.ids, names).with_names(vertex_names)
    }

    /// The same, where `other` has these vertices and edges already.
    pub(super) fn finish_like(mut self, other: &Instance) -> Instance {
        let names = self.number_colours();
        other.with_tokens(self.start, self.goal, names)
    }

    /// Numbers the colours by name, and gives the names. Then neither the format nor the order of
    /// a file's lines changes the instance.
    fn number_colours(&mut self) -> Vec<String> {
        let named = std::mem::take(&mut self.palette).sorted();
        let mut renumbered = vec![Colour::EMPTY; named.len() + 1];
        let mut names = vec![EMPTY_NAME.to_owned()];
        for (name, colour) in named {
            renumbered[colour.index()] = Colour::new(names.len());
            names.push(name);
        }
        for colour in self.start.iter_mut().chain(&mut self.goal) {
            *colour = renumbered[colour.index()];
        }
        names
    }
}

/// In ascending order.
fn distinct(mut ids: Vec<VertexId>) -> Vec<VertexId> {
    // The ends of edges repeat a few small numbers, which are quicker to tick off than to sort.
    let count = ids.len() as u64;
    if ids.iter().all(|id| id.0 <= count) {
        let mut is_used = vec![false; ids.len() + 1];
        for id in ids {
            is_used[id.0 as usize] = true;
        }
        let used = (0..=count).filter(|&id| is_used[id as usize]);
        return used.map(VertexId).collect();
    }
    ids.sort_unstable();
    ids.dedup();
    ids.shrink_to_fit();
    ids
}
