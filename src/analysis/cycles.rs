//! Cycle decomposition: a permutation takes as many transpositions as it has elements, less its
//! cycles (Cayley, 1849). Here that is carried over to repeated colours and sparse graphs.
//!
//! Follow each token whose colour is its own to its goal, then the token there, and so on. That
//! closes into a *cycle*, or ends on a repeated colour and is a *chain*. Were the graph a clique,
//! each such token would take a swap, less one per cycle. A swap within a cycle or chain splits a
//! cycle off and brings that count down by 1. One between two chains leaves it, and any other
//! merges a cycle away and raises it.

use crate::instance::{Colour, Graph, Instance, Vertex};

/// Longer cycles are taken to be splittable.
const LONGEST_CHECKED: usize = 64;

/// The cycles and chains of one placement after another.
pub(crate) struct Cycles<'a> {
    graph: &'a Graph,
    /// The goal of each colour that does not repeat.
    home: Vec<Option<Vertex>>,
    /// The vertices of the orbit that is being followed, and each one's position among them.
    members: Vec<Vertex>,
    positions: Vec<usize>,
}

/// Which cycle or chain a vertex is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Orbit {
    Cycle(Vertex),
    Chain(Vertex),
}

impl Orbit {
    /// What a swap between the two costs beyond the count that it saves.
    pub(crate) fn loss(self, other: Self) -> u32 {
        match (self, other) {
            _ if self == other => 0,
            (Self::Chain(_), Self::Chain(_)) => 1,
            _ => 2,
        }
    }
}

/// What [`Cycles::census`] finds.
pub(crate) struct Census {
    /// The swaps that it would take on a clique, with all repeated colours taken for one.
    pub(crate) splits: u32,
    /// The cycles that swaps along edges cannot take apart by splitting alone.
    pub(crate) stuck: u32,
}

impl Census {
    /// Every stuck cycle, or a piece of it, is merged at some time. A merge loses 2 and serves
    /// two cycles at most.
    pub(crate) fn swaps(&self) -> u32 {
        self.splits + 2 * self.stuck.div_ceil(2)
    }
}

impl<'a> Cycles<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let graph = instance.graph();
        let counts = instance.colour_counts();
        let mut home = vec![None; counts.len()];
        for (vertex, colour) in graph.vertices().zip(instance.goal()) {
            home[colour.index()] = (counts[colour.index()] == 1).then_some(vertex);
        }
        Self {
            graph,
            home,
            members: Vec::new(),
            positions: vec![0; graph.vertex_count()],
        }
    }

    /// Counts the cycles of `placement`, and writes each vertex's orbit to `orbits`.
    pub(crate) fn census(
        &mut self,
        placement: &[Colour],
        orbits: &mut Vec<Option<Orbit>>,
    ) -> Census {
        orbits.clear();
        orbits.resize(placement.len(), None);
        let mut census = Census {
            splits: 0,
            stuck: 0,
        };
        for first in self.graph.vertices() {
            if orbits[first.index()].is_some() {
                continue;
            }
            self.members.clear();
            let mut at = first;
            let orbit = loop {
                self.positions[at.index()] = self.members.len();
                self.members.push(at);
                let Some(next) = self.home[placement[at.index()].index()] else {
                    break Orbit::Chain(at);
                };
                if next == first {
                    census.stuck += u32::from(!self.splits_apart());
                    break Orbit::Cycle(first);
                }
                census.splits += 1;
                if let Some(known) = orbits[next.index()] {
                    break known;
                }
                at = next;
            };
            for vertex in &self.members {
                orbits[vertex.index()] = Some(orbit);
            }
        }
        census
    }

    /// Draw the cycle as a circle. A split is a chord along an edge, and later splits stay on one
    /// side of it. So splits alone need a spanning tree of edges whose chords do not cross.
    fn splits_apart(&self) -> bool {
        let length = self.members.len();
        if length == 1 || length > LONGEST_CHECKED {
            return true;
        }
        // Bit `i` of `trees_to[j]`: the members from `i` to `j` have such a tree.
        let mut trees_to = [0_u64; LONGEST_CHECKED];
        for i in (0..length).rev() {
            let mut chords = 0_u64;
            for v in self.graph.neighbours(self.members[i]) {
                let position = self.positions[v.index()];
                if self.members.get(position) == Some(v) {
                    chords |= 1 << position;
                }
            }
            // Bit `j`: the members from `i` to `j` have one; and one that uses the chord `i`-`j`.
            let mut trees = 1_u64 << i;
            let mut arches = 0_u64;
            trees_to[i] |= 1 << i;
            for (j, ending_here) in trees_to.iter_mut().enumerate().take(length).skip(i + 1) {
                // Under a chord lie two trees side by side.
                arches |= chords & u64::from(trees << 1 & *ending_here != 0) << j;
                // A tree is the longest chord from `i`, and a tree from where that ends.
                if arches & *ending_here != 0 {
                    trees |= 1 << j;
                    *ending_here |= 1 << i;
                }
            }
        }
        trees_to[length - 1] & 1 != 0
    }
}

/// With all colours distinct, every swap changes the number of cycles by one, so the swaps of
/// every plan leave this remainder by 2.
pub(crate) fn parity(instance: &Instance) -> Option<u64> {
    instance
        .is_permutation()
        .then(|| u64::from(census(instance, &mut Vec::new()).splits % 2))
}

/// The cycles of the start, with each vertex's orbit written to `orbits`.
pub(crate) fn census(instance: &Instance, orbits: &mut Vec<Option<Orbit>>) -> Census {
    Cycles::new(instance).census(instance.start(), orbits)
}

/// The cycles of an instance in which no colour repeats, the empty one included. A swap splits one
/// cycle or merges two, so every plan has `vertices - cycles + 2 * merges` swaps.
pub(crate) struct Permutation {
    /// Cycles are numbered in the order of their least vertices.
    cycle_of: Vec<usize>,
    cycles: usize,
}

impl Permutation {
    /// The instance must be solvable.
    pub(crate) fn of(instance: &Instance) -> Option<Self> {
        if !instance.is_permutation() {
            return None;
        }
        let mut orbits = Vec::new();
        census(instance, &mut orbits);
        let mut cycle_of = Vec::with_capacity(orbits.len());
        let mut cycles = 0;
        for orbit in orbits {
            let (Orbit::Cycle(least) | Orbit::Chain(least)) = orbit?;
            let known = cycle_of.get(least.index()).copied();
            cycle_of.push(known.unwrap_or(cycles));
            cycles += usize::from(known.is_none());
        }
        Some(Self { cycle_of, cycles })
    }

    pub(crate) fn cycle_of(&self, vertex: Vertex) -> usize {
        self.cycle_of[vertex.index()]
    }

    /// The greatest number up to `swaps` that has the parity of every plan.
    pub(crate) fn round_down(&self, swaps: i64) -> i64 {
        swaps - self.spare(swaps).rem_euclid(2)
    }

    /// The most merges in a plan of at most `swaps`.
    pub(crate) fn merges(&self, swaps: i64) -> usize {
        self.spare(swaps).max(0) as usize / 2
    }

    fn spare(&self, swaps: i64) -> i64 {
        swaps - (self.cycle_of.len() - self.cycles) as i64
    }
}
