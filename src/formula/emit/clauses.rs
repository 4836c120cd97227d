//! Sending clauses to a sink, with the constants worked out.

use rustc_hash::FxHashSet;
use tswap_encodings::{Card, Cnf, Lit, Sink};
use tswap_solvers::Stop;

use super::bits::{Bit, Series};
use super::meter::Meter;
use super::names::{Argument, Name, Value, name};
use super::repeats::Repeats;
use crate::formula::counting::Counting;
use crate::formula::options::{Encoding, FormulaOptions};
use crate::formula::span::Span;
use crate::technique::Technique;

/// Hears the name of each variable in turn, with the argument that tells it from its series.
pub(crate) type Namer<'s> = &'s mut dyn FnMut(Name<'_>, Option<Argument>);

pub(crate) struct Clauses<'s, S> {
    pub(crate) sink: Meter<'s, S>,
    pub(crate) options: FormulaOptions,
    pub(super) counting: &'s Counting,
    /// The literals of a bound that is left to the caller.
    pub(crate) open: Vec<Lit>,
    lits: Vec<Lit>,
    namer: Option<Namer<'s>>,
    /// The constraints that have variables of their own.
    constraints: usize,
    units: FxHashSet<Lit>,
    /// `None` where no clause can repeat a variable.
    repeats: Option<Repeats>,
}

impl<'s, S: Sink> Clauses<'s, S> {
    pub(crate) fn new(
        sink: &'s mut S,
        options: FormulaOptions,
        counting: &'s Counting,
        namer: Option<Namer<'s>>,
        stop: &'s Stop,
    ) -> Self {
        Self {
            sink: Meter::new(sink, stop),
            options,
            counting,
            open: Vec::new(),
            lits: Vec::new(),
            namer,
            constraints: 0,
            units: FxHashSet::default(),
            // The paper's formula repeats none.
            repeats: (options.encoding != Encoding::Paper).then(Repeats::default),
        }
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.options.without.contains(technique)
    }

    pub(crate) fn variable(&mut self, name: Name<'_>) -> Bit {
        if let Some(namer) = &mut self.namer {
            namer(name, None);
        }
        Bit::Lit(self.sink.new_var())
    }

    /// `key` is what the numbers of the span are.
    pub(crate) fn series(&mut self, span: Span, name: Name<'_>, key: &'static str) -> Series {
        if let Some(namer) = &mut self.namer {
            for number in span.iter() {
                namer(name, Some((key, number.into())));
            }
        }
        Series {
            first: span.first,
            block: self.sink.reserve(span.len()),
        }
    }

    /// A number in unary: each variable implies the one before.
    pub(crate) fn unary(&mut self, span: Span, name: Name<'_>, key: &'static str) -> Series {
        let series = self.series(span, name, key);
        for number in span.iter().skip(1) {
            self.implies([series.at(number)], [series.at(number - 1)]);
        }
        series
    }

    /// Whether the sink wants no more, so that a loop may as well end.
    pub(crate) fn is_done(&self) -> bool {
        self.sink.is_done()
    }

    /// At least one of `bits` holds.
    #[inline]
    pub(crate) fn any(&mut self, bits: impl IntoIterator<Item = Bit>) {
        self.implies([], bits);
    }

    /// If all `premises` hold, then so does one of the `conclusions`.
    #[inline]
    pub(crate) fn implies<const N: usize>(
        &mut self,
        premises: [Bit; N],
        conclusions: impl IntoIterator<Item = Bit>,
    ) {
        self.lits.clear();
        for premise in premises {
            if !self.push(!premise) {
                return;
            }
        }
        for conclusion in conclusions {
            if !self.push(conclusion) {
                return;
            }
        }
        if let Some(repeats) = &mut self.repeats
            && !repeats.simplify(&mut self.lits)
        {
            return;
        }
        match self.lits[..] {
            [] => return self.contradiction(),
            [unit] => _ = self.units.insert(unit),
            _ => {}
        }
        self.sink.clause(&self.lits);
    }

    pub(crate) fn has_opposite_units(&self) -> bool {
        self.units.iter().any(|&unit| self.units.contains(&!unit))
    }

    /// Says whether the clause is still needed.
    #[inline]
    fn push(&mut self, bit: Bit) -> bool {
        if let Bit::Lit(lit) = bit {
            self.lits.push(lit);
        }
        bit != Bit::True
    }

