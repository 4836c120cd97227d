//! The best route for one token through the gaps in the [`Reservations`]: safe-interval path
//! planning (SIPP; Phillips and Likhachev, ICRA 2011).
//!
//! The token slides between gaps that overlap. When another token arrives where it is, it can
//! ride that swap to where the other came from, which adds no swap to the plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::reservations::{NEVER, Reservations, Route, Time};
use crate::analysis::Distances;
use crate::budget::Budget;
use crate::instance::{Instance, Prices, Vertex};
use crate::plan::Moves;
use crate::planner::rng::SplitMix;
use crate::planner::stamped::Stamped;

/// What a route should be.
#[derive(Clone, Copy)]
pub(super) struct Query {
    /// The earliest arrival, or else the cheapest slides.
    pub(super) early: bool,
    /// The latest time for a move.
    pub(super) deadline: Time,
    /// The most that the slides so far and the distance left may exceed the whole distance.
    pub(super) detour: u32,
    /// The start of a token that is taken out is not entered before this time.
    pub(super) headstart: Time,
}

/// A way to reach the gap before stay number `gap` of `vertex`.
#[derive(Clone, Copy)]
struct Label {
    vertex: Vertex,
    gap: u32,
    time: Time,
    /// What the slides so far cost.
    slides: u32,
    /// Chooses among equally good routes.
    tie_break: u32,
    parent: u32,
}

pub(super) struct Pathfinder<'a> {
    moves: Moves,
    distances: Distances<'a>,
    by_weight: Option<Distances<'a>>,
    labels: Vec<Label>,
    /// Leaves room for the heap, and for vectors to grow.
    label_limit: usize,
    open: BinaryHeap<Reverse<(u64, u32)>>,
    /// By vertex: where its gaps begin in `earliest`.
    first_gap: Stamped<u32>,
    /// By gap: the earliest time of a label expanded there. Later labels cost no less.
    earliest: Vec<Time>,
    /// The labels made so far.
    pub(super) work: u64,
}

impl<'a> Pathfinder<'a> {
    /// The distances may take half of `memory_bytes`; `None` when they would not fit.
    pub(super) fn new(
        instance: &'a Instance,
        moves: Moves,
        prices: &Prices,
        memory_bytes: usize,
    ) -> Option<Self> {
        let vertices = instance.start().len();
        // A reservation table's list of stays takes as much per vertex as eight rows.
        let distances = ((instance.colours().len() << u32::from(prices.are_weights())) + 8)
            .saturating_mul(vertices);
        (distances <= memory_bytes / 2 / size_of::<u32>()).then(|| Self {
            label_limit: memory_bytes / 2 / (3 * size_of::<Label>()),
            moves,
            distances: Distances::to_goals(instance),
            by_weight: prices
                .are_weights()
                .then(|| Distances::to_goals(instance).by(prices)),
            labels: Vec::new(),
            open: BinaryHeap::new(),
            first_gap: Stamped::new(vertices),
            earliest: Vec::new(),
            work: 0,
        })
    }

    /// By vertex: how far `token` is from its nearest goal.
    pub(super) fn distances(&self, table: &Reservations<'_>, token: usize) -> &[u32] {
        let start = table.starts[token];
        self.distances.of(table.instance.start()[start.index()])
    }

