//! Top-down compilation of a level's decision diagrams, with reduced-cost filtering.
//!
//! The *reduced cost* of a token's route is what it costs beyond the token's cheapest. Those of all
//! tokens have to fit in the *gap*, which is what the level allows beyond the tables' total. A route
//! that is left out here is ruled out for the whole level.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::diagram::{ArcMeeting, Labels, RouteDiagram, RouteEdge, SINK, SOURCE, Stage};
use super::level::AgendaLevel;
use super::subproblem::Subproblem;
use super::tables::{FAR, MOVE, Tables, spread};
use super::trips::{TokenSet, members};
use crate::budget::{Effort, Exhausted};
use crate::engines::deepening::Interrupt;
use crate::instance::Vertex;

/// An edge or a label, and all that is worked out for it.
pub(super) const BYTES_PER_EDGE: usize = 48;
/// A vertex in the maps of a sweep, and as much again for the edges that are made beside them.
const BYTES_PER_ENTRY: usize = 64;
/// The entries of a layer between two looks at the clock. Each may take a breadth-first search.
const ENTRIES_PER_CHECK: usize = 64;

/// By token, partner and arc: the token's least reduced cost on a route with that meeting.
type ReducedCosts = Vec<Vec<Vec<i32>>>;

/// The affordable routes while a token may still meet exactly these `partners`.
struct PartnerLayer {
    partners: TokenSet,
    /// Where the token's last meeting may have left it, and the least that it has paid by then.
    entries: Vec<(Vertex, i32)>,
    meetings: Vec<Affordable>,
}

/// A meeting that fits in the gap.
struct Affordable {
    partner: usize,
    arc: usize,
    /// The token's least, on a route with this meeting.
    reduced_cost: i32,
    /// What the token pays from the meeting on, and the partner's reduced cost.
    onwards: i32,
}

/// Where walks end.
struct WalkEnd {
    node: u32,
    /// That of the walks.
    stage: u32,
    /// The least that follows.
    onwards: i32,
}

struct DiagramCompiler<'a> {
    tables: &'a Tables<'a>,
    gap: i32,
    level: &'a AgendaLevel<'a>,
    reduced_costs: ReducedCosts,
}

/// The root of `level`, unless its diagrams have over `most_edges`.
pub(super) fn unfold(
    tables: &Tables<'_>,
    level: &AgendaLevel<'_>,
    mut most_edges: usize,
) -> Result<(Labels, Subproblem), Interrupt> {
    let trips = tables.trips;
    // The reduced costs, and the meetings of one layer.
    let per_arc = trips.len() * ((trips.len() + 1) * size_of::<i32>() + BYTES_PER_EDGE);
    level.budget.require(per_arc * trips.arcs.len())?;
    let zeros = vec![vec![vec![0; trips.arcs.len()]; trips.len()]; trips.len()];
    let mut unfolding = DiagramCompiler {
        tables,
        gap: level.swaps * MOVE - tables.total(),
        level,
        reduced_costs: zeros,
    };
    for token in 0..trips.len() {
        let mut least = vec![vec![FAR; trips.arcs.len()]; trips.len()];
        unfolding.sweep(token, |layer| {
            for meeting in &layer.meetings {
                let least = &mut least[meeting.partner][meeting.arc];
                *least = meeting.reduced_cost.min(*least);
            }
            Ok(())
        })?;
        unfolding.reduced_costs[token] = least;
    }
    let mut labels = Labels {
        walks: trips.graph.vertex_count().next_multiple_of(2),
        meetings: Vec::new(),
    };
    let mut numbers = FxHashMap::default();
    let mut diagrams = Vec::new();
    for token in 0..trips.len() {
        let label = |partner: usize, arc: usize| {
            let side = usize::from(partner < token);
            let meeting = ArcMeeting {
                tokens: [token.min(partner), token.max(partner)],
                arc: arc ^ side,
            };
            let number = *numbers.entry(meeting).or_insert_with(|| {
                labels.meetings.push(meeting);
                labels.meetings.len() - 1
            });
            labels.side(number, side) as u32
        };
        let diagram = unfolding.diagram(token, most_edges, label)?;
        most_edges = most_edges.saturating_sub(diagram.edges.len());
        diagrams.push(diagram);
    }
    let multiplier = |meeting: &ArcMeeting| {
        let [i, j] = meeting.tokens;
        f64::from(tables.multipliers.of(i, j)[meeting.arc]) / f64::from(MOVE)
    };
    let multipliers = labels.meetings.iter().map(multiplier).collect();
    let root = Subproblem {
        diagrams,
        multipliers,
        cuts: Vec::new(),
    };
    Ok((labels, root))
}

