//! A node of the tree: the swaps that it still allows, its rows, and its LP, part solved.

use std::sync::Arc;

use super::combination::Gains;
use super::matrix::Sparse;
use super::program::{Program, Row, Term};
use crate::budget::{Budget, Effort, Exhausted};
use crate::relaxation::lp::pdhg::{Pdhg, Side};
use crate::relaxation::lp::{Column, LOOSEST_LIMIT};

/// A swap with no flow leaves the LP at this reduced cost, and one enters below that one.
const DEAR: f32 = 0.4;
const CHEAP: f32 = 0.05;
/// Reduced costs say too little to drop a swap while the value is further than this from the cutoff.
const NEAR: f32 = 3.0;
/// The solver's rounds between two pricings.
const ROUNDS: usize = 3;
/// One step of the solver for ten entries, and looking at a candidate or a move.
const PER_TEN_ENTRIES: Effort = Effort::nanos(12);
const PER_CANDIDATE: Effort = Effort::nanos(5);

#[derive(Clone)]
pub(super) struct Node {
    /// The swaps that are not fixed to 0, ascending.
    pub(super) candidates: Arc<[Column]>,
    /// Those that are in the LP, ascending, with their flows.
    pub(super) flows: Vec<(Column, f32)>,
    /// The duals of the flow rows by site, of the limits by pair, and of cuts and branches.
    pub(super) potentials: Vec<f32>,
    pub(super) limits: Vec<f32>,
    pub(super) rows: Vec<(Arc<Row>, f32)>,
    pub(super) primal_weight: f32,
}

/// The solver, with the site of each of its flow rows and the pair of each of its limits.
struct Lp {
    solver: Pdhg<Sparse>,
    sites: Vec<usize>,
    pairs: Vec<usize>,
}

impl Node {
    pub(super) fn gains(&self, program: &Program<'_>) -> Gains {
        Gains::new(program, &self.candidates, &self.potentials, &self.rows)
    }

    /// What the candidates cost beyond their `gains`, in swaps.
    pub(super) fn reduced_costs(
        &self,
        program: &Program<'_>,
        gains: &Gains,
    ) -> impl Iterator<Item = (Column, f32)> {
        let cost = |(&column, &gain): (&Column, &i64)| {
            (
                column,
                program.cost(&column) + self.limits[column.pair as usize]
                    - gain as f32 / gains.resolution,
            )
        };
        self.candidates.iter().zip(&gains.of_swaps).map(cost)
    }

    /// Of the LP's solution, in typical swaps.
    pub(super) fn cost(&self, program: &Program<'_>) -> f32 {
        self.flows
            .iter()
            .map(|(column, flow)| program.cost(column) * flow)
            .sum()
    }

    pub(super) fn bytes(&self) -> usize {
        let duals = size_of_val(&self.potentials[..]) + size_of_val(&self.limits[..]);
        size_of_val(&self.candidates[..])
            + size_of_val(&self.flows[..])
            + size_of_val(&self.rows[..])
            + duals
    }

    pub(super) fn keep(&mut self, candidates: Vec<Column>) {
        self.flows
            .retain(|(column, _)| candidates.binary_search(column).is_ok());
        self.candidates = candidates.into();
    }

    /// Improves the solution until it refutes `cutoff`, is near enough to the optimum to show that
    /// it will not, or has had so many `advances`.
    pub(super) fn solve(
        &mut self,
        program: &Program<'_>,
        cutoff: u64,
        advances: u32,
        budget: &Budget,
    ) -> Result<Gains, Exhausted> {
        let (mut gains, mut lp) = (self.gains(program), None);
        let target = program.prices.in_swaps(cutoff);
        for _ in 0..advances {
            if gains.unit_and_slack(cutoff).1 < 0 {
                break;
            }
            let has_changed =
                self.price(program, &gains, lp.is_none(), gains.value() > target - NEAR);
            let Lp {
                solver,
                sites,
                pairs,
            } = match &mut lp {
                Some(lp) if !has_changed => lp,
                _ => lp.insert(self.lp(program)),
            };
            let size = solver.matrix.entries.len() + 2 * solver.matrix.sums.len();
            for _ in 0..ROUNDS {
                solver.round(budget)?;
                budget.spend(PER_TEN_ENTRIES * 2 * size as u64)?;
            }
            let mut duals = solver.duals.iter().copied();
            sites
                .iter()
                .zip(&mut duals)
                .for_each(|(&site, dual)| self.potentials[site] = dual);
            pairs
                .iter()
                .zip(&mut duals)
                .for_each(|(&pair, dual)| self.limits[pair] = dual);
            self.rows
                .iter_mut()
                .zip(duals)
                .for_each(|(row, dual)| row.1 = dual);
            self.flows
                .iter_mut()
                .zip(&solver.primals)
                .for_each(|(it, &flow)| it.1 = flow);
            self.primal_weight = solver.primal_weight.clamp(0.05, 20.0);

            gains = self.gains(program);
            budget.spend(PER_CANDIDATE * (self.candidates.len() + program.move_count()) as u64)?;
            let (value, swaps) = (gains.value(), self.cost(program));
            // The nearer the value is to the cutoff, the more exactly it must be known.
            let tolerance = (0.3 * (target - value)).clamp(precision(program), 0.3);
            if (swaps - value).abs() < tolerance && solver.residual < 0.3 * tolerance {
                break;
            }
        }
        Ok(gains)
    }

