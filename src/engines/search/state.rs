//! A placement, with all that is kept up to date as swaps are made and taken back.

use super::set::VertexSet;
use crate::analysis::{Potentials, Site};
use crate::instance::{Colour, Instance, Vertex};

/// The most entries in the table of downhill moves. Larger instances work them out each time.
pub(super) const MAX_TABULATED: usize = 1 << 16;

pub(super) struct SearchState<'a, const WORDS: usize> {
    instance: &'a Instance,
    potentials: &'a Potentials,
    /// [`SearchState::downhill`] by colour and vertex, or nothing.
    tabulated: Vec<VertexSet<WORDS>>,
    pub(super) colours: Vec<Colour>,
    /// The vertices that do not hold their goal's colour.
    pub(super) wrong: VertexSet<WORDS>,
    /// Where the token on each vertex can go without waste.
    pub(super) downhill: Vec<VertexSet<WORDS>>,
    /// The same arcs, backwards.
    pub(super) wanted_by: Vec<VertexSet<WORDS>>,
    /// Where the token on each vertex started, which is its name.
    tokens: Vec<Vertex>,
    /// The tokens with which each token has swapped, or is barred from swapping.
    settled: Vec<VertexSet<WORDS>>,
    /// The barred pairs, oldest first.
    bars: Vec<[Vertex; 2]>,
}

impl<'a, const WORDS: usize> SearchState<'a, WORDS> {
    pub(super) fn start(instance: &'a Instance, potentials: &'a Potentials) -> Self {
        let vertices = instance.graph().vertices();
        let none = vec![VertexSet::EMPTY; vertices.len()];
        let mut state = Self {
            instance,
            potentials,
            tabulated: Vec::new(),
            colours: instance.start().to_vec(),
            wrong: VertexSet::EMPTY,
            downhill: none.clone(),
            wanted_by: none.clone(),
            tokens: vertices.clone().collect(),
            settled: none,
            bars: Vec::new(),
        };
        if instance.colours().len() * vertices.len() <= MAX_TABULATED {
            let mut tabulated = Vec::with_capacity(instance.colours().len() * vertices.len());
            for colour in instance.colours() {
                tabulated.extend(vertices.clone().map(|v| state.moves_down(colour, v)));
            }
            state.tabulated = tabulated;
        }
        for vertex in vertices {
            state.refresh(vertex);
        }
        state
    }

    #[inline]
    pub(super) fn site(&self, vertex: Vertex) -> Site {
        (self.colours[vertex.index()], vertex)
    }

    /// Whether the tokens on `u` and `v` may yet swap. An optimal plan never swaps equal colours, nor
    /// the same two tokens twice: without both swaps, the two would only make each other's moves in between.
    #[inline]
    pub(super) fn may_swap(&self, u: Vertex, v: Vertex) -> bool {
        let (u, v) = (u.index(), v.index());
        self.colours[u] != self.colours[v]
            && !self.settled[self.tokens[u].index()].contains(self.tokens[v])
    }

    /// Bars the tokens on `u` and `v`, which may yet swap, from doing so anywhere.
    pub(super) fn bar(&mut self, u: Vertex, v: Vertex) {
        debug_assert!(self.may_swap(u, v), "a second bar would lift the first");
        let pair = [u, v].map(|end| self.tokens[end.index()]);
        self.toggle(pair);
        self.bars.push(pair);
    }

    pub(super) fn bar_count(&self) -> usize {
        self.bars.len()
    }

    /// Lifts all but the oldest `count` bars.
    pub(super) fn lift_bars(&mut self, count: usize) {
        while self.bars.len() > count
            && let Some(pair) = self.bars.pop()
        {
            self.toggle(pair);
        }
    }

    fn toggle(&mut self, [one, other]: [Vertex; 2]) {
        self.settled[one.index()].toggle(other);
        self.settled[other.index()].toggle(one);
    }

    /// Makes a swap. Making it again takes it back.
    pub(super) fn swap(&mut self, u: Vertex, v: Vertex) {
        self.toggle([u, v].map(|end| self.tokens[end.index()]));
        self.tokens.swap(u.index(), v.index());
        self.colours.swap(u.index(), v.index());
        self.refresh(u);
        self.refresh(v);
    }

    fn refresh(&mut self, vertex: Vertex) {
        let colour = self.colours[vertex.index()];
        self.wrong
            .put(vertex, colour != self.instance.goal()[vertex.index()]);
        let tabulated = self
            .tabulated
            .get(colour.index() * self.colours.len() + vertex.index());
        let new = tabulated
            .copied()
            .unwrap_or_else(|| self.moves_down(colour, vertex));
        let old = std::mem::replace(&mut self.downhill[vertex.index()], new);
        for target in ((old | new) - (old & new)).members() {
            self.wanted_by[target.index()].toggle(vertex);
        }
    }

    fn moves_down(&self, colour: Colour, from: Vertex) -> VertexSet<WORDS> {
        let targets = self.instance.graph().neighbours(from).iter();
        targets
            .filter(|&&to| self.potentials.waste(colour, from, to) == 0)
            .fold(VertexSet::EMPTY, |set, &to| set | VertexSet::of(to))
    }
}
