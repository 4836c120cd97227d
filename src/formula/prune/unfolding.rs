//! The first [`Candidates`] for a bound: each token's diagram, and where two of them can meet.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::candidates::{Candidates, Meeting};
use super::diagram::{BARRED, Diagram};
use super::mdd::{Limits, Mdd, Scratch, Tokens, VERTICES_PER_SPARSE_TOKEN, pass_over};
use super::orbits::Orbits;
use super::passes::PER_ITEM;
use super::request::Request;
use super::restrictions::Restrictions;
use super::size_limit::SizeLimit;
use crate::analysis::Permutation;
use crate::budget::Budget;
use crate::error::Error;
use crate::instance::{Colour, UNREACHABLE, Vertex};
use crate::relaxation::Duals;
use crate::technique::Technique;

/// With weights, the most swaps of two colours across an edge: about a second.
const MOST_WEIGHED: usize = 1 << 29;

impl Candidates {
    /// For the swaps or the weight objective, with swap moves.
    pub(crate) fn new(
        request: Request<'_>,
        restrictions: &Restrictions,
        budget: &Budget,
    ) -> Result<Self, Error> {
        if has_too_many_swaps(request) {
            return Err(request.too_large());
        }
        let orbits = Orbits::new(request);
        let mut found = Self::bounded(request, restrictions, orbits.splits);
        if found.swaps >= UNREACHABLE.into() || found.gap >= BARRED {
            return Err(request.too_large());
        }
        if !found.is_refuted() {
            assert_eq!((found.bound - found.least) % found.stride, 0);
            let mut unfolding = Unfolding {
                request,
                restrictions,
                budget,
                orbits,
                size_limit: SizeLimit::new(request, false),
            };
            unfolding.add_diagrams(&mut found)?;
            unfolding.add_meetings(&mut found)?;
            found.prune(request, restrictions.detour, budget)?;
        }
        Ok(found)
    }

    /// With both bounds, and no walks yet.
    fn bounded(request: Request<'_>, restrictions: &Restrictions, by_cycles: i64) -> Self {
        let instance = request.instance;
        let parity = Permutation::of(instance).filter(|_| request.uses(Technique::FormulaParity));
        let duals = restrictions.duals.clone();
        let mut duals = duals.filter(|_| request.uses(Technique::ReducedCosts));
        if !request.uses(Technique::UncutDuals) {
            duals = duals.map(|duals| duals.alone());
        }

        let prices = request.prices();
        let has_weights = prices.are_weights();
        if has_weights {
            duals.get_or_insert_with(|| Duals::of_distances(instance, &prices));
        }
        if let Some(duals) = &duals {
            assert_eq!(duals.prices().are_weights(), has_weights);
        }
        let by_duals = duals.iter().flat_map(|duals| duals.both());
        let by_duals = by_duals.map(|duals| duals.bound() as i64).fold(0, i64::max);
        let mut fewest = by_cycles;
        if !has_weights {
            fewest = fewest.max(by_duals);
        }
        let mut bound = request.tightened(None);
        let mut swaps = request.swap_costs.swaps_within(bound);
        // Parity is about the count, whatever the cost is.
        if let Some(cycles) = &parity {
            fewest = cycles.round_down(fewest + 1);
            swaps = cycles.round_down(swaps);
        }
        if !has_weights {
            bound = swaps;
        }
        let real = instance.start().len() - instance.colour_counts()[0];
        Self {
            bound,
            least: request.swap_costs.cost_of(fewest).max(by_duals),
            swaps,
            horizon: request.within_depth(swaps) as u32,
            stride: if parity.is_some() && !has_weights {
                2
            } else {
                1
            },
            follows_empties: real * VERTICES_PER_SPARSE_TOKEN > instance.start().len(),
            gap: duals.as_ref().map_or(0, |it| it.gap(bound.max(0))),
            duals,
            ..Self::default()
        }
    }
}

/// The duals of the weighted distances look at every swap.
fn has_too_many_swaps(request: Request<'_>) -> bool {
    let (colours, graph) = (request.instance.colours().len(), request.instance.graph());
    request.prices().are_weights()
        && colours.pow(2).saturating_mul(graph.edges().len()) > MOST_WEIGHED
}

struct Unfolding<'a> {
    request: Request<'a>,
    restrictions: &'a Restrictions,
    budget: &'a Budget,
    orbits: Orbits,
    size_limit: SizeLimit,
}

