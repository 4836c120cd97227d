//! Building the diagrams of a level from the tables.
//!
//! A token's *regret* is what it pays beyond its least. The regrets of all tokens have to fit in
//! the *slack*, which is what the level allows beyond the tables' total.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::diagram::{Diagram, Edge, Labels, Meeting, SINK, SOURCE, Stage};
use super::exact::Subproblem;
use super::tables::{FAR, MOVE, Tables, spread};
use super::trips::{Partners, members};
use super::{Halt, Pace};
use crate::instance::Vertex;

/// By token, partner and arc: the token's least regret on a route with that meeting.
type Regrets = Vec<Vec<Vec<i32>>>;

/// The affordable routes while a token may still meet exactly these `partners`.
struct Layer {
    partners: Partners,
    /// Where the token's last meeting may have left it, and the least that it has paid by then.
    entries: Vec<(Vertex, i32)>,
    /// Partner, arc, the token's least regret, and what it and the partner's regret come to from
    /// the meeting on.
    meetings: Vec<(usize, usize, i32, i32)>,
}

struct Unfolding<'a> {
    tables: &'a Tables<'a>,
    slack: i32,
    pace: Pace<'a>,
    regrets: Regrets,
}

/// The whole level of `swaps`, if it has at most `max_edges`.
pub(super) fn unfold(
    tables: &Tables<'_>,
    swaps: i32,
    max_edges: usize,
    pace: Pace<'_>,
) -> Result<(Labels, Subproblem), Halt> {
    let trips = tables.trips;
    let no_regrets = vec![vec![vec![0; trips.arcs.len()]; trips.len()]; trips.len()];
    let mut unfolding = Unfolding {
        tables,
        slack: swaps * MOVE - tables.total(),
        pace,
        regrets: no_regrets,
    };
    for token in 0..trips.len() {
        let mut least = vec![vec![FAR; trips.arcs.len()]; trips.len()];
        unfolding.sweep(token, |layer| {
            for &(partner, arc, regret, _) in &layer.meetings {
                least[partner][arc] = regret.min(least[partner][arc]);
            }
            Ok(())
        })?;
        unfolding.regrets[token] = least;
    }
    let mut labels = Labels {
        walks: trips.graph.vertex_count().next_multiple_of(2),
        meetings: Vec::new(),
    };
    let (mut numbers, mut diagrams, mut edges_left) = (FxHashMap::default(), Vec::new(), max_edges);
    for token in 0..trips.len() {
        let label = |partner: usize, arc: usize| {
            let side = usize::from(partner < token);
            let meeting = Meeting {
                tokens: [token.min(partner), token.max(partner)],
                arc: arc ^ side,
            };
            let number = *numbers.entry(meeting).or_insert_with(|| {
                labels.meetings.push(meeting);
                labels.meetings.len() - 1
            });
            labels.side(number, side) as u32
        };
        let diagram = unfolding.diagram(token, edges_left, label)?;
        edges_left -= diagram.edges.len();
        diagrams.push(diagram);
    }
    let share =
        |&Meeting {
             tokens: [i, j],
             arc,
         }: &Meeting| f64::from(tables.shares.of(i, j)[arc]) / f64::from(MOVE);
    let shares = labels.meetings.iter().map(share).collect();
    Ok((
        labels,
        Subproblem {
            diagrams,
            shares,
            circles: Vec::new(),
        },
    ))
}

