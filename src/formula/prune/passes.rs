//! Pruning the walks by the meetings that are left, and the meetings by the walks: reduced-cost
//! fixing, together with what waste and the number of partners force.

use super::candidates::Candidates;
use super::diagram::{BARRED, Diagram};
use super::request::Request;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::Colour;
use crate::relaxation::Duals;
use crate::technique::Technique;

/// Each pass can use what the one before has ruled out. Later ones find next to nothing.
const PASSES: usize = 3;
pub(super) const PER_ITEM: Effort = Effort::nanos(20);

impl Candidates {
    /// No token may waste more than `detour`.
    pub(super) fn prune(
        &mut self,
        request: Request<'_>,
        detour: Option<u32>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let passes =
            |all: &mut Self| (0..PASSES).try_for_each(|_| all.pass(request, detour, budget));
        passes(self)?;
        if let Some(duals) = self.duals.clone().filter(Duals::has_cuts) {
            // The duals with the higher bound come last, and stay.
            for duals in duals.both().repeat(2) {
                self.take_up(duals);
                passes(self)?;
            }
        }
        Ok(())
    }

    /// Goes on with other duals. What the last ones have ruled out stays out.
    fn take_up(&mut self, duals: &Duals) {
        for diagram in &mut self.diagrams {
            for arc in &mut diagram.arcs {
                let (own, empty) = ((diagram.colour, arc.ends.0), (Colour::EMPTY, arc.ends.1));
                arc.slide = if arc.slide + arc.elsewhere <= self.gap {
                    duals.reduced_cost(own, empty)
                } else {
                    BARRED
                };
                // A bound on the rest of a walk under other duals says nothing.
                arc.elsewhere = 0;
            }
        }
        for meeting in &mut self.meetings {
            let [one, other] = meeting.sites(&self.diagrams);
            meeting.reduced_cost = duals.reduced_cost(one, other);
        }
        self.gap = duals.gap(self.bound);
        self.duals = Some(duals.clone());
    }

    fn pass(
        &mut self,
        request: Request<'_>,
        detour: Option<u32>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let most_moves = self.most_moves(request);
        for arc in self.diagrams.iter_mut().flat_map(|each| &mut each.arcs) {
            arc.cost = arc.slide;
        }
        for meeting in &self.meetings {
            for (token, arc) in meeting.tokens.into_iter().zip(meeting.arcs) {
                let cost = &mut self.diagrams[token].arcs[arc].cost;
                *cost = meeting.reduced_cost.min(*cost);
            }
        }
        let pairs = self.meetings.chunk_by(|a, b| a.tokens == b.tokens).count();
        self.most_waste = self.waste_within_bound(pairs);
        let spare = self.most_waste - self.diagrams.iter().map(Diagram::least_waste).sum::<i64>();
        let detour = detour.map_or(i64::MAX, i64::from);
        for (diagram, most_moves) in self.diagrams.iter_mut().zip(most_moves) {
            budget.spend(PER_ITEM * diagram.size() as u64)?;
            let most_waste = (diagram.least_waste() + spare).min(detour);
            diagram.prune(most_moves, most_waste, self.gap);
        }
        budget.spend(PER_ITEM * self.meetings.len() as u64)?;
        let mut meetings = std::mem::take(&mut self.meetings);
        meetings.retain(|meeting| {
            let (cost, waste) = self.through(meeting);
            cost <= self.gap && waste <= self.most_waste
        });
        self.meetings = meetings;
        Ok(())
    }

    /// A token has each partner once at most, and each swap [covers](Duals::cover) only so much.
    fn most_moves(&self, request: Request<'_>) -> Vec<usize> {
        if !request.uses(Technique::Partners) {
            return self.diagrams.iter().map(Diagram::most_moves).collect();
        }
        // For each token: its partners, and what its swaps with them cover at most.
        let mut by_token = vec![(0, 0); self.diagrams.len()];
        for meetings in self.meetings.chunk_by(|a, b| a.tokens == b.tokens) {
            for (own, other) in [(0, 1), (1, 0)] {
                let sites = meetings.iter().map(|meeting| meeting.sites(&self.diagrams));
                let most = self.by_duals(|duals| {
                    let covers = sites.map(|it| duals.cover(it[own], it[other]));
                    covers.fold(0, i64::max)
                });
                let (partners, covered) = &mut by_token[meetings[0].tokens[own]];
                *partners += 1;
                *covered += most;
            }
        }
        let empties = request.instance.start().len() - self.diagrams.len();
        let most = |(diagram, (partners, covered)): (&Diagram, (usize, i64))| {
            let colour = diagram.colour;
            let count = partners + empties;
            let Some(duals) = &self.duals else {
                return count;
            };
            let slides = diagram.arcs.iter();
            let slides = slides.filter(|arc| arc.slide + arc.elsewhere <= self.gap);
            let slides =
                slides.map(|arc| duals.cover((colour, arc.ends.0), (Colour::EMPTY, arc.ends.1)));
            let goals = diagram.positions().filter(|at| at.is_goal);
            let own = goals.map(|goal| duals.drop(colour, diagram.start, goal.vertex));
            let cover =
                own.max().unwrap_or(0) + covered + slides.fold(0, i64::max) * empties as i64;
            let lightest = duals.unit() * i64::from(duals.prices().least());
            count.min(((self.gap + cover) / lightest).max(0) as usize)
        };
        self.diagrams.iter().zip(by_token).map(most).collect()
    }
}
