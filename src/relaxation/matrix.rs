//! The matrix of a node's LP, over the swaps that pricing has taken in.
//!
//! Rows are written over *terms*: the swaps, and then the moves and pairs that they add up to. First
//! come the flow rows of the sites, then the limits of the pairs, and then the constraints.

use std::cell::RefCell;

use super::pdhg::Matrix;
use super::program::{Column, Constraint, Program, Term};

/// Numbers the items that are in use, in the order in which they come.
pub(super) struct Numbering {
    /// By item: its number plus 1, or 0.
    numbers: Vec<u32>,
    pub(super) items: Vec<usize>,
}

impl Numbering {
    fn new(count: usize, used: impl Iterator<Item = usize>) -> Self {
        let mut numbers = vec![0; count];
        let mut items = Vec::new();
        for item in used {
            if numbers[item] == 0 {
                items.push(item);
                numbers[item] = items.len() as u32;
            }
        }
        Self { numbers, items }
    }

    pub(super) fn get(&self, item: usize) -> Option<usize> {
        (self.numbers[item] as usize).checked_sub(1)
    }

    fn of(&self, item: usize) -> u32 {
        self.numbers[item] - 1
    }
}

pub(super) struct FlowMatrix {
    pub(super) sites: Numbering,
    pub(super) pairs: Numbering,
    /// By swap: the terms of its two moves and of its pair.
    sums: Vec<[u32; 3]>,
    /// By move: the rows that it leaves and enters.
    ends: Vec<[u32; 2]>,
    /// By constraint: its terms with their factors.
    constraints: Vec<Vec<(u32, f32)>>,
    /// Scratch: a number for each term.
    terms: RefCell<Vec<f32>>,
}

impl FlowMatrix {
    /// The `columns` ascend.
    pub(super) fn new<'c>(
        program: &Program<'_>,
        columns: &[Column],
        constraints: impl Iterator<Item = &'c Constraint>,
    ) -> Self {
        let moves = columns.iter().flat_map(|it| it.moves).map(|it| it as usize);
        let moves = Numbering::new(program.move_count(), moves);
        let pairs = columns.iter().map(|it| it.pair as usize);
        let pairs = Numbering::new(program.limits.len(), pairs);
        let ends = Vec::from_iter(moves.items.iter().map(|&it| program.sites(it as u32)));
        let supplied = program.supplies().map(|(site, _)| site);
        let sites = ends.iter().flatten().copied().chain(supplied);
        let sites = Numbering::new(program.site_count(), sites);

        let first_move = columns.len();
        let first_pair = first_move + moves.items.len();
        let sums_of = |column: &Column| {
            let [one, other] = column
                .moves
                .map(|it| first_move as u32 + moves.of(it as usize));
            [
                one,
                other,
                first_pair as u32 + pairs.of(column.pair as usize),
            ]
        };
        let entry = |&(term, factor): &(Term, i32)| {
            let term = match term {
                Term::Swap(column) => columns.binary_search(&column).ok()?,
                Term::Move(movement) => first_move + moves.get(movement as usize)?,
                Term::Pair(pair) => first_pair + pairs.get(pair as usize)?,
            };
            Some((term as u32, factor as f32))
        };
        let entries = |it: &Constraint| it.terms.iter().filter_map(entry).collect();
        Self {
            sums: columns.iter().map(sums_of).collect(),
            ends: ends
                .iter()
                .map(|it| it.map(|site| sites.of(site)))
                .collect(),
            constraints: constraints.map(entries).collect(),
            terms: vec![0.0; first_pair + pairs.items.len()].into(),
            sites,
            pairs,
        }
    }

    /// The entries that one product looks at.
    pub(super) fn entry_count(&self) -> usize {
        let in_constraints: usize = self.constraints.iter().map(Vec::len).sum();
        2 * self.sums.len() + 2 * self.ends.len() + in_constraints
    }

    /// Writes `A·x`, with `entry` applied to each entry of `A`.
    pub(super) fn times(&self, x: &[f32], rows: &mut [f32], entry: impl Fn(f32) -> f32) {
        let terms = &mut self.terms.borrow_mut()[..];
        terms[..x.len()].copy_from_slice(x);
        terms[x.len()..].fill(0.0);
        for (sums, &flow) in self.sums.iter().zip(x) {
            if flow != 0.0 {
                sums.iter().for_each(|&term| terms[term as usize] += flow);
            }
        }
        let (moves, pairs) = terms[x.len()..].split_at(self.ends.len());
        let (balances, rest) = rows.split_at_mut(self.sites.items.len());
        let (limits, constraints) = rest.split_at_mut(pairs.len());
        balances.fill(0.0);
        for (&[from, to], flow) in self.ends.iter().zip(moves) {
            balances[from as usize] += flow;
            balances[to as usize] += entry(-1.0) * flow;
        }
        for (limit, swaps) in limits.iter_mut().zip(pairs) {
            *limit = entry(-1.0) * swaps;
        }
        for (sum, entries) in constraints.iter_mut().zip(&self.constraints) {
            let product = |&(term, factor): &(u32, f32)| entry(factor) * terms[term as usize];
            *sum = entries.iter().map(product).sum();
        }
    }

    /// The same for `Aᵀ·y`.
    pub(super) fn transposed_times(
        &self,
        y: &[f32],
        columns: &mut [f32],
        entry: impl Fn(f32) -> f32,
    ) {
        let terms = &mut self.terms.borrow_mut()[..];
        let (swaps, rest) = terms.split_at_mut(columns.len());
        let (moves, pairs) = rest.split_at_mut(self.ends.len());
        let (potentials, rest) = y.split_at(self.sites.items.len());
        let (limits, constraints) = rest.split_at(pairs.len());
        swaps.fill(0.0);
        for (sum, &[from, to]) in moves.iter_mut().zip(&self.ends) {
            *sum = potentials[from as usize] + entry(-1.0) * potentials[to as usize];
        }
        for (sum, dual) in pairs.iter_mut().zip(limits) {
            *sum = entry(-1.0) * dual;
        }
        for (entries, &dual) in self.constraints.iter().zip(constraints) {
            if dual != 0.0 {
                for &(term, factor) in entries {
                    terms[term as usize] += entry(factor) * dual;
                }
            }
        }
        for ((sum, sums), own) in columns.iter_mut().zip(&self.sums).zip(&*terms) {
            let [one, other, pair] = sums.map(|term| terms[term as usize]);
            *sum = own + one + other + pair;
        }
    }
}

impl Matrix for FlowMatrix {
    fn row_sums(&self, x: &[f32], rows: &mut [f32]) {
        self.times(x, rows, |entry| entry);
    }

    fn column_sums(&self, y: &[f32], columns: &mut [f32]) {
        self.transposed_times(y, columns, |entry| entry);
    }
}
