//! Iterative deepening: the loop in which a native engine refutes one cost after another.

use super::incumbent::{Event, Incumbent};
use crate::bounds::Cutoffs;
use crate::budget::{Budget, Exhausted};
use crate::error::Error;
use crate::outcome::Argument;
use crate::plan::{Plan, Swap};

/// Why an engine leaves a cost that it has not refuted.
#[derive(Debug)]
pub(super) enum Interrupt {
    /// The swaps of a plan within that cost.
    Found(Vec<Swap>),
    /// Another engine or worker has made this work pointless.
    Overtaken,
    /// The engine cannot decide this cost, nor any higher one.
    GaveUp,
    Exhausted(Exhausted),
    Failed(Box<Error>),
}

impl From<Exhausted> for Interrupt {
    fn from(cause: Exhausted) -> Self {
        Self::Exhausted(cause)
    }
}

impl From<Error> for Interrupt {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

/// Asks the engine called `name` to `refute` ever higher costs, until the incumbent is settled or
/// stopped. `Ok` from `refute` says that no plan costs so little. Where swaps or steps are counted,
/// each cost is the incumbent's lower bound.
pub(super) fn deepen(
    name: &str,
    argument: Argument,
    incumbent: &Incumbent<'_>,
    budget: &Budget,
    mut refute: impl FnMut(u64) -> Result<(), Interrupt>,
) -> Result<(), Interrupt> {
    let instance = incumbent.instance;
    let objective = incumbent.rules.objective;
    let mut cutoffs = Cutoffs::new(&incumbent.prices);
    while !incumbent.stop.is_raised()
        && let Some(cost) = cutoffs.next(incumbent.lower(), incumbent.upper())
    {
        budget.check()?;
        let amount = objective.amount(objective.decimal(instance, cost));
        incumbent.tell(Event::Detail(&format!("{name}: trying {amount}")));
        let before = budget.spent();
        match refute(cost) {
            Ok(()) => {
                incumbent.raise(cost + 1, argument);
                cutoffs.refuted(budget.spent() - before);
            }
            Err(Interrupt::Found(swaps)) => incumbent.offer(Plan::schedule(instance, swaps))?,
            Err(Interrupt::Overtaken) => {}
            Err(last) => return Err(last),
        }
    }
    Ok(())
}

/// What the end of the engine called `name` means for the run. Others go on, unless it has failed.
pub(super) fn conclude(
    name: &str,
    incumbent: &Incumbent<'_>,
    end: Result<(), Interrupt>,
) -> Result<(), Error> {
    match end {
        Err(Interrupt::Failed(error)) => return Err(*error),
        Err(Interrupt::Exhausted(Exhausted::Memory)) => {
            incumbent.tell(Event::Detail(&format!("{name}: out of memory")));
        }
        _ => {}
    }
    Ok(())
}

/// Runs `engine` with too little memory, and with too little effort, on cases with their fewest
/// swaps. It must drop out of some and settle some, never pass the optimum, and return its leases.
#[cfg(test)]
pub(super) fn check_running_out<'a>(
    cases: impl Iterator<Item = (&'a crate::Instance, u64)>,
    engine: impl Fn(&Incumbent<'_>, &Budget),
) {
    use crate::budget::Effort;
    use crate::plan::Rules;

    // By what is short, then by whether the engine settled the case.
    let mut counts = [[0; 2]; 2];
    for (index, (case, fewest)) in cases.enumerate() {
        let budgets = [
            Budget::unlimited().with_memory(1 << (8 + index % 14)),
            Budget::unlimited().with_effort(Effort::micros(1 << (index % 16))),
        ];
        for (short, budget) in budgets.iter().enumerate() {
            // Some start with all their effort spent.
            let _ = budget.spend(Effort::micros(2 * short as u64));
            let incumbent = Incumbent::new(case, Rules::default(), budget.stop(), &|_| {});
            let memory = budget.memory_left();
            engine(&incumbent, budget);
            assert!(incumbent.lower() <= fewest, "{case:?}");
            assert_eq!(budget.memory_left(), memory);
            counts[short][usize::from(incumbent.is_settled())] += 1;
        }
    }
    assert!(
        counts.as_flattened().iter().all(|&count| count > 0),
        "{counts:?}"
    );
}
