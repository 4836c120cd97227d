//! All that is settled before the first variable: whose walks are followed, and which walks and
//! meetings the bound leaves.
//!
//! The pruning is reduced-cost fixing, with the flow LP's duals, together with what waste, the
//! cycles and the order on a path force. Every rule holds for each plan within the bound in which
//! no two tokens swap twice and none swaps with its own colour.

use rustc_hash::FxHashMap;

use super::diagram::{BARRED, Diagram};
use crate::analysis::{Orbit, Permutation, Potential, Shape, census, inversions, targets, walk};
use crate::budget::{Budget, Effort};
use crate::formula::error::FormulaError;
use crate::formula::form::tightened;
use crate::formula::layout::{Request, tokens_by_colour};
use crate::formula::mdd::{Limits, Mdd, Room, Tokens};
use crate::formula::restrictions::Restrictions;
use crate::instance::{Colour, Instance, UNREACHABLE, Vertex};
use crate::lp::Duals;

/// Each pass can use what the one before has ruled out. Later ones find next to nothing.
const PASSES: usize = 3;
/// With this many vertices for each real token, the empties get no walks.
const VERTICES_PER_SPARSE_TOKEN: usize = 2;
/// Pruning may leave a small part of what it began with, so a small limit does not hold until then.
const LEAST_ROOM: u64 = 400_000;
/// About a gigabyte of moves and places, each of which would have several clauses.
const MOST_ROOM: u64 = 40_000_000;
const PER_ITEM: Effort = Effort::nanos(20);

/// An edge on which two tokens may swap.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// Positions among the diagrams, the greater first.
    pub(super) tokens: [usize; 2],
    /// Each token's arc.
    pub(super) arcs: [usize; 2],
    pub(super) reduced_cost: i64,
    /// The fewest swaps that the cycles leave to a plan that uses it.
    pub(super) by_cycles: i64,
}

pub(in crate::formula) struct Model {
    /// The bound, lowered as far as loses no optimum.
    pub(in crate::formula) bound: i64,
    /// No plan has fewer swaps.
    pub(in crate::formula) least: i64,
    /// The most steps.
    pub(in crate::formula) horizon: u32,
    pub(in crate::formula) duals: Option<Duals>,
    /// The difference between two possible costs: 2 where parity is fixed.
    pub(super) stride: i64,
    pub(super) follows_empties: bool,
    /// The moves that the followed tokens make at least.
    pub(super) descent: i64,
    /// One for each followed token.
    pub(super) diagrams: Vec<Diagram>,
    /// Ascending by tokens.
    pub(super) places: Vec<Place>,
    /// What the reduced costs of a plan's swaps add up to at most.
    pub(super) gap: i64,
    /// What the followed tokens waste at most, in all.
    pub(super) most_waste: i64,
    line: Option<Line>,
}

/// On a path, two tokens swap exactly when they are out of order.
struct Line {
    /// By vertex: its place on the path, and that of its token's goal.
    trips: Vec<(u32, u32)>,
    inversions: u64,
}

impl Line {
    fn of(instance: &Instance) -> Option<Self> {
        let graph = instance.graph();
        let is_connected = graph.components().len() == 1;
        let Shape::Path { end } = Shape::of(graph, graph.vertices()).filter(|_| is_connected)?
        else {
            return None;
        };
        let line = walk(graph, end);
        let targets = targets(instance, &line);
        let mut trips = vec![(0, 0); line.len()];
        for ((vertex, place), &target) in line.iter().zip(0..).zip(&targets) {
            trips[vertex.index()] = (place, target);
        }
        Some(Self {
            trips,
            inversions: inversions(&targets),
        })
    }

    fn swaps(&self, one: Vertex, other: Vertex) -> bool {
        let (a, b) = (self.trips[one.index()], self.trips[other.index()]);
        (a.0 < b.0) != (a.1 < b.1)
    }
}

/// The cycles and chains of the start.
struct Orbits {
    of: Vec<Option<Orbit>>,
    splits: i64,
}

impl Orbits {
    /// The fewest swaps of a plan in which a token gets from `u` to `v`. Until some swap crosses
    /// the border of a cycle or chain, its vertices keep their tokens among themselves, so the
    /// first that does has the [loss](Orbit::loss) of the two.
    fn swaps_to_link(&self, u: Vertex, v: Vertex) -> i64 {
        let both = self.of[u.index()].zip(self.of[v.index()]);
        self.splits + both.map_or(0, |(one, other)| i64::from(one.loss(other)))
    }

    /// The same, for the token from `start` to cross from `u` to `v`.
    fn swaps_to_cross(&self, start: Vertex, u: Vertex, v: Vertex) -> i64 {
        self.swaps_to_link(start, u).max(self.swaps_to_link(u, v))
    }
}

