//! Why an engine leaves a level that it has not refuted.

use crate::budget::Exhausted;
use crate::plan::Swap;

#[derive(Debug)]
pub(super) enum Interrupt {
    /// The swaps of a plan within the level.
    Found(Vec<Swap>),
    /// Another engine or worker has made this work pointless.
    Overtaken,
    Exhausted(Exhausted),
}

impl From<Exhausted> for Interrupt {
    fn from(cause: Exhausted) -> Self {
        Self::Exhausted(cause)
    }
}

/// Runs `engine` with too little memory, and with too little effort, on cases with their fewest
/// swaps. It must drop out of some and settle some, never pass the optimum, and return its leases.
#[cfg(test)]
pub(super) fn check_running_out<'a>(
    cases: impl Iterator<Item = (&'a crate::Instance, u64)>,
    engine: impl Fn(&super::incumbent::Incumbent<'_>, &crate::budget::Budget),
) {
    use super::incumbent::Incumbent;
    use crate::budget::{Budget, Effort};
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
