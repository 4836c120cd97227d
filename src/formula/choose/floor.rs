//! The least size of a formula, from the shortest paths of a few tokens. That refuses a large
//! instance at once, where a plan or a pass over all colours would take minutes.

use crate::analysis::Permutation;
use crate::formula::clocks;
use crate::formula::prune::{Candidates, Request, Tokens};
use crate::instance::{Graph, Instance, UNREACHABLE};
use crate::plan::{Moves, Objective};

/// Up to this many tokens times vertices and edges, all is quick without a floor.
const SMALL: usize = 4_000_000;
/// The vertices and edges that the sample may visit from each end: a fraction of a second.
const WORK: usize = 16_000_000;

/// The shortest paths of a token whose colour does not repeat.
struct Paths {
    length: u64,
    /// Their vertices, and the fewest arcs that join those.
    items: u64,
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
    sample: Vec<Paths>,
    repeated: Ends,
    tokens: u64,
    /// The clauses of clocks for a move of one token and a move of another.
    per_cell: u64,
}

impl Floor {
    pub(super) fn is_needed(instance: &Instance) -> bool {
        real_tokens(instance).saturating_mul(pass(instance)) > SMALL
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
        for tokens in Tokens::of(instance, |colour| moves[colour.index()]) {
            floor.add(instance.graph(), &tokens);
        }
        floor
    }

    fn add(&mut self, graph: &Graph, tokens: &Tokens) {
        let [from, to] =
            [&tokens.starts, &tokens.goals].map(|it| graph.distances_from(it.iter().copied()));
        if let Some([_, goal]) = tokens.ends() {
            let length = from[goal.index()];
            let is_on_one = |&(&a, &b): &(&u32, &u32)| a != UNREACHABLE && a + b == length;
            let nodes = from.iter().zip(&to).filter(is_on_one).count() as u64;
            return self.sample.push(Paths {
                length: length.into(),
                items: (2 * nodes).saturating_sub(1),
            });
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
        self.sample.iter().map(|it| it.length).max().unwrap_or(0)
    }

    /// The least of [`clocks::estimate`], and of the room that
    /// the pairs take, for a bound that some plan meets.
    pub(super) fn clocks(&self) -> u64 {
        let (mut before, mut cells) = (0, 0_u64);
        for paths in &self.sample {
            cells = cells.saturating_add(before * paths.length);
            before += paths.length;
        }
        cells
            .saturating_mul(self.per_cell)
            .max(self.tokens * self.tokens.saturating_sub(1))
    }

    /// The least room that the MDDs of a time-expanded formula take, in clauses. A token may start
    /// along any shortest path at any time that gets it home.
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
        let room = |it: &Paths| (2 * it.items).saturating_mul(times.saturating_sub(it.length));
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
    let clauses = |length: u64| length * length * (length - 1);
    if rules.objective != Objective::Swaps {
        return if vertices >= 3 {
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
