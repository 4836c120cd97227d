//! The matrix of one node's LP. Few swaps are left there, so it lists its entries.
//!
//! Rows are written over *terms*: first the swaps, then the moves and pairs that they add up to.

use std::cell::RefCell;

use crate::relaxation::lp::pdhg::Matrix;

#[derive(Default)]
pub(super) struct Sparse {
    /// For each swap, the terms of its two moves and of its pair.
    pub(super) sums: Vec<[u32; 3]>,
    /// Each row's terms with their factors, one row after another, and where each row ends.
    pub(super) entries: Vec<(u32, f32)>,
    pub(super) ends: Vec<u32>,
    /// A number for each term.
    pub(super) terms: RefCell<Vec<f32>>,
}

impl Sparse {
    pub(super) fn rows(&self) -> impl Iterator<Item = &[(u32, f32)]> {
        let mut begin = 0;
        self.ends.iter().map(move |&end| {
            &self.entries[std::mem::replace(&mut begin, end) as usize..end as usize]
        })
    }

    /// The sum of the sizes of the entries in each column, and in each row.
    pub(super) fn sizes(&mut self) -> [Vec<f32>; 2] {
        let signed = self.entries.clone();
        self.entries
            .iter_mut()
            .for_each(|entry| entry.1 = entry.1.abs());
        let (mut columns, mut rows) = (vec![1.0; self.sums.len()], vec![0.0; self.ends.len()]);
        self.row_sums(&columns, &mut rows);
        self.column_sums(&vec![1.0; rows.len()], &mut columns);
        self.entries = signed;
        [columns, rows]
    }
}

impl Matrix for Sparse {
    fn row_sums(&self, x: &[f32], rows: &mut [f32]) {
        let terms = &mut self.terms.borrow_mut()[..];
        terms[..x.len()].copy_from_slice(x);
        terms[x.len()..].fill(0.0);
        for (sums, &flow) in self.sums.iter().zip(x).filter(|&(_, &flow)| flow != 0.0) {
            sums.iter().for_each(|&term| terms[term as usize] += flow);
        }
        for (sum, row) in rows.iter_mut().zip(self.rows()) {
            *sum = row
                .iter()
                .map(|&(term, factor)| factor * terms[term as usize])
                .sum();
        }
    }

    fn column_sums(&self, y: &[f32], columns: &mut [f32]) {
        let terms = &mut self.terms.borrow_mut()[..];
        terms.fill(0.0);
        for (row, &dual) in self.rows().zip(y).filter(|&(_, &dual)| dual != 0.0) {
            row.iter()
                .for_each(|&(term, factor)| terms[term as usize] += factor * dual);
        }
        for ((sum, [one, other, pair]), own) in columns.iter_mut().zip(&self.sums).zip(&*terms) {
            *sum = own + terms[*one as usize] + terms[*other as usize] + terms[*pair as usize];
        }
    }
}