impl DiagramCompiler<'_> {
    /// Visits the token's layers, each after all that lead to it.
    fn sweep(
        &self,
        token: usize,
        mut visit: impl FnMut(&PartnerLayer) -> Result<(), Interrupt>,
    ) -> Result<(), Interrupt> {
        let tables = self.tables;
        let trips = self.tables.trips;
        let least = tables.whole_trip(token);
        let mut open = BTreeMap::from([(
            trips.others(token),
            BTreeMap::from([(trips.starts[token], 0)]),
        )]);
        let mut open_entries = 1;
        // Meetings only take partners away, so the greatest set has all its entries.
        while let Some((partners, entries)) = open.pop_last() {
            let mut paid = vec![FAR; trips.graph.vertex_count()];
            for (vertex, &cost) in &entries {
                paid[vertex.index()] = cost;
            }
            let mut lowered = entries.keys().copied().collect();
            spread(trips.graph, &mut paid, &mut lowered);
            let mut layer = PartnerLayer {
                partners,
                entries: entries.into_iter().collect(),
                meetings: Vec::new(),
            };
            for partner in members(partners) {
                let rest = partners ^ 1 << partner;
                let onwards = tables.least(token, rest);
                let multipliers = tables.multipliers.of(token, partner);
                let partners_costs = &self.reduced_costs[partner][token];
                for (arc, (&(from, to), multiplier)) in
                    trips.arcs.iter().zip(multipliers).enumerate()
                {
                    let reduced_cost =
                        paid[from.index()] + multiplier + onwards[to.index()] - least;
                    if reduced_cost + partners_costs[arc ^ 1] <= self.gap {
                        layer.meetings.push(Affordable {
                            partner,
                            arc,
                            reduced_cost,
                            onwards: multiplier + onwards[to.index()] + partners_costs[arc ^ 1],
                        });
                        let there = open.entry(rest).or_default().entry(to).or_insert_with(|| {
                            open_entries += 1;
                            FAR
                        });
                        *there = (paid[from.index()] + multiplier).min(*there);
                    }
                }
            }
            // Layers that are done stay counted, as a diagram keeps a map of all its entries.
            self.level.budget.require(open_entries * BYTES_PER_ENTRY)?;
            visit(&layer)?;
            let micros = trips.arcs.len() * trips.len() / 800 + layer.meetings.len() / 10 + 1;
            self.level.spend(Effort::micros(micros as u64))?;
        }
        Ok(())
    }

    fn diagram(
        &self,
        token: usize,
        most_edges: usize,
        mut label: impl FnMut(usize, usize) -> u32,
    ) -> Result<RouteDiagram, Interrupt> {
        let trips = self.tables.trips;
        let limit = self.tables.whole_trip(token) + self.gap;
        let mut diagram = RouteDiagram::new();
        let on_the_way = diagram.add_stage(Stage::OnTheWay);
        let mut entry_nodes =
            FxHashMap::from_iter([((trips.others(token), trips.starts[token]), SOURCE as u32)]);
        self.sweep(token, |layer| {
            let after = trips.others(token) ^ layer.partners;
            let mut exits = BTreeMap::new();
            for &Affordable { arc, onwards, .. } in &layer.meetings {
                let exit = exits.entry(trips.arcs[arc].0).or_insert_with(|| WalkEnd {
                    node: diagram.add_node(),
                    stage: on_the_way,
                    onwards: FAR,
                });
                exit.onwards = onwards.min(exit.onwards);
            }
            let home = WalkEnd {
                node: SINK as u32,
                stage: diagram.add_stage(Stage::GoesHome { after }),
                onwards: 0,
            };
            for (count, &(entry, paid)) in (1..).zip(&layer.entries) {
                if count % ENTRIES_PER_CHECK == 0 {
                    self.level.budget.check()?;
                }
                if diagram.edges.len() > most_edges {
                    return Err(Exhausted::Memory.into());
                }
                let from = entry_nodes[&(layer.partners, entry)];
                let distances = trips.distances(entry);
                for (vertex, exit) in exits.iter().chain([(&trips.goals[token], &home)]) {
                    let length = distances[vertex.index()];
                    if paid + length as i32 * MOVE + exit.onwards <= limit {
                        diagram.edges.push(RouteEdge {
                            from,
                            to: exit.node,
                            label: length,
                            stage: exit.stage,
                        });
                    }
                }
            }
            for with_one in layer.meetings.chunk_by(|a, b| a.partner == b.partner) {
                let stage = diagram.add_stage(Stage::Meets {
                    partner: with_one[0].partner,
                    after,
                });
                for &Affordable { partner, arc, .. } in with_one {
                    let (exit, entry) = trips.arcs[arc];
                    let to = *entry_nodes
                        .entry((layer.partners ^ 1 << partner, entry))
                        .or_insert_with(|| diagram.add_node());
                    diagram.edges.push(RouteEdge {
                        from: exits[&exit].node,
                        to,
                        label: label(partner, arc),
                        stage,
                    });
                }
            }
            Ok(())
        })?;
        diagram.edges.shrink_to_fit();
        Ok(diagram)
    }
}
