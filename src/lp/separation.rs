//! Looking for the [`Landmark`]s that a solution of the flow LP breaks.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::landmarks::{Explorer, Landmark, When};
use super::matrix::Flows;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Colour, Instance};

/// A landmark is worth a row if the solution falls short of it by this much.
const VIOLATION: f32 = 0.1;
/// Moves without flow are tried up to this detour, so that a landmark has few that are of no help.
const NEAR: u8 = 2;
/// Less flow than this is noise.
const TRACE: f32 = 0.005;
const PER_STATE: Effort = Effort::nanos(12);

/// Where one token's flow goes.
struct Support {
    colour: Colour,
    /// The moves to try: arc, flow and detour.
    moves: Vec<(usize, f32, u8)>,
    visits: Vec<bool>,
}

/// New landmarks that `primals` breaks. `detours` are by arc and colour.
pub(super) fn separate(
    instance: &Instance,
    flows: &Flows,
    primals: &[f32],
    detours: &[u8],
    budget: &Budget,
) -> Result<Vec<Landmark>, Exhausted> {
    let Some(Ok(_memory)) = Explorer::bytes(instance).map(|bytes| budget.lease(bytes)) else {
        return Ok(Vec::new());
    };
    let (mut explorer, counts) = (
        Explorer::new(instance, &flows.arcs),
        instance.colour_counts(),
    );
    let (moved, met) = flows.totals(primals);
    let support = |colour: Colour| {
        let visits = instance
            .start()
            .iter()
            .map(|&held| held == colour)
            .collect();
        let mut support = Support {
            colour,
            moves: Vec::new(),
            visits,
        };
        for (arc, &(_, head)) in flows.arcs.ends.iter().enumerate() {
            let index = arc * counts.len() + colour.index();
            support.visits[head.index()] |= moved[index] > TRACE;
            if moved[index] > TRACE || detours[index] <= NEAR {
                support.moves.push((arc, moved[index], detours[index]));
            }
        }
        support
    };
    let singles = instance
        .colours()
        .filter(|colour| counts[colour.index()] == 1);
    let supports: Vec<Support> = singles.map(support).collect();
    let known: FxHashSet<&Landmark> = flows.landmarks.iter().collect();
    let mut found = Vec::new();
    for pair in (0..supports.len()).flat_map(|a| (0..a).map(move |b| [a, b])) {
        let [one, other] = pair.map(|token| &supports[token]);
        if !one
            .visits
            .iter()
            .zip(&other.visits)
            .any(|(one, other)| *one && *other)
        {
            continue;
        }
        let sides = [one, other].into_iter().enumerate();
        let mut moves: Vec<_> = sides
            .flat_map(|(token, own)| own.moves.iter().map(move |&each| (token, each)))
            .collect();
        moves.sort_by_key(|&(_, (_, flow, detour))| (Reverse((flow / TRACE) as u32), detour));
        let moves: Vec<_> = moves
            .into_iter()
            .map(|(token, (arc, flow, _))| (token, arc, flow))
            .collect();
        let meetings = met[flows.pair(one.colour, other.colour)];
        for when in When::ALL {
            let (constant, slope) = when.constant_and_slope();
            let most = f32::from(constant) + f32::from(slope) * meetings - VIOLATION;
            let landmark = (most > 0.0)
                .then(|| explorer.separate([one.colour, other.colour], when, &moves, most));
            // No bound rests on the search for a landmark, only on its check.
            found.extend(
                landmark
                    .flatten()
                    .filter(|each| !known.contains(each) && explorer.confirms(each)),
            );
        }
        budget.spend(PER_STATE * (std::mem::take(&mut explorer.work) + 4 * moves.len() as u64))?;
    }
    Ok(found)
}
