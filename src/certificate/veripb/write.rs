//! Proving as high a bound as the budget allows, and writing it down.

use std::time::{Duration, Instant};

use tswap_checker::{Certificate, Model};
use tswap_solvers::Stop;

use super::derivation::Derivation;
use crate::budget::{Budget, Exhausted, GRACE, available_memory};
use crate::certificate::folder::{CLAIM, DERIVATION, Drafts, MODEL};
use crate::engines::{Event, SolveOptions};
use crate::error::Error;
use crate::instance::Instance;
use crate::plan::{Plan, Swap};
use crate::relaxation::{Duals, FlowLp, Program, Proof, Tree, numbered};

/// Of a certificate before its hints. VeriPB takes about a minute to read as much.
const MOST_BYTES: u64 = 512 << 20;
/// After so many advances, the tree takes over from an LP whose last third has gained less than this.
const LEAST_ADVANCES: usize = 30;
const LEAST_GAIN: f64 = 0.1;

/// What branch and cut has proven.
pub(in crate::certificate) struct Proven {
    /// No plan costs fewer units.
    pub(in crate::certificate) bound: u64,
    /// Whether that is below the plan, though no limit was reached.
    pub(in crate::certificate) is_stuck: bool,
}

/// Refuses an instance whose model would be too large. Each of its integers has as many bits as
/// two colours have pairs of tokens, and each bit is written out in eight to ten rows.
pub(in crate::certificate) fn check_size(instance: &Instance) -> Result<(), Error> {
    if !Program::fits(instance) {
        let cause = "its colours squared, times its edges, are over 16,777,216";
        return Err(too_large(cause));
    }
    let counts = instance.colour_counts();
    let arcs = instance.graph().arc_count() as u64;
    let digits = |number: usize| u64::from(number.max(1).ilog10()) + 1;
    let name =
        "+ x____".len() as u64 + 2 * digits(counts.len()) + 2 * digits(instance.start().len());
    let rows = if instance.is_permutation() { 10 } else { 8 };
    let mut bytes = 0;
    for (index, count) in counts.iter().enumerate().filter(|_| arcs > 0) {
        for limit in counts[..index].iter().map(|other| count * other) {
            let bits = 0..usize::BITS - limit.leading_zeros();
            let terms = bits.map(|bit| name + digits(1 << bit) + digits(bit as usize));
            bytes += rows * arcs * terms.sum::<u64>();
        }
    }
    if bytes > MOST_BYTES {
        let (size, limit) = (bytes >> 20, MOST_BYTES >> 20);
        let cause = format!("it would take about {size} MiB, and the limit is {limit}");
        return Err(too_large(&cause));
    }
    Ok(())
}

fn too_large(cause: &str) -> Error {
    Error::failed(format!(
        "the instance is too large for a VeriPB certificate: {cause}"
    ))
}

/// Drafts the certificate of `plan`. Branch and cut raises the bound until it meets the plan,
/// `stop` is raised, or the memory or effort of `options` is spent.
pub(in crate::certificate) fn prove_bound(
    instance: &Instance,
    plan: &Plan,
    options: &SolveOptions,
    drafts: &Drafts,
    stop: &Stop,
    observer: &dyn Fn(Event<'_>),
) -> Result<Proven, Error> {
    let objective = options.rules.objective;
    let cost = plan.verify(instance, options.rules)?;
    let prices = objective.prices(instance);
    let numbered = numbered(instance, &prices);
    let model = Model::new(&numbered).map_err(std::io::Error::other)?;

    // Most of the bytes do not depend on the proof. They go first, so that it knows what time is left.
    let began = Instant::now();
    let deadline = stop
        .remaining()
        .and_then(|left| began.checked_add(left + GRACE));
    drafts.write(MODEL, deadline, |out| model.write(out))?;
    let for_writing = began.elapsed() / 2;
    let time = stop.remaining().unwrap_or(Duration::MAX);
    let stop = stop.within((time - time / 20).saturating_sub(for_writing));

    let memory = available_memory().min(options.memory.try_into().unwrap_or(usize::MAX));
    let mut budget = Budget::new(&stop, memory).without(options.formula.without);
    if let Some(effort) = options.effort {
        budget = budget.stopping_after(effort.into());
    }
    let too_large = |_| too_large("it does not fit the memory");
    let unstopped = budget.with_stop(&Stop::default());
    let mut lp = FlowLp::new(instance, &prices, &unstopped).map_err(too_large)?;
    let tell = |bound| {
        let [bound, cost] = [bound, cost].map(|it| objective.decimal(instance, it));
        let bound = objective.amount(bound);
        observer(Event::Detail(&format!(
            "branch and cut: at least {bound}, of {cost}"
        )));
    };
    let proof = prove(&mut lp, cost, &budget, &tell).map_err(too_large)?;
    let is_stuck = proof.bound < cost && !stop.is_raised();
    let effort = budget.total().duration().as_secs_f64();
    observer(Event::Detail(&format!("effort: {effort:.4} s")));

    let derivation = Derivation::new(&lp.program, &proof);
    let swaps = plan.swaps().map(Swap::ends);
    let swaps = swaps.map(|(u, v)| (u.into(), v.into())).collect();
    let claim = Certificate::new(numbered.clone(), swaps, proof.bound, derivation.hints());
    drafts.write(CLAIM, deadline, |out| {
        Ok(serde_json::to_writer(out, &claim)?)
    })?;
    drafts.write(MODEL, deadline, |out| {
        (claim.hints.iter()).try_for_each(|hint| model.write_hint(out, hint))
    })?;
    drafts.write(DERIVATION, deadline, |out| derivation.write(out))?;
    let bound = proof.bound;
    Ok(Proven { bound, is_stuck })
}

/// The proof of the highest bound, up to `cost`, that the budget reaches.
fn prove(
    lp: &mut FlowLp<'_>,
    cost: u64,
    budget: &Budget,
    tell: &dyn Fn(u64),
) -> Result<Proof, Exhausted> {
    let step = lp.program.step();
    let is_short = |bound| bound + step <= cost;
    let mut objectives = Vec::new();
    let goes_on = |duals: &Duals| {
        objectives.push(duals.objective());
        let gain = duals.objective() - objectives[objectives.len() * 2 / 3];
        is_short(duals.bound()) && (objectives.len() <= LEAST_ADVANCES || gain >= LEAST_GAIN)
    };
    // Whatever runs out, the best proof so far stands.
    if is_short(lp.program.least_cost()) {
        let _ = lp.solve(budget, goes_on);
    }
    // A first bound takes no search, so there is one even after a stop.
    let mut tree = Tree::new(lp, budget)?.keeping_steps();
    let mut best = tree.prove(0, budget, &|_| true)?.ok_or(Exhausted::Memory)?;
    tell(best.bound);
    let _ = tree.raise_bound(budget, &|| 0..cost, |proof| {
        tell(proof.bound);
        best = proof;
    });
    Ok(best)
}