    /// `name` holds exactly when one of `bits` does.
    pub(crate) fn define_any(&mut self, name: Bit, bits: impl Iterator<Item = Bit> + Clone) {
        self.implies([name], bits.clone());
        for bit in bits {
            self.implies([bit], [name]);
        }
    }

    /// None of `bits` may be the constant true.
    pub(crate) fn at_most_one(&mut self, bits: impl IntoIterator<Item = Bit>) {
        self.lits.clear();
        self.lits.extend(bits.into_iter().filter_map(Bit::lit));
        if self.options.format.is_opb() && self.lits.len() > 2 {
            return self.sink.constraint(&unit_terms(&self.lits), 1);
        }
        let amo = self.options.amo;
        self.named("amo", |out| amo.at_most_one(&out.lits, &mut out.sink));
    }

    /// The bound: at most `most` of the literals in `groups`. A repeated one counts each time.
    pub(super) fn at_most(&mut self, mut groups: Vec<Vec<Lit>>, most: usize) {
        if most == 0 && !matches!(self.counting, Counting::Open) {
            let lits = groups.concat().into_iter();
            return lits.for_each(|lit| self.any([Bit::Lit(!lit)]));
        }
        self.named("card", |out| {
            let format = out.options.format;
            if !format.is_opb() {
                Repeats::default().copy(&mut groups, &mut out.sink);
            }
            match out.counting {
                _ if format.is_native() => {
                    let terms = unit_terms(&groups.concat());
                    out.sink.constraint(&terms, most as u64);
                }
                Counting::Own => {
                    let groups = Vec::from_iter(groups.iter().map(Vec::as_slice));
                    let card = out.options.card.unwrap_or_default();
                    card.at_most_in_groups(&groups, most, &mut out.sink);
                }
                Counting::Foreign(foreign) => out.substitute(&foreign.clauses, groups.concat()),
                Counting::Open => {
                    out.open = groups.concat();
                    out.sink.keep(out.open.iter().copied());
                }
            }
        });
    }

    /// Sends the `clauses` with `lits` for their first variables, and new ones for the rest.
    fn substitute(&mut self, clauses: &Cnf, mut lits: Vec<Lit>) {
        let added = clauses.size().variables as usize - lits.len();
        lits.extend(self.sink.reserve(added).iter());
        let mut repeats = Repeats::default();
        for clause in clauses.clauses() {
            let ours = |lit: &Lit| lits[lit.var().index()].signed(lit.is_positive());
            self.lits.clear();
            self.lits.extend(clause.iter().map(ours));
            if repeats.simplify(&mut self.lits) {
                self.sink.clause(&self.lits);
            }
        }
    }

    /// The bound on weights. No variable may be in two terms, and the encoding must
    /// [take weights](FormulaOptions::check).
    pub(super) fn at_most_weight(&mut self, choices: &[Vec<(Lit, u64)>], most: u64) {
        let terms = choices.concat();
        let too_heavy = terms.iter().filter(|term| term.1 > most);
        self.units.extend(too_heavy.map(|term| !term.0));
        if self.options.format.is_opb() {
            return self.sink.constraint(&terms, most);
        }
        let card = self.options.card.and_then(Card::weighted);
        let card = card.expect("the request is checked");
        self.named("card", |out| card.at_most(choices, most, &mut out.sink));
    }

    /// Names the variables that `encode` adds.
    #[inline]
    fn named(&mut self, symbol: &'static str, encode: impl FnOnce(&mut Self)) {
        let before = self.namer.is_some().then(|| self.sink.size().variables);
        encode(self);
        if let Some((before, namer)) = before.zip(self.namer.as_mut()) {
            let added = self.sink.size().variables - before;
            self.constraints += usize::from(added > 0);
            let name = Name {
                symbol,
                arguments: &[("constraint", self.constraints.into())],
            };
            (0..added).for_each(|index| namer(name, Some(("index", Value::Number(index)))));
        }
    }

    /// Two opposite units, since not every solver reads an empty clause.
    #[cold]
    pub(crate) fn contradiction(&mut self) {
        self.constraints += 1;
        let both = self.variable(name!(contradiction, constraint = self.constraints));
        self.any([both]);
        self.any([!both]);
    }
}

fn unit_terms(lits: &[Lit]) -> Vec<(Lit, u64)> {
    lits.iter().map(|&lit| (lit, 1)).collect()
}
