//! The formula with local clocks: a partial-order encoding (compare Kautz, McAllester and Selman,
//! *Encoding Plans in Propositional Logic*, 1996) over each token's MDD.
//!
//! A token's MDD is indexed by its own moves, not by time, so no step is idle and no swap is tied
//! to one. The formula says which walk each token takes, who meets whom, and who is first on each
//! vertex. Ranks that rise along every walk then put all moves in one order.
//!
//! It keeps the plans in which no two tokens swap twice and none swaps with its own colour. Any
//! plan becomes one of those by dropping swaps.

mod levels;
mod partners;
mod precedence;
mod ranks;
mod size;
#[cfg(all(test, feature = "embedded"))]
mod tests;
mod walks;
mod weights;

use tswap_encodings::Sink;

pub(super) use self::size::estimate;

use self::levels::Levels;
use self::partners::Partners;
use self::ranks::Ranks;
use self::walks::Walk;
use super::emit::{Clauses, Tally};
use super::file::SwapMap;
use super::prune::Candidates;
use crate::instance::Instance;
use crate::technique::Technique;

/// All clauses but the bound. The bound is on the first tally, and a WCNF minimises the second.
pub(super) fn encode(
    instance: &Instance,
    candidates: &Candidates,
    out: &mut Clauses<'_, impl Sink>,
) -> (Tally, Option<Tally>, SwapMap) {
    let mut objective = Tally::new(candidates.least, 1);
    if candidates.is_refuted() {
        // No weight is within the bound, which the cardinality constraint then says.
        return (objective, None, SwapMap::default());
    }
    let levels = Levels::encode(candidates, out);
    let stride = candidates.stride as u32;
    objective.add(levels.above.lits(), stride);

    let diagrams = candidates.diagrams.iter();
    let walks: Vec<_> = diagrams
        .map(|it| Walk::encode(it, candidates.weighted().is_none(), &levels, out))
        .collect();
    let partners = Partners::encode(candidates, &walks, &levels, out);
    let ranks = Ranks::encode(candidates.horizon, &walks, &partners, out);
    if !candidates.follows_empties || out.uses(Technique::PrecedenceClauses) {
        precedence::encode(candidates, &walks, &partners, &ranks, out);
    }

    if let Some(duals) = candidates.weighted() {
        let duals = duals.both()[0];
        let tally = weights::tally(instance, candidates, duals, &walks, &partners, out);
        return (tally, None, ranks.swap_map());
    }

    // swaps = (descent + waste) / 2 if the empties have walks, else descent + waste − meetings.
    let scale = if candidates.follows_empties { 2 } else { 1 };
    let mut bounded = Tally::new(candidates.descent, scale.into());
    for (token, walk) in walks.iter().enumerate() {
        if let Some(wasted) = walk.wasted {
            bounded.add(wasted.units.lits(), wasted.unit);
        }
        if !candidates.follows_empties {
            bounded.subtract((0..token).filter_map(|other| partners.met(token, other).lit()));
        }
    }
    // Each level that is not used takes its swaps off the bound.
    bounded.add(levels.above.lits().map(|lit| !lit), stride * scale);
    (bounded, Some(objective), ranks.swap_map())
}
