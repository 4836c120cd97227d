//! A plan as a table of steps, and the edits that keep it a plan. For swap moves only.
//!
//! Two tokens that swap in one step may as well do so in any other in which they are idle
//! neighbours: they only trade their ways in between. So a swap can be moved, two swaps of one pair
//! cancel or can be added, and a swap of equal colours can be dropped or added.
//!
//! The other swaps keep their edges and steps, so an edit is judged by its own swaps alone.

use super::annealing::heaviest_to_add;
use crate::budget::{Budget, Effort};
use crate::instance::{Graph, Instance, Prices, Vertex};
use crate::plan::{Plan, Swap};
use crate::planner::rng::SplitMix;

/// What it takes to look at a cell, or to follow two tokens through a step.
const LOOK: Effort = Effort::nanos(5);
/// The cells that are filled or copied in that time.
const CELLS_PER_LOOK: u64 = 2;
/// How many edges from the plan its tokens may stray.
const REACH: u32 = 2;
/// Tokens that met longer ago than so many steps seldom meet again.
const LOOK_BACK: usize = 128;
/// The chance that a swap passes over a step that would do, for an earlier one.
const ONWARDS: f64 = 0.5;

#[derive(Clone)]
pub(super) struct Timetable<'a> {
    instance: &'a Instance,
    prices: Prices,
    /// By step and vertex: the vertex that it swaps with, or itself.
    steps: Vec<Vec<Vertex>>,
    /// The vertices that may swap, ascending: those near the plan that it began with.
    active: Vec<Vertex>,
    /// By vertex: the first step that takes no new swap there.
    deadlines: Vec<usize>,
    /// By how much, on average, a swap may become heavier when it moves.
    pub(super) temperature: f64,
    /// During a sweep from the goal to the start, the steps are in that order.
    is_reversed: bool,
    /// The looks since effort was last spent.
    work: u64,
}

impl<'a> Timetable<'a> {
    /// `plan`, with empty steps after it up to the `horizon`.
    pub(super) fn new(instance: &'a Instance, prices: Prices, plan: &Plan, horizon: u64) -> Self {
        let idle = Vec::from_iter(instance.graph().vertices());
        let length = horizon.max(plan.depth()) as usize;
        let mut table = Self {
            instance,
            prices,
            active: near(instance.graph(), plan),
            deadlines: vec![0; idle.len()],
            steps: vec![idle; length],
            temperature: 0.0,
            is_reversed: false,
            work: (length * instance.start().len()) as u64 / CELLS_PER_LOOK,
        };
        table.set_deadline(length);
        for (step, swaps) in plan.steps().iter().enumerate() {
            for (u, v) in swaps.iter().map(|swap| swap.ends()) {
                table.join(step, u, v);
            }
        }
        table
    }

    pub(super) fn plan(&self) -> Plan {
        let swaps = self
            .steps
            .iter()
            .flat_map(|step| swaps_of(step, &self.active));
        Plan::schedule(self.instance, swaps)
    }

    pub(super) fn depth(&self) -> u64 {
        self.steps.len() as u64
    }

    /// From `step` on, no swap is added.
    pub(super) fn set_deadline(&mut self, step: usize) {
        for vertex in &self.active {
            self.deadlines[vertex.index()] = step;
        }
    }

    /// Lets no token arrive at its goal later than it does, but for the steps of its `leeway`.
    pub(super) fn hold_arrivals(&mut self, mut leeway: impl FnMut() -> usize) {
        for &vertex in &self.active {
            if !self.instance.goal()[vertex.index()].is_empty() {
                let is_busy = |step: &Vec<Vertex>| step[vertex.index()] != vertex;
                let arrival = self
                    .steps
                    .iter()
                    .rposition(is_busy)
                    .map_or(0, |step| step + 1);
                self.deadlines[vertex.index()] = arrival + leeway();
            }
        }
    }

    /// Drops the empty steps. Swaps may leave the last step that remains but not enter it, so it
    /// drains in its turn.
    pub(super) fn close_last_step(&mut self) {
        self.steps
            .retain(|step| swaps_of(step, &self.active).next().is_some());
        self.set_deadline(self.steps.len().saturating_sub(1));
    }

    /// Moves the swaps towards the goal, and then towards the start. An idle vertex tries to add
    /// swaps with the chance `heat`.
    pub(super) fn shake(&mut self, heat: f64, rng: &mut SplitMix, budget: &Budget) {
        for is_reversed in [true, false] {
            self.steps.reverse();
            self.is_reversed = is_reversed;
            self.sweep(heat, rng, budget);
        }
    }

