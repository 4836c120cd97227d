//! Choosing the kind of certificate, and writing it.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tswap_solvers::Stop;

use super::error::unfinished;
use super::folder::{Drafts, PLAN, ProofFormat, check_vacant};
use super::{drat, veripb};
use crate::engines::{Event, SolveOptions};
use crate::error::{Error, ErrorKind};
use crate::formats::{ReportOptions, write_outcome};
use crate::formula::check_digits;
use crate::instance::{Decimal, Instance};
use crate::outcome::{Argument, Outcome, Status};
use crate::planner::without_heavy_edges;

/// Beside branch and cut, the search for a plan gets one part in so many of the time or effort.
const PARTS: u32 = 3;

/// Writes the certificate of one instance. It is made before the solve, so that it refuses early.
#[derive(Debug)]
pub struct Certifier<'a> {
    instance: &'a Instance,
    options: SolveOptions,
    folder: &'a Path,
    format: ProofFormat,
    /// Whether DRAT may take over where branch and cut is stuck.
    may_switch: bool,
}

/// What a certificate shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certified {
    /// Which kind it is.
    pub format: ProofFormat,
    /// Where it is. One that was interrupted, and has a gap, goes into a new folder within an older one's.
    pub folder: PathBuf,
    /// No plan costs less. Below the cost of the plan, the certificate has a gap.
    pub bound: Decimal,
    /// The outcome that was given, with this bound if it is the better one.
    pub outcome: Outcome,
    /// Whether the encoder's analysis is the whole refutation, so that a DRAT proof adds nothing.
    pub is_trivial: bool,
}

impl<'a> Certifier<'a> {
    /// With no `format`, it is VeriPB wherever that serves. DRAT also stands in for VeriPB under
    /// rules that are about time.
    ///
    /// # Errors
    /// The instance is too large or its weights too fine for the format, DRAT has no solver, or
    /// `folder` has files that would be lost.
    pub fn new(
        instance: &'a Instance,
        options: &SolveOptions,
        folder: &'a Path,
        format: Option<ProofFormat>,
    ) -> Result<Self, Error> {
        let rules = options.rules;
        let chosen = match format {
            _ if !rules.is_timeless() => ProofFormat::Drat,
            None if veripb::check_size(instance).is_err() => ProofFormat::Drat,
            asked => asked.unwrap_or(ProofFormat::Veripb),
        };
        check_vacant(folder, chosen)?;
        if chosen == ProofFormat::Veripb {
            veripb::check_size(instance)?;
        } else {
            drat::solver(options)?;
            check_digits(&without_heavy_edges(instance, rules), rules)?;
        }
        Ok(Self {
            instance,
            options: options.clone(),
            folder,
            format: chosen,
            may_switch: format.is_none(),
        })
    }

    /// The kind that it sets out to write.
    pub fn format(&self) -> ProofFormat {
        self.format
    }

    /// The options and the stop for the solve. A bound is worth certifying even if the plan is not
    /// proven, so VeriPB leaves it a third of each limit. DRAT has to wait for the optimum.
    pub fn share(&self, stop: &Stop) -> (SolveOptions, Stop) {
        let mut options = self.options.clone();
        if self.format == ProofFormat::Drat {
            return (options, stop.clone());
        }
        options.effort = options.effort.map(|effort| effort / PARTS);
        let time = stop.remaining().unwrap_or(Duration::MAX);
        (options, stop.within(time / PARTS))
    }

    /// Certifies the plan of `outcome`. VeriPB raises the bound until it meets the plan or a limit,
    /// and writes what it has by then. The folder changes only once all files are whole and on disk.
    ///
    /// # Errors
    /// A limit came first, the solver failed, or a file cannot be written.
    pub fn certify(
        &self,
        outcome: &Outcome,
        stop: &Stop,
        observer: &dyn Fn(Event<'_>),
    ) -> Result<Certified, Error> {
        let (instance, rules) = (self.instance, self.options.rules);
        let plan = outcome.plan().ok_or(unfinished("no plan was found"))?;
        plan.verify(instance, rules)?;
        // No lightest plan crosses an edge that weighs more than this one.
        let light = if rules.rounds(instance) {
            Cow::Owned(instance.with_edges_up_to(plan.weight(instance)))
        } else {
            Cow::Borrowed(instance)
        };
        let by_drat = || {
            if outcome.status() != Status::Optimal {
                return Err(unfinished("no plan is proven optimal"));
            }
            check_vacant(self.folder, ProofFormat::Drat)?;
            let drafts = Drafts::new(self.folder)?;
            let cost = plan.verify(&light, rules)?;
            let evidence = drat::refute(&light, cost, &self.options, &drafts, stop)?;
            let certified = Certified {
                format: ProofFormat::Drat,
                folder: self.folder.to_owned(),
                bound: outcome.true_bound(instance),
                outcome: outcome.clone(),
                is_trivial: evidence.is_trivial(),
            };
            self.publish(drafts, certified, stop)
        };
        if self.format == ProofFormat::Drat {
            return by_drat();
        }

        let mut options = self.options.clone();
        options.effort = options.effort.map(|effort| effort - effort / PARTS);
        let drafts = Drafts::new(self.folder)?;
        let proven = veripb::prove_bound(&light, plan, &options, &drafts, stop, observer)?;
        if proven.is_stuck && self.may_switch {
            match by_drat() {
                // A contradiction must not pass for a gap.
                Err(error) if error.is(ErrorKind::Wrong) => return Err(error),
                Ok(certified) => return Ok(certified),
                Err(error) => observer(Event::Detail(&format!("drat: {error}"))),
            }
        }
        let mut bound = rules.objective.decimal(instance, proven.bound);
        let mut outcome = outcome.clone();
        if !rules.rounds(instance) {
            outcome = outcome.with_bound(proven.bound, Argument::BranchAndCut);
        } else {
            bound = instance.true_bound(&light, proven.bound, rules.is_never_twice());
            if bound > outcome.true_bound(instance) {
                outcome = outcome.weighed(instance, bound, Argument::BranchAndCut);
            }
        }
        let certified = Certified {
            format: ProofFormat::Veripb,
            folder: self.folder.to_owned(),
            bound,
            outcome,
            is_trivial: false,
        };
        self.publish(drafts, certified, stop)
    }

    fn publish(
        &self,
        drafts: Drafts,
        mut certified: Certified,
        stop: &Stop,
    ) -> Result<Certified, Error> {
        let (instance, outcome) = (self.instance, &certified.outcome);
        let json = ReportOptions {
            json: true,
            ..ReportOptions::default()
        };
        drafts.write(PLAN, None, |out| {
            write_outcome(out, instance, outcome, &json)
        })?;
        let is_interrupted = stop.is_raised() && stop.remaining() != Some(Duration::ZERO);
        let has_gap = Some(certified.bound) < outcome.true_cost(instance);
        if is_interrupted && has_gap && self.folder.join(PLAN).exists() {
            certified.folder = drafts.set_aside()?;
        } else {
            drafts.publish(certified.format)?;
        }
        Ok(certified)
    }
}
