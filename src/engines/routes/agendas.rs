//! Branch and bound over *agendas*: who meets whom, where, and in which order.
//!
//! Between meetings the tokens take shortest paths and pass through one another. Every optimal
//! plan has an agenda that costs no more, so a level with no agenda has no plan.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::balance::balance;
use super::diagram::{Labels, Meeting};
use super::enact::enact;
use super::exact::Subproblem;
use super::split::Reading;
use super::tables::Tables;
use super::trips::Trips;
use super::unfold::unfold;
use super::{Halt, Pace, circles};
use crate::bounds::Shortlist;

/// The temperatures of the rounds of balancing that a subproblem gets, at a slack near one swap.
const TEMPERATURES: [f64; 3] = [0.025, 0.025, 0.01];
const COLDEST: f64 = 0.008;
/// How many times the whole level gets those rounds.
const PASSES_AT_ROOT: usize = 3;
/// The tries at enacting one agenda.
const TRIES: usize = 4;
/// An edge, and what is worked out for it.
const BYTES_PER_EDGE: usize = 48;
/// The diagrams shrink down the tree, and together take about this many times the level's own.
const COPIES: usize = 3;

struct Search<'a> {
    trips: &'a Trips<'a>,
    labels: &'a Labels,
    swaps: i32,
    pace: Pace<'a>,
    rng: ChaCha8Rng,
    /// What the subproblems that are neither refuted nor enacted allow.
    left: Option<Shortlist>,
}

/// Searches the level of `swaps`. `None` refutes it, and a shortlist means that tokens are in each
/// other's way in all agendas that were tried. A plan of no more swaps ends it with [`Halt::Found`].
pub(super) fn search(
    tables: &Tables<'_>,
    swaps: i32,
    memory: usize,
    pace: Pace<'_>,
) -> Result<Option<Shortlist>, Halt> {
    let max_edges = memory / BYTES_PER_EDGE;
    let (labels, level) = unfold(tables, swaps, max_edges / COPIES, pace)?;
    let mut search = Search {
        trips: tables.trips,
        labels: &labels,
        swaps,
        pace,
        rng: ChaCha8Rng::seed_from_u64(0),
        left: None,
    };
    search.explore(level, PASSES_AT_ROOT, COPIES * max_edges / 2)?;
    Ok(search.left)
}

impl<'a> Search<'a> {
    fn explore(
        &mut self,
        mut problem: Subproblem,
        passes: usize,
        edges_left: usize,
    ) -> Result<(), Halt> {
        let Some(reading) = self.strengthen(&mut problem, passes)? else {
            return Ok(());
        };
        // What a subproblem keeps for each label takes about as much room as an edge.
        let edges_left = edges_left
            .checked_sub(problem.edges() + self.labels.len())
            .ok_or(Halt::TooLarge)?;
        let question = match reading.open_question() {
            None => self.try_to_enact(&reading).map(|()| reading.open_place())?,
            question => question,
        };
        let Some((claim, likelihood)) = question else {
            self.leave(&problem, reading.slack);
            return Ok(());
        };
        let likelier = likelihood > 0.5;
        self.explore(claim.assume(likelier, &problem, self.labels), 1, edges_left)?;
        self.explore(
            claim.assume(!likelier, &problem, self.labels),
            1,
            edges_left,
        )
    }

    fn leave(&mut self, problem: &Subproblem, slack: f64) {
        let (trips, labels) = (self.trips, self.labels);
        let left = self.left.get_or_insert_with(|| Shortlist {
            swaps: self.swaps as u64,
            meetings: FxHashSet::default(),
            most_moves: vec![0; trips.colours[trips.len() - 1].index() + 1],
        });
        for (diagram, colour) in problem.diagrams.iter().zip(&trips.colours) {
            // Each move beyond those of its agenda costs a plan a swap of the slack.
            let most_moves = &mut left.most_moves[colour.index()];
            *most_moves = (diagram.longest(labels) + slack as u32).max(*most_moves);
            for meeting in diagram
                .edges
                .iter()
                .filter_map(|edge| labels.meeting(edge.label as usize))
            {
                let Meeting {
                    tokens: [i, j],
                    arc,
                } = labels.meetings[meeting];
                let (one, other) = (
                    (trips.colours[i], trips.arcs[arc].0),
                    (trips.colours[j], trips.arcs[arc].1),
                );
                left.meetings.extend([(one, other), (other, one)]);
            }
        }
    }

    fn try_to_enact(&mut self, reading: &Reading<'_>) -> Result<(), Halt> {
        let agenda = reading.agenda();
        (self.pace)(TRIES as u64 * self.swaps as u64)?;
        match (0..TRIES).find_map(|_| enact(self.trips, &agenda, &mut self.rng)) {
            Some(swaps) if swaps.len() <= self.swaps as usize => Err(Halt::Found(swaps)),
            _ => Ok(()),
        }
    }

    /// Raises the bound of `problem` and prunes it. `None` if that refutes it.
    fn strengthen(
        &self,
        problem: &mut Subproblem,
        passes: usize,
    ) -> Result<Option<Reading<'a>>, Halt> {
        let mut temperatures = TEMPERATURES.repeat(passes).into_iter();
        let mut mix = None;
        while let Some(open) = problem.tighten(self.labels, self.swaps) {
            (self.pace)(problem.edges() as u64 / 30)?;
            let Some(temperature) = temperatures.next() else {
                return Ok(mix.map(|mix| Reading {
                    trips: self.trips,
                    labels: self.labels,
                    mix,
                    slack: open.slack,
                }));
            };
            let temperature = (temperature * (open.slack + 0.2).min(1.0)).max(COLDEST);
            let mix = mix.insert(balance(
                problem,
                &open,
                self.labels,
                temperature,
                self.pace,
            )?);
            circles::renew(&mut problem.circles, mix, self.trips.len());
        }
        Ok(None)
    }
}
