//! A proof by branch and cut, in VeriPB's format. A branch is a proof by contradiction, `pbc`, and
//! a node's duals are a sum of rows, `pol`. Rows go by their numbers in the checker's model.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tswap_checker::Hint;

use crate::relaxation::{Column, Combination, Constraint, Program, Proof, Reason, Step};

/// The number of a row or of a derived line, from 1.
type Id = usize;

pub(super) struct Derivation<'a> {
    program: &'a Program<'a>,
    proof: &'a Proof,
    /// The cuts that the proof uses.
    cuts: Vec<&'a Constraint>,
    /// By address, since a path may assume the same thing twice.
    ids: FxHashMap<*const Constraint, Id>,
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
        let vertices = program.graph.vertex_count();
        let limits = program.limits.iter();
        let limits = limits.map(|&it| take(usize::from(it > 0))).collect();
        let counts = program.counts.iter();
        let flows = counts
            .map(|&it| take(vertices * usize::from(it > 0)))
            .collect();
        let cycles = take(if program.has_parity() { 3 } else { 1 });
        let mut cuts = Vec::new();
        let mut ids = FxHashMap::default();
        for step in &proof.steps {
            let Step::Combine(sum) = step else { continue };
            for (cut, _) in sum.constraints.iter().filter(|(it, _)| it.is_cut()) {
                ids.entry(Arc::as_ptr(cut)).or_insert_with(|| {
                    cuts.push(&**cut);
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
        let cuts = self.cuts.iter();
        cuts.filter_map(|cut| self.program.hint(cut)).collect()
    }

    pub(super) fn write(mut self, out: &mut impl Write) -> io::Result<()> {
        let program = self.program;
        let bound = self.proof.bound;
        let step = program.step();
        let has_weights = program.prices.are_weights();
        writeln!(out, "pseudo-Boolean proof version 3.0\nf {};", self.last)?;
        write!(out, "pbc")?;
        for column in program.columns() {
            self.write_term(out, &column, program.price(&column) as i32)?;
        }
        // Every weight is a multiple of the step, so it is enough to pass the multiple below the bound.
        let rounds_up = has_weights && step > 1 && bound > 0;
        let claim = if rounds_up { bound - step + 1 } else { bound };
        writeln!(out, " >= {claim} : subproof")?;
        let mut cutoff = self.next();
        if !has_weights && step == 2 {
            // One swap below the bound has the wrong parity.
            let [at_least, at_most] = [self.cycles + 1, self.cycles + 2];
            writeln!(out, "pol {cutoff} {at_least} + 2 d 2 * {at_most} +;")?;
            cutoff = self.next();
        }
        if !has_weights {
            writeln!(out, "pol {cutoff} {} +;", self.cycles)?;
            self.next();
        }
        self.write_tree(out, cutoff)?;
        if rounds_up {
            writeln!(out, "pol {} {step} d {step} *;", self.next())?;
        }
        writeln!(out, "output NONE;")?;
        writeln!(out, "conclusion BOUNDS {bound} : {} INF;", self.next())?;
        writeln!(out, "end pseudo-Boolean proof;")
    }

    fn write_tree(&mut self, out: &mut impl Write, cutoff: Id) -> io::Result<()> {
        // What unit propagation may use here.
        let mut known = vec![self.last];
        // Each open branch's second side, with how much was known before it.
        let mut open = Vec::new();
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
        self.write_conflict(out, &known)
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
        write!(out, "pol {cutoff} {} *", sum.unit)?;
        let mut add = |id: Id, times: i64| write!(out, " {id} {times} * +");
        for &(site, times) in &sum.potentials {
            add(self.flows[site % colours] + site / colours, times)?;
        }
        for (constraint, times) in &sum.constraints {
            match constraint.reason {
                Reason::Cycles => add(self.cycles, *times)?,
                _ => add(self.ids[&Arc::as_ptr(constraint)], *times)?,
            }
        }
        for &(pair, times) in &sum.pairs {
            add(self.limits[pair], times)?;
        }
        writeln!(out, ";")
    }

    fn write_claim(&self, out: &mut impl Write, claim: &Constraint) -> io::Result<()> {
        let mut factors = BTreeMap::<Column, i32>::new();
        for &(term, factor) in &claim.terms {
            for column in self.program.swaps_of(term) {
                *factors.entry(column).or_default() += factor;
            }
        }
        write!(out, "pbc")?;
        for (column, &factor) in &factors {
            self.write_term(out, column, factor)?;
        }
        writeln!(out, " >= {} : subproof", claim.least)
    }

    fn write_term(&self, out: &mut impl Write, column: &Column, factor: i32) -> io::Result<()> {
        let [(d, _), (c, arc)] = column.moves.map(|it| self.program.parts(it));
        let (u, v) = self.program.graph.ends(arc);
        let [c, u, v, d] = [c.index(), u.index(), v.index(), d.index()];
        for bit in 0..i64::BITS - self.program.limits[column.pair as usize].leading_zeros() {
            write!(out, " {} x{c}_{u}_{v}_{d}_{bit}", i64::from(factor) << bit)?;
        }
        Ok(())
    }
}
