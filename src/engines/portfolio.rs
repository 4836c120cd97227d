//! Running the engines that suit an instance side by side, over one board.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::board::{Board, Event};
use super::options::SolveError;
use super::sat::{Progress, SatError, SatLoop, settle};
use super::solve::Run;
use super::turns::{Lane, Turns};
use super::{Engine, SatOptions, cbs, flow_bound, routes, search};
use crate::bounds::Shortlist;
use crate::plan::Objective;
use crate::planner::Improver;

const FULL: u64 = Lane::FULL_SHARE;
/// Where a native engine applies, the general ones are seldom first.
const BESIDE_NATIVE: u64 = FULL / 16;
/// The microseconds of one call of the improver, and of a conflict of a SAT solver, roughly.
const IMPROVER_SLICE: u64 = 2000;
const CONFLICT: u64 = 50;
const FIRST_CONFLICTS: u64 = 400;
/// The calls without success after which the improver's share has halved.
const IMPROVER_HALF_LIFE: u64 = 40;
/// The calls without success after which the improver ends, if nothing else is left.
const IMPROVER_PATIENCE: u64 = 2000;

/// Each member gets one part of the memory, but routes this many, since its diagrams can use them.
const ROUTES_MEMORY: usize = 4;
/// The parts when every member is at work.
const MOST_PARTS: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Member {
    Improver,
    Search,
    FlowLp,
    /// With the LP's prices the formulas are many times smaller, so the SAT loop waits for them.
    FlowLpThenSat,
    Routes,
    Sat,
    Cbs,
}

/// The engines that suit the board, each with its share of the time.
fn members(run: &Run<'_>, board: &Board<'_>) -> Vec<(Member, u64)> {
    let (instance, is_plain) = (board.instance, board.rules.is_plain());
    let vertices = instance.graph().vertex_count();
    let room_per_token = vertices / (vertices - instance.colour_counts()[0]).max(1);
    let can_search = is_plain && search::suits(board, run.memory(MOST_PARTS));
    let can_route = is_plain
        && room_per_token >= 2
        && routes::suits(instance, ROUTES_MEMORY * run.memory(MOST_PARTS));
    let is_roomy = can_route && room_per_token >= 4;
    let lacks_solver = run.sat.is_none() && run.options.engine == Engine::Auto;

    let is_native = can_search || can_route;
    let general = if is_native { BESIDE_NATIVE } else { FULL };
    let share = |applies: bool, share: u64| if applies { share } else { 0 };
    let mut members = vec![
        (Member::Improver, FULL),
        (
            Member::Search,
            share(can_search, if is_roomy { FULL / 8 } else { FULL }),
        ),
        (
            Member::Routes,
            share(can_route, if is_roomy { FULL } else { FULL / 4 }),
        ),
        (
            if is_native && run.sat.is_some() {
                Member::FlowLpThenSat
            } else {
                Member::FlowLp
            },
            share(
                board.rules.objective == Objective::Swaps,
                if can_route { FULL / 8 } else { FULL / 2 },
            ),
        ),
        (Member::Sat, share(run.sat.is_some() && !is_native, general)),
        (Member::Cbs, share(!can_search || lacks_solver, general)),
    ];
    members.retain(|&(_, share)| share > 0);
    members
}

pub(super) struct Portfolio<'a> {
    run: &'a Run<'a>,
    board: &'a Board<'a>,
    members: Vec<(Member, u64)>,
    working: AtomicUsize,
}

/// One member at work. It ends however the member does.
struct Shift<'a>(&'a Portfolio<'a>);