impl Model {
    /// For the swaps objective with swap moves.
    pub(in crate::formula) fn new(
        request: &Request<'_>,
        restrictions: &Restrictions,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        let instance = request.instance;
        let permutation = Permutation::of(instance);
        let bound = tightened(instance, request.rules, request.bound, permutation.as_ref());
        let mut of = Vec::new();
        let splits = census(instance, &mut of).splits.into();
        let (orbits, line, duals) = (
            Orbits { of, splits },
            Line::of(instance),
            restrictions.duals.clone(),
        );

        let by_line = line.as_ref().map_or(0, |line| line.inversions);
        let least = splits.max(
            by_line.max(
                duals
                    .iter()
                    .flat_map(Duals::both)
                    .map(Duals::bound)
                    .max()
                    .unwrap_or(0),
            ) as i64,
        );
        let least = least
            + permutation
                .as_ref()
                .map_or(0, |cycles| least - cycles.round_down(least));
        // On a path, every plan that is kept has just the inversions.
        let bound = if line.is_some() {
            bound.min(least)
        } else {
            bound
        };
        let steps = bound.clamp(0, request.rules.max_depth.map_or(i64::MAX, i64::from));
        if bound >= UNREACHABLE.into() {
            return Err(FormulaError::too_large(request.options));
        }
        let real = instance.start().len() - instance.colour_counts()[0];
        let mut model = Self {
            bound,
            least,
            horizon: steps as u32,
            stride: if permutation.is_some() { 2 } else { 1 },
            follows_empties: real * VERTICES_PER_SPARSE_TOKEN > instance.start().len(),
            descent: 0,
            diagrams: Vec::new(),
            places: Vec::new(),
            gap: duals
                .as_ref()
                .map_or(0, |duals| duals.gap(bound.max(0) as u32)),
            most_waste: 0,
            duals,
            line,
        };
        if model.gap >= BARRED {
            return Err(FormulaError::too_large(request.options));
        }
        if !model.is_refuted() {
            let mut room = Room::new(
                request.options.max_clauses.clamp(LEAST_ROOM, MOST_ROOM),
                false,
            );
            let too_large = || FormulaError::too_large(request.options);
            model.unfold(request, restrictions, &orbits, &mut room, budget)?;
            model
                .find_places(restrictions, &orbits, &mut room, budget)?
                .ok_or_else(too_large)?;
            // The duals with the higher bound come last, and stay.
            let both = restrictions
                .duals
                .iter()
                .filter(|duals| duals.has_cuts())
                .flat_map(Duals::both);
            let turns: Vec<Option<&Duals>> = both.map(Some).collect();
            for duals in [None].iter().chain(turns.iter().cycle().take(4)) {
                if let Some(duals) = duals {
                    model.take_up(duals);
                }
                for _ in 0..PASSES {
                    model.prune(instance, restrictions, budget)?;
                }
            }
        }
        Ok(model)
    }

    /// Goes on with other duals. What the last ones have ruled out stays out.
    fn take_up(&mut self, duals: &Duals) {
        for diagram in &mut self.diagrams {
            for arc in &mut diagram.arcs {
                let slide =
                    duals.reduced_cost((diagram.colour, arc.ends.0), (Colour::EMPTY, arc.ends.1));
                arc.slide = if arc.slide + arc.elsewhere <= self.gap {
                    slide
                } else {
                    BARRED
                };
                // A bound on the rest of a walk under other duals says nothing.
                arc.elsewhere = 0;
            }
        }
        for place in &mut self.places {
            let [one, other] = [0, 1].map(|side| {
                let diagram = &self.diagrams[place.tokens[side]];
                (diagram.colour, diagram.arcs[place.arcs[side]].ends.0)
            });
            place.reduced_cost = duals.reduced_cost(one, other);
        }
        (self.gap, self.duals) = (duals.gap(self.bound as u32), Some(duals.clone()));
    }

    /// Whether the bound is below what the analysis alone proves.
    pub(in crate::formula) fn is_refuted(&self) -> bool {
        self.bound < self.least
    }

