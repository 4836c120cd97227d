//! Checking a certificate of either kind, and what it proves of the true weights.

use std::borrow::Cow;
use std::path::Path;

use tswap_solvers::Stop;

use super::folder::ProofFormat;
use super::shown::Evidence;
use super::{drat, veripb};
use crate::error::Error;
use crate::instance::{Decimal, Instance};
use crate::plan::{Plan, Rules};

/// A certificate in which nothing was found to be wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// What was checked before the proof.
    pub evidence: Evidence,
    /// The program that accepted the proof. Or else why none has, and then **nothing is proven**.
    pub checker: Result<&'static str, String>,
    /// No plan costs less, if the proof was accepted.
    pub bound: Decimal,
    /// Whether the proof was accepted, and the plan costs no more than its bound.
    pub is_optimal: bool,
    /// Whether its formula is an earlier encoder's, so that a new one was refuted in its place.
    pub is_proven_anew: bool,
    /// Whether the certificate has rounded weights. The bound holds for the true ones.
    pub is_rounded: bool,
    /// The edges that the certificate leaves out. The bound is no more than any of them weighs.
    pub heavy_edges: usize,
}

/// Checks what the certificate in `folder` proves of `plan`. Its model or formula is made anew,
/// and a proof checker from `PATH` gets the new copy.
///
/// # Errors
/// The certificate is damaged or is another instance's, it has a cheaper plan, or its proof is rejected.
pub fn check_certificate(
    instance: &Instance,
    rules: Rules,
    plan: &Plan,
    folder: &Path,
    stop: &Stop,
) -> Result<Checked, Error> {
    plan.verify(instance, rules)?;
    let shown = match ProofFormat::of_folder(folder) {
        ProofFormat::Drat => drat::check(instance, rules, plan, folder, stop)?,
        ProofFormat::Veripb => veripb::check(instance, rules, plan, folder, stop)?,
    };
    let mut checked = Checked {
        evidence: shown.evidence,
        checker: shown.checker,
        bound: rules.objective.decimal(instance, shown.bound),
        is_optimal: shown.is_optimal,
        is_proven_anew: shown.is_proven_anew,
        is_rounded: false,
        heavy_edges: 0,
    };
    if let Cow::Owned(rounded) = &shown.instance {
        checked.bound = instance.true_bound(rounded, shown.bound, rules.is_never_twice());
        checked.is_optimal &= checked.bound == plan.weight(instance);
        checked.is_rounded = !rounded.has_exact_units();
        checked.heavy_edges = instance.graph().edges().len() - rounded.graph().edges().len();
    }
    Ok(checked)
}
