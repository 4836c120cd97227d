//! One token's MDD, unfolded by the number of moves that it has made, and pruned by shortest paths
//! over reduced costs.

use crate::formula::mdd::{Mdd, Room};
use crate::instance::{Colour, Vertex};

/// A reduced cost that no gap covers. Adding a few does not overflow.
pub(super) const BARRED: i64 = i64::MAX / 8;

/// Where the token can be after some number of moves.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) vertex: Vertex,
    pub(super) is_goal: bool,
    /// What every walk has wasted by here.
    wasted: u32,
    /// The least reduced cost of getting here, and of going on to a goal.
    pub(super) before: i64,
    pub(super) after: i64,
    /// The least waste of a whole walk through here.
    pub(super) waste: u32,
}

/// A move from a position of the layer before.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) arc: usize,
}

#[derive(Default)]
pub(super) struct Layer {
    /// Ascending by vertex.
    pub(super) positions: Vec<Position>,
    /// Ascending by arc.
    pub(super) moves: Vec<Move>,
}

/// An edge in one direction, whichever move crosses it.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) ends: (Vertex, Vertex),
    /// The reduced cost of crossing it into an empty vertex that has no walk.
    pub(super) slide: i64,
    /// The least reduced cost of crossing it with any partner.
    pub(super) cost: i64,
    /// The least reduced cost of the rest of a walk that crosses it.
    pub(super) elsewhere: i64,
    /// The least waste of such a walk.
    pub(super) waste: u32,
}

pub(super) struct Diagram {
    pub(super) colour: Colour,
    /// Which is also the token's name.
    pub(super) start: Vertex,
    /// Whether other tokens have its colour.
    pub(super) is_repeated: bool,
    /// Ascending by their ends.
    pub(super) arcs: Vec<Arc>,
    /// Layer 0 holds the start, unless no walk is left.
    pub(super) layers: Vec<Layer>,
}

impl Diagram {
    /// `mdd` is that of one token, with all goals of its colour. `None` when the `room` runs out.
    pub(super) fn unfold(mdd: &Mdd, room: &mut Room) -> Option<Self> {
        let arcs = mdd.arcs().map(|(from, arc)| Arc {
            ends: (mdd.nodes[from].vertex, mdd.nodes[arc.to].vertex),
            slide: BARRED,
            cost: 0,
            elsewhere: 0,
            waste: 0,
        });
        let mut first_arc = vec![0];
        for node in &mdd.nodes {
            first_arc.push(first_arc[first_arc.len() - 1] + node.arcs.len());
        }
        let start = mdd.tokens.starts[0];
        let (mut layers, mut moves) = (Vec::new(), Vec::new());
        // The nodes of the next layer, each with its waste.
        let mut nodes: Vec<(usize, u32)> = mdd
            .position(start)
            .map(|node| (node, 0))
            .into_iter()
            .collect();
        while !nodes.is_empty() {
            let position = |&(node, wasted): &(usize, u32)| Position {
                vertex: mdd.nodes[node].vertex,
                is_goal: mdd.nodes[node].steps_to_goal == 0,
                wasted,
                before: 0,
                after: 0,
                waste: wasted,
            };
            let made = layers.len() as u32;
            layers.push(Layer {
                positions: nodes.iter().map(position).collect(),
                moves,
            });
            let mut onward = Vec::new();
            for (from, &(node, wasted)) in nodes.iter().enumerate() {
                for (arc, step) in (first_arc[node]..).zip(&mdd.nodes[node].arcs) {
                    let wasted = wasted + step.waste;
                    if made < step.steps.end
                        && wasted + mdd.nodes[step.to].waste_after <= mdd.max_waste
                    {
                        onward.push((from, arc, (step.to, wasted)));
                    }
                }
            }
            room.take_items(onward.len())?;
            // A node's waste follows from the number of moves, so it is the same on every way there.
            nodes = onward.iter().map(|&(.., target)| target).collect();
            nodes.sort_unstable();
            nodes.dedup();
            let index = |target| nodes.partition_point(|&other| other < target);
            moves = onward
                .iter()
                .map(|&(from, arc, target)| Move {
                    from,
                    to: index(target),
                    arc,
                })
                .collect();
        }
        Some(Self {
            colour: mdd.tokens.colour,
            start,
            is_repeated: mdd.tokens.goals.len() > 1,
            arcs: arcs.collect(),
            layers,
        })
    }

    /// The position of an arc among the arcs.
    pub(super) fn arc(&self, ends: (Vertex, Vertex)) -> Option<usize> {
        self.arcs.binary_search_by_key(&ends, |arc| arc.ends).ok()
    }

    pub(super) fn most_moves(&self) -> usize {
        self.layers.len().saturating_sub(1)
    }

    pub(super) fn size(&self) -> usize {
        self.layers.iter().map(|layer| layer.moves.len()).sum()
    }

    /// The least waste of any walk; `None` if there is none.
    pub(super) fn least_waste(&self) -> Option<u32> {
        Some(self.layers.first()?.positions.first()?.waste)
    }

    /// Keeps what lies on a walk to a goal within all three limits.
    pub(super) fn prune(&mut self, most_moves: usize, most_waste: i64, gap: i64) {
        self.layers.truncate(most_moves + 1);
        for made in 0..self.layers.len() {
            let (earlier, rest) = self.layers.split_at_mut(made);
            let layer = &mut rest[0];
            for position in &mut layer.positions {
                position.before = if made == 0 { 0 } else { BARRED };
                let can_end = position.is_goal && i64::from(position.wasted) <= most_waste;
                (position.after, position.waste) = if can_end {
                    (0, position.wasted)
                } else {
                    (BARRED, u32::MAX)
                };
            }
            for step in &layer.moves {
                let cost = earlier[made - 1].positions[step.from].before + self.arcs[step.arc].cost;
                let before = &mut layer.positions[step.to].before;
                *before = cost.min(*before);
            }
        }
        for arc in &mut self.arcs {
            (arc.elsewhere, arc.waste) = (BARRED, u32::MAX);
        }
        for made in (1..self.layers.len()).rev() {
            let (earlier, rest) = self.layers.split_at_mut(made);
            let Layer { positions, moves } = &mut rest[0];
            moves.retain(|step| {
                let (from, to) = (
                    &mut earlier[made - 1].positions[step.from],
                    positions[step.to],
                );
                let arc = &mut self.arcs[step.arc];
                let is_kept = from.before + arc.cost + to.after <= gap;
                if is_kept {
                    (from.after, from.waste) = (
                        from.after.min(arc.cost + to.after),
                        from.waste.min(to.waste),
                    );
                    (arc.elsewhere, arc.waste) = (
                        arc.elsewhere.min(from.before + to.after),
                        arc.waste.min(to.waste),
                    );
                }
                is_kept
            });
        }
        self.drop_positions_beyond(gap);
    }

    fn drop_positions_beyond(&mut self, gap: i64) {
        let is_kept = |position: &Position| position.before + position.after <= gap;
        let mut earlier: Vec<usize> = Vec::new();
        for layer in &mut self.layers {
            let mut kept = 0;
            let renumbered = layer.positions.iter().map(|position| {
                let index = kept;
                kept += usize::from(is_kept(position));
                index
            });
            let renumbered: Vec<usize> = renumbered.collect();
            for step in &mut layer.moves {
                (step.from, step.to) = (earlier[step.from], renumbered[step.to]);
            }
            layer.positions.retain(is_kept);
            earlier = renumbered;
        }
        self.layers.retain(|layer| !layer.positions.is_empty());
    }
}
