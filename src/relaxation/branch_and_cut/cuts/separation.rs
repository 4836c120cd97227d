//! What the searches for cuts share.

use tswap_checker::{Event, Hint, Kind};

use crate::budget::Budget;
use crate::instance::{Colour, Vertex};
use crate::relaxation::branch_and_cut::point::{Point, TRACE};
use crate::relaxation::branch_and_cut::program::{Program, Term};
use crate::relaxation::lp;

/// A hint is worth a row if the solution falls short of it by this much.
pub(super) const VIOLATION: f32 = 0.1;

/// The hint that one of `events` happens.
pub(super) fn hint(kind: Kind, colours: &[Colour], events: Vec<Event>) -> Hint {
    let colours = colours.iter().map(|&colour| colour.into()).collect();
    Hint::new(kind, colours, events.into_iter().collect())
}

pub(super) struct Separation<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) point: &'a Point,
    /// By colour: its start and goal if it is single, and the arcs that it may take.
    pub(super) trips: Vec<[Vertex; 2]>,
    pub(super) arcs: Vec<Vec<usize>>,
    pub(super) budget: &'a Budget,
}

impl<'a> Separation<'a> {
    pub(super) fn new(program: &'a Program<'a>, point: &'a Point, budget: &'a Budget) -> Self {
        let (instance, colours) = (program.instance, program.counts.len());
        let (mut trips, mut arcs) = (
            vec![[Vertex::new(0); 2]; colours],
            vec![Vec::new(); colours],
        );
        for vertex in instance.graph().vertices() {
            trips[instance.start()[vertex.index()].index()][0] = vertex;
            trips[instance.goal()[vertex.index()].index()][1] = vertex;
        }
        for each in (0..point.costs.len())
            .filter(|&each| point.costs[each] < 1.0 || point.by_move[each] > 0.0)
        {
            arcs[each % colours].push(each / colours);
        }
        Self {
            program,
            point,
            trips,
            arcs,
            budget,
        }
    }

    pub(super) fn meetings(&self, one: Colour, other: Colour) -> f32 {
        self.point.by_pair[lp::pair(one.index(), other.index())]
    }

    /// The moves of `colour` and its swaps with `partners` that have flow or cost less than `cheap`.
    /// A move that `is_alone` does not count those swaps.
    pub(super) fn steps(
        &self,
        colour: Colour,
        partners: &[Colour],
        is_alone: bool,
        cheap: f32,
    ) -> Vec<(Term, (f32, f32))> {
        let mut steps = Vec::new();
        let is_wanted = |(flow, cost): (f32, f32)| flow > TRACE || cost < cheap;
        for &arc in &self.arcs[colour.index()] {
            let own = Term::Move(self.program.move_of(colour, arc));
            let (mut flow, cost) = self.point.at(own);
            if !is_wanted((flow, cost)) {
                continue;
            }
            for &partner in partners.iter().filter(|&&partner| partner != colour) {
                let swap = Term::Swap(self.program.swap_of(colour, arc, partner));
                steps.push((swap, self.point.at(swap)));
                flow -= f32::from(is_alone) * self.point.at(swap).0;
            }
            steps.push((own, (flow.max(0.0), cost)));
        }
        steps.retain(|it| is_wanted(it.1));
        steps
    }
}
