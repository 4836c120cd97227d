//! The formula with local clocks: a partial-order encoding (compare Kautz, McAllester and Selman,
//! *Encoding Plans in Propositional Logic*, 1996) over each token's MDD.
//!
//! A token's MDD is indexed by its own moves, not by time, so no step is idle and no swap is tied
//! to one. The formula says which walk each token takes, who meets whom, and who is first on each
//! vertex. Ranks that rise along every walk then put all moves in one order.
//!
//! It keeps the plans in which no two tokens swap twice and none swaps with its own colour. Any
//! plan becomes one of those by dropping swaps.

mod diagram;
mod meetings;
mod model;
mod precedence;
mod ranks;
#[cfg(all(test, feature = "embedded"))]
mod tests;
mod walks;

use tswap_encodings::Sink;

use self::meetings::Meetings;
pub(super) use self::model::Model;
use self::ranks::Ranks;
use self::walks::Walk;
use super::clauses::{Bit, Clauses, Series, Span};
use super::names::name;
use super::swap_map::SwapMap;
use super::tally::{Counts, Tally};

/// `G(k)`: the plan may have more swaps than level `k` allows. A WCNF minimises these.
struct Levels<'a> {
    model: &'a Model,
    above: Series,
}

impl Levels<'_> {
    /// Whatever only plans of `swaps` or more have implies this.
    fn allow(&self, swaps: i64) -> Bit {
        match swaps - self.model.least {
            ..=0 => Bit::True,
            beyond => self.above.at(((beyond - 1) / self.model.stride)
                .try_into()
                .unwrap_or(u32::MAX)),
        }
    }
}

/// All clauses but the bound.
pub(super) fn encode(model: &Model, out: &mut Clauses<'_, impl Sink>) -> (Counts, SwapMap) {
    let mut objective = Tally::new(model.least, 1);
    if model.is_refuted() {
        // No weight is within the bound, which the cardinality constraint then says.
        return (Counts::same(objective), SwapMap::default());
    }
    let count = (model.bound - model.least) / model.stride;
    let above = out.unary(Span::new(0, count as u32), name!(G), "level");
    let levels = Levels { model, above };
    objective.add(above.lits(), model.stride as u32);

    let walks = model
        .diagrams
        .iter()
        .map(|diagram| Walk::encode(diagram, &levels, out));
    let walks: Vec<Walk<'_>> = walks.collect();
    walks::goals_are_filled(&walks, out);
    let meetings = Meetings::encode(model, &walks, &levels, out);
    let ranks = Ranks::encode(model.horizon, &walks, &meetings, out);
    precedence::encode(model, &walks, &meetings, &ranks, out);

    // swaps = (descent + waste) / 2 if the empties have walks, else descent + waste − meetings.
    let scale = if model.follows_empties { 2 } else { 1 };
    let mut bounded = Tally::new(model.descent, scale);
    for (token, walk) in walks.iter().enumerate() {
        bounded.add(walk.wasted.lits(), walk.unit);
        let earlier = (0..token).filter(|_| !model.follows_empties);
        for met in earlier.filter_map(|other| meetings.met(token, other).lit()) {
            bounded.add([!met], 1);
            bounded.rule.offset -= 1;
        }
    }
    // Each level that is not used takes its swaps off the bound.
    bounded.add(above.lits().map(|lit| !lit), (model.stride * scale) as u32);
    (
        Counts {
            bounded,
            minimised: Some(objective),
        },
        ranks.swap_map(&walks),
    )
}
