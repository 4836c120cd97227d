//! What `solve --proof` does beyond solving.

use std::path::Path;

use tswap_enc::engines::{Certifier, Event};
use tswap_enc::{Instance, Outcome, Stop};

use super::progress::Progress;
use super::{Exit, Failure, console};

/// Writes the certificate, and gives the exit code if that has a gap. The `outcome` may get a better bound.
pub fn certify(
    certifier: &Certifier<'_>,
    instance: &Instance,
    folder: &Path,
    outcome: &mut Outcome,
    stop: &Stop,
) -> Result<Option<Exit>, Failure> {
    let progress = Progress::spinner("writing the certificate");
    let certified = certifier.certify(outcome, stop, &|event| {
        if let Event::Detail(text) = event {
            console::detail(text);
            progress.set_message(text);
        }
    })?;
    drop(progress);
    *outcome = certified.outcome;
    if certified.is_trivial {
        console::note("the encoder's analysis is the whole refutation, so proof.drat adds nothing");
    }
    if certified.folder != folder {
        let folder = certified.folder.display();
        console::warn(format_args!(
            "the older certificate stays, and this one is in {folder}"
        ));
    }
    let cost = outcome.true_cost(instance);
    let Some(cost) = cost.filter(|&cost| cost > certified.bound) else {
        return Ok(None);
    };
    console::error(format_args!(
        "the certificate has a gap: it shows a plan with {}, and that none costs less than {}",
        outcome.objective().amount(cost),
        certified.bound
    ));
    Ok(Some(Exit::Undecided))
}
