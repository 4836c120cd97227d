//! A proof by branch and cut, in VeriPB's format. A branch is a proof by contradiction, `pbc`, and
//! a node's duals are a sum of rows, `pol`. Rows go by their numbers in the checker's model.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tswap_checker::Hint;

use crate::relaxation::{Column, Combination, Program, Proof, Row, Step};

/// The number of a row or of a derived line, from 1.
type Id = usize;

pub(super) struct Derivation<'a> {
    program: &'a Program<'a>,
    proof: &'a Proof,
    /// The cuts that the proof uses.
    cuts: Vec<&'a Arc<Row>>,
    ids: FxHashMap<*const Row, Id>,
    /// Of the limit of each pair, and of each colour's flow row on the first vertex.
    limits: Vec<Id>,
    flows: Vec<Id>,
    cycles: Id,
    last: Id,
}

impl<'a> Derivation<'a> {
    pub(super) fn new(program: &'a Program<'a>, proof: &'a Proof) -> Self {
        let mut last = 0;
        let mut take = |rows: usize| {
            last += rows;
            last + 1 - rows
        };
        let vertices = program.instance.start().len();
        let limits = program
            .limits
            .iter()
            .map(|&limit| take(usize::from(limit > 0)))
            .collect();
        let flows = program
            .counts
            .iter()
            .map(|&count| take(vertices * usize::from(count > 0)))
            .collect();
        let cycles = take(if program.has_parity() { 3 } else { 1 });
        let (mut cuts, mut ids) = (
            Vec::new(),
            FxHashMap::from_iter(program.cycles.iter().map(|row| (Arc::as_ptr(row), cycles))),
        );
        for step in &proof.steps {
            let Step::Combine(sum) = step else { continue };
            for (row, _) in sum.rows.iter().filter(|(row, _)| row.hint.is_some()) {
                ids.entry(Arc::as_ptr(row)).or_insert_with(|| {
                    cuts.push(row);
                    take(1)
                });
            }
        }
        Self {
            program,
            proof,
            cuts,
            ids,
            limits,
            flows,
            cycles,
            last,
        }
    }

    pub(super) fn hints(&self) -> Vec<Hint> {
        self.cuts
            .iter()
            .filter_map(|row| row.hint.clone())
            .collect()
    }

    pub(super) fn write(mut self, out: &mut impl Write) -> io::Result<()> {
        let (bound, cycles) = (self.proof.bound, self.cycles);
        write!(
            out,
            "pseudo-Boolean proof version 3.0\nf {};\npbc",
            self.last
        )?;
        for column in self.program.columns.iter() {
            self.write_term(out, column, self.program.price(column) as i32)?;
        }
        let (step, has_weights) = (self.program.step(), self.program.prices.are_weights());
        // Every weight is a multiple of the step, so it is enough to pass the multiple below the bound.
        let rounds_up = has_weights && step > 1 && bound > 0;
        let claim = if rounds_up {
            (bound - 1) / step * step + 1
        } else {
            bound
        };
        writeln!(out, " >= {claim} : subproof")?;
        let mut cutoff = self.next();
        if !has_weights && step == 2 {
            // One swap below the bound has the wrong parity.
            writeln!(
                out,
                "pol {cutoff} {} + 2 d 2 * {} +;",
                cycles + 1,
                cycles + 2
            )?;
            cutoff = self.next();
        }
        if !has_weights {
            writeln!(out, "pol {cutoff} {cycles} +;")?;
            self.next();
        }
        // What unit propagation may use here, and each open branch with how much there was before it.
        let (mut known, mut open) = (vec![self.last], Vec::new());
        for step in &self.proof.steps {
            match step {
                Step::Combine(sum) => self.write_sum(out, sum, cutoff)?,
                Step::Assume([low, high]) => {
                    open.push((known.len(), high));
                    self.write_claim(out, high)?;
                    self.ids.insert(Arc::as_ptr(low), self.last + 1);
                }
                Step::Otherwise => {
                    self.write_conflict(out, &known)?;
                    if let Some((before, high)) = open.pop() {
                        known.truncate(before);
                        self.ids.insert(Arc::as_ptr(high), self.last + 1);
                    }
                }
            }
            known.push(self.next());
        }
        self.write_conflict(out, &known)?;
        if rounds_up {
            writeln!(out, "pol {} {step} d {step} *;", self.next())?;
        }
        writeln!(
            out,
            "output NONE;\nconclusion BOUNDS {bound} : {} INF;",
            self.next()
        )?;
        writeln!(out, "end pseudo-Boolean proof;")
    }

    fn next(&mut self) -> Id {
        self.last += 1;
        self.last
    }

    fn write_conflict(&mut self, out: &mut impl Write, known: &[Id]) -> io::Result<()> {
        write!(out, "rup >= 1 :")?;
        known.iter().try_for_each(|id| write!(out, " {id}"))?;
        writeln!(out, ";\nqed : {};", self.next())
    }

    fn write_sum(&self, out: &mut impl Write, sum: &Combination, cutoff: Id) -> io::Result<()> {
        let colours = self.flows.len();
        let flow = |site: usize| self.flows[site % colours] + site / colours;
        let potentials = sum
            .potentials
            .iter()
            .map(|&(site, times)| (flow(site as usize), times));
        let rows = sum
            .rows
            .iter()
            .map(|(row, times)| (self.ids[&Arc::as_ptr(row)], *times));
        let pairs = sum
            .pairs
            .iter()
            .map(|&(pair, times)| (self.limits[pair as usize], times));
        write!(out, "pol")?;
        let mut plus = "";
        for (id, times) in potentials
            .chain(rows)
            .chain(pairs)
            .chain([(cutoff, sum.unit)])
            .filter(|it| it.1 > 0)
        {
            write!(out, " {id} {times} *{plus}")?;
            plus = " +";
        }
        writeln!(out, ";")
    }

    fn write_claim(&self, out: &mut impl Write, row: &Row) -> io::Result<()> {
        let mut factors = BTreeMap::<Column, i32>::new();
        for &(term, factor) in &row.terms {
            for column in self.program.swaps_of(term) {
                *factors.entry(column).or_default() += factor;
            }
        }
        write!(out, "pbc")?;
        for (column, &factor) in &factors {
            self.write_term(out, column, factor)?;
        }
        writeln!(out, " >= {} : subproof", row.least)
    }

    fn write_term(&self, out: &mut impl Write, column: &Column, factor: i32) -> io::Result<()> {
        let [(d, _), (c, arc)] = column.moves.map(|each| self.program.parts(each));
        let (u, v) = self.program.arcs.ends[arc];
        let [c, u, v, d] = [c.index(), u.index(), v.index(), d.index()];
        for bit in 0..i64::BITS - self.program.limits[column.pair as usize].leading_zeros() {
            write!(out, " {} x{c}_{u}_{v}_{d}_{bit}", i64::from(factor) << bit)?;
        }
        Ok(())
    }
}