    /// A route for `token`, which is taken out, to a goal of its colour that stays free.
    pub(super) fn find(
        &mut self,
        table: &Reservations<'_>,
        token: usize,
        query: Query,
        rng: &mut SplitMix,
        budget: &Budget,
    ) -> Option<Route> {
        let start = table.starts[token];
        let colour = table.instance.start()[start.index()];
        let distance = self.distances.of(colour);
        let way = self.by_weight.as_ref().map_or(distance, |it| it.of(colour));
        let longest = way[start.index()].saturating_add(query.detour);
        let may_ride = match self.moves {
            Moves::Swap => true,
            Moves::Mapf => false,
        };
        let ride_tie_break = rng.below(64) as u32;
        self.work += 8;
        self.labels.clear();
        self.open.clear();
        self.first_gap.clear();
        self.earliest.clear();
        self.labels.push(Label {
            vertex: start,
            gap: 0,
            time: 0,
            slides: 0,
            tie_break: 0,
            parent: 0,
        });
        self.open.push(Reverse((0, 0)));
        while let Some(Reverse((_, index))) = self.open.pop() {
            if self.labels.len() > self.label_limit || (index % 1024 == 1023 && budget.is_stopped())
            {
                return None;
            }
            let label = self.labels[index as usize];
            let here = label.vertex;
            let first_gap = self.first_gap.get(here.index()).unwrap_or_else(|| {
                let first = self.earliest.len();
                (self.earliest).resize(first + table.stays(here).len() + 1, NEVER);
                self.first_gap.set(here.index(), first as u32);
                first as u32
            });
            let earliest = &mut self.earliest[(first_gap + label.gap) as usize];
            if *earliest <= label.time {
                continue;
            }
            *earliest = label.time;
            let newcomer = table.stays(here).get(label.gap as usize);
            if newcomer.is_none() && distance[here.index()] == 0 {
                return Some(self.route_to(index));
            }
            let mut reach = |vertex: Vertex, gap: usize, time: Time, slides: u32| {
                let to_go = distance[vertex.index()];
                let in_all = slides.saturating_add(way[vertex.index()]);
                let first_gap = self.first_gap.get(vertex.index());
                if time.saturating_add(to_go) > query.deadline
                    || in_all > longest
                    || first_gap.is_some_and(|first| self.earliest[first as usize + gap] <= time)
                {
                    return;
                }
                let is_ride = slides == label.slides;
                let noise = rng.below(8) as u32 + if is_ride { ride_tie_break } else { 32 };
                let tie_break = label.tie_break.wrapping_add(noise);
                let (cost, tie) = match (query.early, may_ride) {
                    (true, _) => (time + to_go, to_go << 8 | tie_break & 0xff),
                    (false, false) => (in_all, to_go << 8 | tie_break & 0xff),
                    (false, true) => (slides, tie_break),
                };
                let key = u64::from(cost) << 32 | u64::from(tie);
                self.open.push(Reverse((key, self.labels.len() as u32)));
                self.labels.push(Label {
                    vertex,
                    gap: gap as u32,
                    time,
                    slides,
                    tie_break,
                    parent: index,
                });
                self.work += 1;
            };
            let must_leave_before = newcomer.map_or(NEVER, |stay| stay.enters);
            for &next in table.instance.graph().neighbours(here) {
                let stays = table.stays(next);
                let is_start = !table.instance.start()[next.index()].is_empty();
                let mut free_after = if is_start { query.headstart } else { 0 };
                for gap in 0..=stays.len() {
                    let time = label.time.max(free_after).saturating_add(1);
                    if time >= must_leave_before {
                        break;
                    }
                    let (enters, leaves) =
                        stays.get(gap).map_or((NEVER, 0), |s| (s.enters, s.leaves));
                    if time < enters {
                        reach(
                            next,
                            gap,
                            time,
                            label.slides.saturating_add(table.prices.of(here, next)),
                        );
                    }
                    free_after = leaves;
                }
            }
            if let Some(stay) = newcomer.filter(|_| may_ride) {
                let behind = table.stays(stay.came_from);
                let gap = behind.partition_point(|other| other.enters < stay.enters);
                reach(stay.came_from, gap, stay.enters, label.slides);
            }
        }
        None
    }

    fn route_to(&self, last: u32) -> Route {
        let parent = |&index: &u32| (index > 0).then(|| self.labels[index as usize].parent);
        let labels = std::iter::successors(Some(last), parent).map(|i| self.labels[i as usize]);
        let mut route: Route = labels.map(|label| (label.time, label.vertex)).collect();
        route.reverse();
        route
    }
}