impl Drop for Shift<'_> {
    fn drop(&mut self) {
        self.0.working.fetch_sub(1, Ordering::Relaxed);
        if thread::panicking() {
            self.0.board.stop.raise();
        }
    }
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(run: &'a Run<'a>, board: &'a Board<'a>) -> Self {
        let members = members(run, board);
        Self {
            run,
            board,
            working: members.len().into(),
            members,
        }
    }

    /// Works until the board is settled or stopped, or every engine has given up.
    pub(super) fn run(&self) -> Result<(), SolveError> {
        let turns = Turns::new(self.run.options.threads.get());
        thread::scope(|scope| {
            // All join the queue before any starts, so that the order is always the same.
            let lanes: Vec<_> = self
                .members
                .iter()
                .map(|&(member, share)| (member, turns.lane(share)))
                .collect();
            let threads = lanes.into_iter().map(|(member, lane)| {
                lane.spawn(scope, move |lane| {
                    let _shift = Shift(self);
                    self.work(member, lane)
                        .inspect_err(|_| self.board.stop.raise())
                })
            });
            let threads: Result<Vec<_>, _> = threads.collect();
            let threads = threads
                .inspect_err(|_| self.board.stop.raise())
                .map_err(SolveError::Thread)?;
            threads.into_iter().try_for_each(super::turns::join)
        })
    }

    fn work(&self, member: Member, lane: &mut Lane<'_>) -> Result<(), SolveError> {
        if self.board.stop.is_raised() {
            return Ok(());
        }
        match (member, &self.run.sat) {
            (Member::Improver, _) => self.improve(lane),
            (Member::Search, _) => Ok(search::run(self.board, self.memory(), lane)?),
            (Member::Routes, _) => routes::run(
                self.board,
                ROUTES_MEMORY * self.memory(),
                |work| lane.spend(work),
                |shortlist, spend| self.referee(shortlist, spend),
            ),
            (Member::FlowLp, _) => {
                flow_bound::run(self.board, self.memory(), |time| lane.spend(time));
                Ok(())
            }
            (Member::FlowLpThenSat, _) => {
                self.work(Member::FlowLp, lane)?;
                lane.share = BESIDE_NATIVE;
                self.work(Member::Sat, lane)
            }
            (Member::Sat, Some(sat)) => self
                .ask_solver(sat, lane)
                .or_else(|error| self.replace_solver(error, lane)),
            (Member::Sat | Member::Cbs, _) => self.search_conflicts(lane),
        }
    }

    /// One part of the memory.
    fn memory(&self) -> usize {
        let parts = |member: &(Member, u64)| {
            if member.0 == Member::Routes {
                ROUTES_MEMORY
            } else {
                1
            }
        };
        self.run
            .memory(self.members.iter().map(parts).sum::<usize>() as u64)
    }

    fn referee(&self, shortlist: &Shortlist, spend: &dyn Fn(u64)) -> Result<(), SolveError> {
        let settled = self
            .run
            .sat
            .as_ref()
            .map(|sat| settle(self.board, &self.sat_options(sat), shortlist, spend));
        match settled {
            Some(Err(error @ SatError::WrongAnswer { .. }))
                if self.run.options.solver.is_named() =>
            {
                return Err(error.into());
            }
            Some(Err(error @ SatError::WrongAnswer { .. })) => {
                self.board.tell(Event::Notice(&error.to_string()))
            }
            Some(Err(error)) => self.board.tell(Event::Detail(&format!("sat: {error}"))),
            Some(Ok(())) | None => {}
        }
        Ok(())
    }

    fn improve(&self, lane: &mut Lane<'_>) -> Result<(), SolveError> {
        let board = self.board;
        let mut improver = Improver::new(board.instance, board.rules, 0, self.memory());
        let (mut best, mut failures) = (board.outcome(), 0);
        while !board.stop.is_raised()
            && (failures < IMPROVER_PATIENCE || self.working.load(Ordering::Relaxed) > 1)
        {
            if board.upper() != best.cost() {
                (best, failures) = (board.outcome(), 0);
            }
            match improver.improve(best.plan(), &board.stop) {
                Some(plan) => {
                    board.offer(plan)?;
                    (best, failures) = (board.outcome(), 0);
                }
                None => failures += 1,
            }
            lane.share =
                (FULL * IMPROVER_HALF_LIFE / (IMPROVER_HALF_LIFE + failures)).max(FULL / 4);
            lane.spend(IMPROVER_SLICE);
        }
        Ok(())
    }

    fn sat_options(&self, sat: &SatOptions) -> SatOptions {
        SatOptions {
            memory: Some(self.memory() as u64),
            ..self.run.sat_for(self.board, sat)
        }
    }

    fn ask_solver(&self, sat: &SatOptions, lane: &mut Lane<'_>) -> Result<(), SatError> {
        let options = self.sat_options(sat);
        let mut sat_loop = SatLoop::new(self.board, &options);
        let mut slice = FIRST_CONFLICTS;
        // Paying for each slice in advance lets the cheaper engines go first.
        while !self.board.stop.is_raised() {
            lane.pay_ahead(slice * CONFLICT);
            if sat_loop.refute(slice)? == Progress::Stalled {
                sat_loop.find(slice / 2)?;
                slice = options.next_effort(slice);
            }
        }
        Ok(())
    }

    fn replace_solver(&self, error: SatError, lane: &mut Lane<'_>) -> Result<(), SolveError> {
        if error.is_too_large() || matches!(error, SatError::OutOfMemory { .. }) {
            // The other engines carry on, so this is no fallback.
            self.board.tell(Event::Detail(&format!("sat: {error}")));
            return Ok(());
        }
        self.run.fall_back(self.board, error)?;
        if self
            .members
            .iter()
            .any(|&(member, _)| member == Member::Cbs)
        {
            Ok(())
        } else {
            self.search_conflicts(lane)
        }
    }

    fn search_conflicts(&self, lane: &mut Lane<'_>) -> Result<(), SolveError> {
        let lane = RefCell::new(lane);
        let pace = |microseconds| lane.borrow_mut().spend(microseconds);
        Ok(cbs::run_paced(self.board, self.memory(), &pace)?)
    }
}
