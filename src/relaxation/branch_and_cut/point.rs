//! A node's LP solution, added up in the ways that cuts and branches ask for.

use rustc_hash::FxHashMap;

use super::combination::Gains;
use super::node::Node;
use super::program::{Program, Row, Term};
use crate::relaxation::lp::Column;

/// Less flow than this is noise.
pub(super) const TRACE: f32 = 0.005;

pub(super) struct Point {
    /// The swaps that have flow.
    pub(super) swaps: Vec<(Column, f32)>,
    pub(super) by_move: Vec<f32>,
    pub(super) by_pair: Vec<f32>,
    /// By move: the least reduced cost of a candidate that makes it.
    pub(super) costs: Vec<f32>,
    /// The flow and the reduced cost of the candidates that cost less than a swap.
    near: FxHashMap<Column, (f32, f32)>,
}

impl Point {
    pub(super) fn new(program: &Program<'_>, node: &Node, gains: &Gains) -> Self {
        let mut point = Self {
            swaps: node
                .flows
                .iter()
                .copied()
                .filter(|it| it.1 > TRACE)
                .collect(),
            by_move: vec![0.0; program.move_count()],
            by_pair: vec![0.0; program.limits.len()],
            costs: vec![f32::INFINITY; program.move_count()],
            near: FxHashMap::default(),
        };
        for (column, cost) in node.reduced_costs(program, gains) {
            for each in column.moves {
                point.costs[each as usize] = cost.min(point.costs[each as usize]);
            }
            if cost < 1.0 {
                point.near.insert(column, (0.0, cost));
            }
        }
        for &(column, flow) in node.flows.iter().filter(|it| it.1 > 0.0) {
            column
                .moves
                .iter()
                .for_each(|&each| point.by_move[each as usize] += flow);
            point.by_pair[column.pair as usize] += flow;
            point.near.entry(column).or_default().0 = flow;
        }
        point
    }

    /// The flow and the reduced cost.
    pub(super) fn at(&self, term: Term) -> (f32, f32) {
        match term {
            Term::Move(each) => (self.by_move[each as usize], self.costs[each as usize]),
            Term::Pair(pair) => (self.by_pair[pair as usize], 0.0),
            Term::Swap(column) => self
                .near
                .get(&column)
                .copied()
                .unwrap_or((0.0, f32::INFINITY)),
        }
    }

    /// How far it is above what `row` asks.
    pub(super) fn surplus(&self, row: &Row) -> f32 {
        let terms = row
            .terms
            .iter()
            .map(|&(term, factor)| factor as f32 * self.at(term).0);
        terms.sum::<f32>() - row.least as f32
    }
}
