//! What `solve --proof` does beyond solving.

use std::path::Path;

use tswap_enc::engines::{Certifier, Event, ProofFormat, SolveOptions};
use tswap_enc::{Instance, Outcome, Stop};

use super::{Console, Exit, Failure};

pub struct Prover<'a> {
    pub certifier: Certifier<'a>,
    instance: &'a Instance,
    folder: &'a Path,
}

impl<'a> Prover<'a> {
    pub fn new(
        instance: &'a Instance,
        options: &'a SolveOptions,
        folder: &'a Path,
        format: Option<ProofFormat>,
    ) -> Result<Self, Failure> {
        let certifier =
            Certifier::new(instance, options, folder, format).map_err(Failure::usage)?;
        if format.is_some_and(|format| format != certifier.format()) {
            let cause = "a VeriPB certificate is for the fewest swaps or the least weight, with swap moves and no depth limit";
            Console::current().note(format_args!("{cause}; this one is DRAT"));
        }
        Ok(Self {
            certifier,
            instance,
            folder,
        })
    }

    /// Gives the exit code if the certificate has a gap. The `outcome` may get a better bound.
    pub fn certify(&self, outcome: &mut Outcome, stop: &Stop) -> Result<Option<Exit>, Failure> {
        let console = Console::current();
        let progress = console.spinner();
        progress.set_message("writing the certificate");
        let observer = |event: Event<'_>| {
            if let Event::Detail(text) = event {
                console.detail(text);
                progress.set_message(text);
            }
        };
        let certified = self.certifier.certify(outcome, stop, &observer);
        drop(progress);
        let certified = certified?;
        *outcome = certified.outcome;
        if certified.is_trivial {
            console
                .note("the encoder's analysis is the whole refutation, so proof.drat adds nothing");
        }
        if certified.folder != self.folder {
            let folder = certified.folder.display();
            console.warn(format_args!(
                "the older certificate stays, and this one is in {folder}"
            ));
        }
        let cost = outcome.true_cost(self.instance);
        let Some(cost) = cost.filter(|&cost| cost > certified.bound) else {
            return Ok(None);
        };
        console.error(format_args!(
            "the certificate has a gap: it shows a plan with {}, and that none costs less than {}",
            outcome.objective().amount(cost),
            certified.bound
        ));
        Ok(Some(Exit::Undecided))
    }
}