impl Unfolding<'_> {
    fn add_diagrams(&mut self, found: &mut Candidates) -> Result<(), Error> {
        let graph = self.request.instance.graph();
        let counts = self.request.instance.colour_counts();
        let followed: usize = counts[usize::from(!found.follows_empties)..].iter().sum();
        let pairs = followed * followed.saturating_sub(1) / 2;
        self.size_limit.take(pairs)?;
        let colours = Tokens::all(self.request.instance, found.follows_empties);
        let mut scratch = Scratch::new(graph);
        let horizon = found.horizon;
        for tokens in &colours {
            self.budget.spend(pass_over(graph))?;
            found.descent += match tokens.ends() {
                Some(ends) => i64::from(scratch.distance(ends, horizon).unwrap_or(horizon + 1)),
                None => tokens.descent(&tokens.potential(graph, horizon)),
            };
        }
        found.most_waste = found.waste_within_bound(pairs);
        let detour = self.restrictions.detour.unwrap_or(UNREACHABLE);
        let most_waste = found.most_waste.clamp(0, detour.into()) as u32;
        // Unfolding takes most of the time and memory, so it waits until all MDDs seem to fit.
        let mut mdds = Vec::new();
        let mut least_moves = 0;
        for tokens in &colours {
            let colour = tokens.colour;
            let potential = tokens.potential(graph, horizon);
            for &start in &tokens.starts {
                self.budget.spend(pass_over(graph))?;
                // A token swaps once at most with each other one, and once at most in a step.
                let partners = if self.request.uses(Technique::Partners) {
                    (graph.vertex_count() - tokens.starts.len()) as u32
                } else {
                    u32::MAX
                };
                let listed = self.restrictions.most_moves_listed(colour);
                let moves = found.horizon.min(partners).min(listed);
                let limits = Limits {
                    horizon: moves,
                    deadline: moves,
                    waste: Some((potential.values(), most_waste)),
                    allows: &|u, v| self.orbits.swaps_to_cross(start, u, v) <= found.swaps,
                };
                let token = Tokens {
                    colour,
                    starts: smallvec![start],
                    goals: tokens.goals.clone(),
                };
                let mdd = Mdd::new(&mut scratch, token, &limits, &mut self.size_limit)?;
                least_moves += Diagram::least_size(&mdd);
                self.size_limit.check(least_moves)?;
                mdds.push(mdd);
            }
        }
        for mdd in mdds {
            self.budget.check()?;
            let mut diagram = Diagram::unfold(&mdd, &mut self.size_limit)?;
            for arc in diagram.arcs.iter_mut().filter(|_| !found.follows_empties) {
                let (own, empty) = ((diagram.colour, arc.ends.0), (Colour::EMPTY, arc.ends.1));
                arc.slide = found.by_duals(|duals| duals.reduced_cost(own, empty));
            }
            found.diagrams.push(diagram);
        }
        Ok(())
    }

    fn add_meetings(&mut self, found: &mut Candidates) -> Result<(), Error> {
        // By its ends, the earlier tokens that have an arc, each with its position among theirs.
        let mut crossing = FxHashMap::<(Vertex, Vertex), Vec<[u32; 2]>>::default();
        let mut by_partner = vec![Vec::new(); found.diagrams.len()];
        for (a, one) in found.diagrams.iter().enumerate() {
            self.budget
                .spend(PER_ITEM * (a * (one.arcs.len() + 1)) as u64)?;
            for (index, arc) in one.arcs.iter().enumerate() {
                let (u, v) = arc.ends;
                for &[b, back] in crossing.get(&(v, u)).into_iter().flatten() {
                    let [b, back] = [b as usize, back as usize];
                    if let Some(meeting) = self.meeting(found, [a, b], [index, back]) {
                        self.size_limit.take(1)?;
                        by_partner[b].push(meeting);
                    }
                }
            }
            for (index, arc) in one.arcs.iter().enumerate() {
                let earlier = crossing.entry(arc.ends).or_default();
                earlier.push([a as u32, index as u32]);
            }
            for meetings in &mut by_partner {
                found.meetings.append(meetings);
            }
        }
        Ok(())
    }

    /// `None` if two tokens cannot swap across their opposite `arcs`.
    fn meeting(&self, found: &Candidates, tokens: [usize; 2], arcs: [usize; 2]) -> Option<Meeting> {
        let [one, other] = tokens.map(|token| &found.diagrams[token]);
        if one.colour == other.colour {
            return None;
        }
        let (u, v) = one.arcs[arcs[0]].ends;
        let (own, partner) = ((one.colour, u), (other.colour, v));
        let reduced_cost = found.by_duals(|duals| duals.reduced_cost(own, partner));
        (reduced_cost <= found.gap && self.restrictions.allows_swap(own, partner)).then(|| {
            let swaps = (self.orbits.swaps_to_cross(one.start, u, v))
                .max(self.orbits.swaps_to_link(other.start, v));
            Meeting {
                tokens,
                arcs,
                reduced_cost,
                by_cycles: self.request.swap_costs.cost_of(swaps),
            }
        })
    }
}
