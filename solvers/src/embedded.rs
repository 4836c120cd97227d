//! CaDiCaL, linked into this program.

use std::io;
use std::path::Path;
use std::time::Instant;

use cadical_sys::{CaDiCal, Status, Terminator};
use cpu_time::ThreadTime;
use tswap_encodings::{Block, Lit, Sink};

use crate::{Answer, Job, Model, Run, Stop};

/// An incremental SAT solver: it takes clauses between calls, and keeps what it has learnt.
pub struct Cadical {
    solver: CaDiCal,
    variables: u64,
}

impl Cadical {
    /// A solver with no clauses.
    pub fn new() -> Self {
        Self {
            solver: CaDiCal::new(),
            variables: 0,
        }
    }

    /// Solves with `assumptions` true for this call. The answer is unknown once `stop` is raised,
    /// or after `conflict_limit` conflicts in this call.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        conflict_limit: Option<u32>,
        stop: &Stop,
    ) -> Answer {
        if stop.is_raised() {
            return Answer::Unknown;
        }
        for lit in assumptions {
            self.solver.assume(lit.to_dimacs());
        }
        if let Some(limit) = conflict_limit {
            self.solver
                .limit("conflicts", limit.try_into().unwrap_or(i32::MAX));
        }
        self.solver.connect_terminator(Until(stop.clone()));
        match self.solver.solve() {
            Status::SATISFIABLE => Answer::Satisfiable(Model {
                values: (1..=self.solver.vars())
                    .map(|var| Some(self.solver.val(var) > 0))
                    .collect(),
                cost: None,
            }),
            Status::UNSATISFIABLE => Answer::Unsatisfiable,
            Status::UNKNOWN => Answer::Unknown,
        }
    }

    /// Also ends the next call of [`solve`](Self::solve) after about so many ticks.
    pub fn limit_ticks(&mut self, ticks: u64) {
        self.solver
            .limit("ticks", ticks.try_into().unwrap_or(i32::MAX));
    }

    /// The ticks of all calls: CaDiCaL's count of the memory that its search has looked at.
    pub fn ticks(&self) -> u64 {
        self.solver.get_statistic_value("ticks").unsigned_abs()
    }

    /// The conflicts of all calls.
    pub fn conflicts(&self) -> u64 {
        self.solver.get_statistic_value("conflicts").unsigned_abs()
    }

    /// How many learned clauses it holds now.
    pub fn learned_clauses(&self) -> u64 {
        self.solver.redundant().unsigned_abs()
    }
}

impl Default for Cadical {
    fn default() -> Self {
        Self::new()
    }
}

impl Sink for Cadical {
    fn reserve(&mut self, count: usize) -> Block {
        let block = Block::after(self.variables, count);
        self.variables += count as u64;
        block
    }

    fn clause(&mut self, lits: &[Lit]) {
        for lit in lits {
            self.solver.add(lit.to_dimacs());
        }
        self.solver.add(0);
    }

    /// Soft clauses do not bear on satisfiability.
    fn soft_clause(&mut self, _weight: u64, _lits: &[Lit]) {}

    fn constraint(&mut self, terms: &[(Lit, u64)], k: u64) {
        tswap_encodings::by_adder(terms, k, self);
    }
}

struct Until(Stop);

impl Terminator for Until {
    fn terminated(&mut self) -> bool {
        self.0.is_raised()
    }
}

pub(crate) fn version() -> String {
    format!("CaDiCaL {}", CaDiCal::version())
}

pub(crate) fn run(job: &Job, stop: &Stop) -> io::Result<Run> {
    let start = Instant::now();
    let cpu_start = ThreadTime::now();
    let mut cadical = Cadical::new();
    if let Some(pipe) = job.proof
        && !cadical.solver.trace_proof2(unicode(pipe)?)
    {
        return Err(io::Error::other("CaDiCaL cannot open the proof file"));
    }
    let read = cadical
        .solver
        .read_dimacs2(unicode(job.formula)?, &mut 0, 1);
    read.map_err(io::Error::other)?;
    let answer = cadical.solve(&[], job.conflict_limit, stop);
    if job.proof.is_some() {
        cadical.solver.close_proof_trace(false);
    }
    Ok(Run {
        answer,
        time: start.elapsed(),
        cpu_time: cpu_start.elapsed(),
        peak_memory: None,
        out_of_memory: false,
        conflicts: cadical
            .solver
            .get_statistic_value("conflicts")
            .try_into()
            .ok(),
    })
}

fn unicode(path: &Path) -> io::Result<&str> {
    path.to_str()
        .ok_or_else(|| io::Error::other("CaDiCaL needs a path in UTF-8"))
}