    /// Takes the cheap candidates into the LP, and drops the dear ones, if one of those outside has
    /// a negative reduced cost or it is `due` anyway. Says whether it did.
    fn price(
        &mut self,
        program: &Program<'_>,
        gains: &Gains,
        is_due: bool,
        may_drop: bool,
    ) -> bool {
        let (mut old, mut flows, mut is_due) = (self.flows.iter().peekable(), Vec::new(), is_due);
        for (column, cost) in self.reduced_costs(program, gains) {
            match old.next_if(|(known, _)| *known == column) {
                Some(&(_, flow)) if flow > 0.0 || !may_drop || cost < DEAR => {
                    flows.push((column, flow))
                }
                None if cost < CHEAP => {
                    flows.push((column, 0.0));
                    is_due |= cost < -precision(program) / 30.0;
                }
                _ => {}
            }
        }
        if is_due {
            self.flows = flows;
        }
        is_due
    }

    fn lp(&mut self, program: &Program<'_>) -> Lp {
        // The terms of the moves and pairs that have a swap in the LP. The first term is a swap's.
        let (mut of_move, mut of_pair) =
            (vec![0; program.move_count()], vec![0; self.limits.len()]);
        let (mut matrix, mut terms) = (Sparse::default(), self.flows.len() as u32);
        let mut number = |term: &mut u32| {
            if *term == 0 {
                (*term, terms) = (terms, terms + 1);
            }
            *term
        };
        for (column, _) in &self.flows {
            let [one, other] = column.moves.map(|each| number(&mut of_move[each as usize]));
            matrix
                .sums
                .push([one, other, number(&mut of_pair[column.pair as usize])]);
        }
        matrix.terms = vec![0.0; terms as usize].into();
        // Each row's right side and dual.
        let (mut sides, mut duals) = (Vec::new(), Vec::new());
        let (mut sites, mut pairs, mut supplies) =
            (Vec::new(), Vec::new(), vec![0; self.potentials.len()]);
        program
            .supplies()
            .for_each(|(site, supply)| supplies[site] = supply);
        for vertex in program.instance.graph().vertices() {
            // The flow of the empties follows from that of the others.
            for colour in program.instance.colours().skip(1) {
                let (site, before) = (program.site(colour, vertex), matrix.entries.len());
                let arcs = program
                    .arcs
                    .from(vertex)
                    .iter()
                    .flat_map(|&(_, arc)| [(arc, 1.0), (arc ^ 1, -1.0)]);
                let entries =
                    arcs.map(|(arc, sign)| (of_move[program.move_of(colour, arc) as usize], sign));
                matrix.entries.extend(entries.filter(|&(term, _)| term > 0));
                if matrix.entries.len() > before || supplies[site] != 0 {
                    matrix.ends.push(matrix.entries.len() as u32);
                    sides.push(supplies[site].into());
                    duals.push(self.potentials[site]);
                    sites.push(site);
                }
            }
        }
        for (pair, (&term, &limit)) in of_pair.iter().zip(&program.limits).enumerate() {
            if term == 0 || limit > LOOSEST_LIMIT as i64 {
                self.limits[pair] = 0.0;
                continue;
            }
            matrix.entries.push((term, -1.0));
            matrix.ends.push(matrix.entries.len() as u32);
            sides.push(-limit as f32);
            duals.push(self.limits[pair]);
            pairs.push(pair);
        }
        for (row, dual) in &self.rows {
            matrix
                .entries
                .extend(row.terms.iter().filter_map(|&(term, factor)| {
                    let term = match term {
                        Term::Move(each) => Some(of_move[each as usize]).filter(|&term| term > 0),
                        Term::Pair(pair) => Some(of_pair[pair as usize]).filter(|&term| term > 0),
                        Term::Swap(column) => self
                            .flows
                            .binary_search_by_key(&column, |it| it.0)
                            .ok()
                            .map(|it| it as u32),
                    };
                    Some((term?, factor as f32))
                }));
            matrix.ends.push(matrix.entries.len() as u32);
            sides.push(row.least as f32);
            duals.push(*dual);
        }
        let [of_columns, of_rows] = matrix
            .sizes()
            .map(|sizes| sizes.into_iter().map(|size| (size as usize).max(1)));
        let columns = Side::new(
            self.flows
                .iter()
                .map(|it| program.cost(&it.0))
                .zip(of_columns),
        )
        .starting_at(self.flows.iter().map(|it| it.1).collect());
        let mut solver = Pdhg::new(
            matrix,
            columns,
            Side::new(sides.into_iter().zip(of_rows)).starting_at(duals),
        );
        (solver.equations, solver.primal_weight) = (sites.len(), self.primal_weight);
        Lp {
            solver,
            sites,
            pairs,
        }
    }
}

/// How exactly an LP may have to be solved, in typical swaps: well within the step between two costs.
fn precision(program: &Program<'_>) -> f32 {
    (0.3 * program.prices.in_swaps(program.step())).min(0.03)
}
