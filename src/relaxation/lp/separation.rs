//! Looking for the [`Landmark`]s that a solution of the flow LP breaks.

use std::cmp::Reverse;
use std::iter::zip;

use super::matrix::pair;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Colour, Instance};
use crate::relaxation::dual::{Arcs, Explorer, Landmark, When};
use crate::technique::Technique;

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

/// Landmarks that a solution breaks. It has `moved` and `detours` by arc and colour, and `met` by pair.
pub(crate) fn separate(
    instance: &Instance,
    arcs: &Arcs,
    moved: &[f32],
    met: &[f32],
    detours: &[u8],
    budget: &Budget,
) -> Result<Vec<Landmark>, Exhausted> {
    let bytes = Explorer::bytes(instance).filter(|_| budget.uses(Technique::Landmarks));
    let Some(Ok(_memory)) = bytes.map(|bytes| budget.lease(bytes)) else {
        return Ok(Vec::new());
    };
    let counts = instance.colour_counts();
    let mut supports = Vec::new();
    for colour in instance.colours().filter(|it| counts[it.index()] == 1) {
        let mut visits: Vec<bool> = instance.start().iter().map(|&it| it == colour).collect();
        let mut moves = Vec::new();
        for (arc, &(_, head)) in arcs.ends.iter().enumerate() {
            let index = arc * counts.len() + colour.index();
            visits[head.index()] |= moved[index] > TRACE;
            if moved[index] > TRACE || detours[index] <= NEAR {
                moves.push((arc, moved[index], detours[index]));
            }
        }
        supports.push(Support {
            colour,
            moves,
            visits,
        });
    }
    let (mut explorer, mut found) = (Explorer::new(instance, arcs), Vec::new());
    for tokens in (0..supports.len()).flat_map(|a| (0..a).map(move |b| [a, b])) {
        let [one, other] = tokens.map(|token| &supports[token]);
        if !zip(&one.visits, &other.visits).any(|(one, other)| *one && *other) {
            continue;
        }
        let mut moves = Vec::new();
        for (token, own) in [one, other].into_iter().enumerate() {
            moves.extend(own.moves.iter().map(|&each| (token, each)));
        }
        moves.sort_by_key(|&(_, (_, flow, detour))| (Reverse((flow / TRACE) as u32), detour));
        let colours = [one.colour, other.colour];
        let meetings = met[pair(one.colour.index(), other.colour.index())];
        for when in When::ALL {
            let (constant, slope) = when.constant_and_slope();
            let most = f32::from(constant) + f32::from(slope) * meetings - VIOLATION;
            // Each move is allowed, the one with the most flow first, unless that gets the two home.
            let mut barred = 0.0;
            let is_broken = most > 0.0
                && explorer.begin(colours, when)
                && moves.iter().all(|&(token, (arc, flow, _))| {
                    if !explorer.allow(token, arc) {
                        barred += flow;
                    }
                    barred < most
                });
            let landmark = is_broken.then(|| Landmark {
                colours,
                when,
                arcs: explorer.frontier(),
            });
            // No bound rests on the search for a landmark, only on its check.
            found.extend(landmark.filter(|it| explorer.confirms(it)));
        }
        budget.spend(PER_STATE * (std::mem::take(&mut explorer.work) + 4 * moves.len() as u64))?;
    }
    Ok(found)
}
