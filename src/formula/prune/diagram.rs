//! One token's MDD, unfolded by the number of moves that it has made, and pruned by shortest paths
//! over reduced costs.

use super::mdd::Mdd;
use super::size_limit::SizeLimit;
use crate::error::Error;
use crate::instance::{Colour, Vertex};

/// A reduced cost that no gap covers. Adding a few does not overflow.
pub(crate) const BARRED: i64 = i64::MAX / 8;

/// Where the token can be after some number of moves.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub(crate) vertex: Vertex,
    pub(crate) is_goal: bool,
    /// What every walk has wasted by here.
    wasted: u32,
    /// The least reduced cost of getting here, and of going on to a goal.
    pub(crate) before: i64,
    pub(crate) after: i64,
    /// The least waste of a whole walk through here.
    pub(crate) waste: u32,
}

/// A move from a position of the layer before.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) arc: usize,
}

pub(crate) struct Layer {
    /// Ascending by vertex.
    pub(crate) positions: Vec<Position>,
    /// Ascending by arc.
    pub(crate) moves: Vec<Move>,
}

/// An edge in one direction, whichever move crosses it.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) ends: (Vertex, Vertex),
    /// The reduced cost of crossing it into an empty vertex that has no walk.
    pub(crate) slide: i64,
    /// The least reduced cost of crossing it with any partner.
    pub(crate) cost: i64,
    /// The least reduced cost of the rest of a walk that crosses it.
    pub(crate) elsewhere: i64,
    /// The least waste of such a walk.
    pub(crate) waste: u32,
}

pub(crate) struct Diagram {
    pub(crate) colour: Colour,
    /// Which is also the token's name.
    pub(crate) start: Vertex,
    /// Ascending by their ends.
    pub(crate) arcs: Vec<Arc>,
    /// Layer 0 holds the start, unless no walk is left.
    pub(crate) layers: Vec<Layer>,
}

impl Diagram {
    /// `mdd` is that of one token, with all goals of its colour.
    pub(crate) fn unfold(mdd: &Mdd, size_limit: &mut SizeLimit) -> Result<Self, Error> {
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
        let mut nodes = Vec::from_iter(mdd.position(start).zip(Some(0)));
        // Of each node in the last layer that has it.
        let mut positions = vec![0; mdd.nodes.len()];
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
            moves = Vec::new();
            for (from, &(node, wasted)) in nodes.iter().enumerate() {
                for (arc, step) in (first_arc[node]..).zip(&mdd.nodes[node].arcs) {
                    let (to, wasted) = (step.to, wasted + step.waste);
                    if made < step.steps.end && wasted + mdd.nodes[to].waste_after <= mdd.max_waste
                    {
                        moves.push(Move { from, to, arc });
                        // A node's waste follows from the number of moves, so it is the same on every way there.
                        let there = onward.get(positions[to]);
                        if there.is_none_or(|&(node, _)| node != to) {
                            positions[to] = onward.len();
                            onward.push((to, wasted));
                        }
                        debug_assert_eq!(onward[positions[to]], (to, wasted));
                    }
                }
            }
            size_limit.take(moves.len())?;
            moves.shrink_to_fit();
            onward.sort_unstable();
            for (position, &(node, _)) in onward.iter().enumerate() {
                positions[node] = position;
            }
            for step in &mut moves {
                step.to = positions[step.to];
            }
            nodes = onward;
        }
        let diagram = Self {
            colour: mdd.tokens.colour,
            start,
            arcs: arcs.collect(),
            layers,
        };
        debug_assert!(Self::least_size(mdd) <= diagram.size());
        Ok(diagram)
    }

    /// The least [size](Self::size) that `mdd` unfolds to. A token can go back and forth along an
    /// arc, which takes two moves and wastes two, and then cross it.
    pub(crate) fn least_size(mdd: &Mdd) -> usize {
        let crossings = mdd.arcs().map(|(from, arc)| {
            let waste = mdd.nodes[from].waste_before + arc.waste + mdd.nodes[arc.to].waste_after;
            1 + (arc.steps.len() - 1).min((mdd.max_waste - waste) as usize) / 2
        });
        crossings.sum()
    }

    pub(crate) fn most_moves(&self) -> usize {
        self.layers.len().saturating_sub(1)
    }

    pub(crate) fn size(&self) -> usize {
        self.layers.iter().map(|layer| layer.moves.len()).sum()
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = &Position> + Clone {
        self.layers.iter().flat_map(|layer| &layer.positions)
    }

    /// The least reduced cost of the other moves, and the least waste, of a walk whose move `made` is `step`.
    pub(crate) fn around(&self, made: usize, step: Move) -> (i64, i64) {
        let from = self.layers[made - 1].positions[step.from];
        let to = self.layers[made].positions[step.to];
        (from.before + to.after, to.waste.into())
    }

    /// The least waste of any walk, or 0 if there is none.
    pub(crate) fn least_waste(&self) -> i64 {
        self.positions().next().map_or(0, |it| it.waste.into())
    }

    /// Keeps what lies on a walk to a goal within all three limits.
    pub(crate) fn prune(&mut self, most_moves: usize, most_waste: i64, gap: i64) {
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
                let from = &mut earlier[made - 1].positions[step.from];
                let (to, arc) = (positions[step.to], &mut self.arcs[step.arc]);
                let is_kept = from.before + arc.cost + to.after <= gap;
                if is_kept {
                    from.after = from.after.min(arc.cost + to.after);
                    from.waste = from.waste.min(to.waste);
                    arc.elsewhere = arc.elsewhere.min(from.before + to.after);
                    arc.waste = arc.waste.min(to.waste);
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
            let (mut renumbered, mut kept) = (Vec::new(), 0);
            for position in &layer.positions {
                renumbered.push(kept);
                kept += usize::from(is_kept(position));
            }
            for step in &mut layer.moves {
                (step.from, step.to) = (earlier[step.from], renumbered[step.to]);
            }
            layer.positions.retain(is_kept);
            earlier = renumbered;
        }
        self.layers.retain(|layer| !layer.positions.is_empty());
    }
}