impl Unfolding<'_> {
    /// Visits the token's layers, each after all that lead to it.
    fn sweep(
        &self,
        token: usize,
        mut visit: impl FnMut(&Layer) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (tables, trips) = (self.tables, self.tables.trips);
        let least = tables.whole_trip(token);
        let mut open = BTreeMap::from([(
            trips.others(token),
            BTreeMap::from([(trips.starts[token], 0)]),
        )]);
        // Meetings only take partners away, so the greatest set has all its entries.
        while let Some((partners, entries)) = open.pop_last() {
            let mut paid = vec![FAR; trips.graph.vertex_count()];
            entries
                .iter()
                .for_each(|(vertex, &cost)| paid[vertex.index()] = cost);
            spread(
                trips.graph,
                &mut paid,
                &mut entries.keys().copied().collect(),
            );
            let mut layer = Layer {
                partners,
                entries: entries.into_iter().collect(),
                meetings: Vec::new(),
            };
            for partner in members(partners) {
                let rest = partners ^ 1 << partner;
                let (onwards, shares) =
                    (tables.least(token, rest), tables.shares.of(token, partner));
                let partners_regrets = &self.regrets[partner][token];
                for (arc, (&(from, to), share)) in trips.arcs.iter().zip(shares).enumerate() {
                    let regret = paid[from.index()] + share + onwards[to.index()] - least;
                    if regret + partners_regrets[arc ^ 1] <= self.slack {
                        layer.meetings.push((
                            partner,
                            arc,
                            regret,
                            share + onwards[to.index()] + partners_regrets[arc ^ 1],
                        ));
                        let there = open.entry(rest).or_default().entry(to).or_insert(FAR);
                        *there = (paid[from.index()] + share).min(*there);
                    }
                }
            }
            visit(&layer)?;
            (self.pace)(
                (trips.arcs.len() * trips.len() / 800 + layer.meetings.len() / 10 + 1) as u64,
            )?;
        }
        Ok(())
    }

    fn diagram(
        &self,
        token: usize,
        max_edges: usize,
        mut label: impl FnMut(usize, usize) -> u32,
    ) -> Result<Diagram, Halt> {
        let trips = self.tables.trips;
        let limit = self.tables.whole_trip(token) + self.slack;
        let mut diagram = Diagram::new();
        let on_the_way = diagram.add_stage(Stage::OnTheWay);
        let mut entry_nodes =
            FxHashMap::from_iter([((trips.others(token), trips.starts[token]), SOURCE as u32)]);
        self.sweep(token, |layer| {
            let after = trips.others(token) ^ layer.partners;
            // Where walks end: the node, the stage of the walk, and the least that follows.
            let mut exits = BTreeMap::new();
            for &(_, arc, _, onwards) in &layer.meetings {
                let exit = exits
                    .entry(trips.arcs[arc].0)
                    .or_insert_with(|| (diagram.add_node(), on_the_way, FAR));
                exit.2 = onwards.min(exit.2);
            }
            let home = (SINK as u32, diagram.add_stage(Stage::GoesHome { after }), 0);
            for &(entry, paid) in &layer.entries {
                if diagram.edges.len() > max_edges {
                    return Err(Halt::TooLarge);
                }
                let (from, distances) = (
                    entry_nodes[&(layer.partners, entry)],
                    trips.distances(entry),
                );
                for (exit, &(to, stage, onwards)) in
                    exits.iter().chain([(&trips.goals[token], &home)])
                {
                    let length = distances[exit.index()];
                    if paid + length as i32 * MOVE + onwards <= limit {
                        diagram.edges.push(Edge {
                            from,
                            to,
                            label: length,
                            stage,
                        });
                    }
                }
            }
            for with_one in layer.meetings.chunk_by(|a, b| a.0 == b.0) {
                let stage = diagram.add_stage(Stage::Meets {
                    partner: with_one[0].0,
                    after,
                });
                for &(partner, arc, ..) in with_one {
                    let (exit, entry) = trips.arcs[arc];
                    let to = *entry_nodes
                        .entry((layer.partners ^ 1 << partner, entry))
                        .or_insert_with(|| diagram.add_node());
                    diagram.edges.push(Edge {
                        from: exits[&exit].0,
                        to,
                        label: label(partner, arc),
                        stage,
                    });
                }
            }
            if diagram.edges.len() > max_edges {
                Err(Halt::TooLarge)
            } else {
                Ok(())
            }
        })?;
        diagram.edges.shrink_to_fit();
        Ok(diagram)
    }
}
