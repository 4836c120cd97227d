//! A whole flow that meets the vertices' supplies and crowds no edge: the electrical flow, rounded.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::SliceRandom;

use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Graph, Vertex};
use crate::planner::rng::SplitMix;
use crate::planner::stamped::Stamped;

/// The squared error at which the potentials are good enough. Rounding errs far more.
const TOLERANCE: f64 = 0.01;
/// What an edge takes in an iteration, and an arc in a search.
const PER_EDGE: Effort = Effort::nanos(5);
const PER_ARC: Effort = Effort::nanos(15);

/// By edge, what flows from its smaller end. `graph` is connected, and the `supplies` add up to 0.
pub(super) fn spread(
    graph: &Graph,
    mut supplies: Vec<i32>,
    rng: &mut SplitMix,
    budget: &Budget,
) -> Result<Vec<i32>, Exhausted> {
    let potentials = potentials(graph, &supplies, budget)?;
    let current = |u: Vertex, v: Vertex| potentials[u.index()] - potentials[v.index()];
    let mut flow = Vec::new();
    for &(u, v) in graph.edges() {
        let amount = current(u, v) as i32;
        supplies[u.index()] -= amount;
        supplies[v.index()] += amount;
        flow.push(amount);
    }
    // What rounding has left goes to the nearest demand, a unit at a time. A unit pays for its
    // swaps, and for the square of the flow's distance from the current.
    let sign = |arc: usize| if arc.is_multiple_of(2) { 1 } else { -1 };
    let mut sources = Vec::from_iter(graph.vertices());
    sources.shuffle(rng);
    let mut reached: Stamped<(u32, u32)> = Stamped::new(supplies.len());
    let mut open = BinaryHeap::new();
    for source in sources {
        while supplies[source.index()] > 0 {
            reached.clear();
            reached.set(source.index(), (0, 0));
            open.clear();
            open.push(Reverse((0, source)));
            let mut sink = source;
            while supplies[sink.index()] >= 0
                && let Some(Reverse((so_far, u))) = open.pop()
            {
                sink = u;
                budget.spend(PER_ARC * graph.neighbours(u).len() as u64)?;
                for (v, arc) in graph.exits(u) {
                    let amount = sign(arc) * flow[arc / 2];
                    let price = f64::from(amount + i32::from(amount >= 0)) - current(u, v);
                    let cost = so_far + 1 + (200.0 * price) as u32;
                    if reached.get(v.index()).is_none_or(|(least, _)| cost < least) {
                        reached.set(v.index(), (cost, arc as u32));
                        open.push(Reverse((cost, v)));
                    }
                }
            }
            supplies[source.index()] -= 1;
            supplies[sink.index()] += 1;
            while let Some((_, arc)) = reached.get(sink.index()).filter(|_| sink != source) {
                flow[arc as usize / 2] += sign(arc as usize);
                sink = graph.ends(arc as usize).0;
            }
        }
    }
    Ok(flow)
}

/// Solves the Laplacian's equations by conjugate gradients (Hestenes and Stiefel, 1952).
fn potentials(graph: &Graph, supplies: &[i32], budget: &Budget) -> Result<Vec<f64>, Exhausted> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let mut potentials = vec![0.0; supplies.len()];
    let mut residual = Vec::from_iter(supplies.iter().map(|&it| f64::from(it)));
    let mut direction = residual.clone();
    let mut outflow = potentials.clone();
    let mut error = dot(&residual, &residual);
    for _ in 0..supplies.len() {
        if error <= TOLERANCE {
            break;
        }
        budget.spend(PER_EDGE * graph.edges().len() as u64)?;
        for u in graph.vertices() {
            let drop = |v: &Vertex| direction[u.index()] - direction[v.index()];
            outflow[u.index()] = graph.neighbours(u).iter().map(drop).sum();
        }
        let length = error / dot(&direction, &outflow);
        for v in 0..supplies.len() {
            potentials[v] += length * direction[v];
            residual[v] -= length * outflow[v];
        }
        let last_error = error;
        error = dot(&residual, &residual);
        for (heading, rest) in direction.iter_mut().zip(&residual) {
            *heading = rest + error / last_error * *heading;
        }
    }
    Ok(potentials)
}