    /// About how many clauses the formula has.
    pub(in crate::formula) fn clauses(&self) -> u64 {
        let moves = |token: usize| self.diagrams[token].most_moves() as u64;
        let meeting = |place: &Place| 2 * (moves(place.tokens[0]) + moves(place.tokens[1]));
        let pairs = (0..self.diagrams.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let walks: u64 = self
            .diagrams
            .iter()
            .map(|each| 8 * each.size() as u64)
            .sum();
        let per_cell = if self.follows_empties { 10 } else { 20 };
        walks
            + self.places.iter().map(meeting).sum::<u64>()
            + pairs
                .map(|(a, b)| per_cell * moves(a) * moves(b))
                .sum::<u64>()
    }

    /// The fewest swaps of a plan whose reduced costs add up to `cost`.
    pub(super) fn swaps_to_afford(&self, cost: i64) -> i64 {
        self.duals
            .as_ref()
            .map_or(0, |duals| duals.swaps_to_afford(cost))
    }

    /// The fewest swaps of a plan in which two tokens do not meet.
    pub(super) fn swaps_to_miss(&self, one: &Diagram, other: &Diagram) -> i64 {
        match &self.line {
            Some(line) if line.swaps(one.start, other.start) => self.bound + 1,
            _ => {
                let each = self
                    .duals
                    .iter()
                    .flat_map(Duals::both)
                    .filter(|_| one.colour != other.colour);
                each.map(|duals| duals.swaps_to_afford(duals.pair_dual(one.colour, other.colour)))
                    .max()
                    .unwrap_or(0)
            }
        }
    }

    /// The least reduced cost and waste of the two walks that meet at `place`. They share no
    /// other swap, so their costs add up.
    pub(super) fn through(&self, place: &Place) -> (i64, i64) {
        let [a, b] = [0, 1].map(|side| self.diagrams[place.tokens[side]].arcs[place.arcs[side]]);
        (
            place.reduced_cost + a.elsewhere + b.elsewhere,
            i64::from(a.waste) + i64::from(b.waste),
        )
    }

    fn reduced_cost(&self, one: (Colour, Vertex), other: (Colour, Vertex)) -> i64 {
        self.duals
            .as_ref()
            .map_or(0, |duals| duals.reduced_cost(one, other))
    }

    /// The waste that the bound leaves if `pairs` pairs can meet.
    fn waste_within_bound(&self, pairs: usize) -> i64 {
        let saved = if self.follows_empties {
            self.bound
        } else {
            self.bound.min(pairs as i64)
        };
        self.bound + saved - self.descent
    }

    fn unfold(
        &mut self,
        request: &Request<'_>,
        restrictions: &Restrictions,
        orbits: &Orbits,
        room: &mut Room,
        budget: &Budget,
    ) -> Result<(), FormulaError> {
        let (instance, graph) = (request.instance, request.instance.graph());
        let colours = tokens_by_colour(instance, self.follows_empties);
        let pass = PER_ITEM * (graph.vertex_count() + graph.edges().len()) as u64;
        let radius = self.horizon;
        let potential =
            |tokens: &Tokens| Potential::new(graph, &tokens.starts, &tokens.goals, radius);
        for tokens in &colours {
            budget.spend(pass)?;
            self.descent += potential(tokens).descent(&tokens.starts, &tokens.goals);
        }
        let followed: usize = colours.iter().map(|tokens| tokens.starts.len()).sum();
        self.most_waste = self.waste_within_bound(followed * followed.saturating_sub(1) / 2);
        let most_waste =
            self.most_waste
                .clamp(0, restrictions.detour.unwrap_or(UNREACHABLE).into()) as u32;
        for tokens in &colours {
            let potential = potential(tokens);
            for &start in &tokens.starts {
                budget.spend(pass)?;
                // A token swaps once at most with each other one, and once at most in a step.
                let partners = match &self.line {
                    Some(line) => graph.vertices().filter(|&v| line.swaps(start, v)).count(),
                    None => graph.vertex_count() - tokens.starts.len(),
                };
                let moves = self
                    .horizon
                    .min(partners as u32)
                    .min(restrictions.most_moves_listed(tokens.colour));
                let limits = Limits {
                    horizon: moves,
                    deadline: moves,
                    waste: Some((&potential, most_waste)),
                    allows: &|u, v| orbits.swaps_to_cross(start, u, v) <= self.bound,
                };
                let token = Tokens {
                    colour: tokens.colour,
                    starts: vec![start],
                    goals: tokens.goals.clone(),
                };
                let diagram = Mdd::new(graph, token, &limits, room)
                    .and_then(|mdd| Diagram::unfold(&mdd, room));
                let mut diagram = diagram.ok_or(FormulaError::too_large(request.options))?;
                for arc in diagram.arcs.iter_mut().filter(|_| !self.follows_empties) {
                    arc.slide =
                        self.reduced_cost((tokens.colour, arc.ends.0), (Colour::EMPTY, arc.ends.1));
                }
                self.diagrams.push(diagram);
            }
        }
        Ok(())
    }

    /// `None` when the `room` runs out.
    fn find_places(
        &mut self,
        restrictions: &Restrictions,
        orbits: &Orbits,
        room: &mut Room,
        budget: &Budget,
    ) -> Result<Option<()>, FormulaError> {
        for (a, one) in self.diagrams.iter().enumerate() {
            for (b, other) in self.diagrams[..a].iter().enumerate() {
                budget.spend(PER_ITEM * (one.arcs.len() + 1) as u64)?;
                let known = self.places.len();
                let may_swap = one.colour != other.colour
                    && self
                        .line
                        .iter()
                        .all(|line| line.swaps(one.start, other.start));
                for (arc, &(u, v)) in one
                    .arcs
                    .iter()
                    .map(|arc| &arc.ends)
                    .enumerate()
                    .filter(|_| may_swap)
                {
                    let sites = ((one.colour, u), (other.colour, v));
                    let reduced_cost = self.reduced_cost(sites.0, sites.1);
                    if reduced_cost <= self.gap
                        && restrictions.allows_swap(sites.0, sites.1)
                        && let Some(back) = other.arc((v, u))
                    {
                        let by_cycles = orbits
                            .swaps_to_cross(one.start, u, v)
                            .max(orbits.swaps_to_link(other.start, v));
                        self.places.push(Place {
                            tokens: [a, b],
                            arcs: [arc, back],
                            reduced_cost,
                            by_cycles,
                        });
                    }
                }
                if room.take_items(1 + self.places.len() - known).is_none() {
                    return Ok(None);
                }
            }
        }
        Ok(Some(()))
    }

    /// Prunes the walks by the places that are left, and the places by the walks.
    fn prune(
        &mut self,
        instance: &Instance,
        restrictions: &Restrictions,
        budget: &Budget,
    ) -> Result<(), FormulaError> {
        let most_moves = self.most_moves(instance);
        for arc in self.diagrams.iter_mut().flat_map(|each| &mut each.arcs) {
            arc.cost = arc.slide;
        }
        for place in &self.places {
            for (token, arc) in place.tokens.into_iter().zip(place.arcs) {
                let cost = &mut self.diagrams[token].arcs[arc].cost;
                *cost = place.reduced_cost.min(*cost);
            }
        }
        let pairs = self.places.chunk_by(|a, b| a.tokens == b.tokens).count();
        self.most_waste = self.waste_within_bound(pairs);
        let least_waste = |diagram: &Diagram| i64::from(diagram.least_waste().unwrap_or(0));
        let spare = self.most_waste - self.diagrams.iter().map(least_waste).sum::<i64>();
        for (diagram, most_moves) in self.diagrams.iter_mut().zip(most_moves) {
            budget.spend(PER_ITEM * diagram.size() as u64)?;
            let most_waste =
                (least_waste(diagram) + spare).min(restrictions.detour.map_or(i64::MAX, i64::from));
            diagram.prune(most_moves, most_waste, self.gap);
        }
        budget.spend(PER_ITEM * self.places.len() as u64)?;
        let mut places = std::mem::take(&mut self.places);
        places.retain(|place| {
            let (cost, waste) = self.through(place);
            cost <= self.gap && waste <= self.most_waste
        });
        self.places = places;
        Ok(())
    }

    /// A token has each partner once at most, and each swap [covers](Duals::cover) only so much.
    fn most_moves(&self, instance: &Instance) -> Vec<usize> {
        let covered = |colour, partner, (u, v): (Vertex, Vertex)| {
            let cover = |duals: &Duals| duals.cover((colour, u), (partner, v));
            self.duals.as_ref().map_or(0, cover).max(0)
        };
        let mut by_partner: Vec<FxHashMap<usize, i64>> =
            vec![FxHashMap::default(); self.diagrams.len()];
        for place in &self.places {
            for side in [0, 1] {
                let (token, partner) = (place.tokens[side], place.tokens[1 - side]);
                let own = &self.diagrams[token];
                let cover = covered(
                    own.colour,
                    self.diagrams[partner].colour,
                    own.arcs[place.arcs[side]].ends,
                );
                let most = by_partner[token].entry(partner).or_default();
                *most = cover.max(*most);
            }
        }
        let empties = instance.start().len() - self.diagrams.len();
        let each = self
            .diagrams
            .iter()
            .zip(by_partner)
            .map(|(diagram, partners)| {
                let affordable = self.duals.as_ref().map_or(usize::MAX, |duals| {
                    let slides = diagram
                        .arcs
                        .iter()
                        .filter(|arc| arc.slide + arc.elsewhere <= self.gap);
                    let slides = slides.map(|arc| covered(diagram.colour, Colour::EMPTY, arc.ends));
                    let goals = diagram
                        .layers
                        .iter()
                        .flat_map(|layer| &layer.positions)
                        .filter(|at| at.is_goal);
                    let own =
                        goals.map(|goal| duals.drop(diagram.colour, diagram.start, goal.vertex));
                    let cover = own.max().unwrap_or(0)
                        + partners.values().sum::<i64>()
                        + slides.max().unwrap_or(0) * empties as i64;
                    ((self.gap + cover) / duals.unit()).max(0) as usize
                });
                affordable.min(partners.len() + empties)
            });
        each.collect()
    }
}
