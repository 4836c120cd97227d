//! One question, "is there a plan of this many swaps?", answered by one worker or by several.
//!
//! Several workers all walk the top of the tree, and each subtree below it goes to the first that
//! gets there. A worker takes the subtrees before its own as refuted, and has its own table, so
//! no verdict rests on a later subtree.

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use super::table::Table;
use super::walk::Walk;
use crate::analysis::Potentials;
use crate::budget::{Budget, Effort, join};
use crate::engines::incumbent::Incumbent;
use crate::instance::Instance;
use crate::lp::Duals;
use crate::plan::Swap;
use tswap_solvers::Stop;

/// The most vertices that the search handles.
pub(super) const MAX_VERTICES: usize = 1024;
const NODES_PER_TICK: u64 = 256;
/// A level is shared out if the one before it had this many nodes per worker at some depth.
const SUBTREES_PER_WORKER: u64 = 200;

/// Why a walk ends before it has refuted the level.
pub(super) enum Halt {
    Found(Vec<Swap>),
    /// The run is over, another engine has passed this level, or the LP's duals have come in.
    Moot,
}

/// How many nodes a level had at each depth.
#[derive(Default)]
pub(super) struct Profile(Vec<u64>);

impl Profile {
    pub(super) fn nodes(&self) -> u64 {
        self.0.iter().sum()
    }
}

pub(super) struct Level<'a> {
    pub(super) incumbent: &'a Incumbent<'a>,
    /// The incumbent's instance, or its reverse.
    pub(super) instance: &'a Instance,
    pub(super) potentials: &'a Potentials,
    pub(super) duals: Option<&'a Duals>,
    pub(super) swaps: u32,
    /// For a trial on a level that is already refuted: the nodes after which to give up.
    pub(super) to_beat: Option<u64>,
}

/// What the workers of a level share.
struct Team {
    stop: Stop,
    shared_depth: usize,
    claimed: AtomicU64,
}

impl Level<'_> {
    /// Uses a worker per table if the `previous` level shows that to be worth it.
    pub(super) fn refute(
        &self,
        previous: &Profile,
        tables: &mut [Table],
        budget: &Budget,
    ) -> Result<Profile, Halt> {
        let enough = SUBTREES_PER_WORKER * tables.len() as u64;
        let shared_depth = previous
            .0
            .iter()
            .position(|&nodes| nodes >= enough)
            .filter(|_| tables.len() > 1);
        let team = &Team {
            stop: self.incumbent.stop.child(),
            shared_depth: shared_depth.unwrap_or(0),
            claimed: AtomicU64::new(0),
        };
        let (own, others) = tables.split_at_mut(1);
        if shared_depth.is_none() {
            return self.work(team, &mut own[0], budget);
        }
        let results: Vec<_> = thread::scope(|scope| {
            let help = |table| {
                budget
                    .fork()
                    .spawn(scope, |budget| self.work(team, table, budget))
            };
            // A worker that cannot start has claimed nothing, and is not missed.
            let helpers: Vec<_> = others.iter_mut().map(help).filter_map(Result::ok).collect();
            let own = self.work(team, &mut own[0], budget);
            budget.idle_during(|| helpers.into_iter().map(join).chain([own]).collect())
        });
        if results.iter().any(Result::is_err) {
            // Entries may rest on subtrees that nobody finished.
            tables.iter_mut().for_each(Table::clear);
        }
        let mut total = Ok(Profile(vec![0; self.swaps as usize + 1]));
        for result in results {
            match (result, &mut total) {
                (Err(Halt::Found(swaps)), _) => return Err(Halt::Found(swaps)),
                (Err(halt), _) => total = Err(halt),
                (Ok(part), Ok(total)) => {
                    for (depth, (all, nodes)) in total.0.iter_mut().zip(part.0).enumerate() {
                        *all = if depth > team.shared_depth {
                            *all + nodes
                        } else {
                            nodes
                        };
                    }
                }
                (Ok(_), Err(_)) => {}
            }
        }
        total
    }

    fn work(&self, team: &Team, table: &mut Table, budget: &Budget) -> Result<Profile, Halt> {
        let mut profile = Profile(vec![0; self.swaps as usize + 1]);
        let pace = Pace {
            level: self,
            team,
            budget,
            profile: &mut profile,
            nodes: 0,
            subtrees_seen: 0,
            next_claim: None,
        };
        let result = match self.instance.graph().vertex_count() {
            ..=64 => Walk::<1>::run(self, table, pace),
            65..=256 => Walk::<4>::run(self, table, pace),
            _ => Walk::<{ MAX_VERTICES / 64 }>::run(self, table, pace),
        };
        if result.is_err() {
            team.stop.raise();
        }
        result.map(|()| profile)
    }
}

/// A worker's dealings with the others, and with the other engines.
pub(super) struct Pace<'a, 'b> {
    level: &'a Level<'a>,
    team: &'a Team,
    budget: &'b Budget,
    profile: &'a mut Profile,
    nodes: u64,
    subtrees_seen: u64,
    next_claim: Option<u64>,
}

impl Pace<'_, '_> {
    pub(super) fn shared_depth(&self) -> usize {
        self.team.shared_depth
    }

    /// Counts a node.
    #[inline]
    pub(super) fn tick(&mut self, depth: usize) -> Result<(), Halt> {
        self.profile.0[depth] += 1;
        self.nodes += 1;
        if self.nodes.is_multiple_of(NODES_PER_TICK) {
            self.look_up()
        } else {
            Ok(())
        }
    }

    /// Whether the subtree that the walk has come to is this worker's.
    pub(super) fn claims_next_subtree(&mut self) -> bool {
        let claim = *self
            .next_claim
            .get_or_insert_with(|| self.team.claimed.fetch_add(1, Ordering::Relaxed));
        let is_own = claim == self.subtrees_seen;
        self.subtrees_seen += 1;
        self.next_claim.take_if(|_| is_own).is_some()
    }

    fn look_up(&mut self) -> Result<(), Halt> {
        let Level {
            incumbent,
            instance,
            duals,
            swaps,
            to_beat,
            ..
        } = *self.level;
        let _ = self
            .budget
            .spend(Effort::nanos(20) * NODES_PER_TICK * instance.graph().vertex_count() as u64);
        let is_passed = to_beat.map_or_else(
            || incumbent.lower() > swaps.into(),
            |nodes| self.nodes > nodes,
        );
        let has_new_duals = duals.is_none() && incumbent.duals.get().is_some();
        if is_passed || has_new_duals || self.team.stop.is_raised() {
            Err(Halt::Moot)
        } else {
            Ok(())
        }
    }
}