    fn sweep(&mut self, heat: f64, rng: &mut SplitMix, budget: &Budget) {
        let instance = self.instance;
        let first = if self.is_reversed {
            instance.goal()
        } else {
            instance.start()
        };
        // An edit changes nothing after its last swap, so these stay right.
        let mut colours = first.to_vec();
        for step in 0..self.steps.len() {
            for index in 0..self.active.len() {
                let u = self.active[index];
                let v = self.steps[step][u.index()];
                if u < v {
                    colours.swap(u.index(), v.index());
                    let is_free = colours[u.index()] == colours[v.index()];
                    let price = f64::from(self.prices.of(u, v));
                    if is_free || self.swap_sooner(step, u, v, price, rng) {
                        self.part(step, u, v);
                    }
                } else if u == v
                    && heat > 0.0
                    && rng.chance(heat)
                    && let Some(v) = rng.pick(instance.graph().neighbours(u))
                    && self.is_open(step, u, v)
                {
                    let price = heaviest_to_add(&self.prices, rng);
                    let is_free = colours[u.index()] == colours[v.index()];
                    if f64::from(self.prices.of(u, v)) <= price
                        && (is_free || self.swap_sooner(step, u, v, price, rng))
                    {
                        self.join(step, u, v);
                    }
                }
            }
            let work = std::mem::take(&mut self.work) + self.active.len() as u64;
            let _ = budget.spend(LOOK * work);
            if budget.is_late() {
                return;
            }
        }
    }

    /// Tries to have the tokens that are on `u` and `v` before `step` arrive there the other way
    /// round: by dropping a swap of theirs, or else by adding one of about that `price` or less.
    #[inline]
    fn swap_sooner(
        &mut self,
        step: usize,
        mut u: Vertex,
        mut v: Vertex,
        mut price: f64,
        rng: &mut SplitMix,
    ) -> bool {
        if self.temperature > 0.0 {
            // Slice sampling (Neal, 2003) of the Boltzmann distribution over the edges.
            price += self.temperature * rng.exponential();
        }
        let mut chosen = None;
        for before in (step.saturating_sub(LOOK_BACK)..step).rev() {
            self.work += 1;
            let partners = &self.steps[before];
            let earlier = (partners[u.index()], partners[v.index()]);
            if earlier == (v, u) {
                self.part(before, u, v);
                return true;
            }
            if earlier == (u, v)
                && self.instance.graph().has_edge(u, v)
                && self.is_open(before, u, v)
                && f64::from(self.prices.of(u, v)) <= price
                && (chosen.is_none() || rng.chance(ONWARDS))
            {
                chosen = Some((before, u, v));
            }
            (u, v) = earlier;
        }
        chosen.is_some_and(|(before, u, v)| {
            self.join(before, u, v);
            true
        })
    }

    /// Whether `step` takes a new swap of `u`, which is idle, and `v`.
    fn is_open(&self, step: usize, u: Vertex, v: Vertex) -> bool {
        let time = if self.is_reversed {
            self.steps.len() - 1 - step
        } else {
            step
        };
        self.steps[step][v.index()] == v
            && time < self.deadlines[u.index()].min(self.deadlines[v.index()])
    }

    fn join(&mut self, step: usize, u: Vertex, v: Vertex) {
        self.steps[step][u.index()] = v;
        self.steps[step][v.index()] = u;
    }

    fn part(&mut self, step: usize, u: Vertex, v: Vertex) {
        self.steps[step][u.index()] = u;
        self.steps[step][v.index()] = v;
    }
}

fn swaps_of<'a>(step: &'a [Vertex], active: &'a [Vertex]) -> impl Iterator<Item = Swap> + 'a {
    let firsts = active.iter().filter(|&&u| u < step[u.index()]);
    firsts.map(|&u| Swap::new(u, step[u.index()]))
}

/// The vertices within [`REACH`] of a swap of `plan`, ascending.
fn near(graph: &Graph, plan: &Plan) -> Vec<Vertex> {
    let mut is_swapped = vec![false; graph.vertex_count()];
    for (u, v) in plan.swaps().map(Swap::ends) {
        is_swapped[u.index()] = true;
        is_swapped[v.index()] = true;
    }
    let distances = graph.distances_from(graph.vertices().filter(|v| is_swapped[v.index()]));
    let is_near = |v: &Vertex| distances[v.index()] <= REACH;
    graph.vertices().filter(is_near).collect()
}
