//! The least size of a formula, from the walks of a few colours. That refuses a large
//! instance at once, where a plan or a pass over all colours would take minutes.

use crate::analysis::Permutation;
use crate::formula::prune::{Candidates, Request, Tokens};
use crate::formula::{Encoding, Form, clocks};
use crate::instance::{Graph, Instance};
use crate::plan::{Moves, Objective};
use crate::technique::Technique;

/// Up to this many tokens times vertices and edges, all is quick without a floor.
const SMALL: usize = 4_000_000;
/// The vertices and edges that the sample may visit from each end: a fraction of a second.
const WORK: usize = 16_000_000;

/// [`Walks`] counts only detours that are shorter than this.
const DETOURS: usize = 64;

/// The walks of one colour from a start to a goal.
struct Walks {
    /// The distance of a token whose colour does not repeat.
    distance: Option<u64>,
    /// The nodes and arcs of its MDD, by how much longer than that, at most, a walk through each is.
    items: [u64; DETOURS],
}

/// What the MDDs of repeated colours have if they hold a plan: a node on each start and goal, and an
/// arc out of each start that is no goal.
#[derive(Default)]
struct Ends {
    items: u64,
    /// The times that those lack in all, as a token has to get there and on to a goal.
    lacking: u64,
    /// The longest way from a start to the nearest goal, or from the nearest start to a goal.
    farthest: u64,
}

#[derive(Default)]
pub(super) struct Floor {
    sample: Vec<Walks>,
    /// No less than the descent of all real colours, and than that of the empties.
    most_descent: [u64; 2],
    repeated: Ends,
    tokens: u64,
    /// The clauses of clocks for a move of one token and a move of another.
    per_cell: u64,
}

impl Floor {
    pub(super) fn is_needed(instance: &Instance) -> bool {
        real_tokens(instance).saturating_mul(pass(instance)) > SMALL
    }

    pub(super) fn if_needed(instance: &Instance) -> Option<Self> {
        Self::is_needed(instance).then(|| Self::new(instance))
    }

    pub(super) fn new(instance: &Instance) -> Self {
        Self::within(instance, WORK)
    }

    /// From a smaller sample, which will do for [`Self::steps`].
    pub(super) fn rough(instance: &Instance) -> Self {
        Self::within(instance, WORK / 16)
    }

    fn within(instance: &Instance, work: usize) -> Self {
        let mut moves = vec![false; instance.colours().len()];
        for v in instance
            .graph()
            .vertices()
            .filter(|&v| instance.is_misplaced(v))
        {
            moves[instance.start()[v.index()].index()] = true;
        }
        let moving = Vec::from_iter(instance.colours().skip(1).filter(|it| moves[it.index()]));
        let stride = moving.len().div_ceil((work / pass(instance).max(1)).max(1));
        moves.fill(false);
        (moving.iter().step_by(stride.max(1))).for_each(|colour| moves[colour.index()] = true);
        let mut floor = Self {
            tokens: real_tokens(instance) as u64,
            per_cell: clocks::per_cell(Candidates::would_follow_empties(instance)),
            ..Self::default()
        };
        // Each misplaced token could go home by way of one vertex.
        let by_way_of = instance
            .graph()
            .distances_from(instance.graph().vertices().take(1));
        for v in instance
            .graph()
            .vertices()
            .filter(|&v| instance.is_misplaced(v))
        {
            for side in [instance.start(), instance.goal()] {
                floor.most_descent[usize::from(side[v.index()].is_empty())] +=
                    u64::from(by_way_of[v.index()]);
            }
        }
        for tokens in Tokens::of(instance, |colour| moves[colour.index()]) {
            floor.add(instance.graph(), &tokens);
        }
        floor
    }

    fn add(&mut self, graph: &Graph, tokens: &Tokens) {
        let [from, to] =
            [&tokens.starts, &tokens.goals].map(|it| graph.distances_from(it.iter().copied()));
        let distance = tokens.ends().map(|[_, goal]| from[goal.index()]);
        let mut items = [0; DETOURS];
        for v in graph.vertices() {
            let detour = (from[v.index()] + to[v.index()] - distance.unwrap_or(0)) as usize;
            // Going to a neighbour and back makes a walk longer by two.
            if detour + 2 < DETOURS {
                items[detour] += 1;
                items[detour + 2] += graph.neighbours(v).len() as u64;
            }
        }
        if distance.is_some() {
            // From each vertex of a shortest path but the last, an arc leads on.
            let onward = items[0].saturating_sub(1);
            (items[0], items[2]) = (items[0] + onward, items[2].saturating_sub(onward));
        }
        let distance = distance.map(u64::from);
        self.sample.push(Walks { distance, items });
        if distance.is_some() {
            return;
        }
        for (&from, &to) in from
            .iter()
            .zip(&to)
            .filter(|(from, to)| **from == 0 || **to == 0)
        {
            let (length, leaves) = (u64::from(from + to), u64::from(to > 0));
            self.repeated.items += 1 + leaves;
            // The arc may lead away from the nearest goal.
            self.repeated.lacking += length + leaves * (length + 2);
            self.repeated.farthest = self.repeated.farthest.max(length);
        }
    }

    /// No plan has fewer steps.
    pub(super) fn steps(&self) -> u64 {
        self.longest_path().max(self.repeated.farthest)
    }

    fn longest_path(&self) -> u64 {
        self.distances().max().unwrap_or(0)
    }

    fn distances(&self) -> impl Iterator<Item = u64> {
        self.sample.iter().filter_map(|it| it.distance)
    }

