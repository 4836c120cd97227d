//! Handing a certificate to the checker and to VeriPB.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::Path;
use std::process::Command;

use rustc_hash::FxHashMap;
use tswap_checker::{Certificate, Edge, Verdict, screen_proof};
use tswap_solvers::{Scratch, Stop};

use crate::certificate::error::{other_instance, other_rules, rejected};
use crate::certificate::folder::{CLAIM, DERIVATION, MODEL};
use crate::certificate::shown::{Evidence, Shown};
use crate::certificate::subprocess::{self, Run};
use crate::error::Error;
use crate::instance::{Instance, Vertex};
use crate::plan::{Objective, Plan, Rules, Swap};
use crate::relaxation::numbered;

const MISSING: &str = "veripb is not on PATH; `cargo install --locked veripb@3.0.2` installs it";

/// Checks the certificate in `folder`, and that `plan` is as cheap as its own.
pub(in crate::certificate) fn check<'a>(
    instance: &'a Instance,
    rules: Rules,
    plan: &Plan,
    folder: &Path,
    stop: &Stop,
) -> Result<Shown<'a>, Error> {
    let damaged = |name: &str, cause: &dyn Display| {
        Error::wrong(format!("{}: {cause}", folder.join(name).display()))
    };
    // Opening a pipe could wait for ever.
    let open = |name: &str| {
        let path = folder.join(name);
        if !path.is_file() {
            return Err(damaged(name, &"there is no such file"));
        }
        let file = File::open(path).map_err(|cause| damaged(name, &cause))?;
        Ok(BufReader::new(file))
    };
    if !rules.is_timeless() {
        return Err(Error::wrong(
            "a VeriPB certificate is for the fewest swaps or the least weight, with swap moves and no depth limit",
        ));
    }
    let mut certificate: Certificate =
        serde_json::from_reader(open(CLAIM)?).map_err(|cause| damaged(CLAIM, &cause))?;
    if certificate.instance.weights.is_some() != (rules.objective == Objective::Weight) {
        return Err(other_rules(&folder.join(CLAIM)));
    }
    let certified = certified(instance, rules, &certificate.instance)
        .ok_or_else(|| other_instance(&folder.join(CLAIM)))?;
    certificate.cost().map_err(|error| damaged(CLAIM, &error))?;
    let own = certificate.plan.iter().map(ends);
    let own = Plan::from_steps(own.map(|(u, v)| vec![Swap::new(u, v)]).collect());
    let [own, cost] = [&own, plan].map(|plan| match rules.objective {
        Objective::Weight => plan.weight(instance),
        _ => plan.swap_count().into(),
    });
    if own < cost {
        let amount = rules.objective.amount(own);
        return Err(Error::wrong(format!(
            "the certificate has a plan with {amount}, so this one is not optimal"
        )));
    }
    // From here on the checker speaks of the caller's plan.
    let swaps = plan.swaps().map(Swap::ends);
    certificate.plan = swaps.map(|(u, v)| (u.into(), v.into())).collect();

    let scratch = Scratch::new()?;
    let path = scratch.path().join(MODEL);
    let mut model = BufWriter::new(Compared {
        copy: File::create(&path)?,
        stored: open(MODEL)?,
        is_same: true,
        stop,
    });
    let claim = certificate.check(&mut model).map_err(|error| match error {
        _ if stop.is_raised() => Error::stopped(),
        tswap_checker::Error::Io(cause) => cause.into(),
        _ => damaged(CLAIM, &error),
    })?;
    let mut compared = model.into_inner().map_err(io::Error::from)?;
    if !compared.is_same || compared.stored.read(&mut [0])? > 0 {
        let cause = "this is not the model of the instance and the hints";
        return Err(damaged(MODEL, &cause));
    }
    // VeriPB gets a copy, which nobody changes after the screen.
    let proof = scratch.path().join(DERIVATION);
    io::copy(&mut open(DERIVATION)?, &mut File::create(&proof)?)?;
    let [model, copy] = [&path, &proof].map(|it| File::open(it).map(BufReader::new));
    screen_proof(model?, copy?).map_err(|cause| damaged(DERIVATION, &cause))?;
    let mut command = Command::new("veripb");
    command.arg(path).arg(proof);
    let verdict = match subprocess::run(command, &scratch.path().join("verdict"), stop)? {
        Run::NotInstalled => Err(MISSING.to_owned()),
        Run::Killed(how) => Err(how),
        Run::Ended(status, text) => Ok(claim.verdict(status.success(), &text).map_err(|_| {
            let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
            let said = Vec::from_iter(lines.skip(1).take(3)).join(" ");
            let bound = rules.objective.decimal(&certified, certificate.bound);
            let bound = rules.objective.amount(bound);
            let verdict = format!("{said:.300?} ({status}), where the claim is {bound}");
            rejected("veripb", &folder.join(DERIVATION), verdict)
        })?),
    };
    Ok(Shown {
        instance: certified,
        evidence: Evidence::Model {
            hints: certificate.hints.len(),
        },
        is_optimal: matches!(verdict, Ok(Verdict::Optimal { .. })),
        checker: verdict.map(|_| "veripb"),
        bound: certificate.bound,
        is_proven_anew: false,
    })
}

/// `instance` as the certificate has it, unless that is of another.
fn certified<'a>(
    instance: &'a Instance,
    rules: Rules,
    claimed: &tswap_checker::Instance,
) -> Option<Cow<'a, Instance>> {
    let certified = match &claimed.weights {
        Some(units) => {
            instance.as_certified(&Vec::from_iter(claimed.edges.iter().map(ends)), units)?
        }
        None => Cow::Borrowed(instance),
    };
    let prices = rules.objective.prices(&certified);
    is_alike(claimed, &numbered(&certified, &prices)).then_some(certified)
}

fn ends(&(u, v): &Edge) -> (Vertex, Vertex) {
    (Vertex::new(u.0), Vertex::new(v.0))
}

/// Whether the two differ only in the numbers of their colours, which follow a file's order.
fn is_alike(one: &tswap_checker::Instance, other: &tswap_checker::Instance) -> bool {
    let renumbered = |instance: &tswap_checker::Instance| {
        let lasts = FxHashMap::from_iter(instance.start.iter().zip(0_usize..));
        [&instance.start, &instance.goal]
            .map(|side| Vec::from_iter(side.iter().map(|it| lasts.get(it).copied())))
    };
    (&one.edges, &one.weights) == (&other.edges, &other.weights)
        && renumbered(one) == renumbered(other)
}

/// Writes a copy, and compares it with the stored file. It fails once `stop` is raised.
struct Compared<'a> {
    copy: File,
    stored: BufReader<File>,
    is_same: bool,
    stop: &'a Stop,
}

impl Write for Compared<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.stop.is_raised() {
            return Err(io::Error::other("it was interrupted"));
        }
        let mut stored = vec![0; bytes.len()];
        self.is_same &= self.stored.read_exact(&mut stored).is_ok() && stored == bytes;
        self.copy.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.copy.flush()
    }
}