    /// The least of [`clocks::estimate`], and of the room that
    /// the pairs take, for a bound that some plan meets.
    pub(super) fn clocks(&self) -> u64 {
        let (mut before, mut cells) = (0, 0_u64);
        for distance in self.distances() {
            cells = cells.saturating_add(before * distance);
            before += distance;
        }
        cells
            .saturating_mul(self.per_cell)
            .max(self.tokens * self.tokens.saturating_sub(1))
    }

    /// The least room that the MDDs of a time-expanded formula take, in clauses. A token may start
    /// along any walk that it can afford, at any time that gets it home.
    pub(super) fn timed(&self, request: Request<'_>) -> u64 {
        // Parity may lower the bound by one.
        let is_permutation = request.instance.is_permutation();
        let bound = request.tightened(None) - i64::from(is_permutation);
        let is_free = match request.rules.objective {
            // Fewer swaps may keep each token in its cycle.
            Objective::Swaps => !is_permutation || bound > self.tokens as i64,
            Objective::Depth | Objective::Weight => true,
            Objective::SumOfCosts => false,
        };
        let times = request.steps(bound) as u64 + 1;
        if self.longest_path() >= times && request.ends_if_too_far() {
            return 0;
        }
        let [real, empties] = self.most_descent;
        let slack = match Form::of(request.instance, request.rules, request.options.encoding) {
            Form::Waste => (2 * bound.max(0) as u64).saturating_sub(real + empties),
            Form::Meetings => (bound.max(0) as u64).saturating_sub(real),
            _ => u64::MAX,
        };
        // No MDD cuts a walk short that has fewer moves than there are vertices.
        let longest = request.instance.start().len().saturating_sub(1) as u64;
        let room = |walks: &Walks| {
            // A single token wastes just its detour, and any other at most 2 with each move.
            let (least, most_detour) = walks.distance.map_or((0, slack / 2), |it| (it, slack));
            let lengths = least..=longest.min(least.saturating_add(most_detour));
            let each = lengths
                .zip(walks.items)
                .map(|(length, items)| (2 * items).saturating_mul(times.saturating_sub(length)));
            each.fold(0, u64::saturating_add)
        };
        let rooms = self.sample.iter().filter(|_| is_free).map(room);
        rooms.fold(0, u64::saturating_add)
    }

    /// The same, for any request that some plan meets, if no plan has less cost or depth than
    /// `least` allows. Each token is somewhere at each time, and some moves make the cost.
    pub(super) fn timed_with_plan(&self, least: Request<'_>) -> u64 {
        let mut steps = least.steps(least.tightened(None)) as u64;
        if least.rules.objective == Objective::SumOfCosts {
            steps = steps.min(self.steps());
        }
        let items = self
            .tokens
            .saturating_mul(steps)
            .saturating_add(least.bound as u64 / u64::from(least.prices().greatest()));
        let at_ends =
            (self.repeated.items.saturating_mul(steps + 1)).saturating_sub(self.repeated.lacking);
        self.timed(least).max(items.max(at_ends).saturating_mul(2))
    }

    /// A plan with more steps puts [`Self::timed_with_plan`] past the limit. `None` where there may
    /// be no plan, or where the horizon is not the plan's.
    pub(super) fn most_steps(&self, request: Request<'_>) -> Option<usize> {
        let rules = request.rules;
        let applies = rules.moves == Moves::Swap
            && rules.max_depth.is_none()
            && rules.objective != Objective::SumOfCosts;
        let (room, ends) = (request.options.max_clauses / 2, &self.repeated);
        let by_ends = (room + ends.lacking).checked_div(ends.items);
        let steps = (room / self.tokens.max(1)).min(by_ends.unwrap_or(u64::MAX));
        steps.try_into().ok().filter(|_| applies)
    }
}

/// The least clauses of compact for a permutation on a complete graph, whose MDDs are small. In a plan
/// that the bound allows, a token can be anywhere in its cycle after one step, and the next step can
/// swap any edge of that cycle. Each such vertex and edge has a clause. Only a count of swaps keeps a token
/// in its cycle, so for depth and weight the whole graph takes its place.
///
/// Where clocks is asked for, it has a clause for two tokens of a cycle and a vertex that the first
/// move of each can reach. From four tokens on, the bound leaves both the waste for that.
pub(super) fn on_clique(request: Request<'_>) -> u64 {
    let (graph, rules) = (request.instance.graph(), request.rules);
    let vertices = graph.vertex_count();
    let applies = 2 * graph.edges().len() == vertices * vertices.saturating_sub(1)
        && rules.moves == Moves::Swap
        && rules.objective != Objective::SumOfCosts
        && request.steps(request.bound) >= 2
        && !request.is_paper();
    let Some(cycles) = applies.then(|| Permutation::of(request.instance)).flatten() else {
        return 0;
    };
    let is_clocks = request.options.encoding == Encoding::Clocks;
    let clauses = |length: u64| match is_clocks {
        false => length * length * (length - 1),
        true if length >= 4 && request.uses(Technique::PrecedenceClauses) => {
            length * (length - 1) * (length - 2) / 2
        }
        true => 0,
    };
    if rules.objective != Objective::Swaps {
        return if vertices >= 3 && !is_clocks {
            clauses(vertices as u64)
        } else {
            0
        };
    }
    let mut lengths = vec![0_u64; cycles.cycles()];
    graph
        .vertices()
        .for_each(|v| lengths[cycles.cycle_of(v)] += 1);
    let has_plan = request.bound >= (vertices - cycles.cycles()) as i64;
    let long = lengths
        .into_iter()
        .filter(|&length| has_plan && length >= 3);
    long.map(clauses).sum()
}

fn pass(instance: &Instance) -> usize {
    instance.graph().vertex_count() + instance.graph().edges().len()
}

fn real_tokens(instance: &Instance) -> usize {
    instance.start().iter().filter(|it| !it.is_empty()).count()
}
