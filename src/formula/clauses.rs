//! Clauses over variables that pruning may have replaced by constants.

use std::ops::{Not, Range};

use tswap_encodings::{Amo, Block, Card, Lit, Sink};

use super::meter::Meter;
use super::names::{Argument, Name, Value, name};

/// A literal or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bit {
    False,
    True,
    Lit(Lit),
}

impl Bit {
    pub(super) fn lit(self) -> Option<Lit> {
        match self {
            Self::Lit(lit) => Some(lit),
            Self::False | Self::True => None,
        }
    }
}

impl Not for Bit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::True => Self::False,
            Self::Lit(lit) => Self::Lit(!lit),
        }
    }
}

/// The numbers from `first` up to, but without, `end`. Most spans are of times or steps:
/// step `t` leads from time `t` to time `t + 1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) first: u32,
    pub(super) end: u32,
}

impl Span {
    pub(super) fn new(first: u32, end: u32) -> Self {
        Self {
            first,
            end: end.max(first),
        }
    }

    pub(super) fn len(self) -> usize {
        (self.end - self.first) as usize
    }

    pub(super) fn is_empty(self) -> bool {
        self.first == self.end
    }

    pub(super) fn iter(self) -> Range<u32> {
        self.first..self.end
    }

    pub(super) fn overlap(self, other: Self) -> Self {
        Self::new(self.first.max(other.first), self.end.min(other.end))
    }

    /// The least span that holds both.
    pub(super) fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::new(self.first.min(other.first), self.end.max(other.end)),
        }
    }

    /// Each number plus one.
    pub(super) fn later(self) -> Self {
        Self::new(self.first + 1, self.end + 1)
    }
}

/// One variable for each number of a span, and false outside it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Series {
    first: u32,
    block: Block,
}

impl Series {
    #[inline]
    pub(super) fn at(self, number: u32) -> Bit {
        let offset = number.wrapping_sub(self.first) as usize;
        if offset < self.block.len() {
            Bit::Lit(self.block.lit(offset))
        } else {
            Bit::False
        }
    }

    pub(super) fn span(self) -> Span {
        Span::new(self.first, self.first + self.block.len() as u32)
    }

    pub(super) fn lits(self) -> impl Iterator<Item = Lit> + Clone {
        self.block.iter()
    }

    /// The same variables, but false outside `span` too.
    pub(super) fn within(self, span: Span) -> Self {
        let span = self.span().overlap(span);
        match self.at(span.first).lit() {
            Some(first) => Self {
                first: span.first,
                block: Block::after(first.var().index() as u64, span.len()),
            },
            None => Self::default(),
        }
    }
}

/// The least span that holds those of all `series`.
pub(super) fn hull(series: &[Series]) -> Span {
    let spans = series.iter().map(|each| each.span());
    spans.fold(Span::default(), Span::hull)
}

/// The member of each of `series` at `number`.
#[inline]
pub(super) fn each_at(series: &[Series], number: u32) -> impl Iterator<Item = Bit> + Clone {
    series.iter().map(move |each| each.at(number))
}

/// Hears the name of each variable in turn, with the argument that tells it from its series.
pub(super) type Namer<'s> = &'s mut dyn FnMut(Name<'_>, Option<Argument>);

/// Sends clauses to a sink, with the constants worked out.
pub(super) struct Clauses<'s, S> {
    pub(super) sink: Meter<'s, S>,
    amo: Amo,
    lits: Vec<Lit>,
    namer: Option<Namer<'s>>,
    /// The constraints that have variables of their own.
    constraints: usize,
}

impl<'s, S: Sink> Clauses<'s, S> {
    pub(super) fn new(sink: &'s mut S, amo: Amo, namer: Option<Namer<'s>>) -> Self {
        Self {
            sink: Meter::new(sink),
            amo,
            lits: Vec::new(),
            namer,
            constraints: 0,
        }
    }

    pub(super) fn variable(&mut self, name: Name<'_>) -> Bit {
        if let Some(namer) = &mut self.namer {
            namer(name, None);
        }
        Bit::Lit(self.sink.new_var())
    }

    /// `key` is what the numbers of the span are.
    pub(super) fn series(&mut self, span: Span, name: Name<'_>, key: &'static str) -> Series {
        if let Some(namer) = &mut self.namer {
            span.iter()
                .for_each(|number| namer(name, Some((key, number.into()))));
        }
        Series {
            first: span.first,
            block: self.sink.reserve(span.len()),
        }
    }

    /// A number in unary: each variable implies the one before.
    pub(super) fn unary(&mut self, span: Span, name: Name<'_>, key: &'static str) -> Series {
        let series = self.series(span, name, key);
        for number in span.iter().skip(1) {
            self.implies([series.at(number)], [series.at(number - 1)]);
        }
        series
    }

    /// Whether the sink wants no more, so that a loop may as well end.
    pub(super) fn is_done(&self) -> bool {
        self.sink.is_done()
    }

    /// At least one of `bits` holds.
    #[inline]
    pub(super) fn any(&mut self, bits: impl IntoIterator<Item = Bit>) {
        self.implies([], bits);
    }

    /// If all `premises` hold, then so does one of the `conclusions`.
    #[inline]
    pub(super) fn implies<const N: usize>(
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
        if self.lits.is_empty() {
            self.contradiction();
        } else {
            self.sink.clause(&self.lits);
        }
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
    pub(super) fn define_any(&mut self, name: Bit, bits: impl Iterator<Item = Bit> + Clone) {
        self.implies([name], bits.clone());
        for bit in bits {
            self.implies([bit], [name]);
        }
    }

    /// None of `bits` may be the constant true.
    pub(super) fn at_most_one(&mut self, bits: impl IntoIterator<Item = Bit>) {
        self.lits.clear();
        self.lits.extend(bits.into_iter().filter_map(Bit::lit));
        self.constraint("amo", |out| out.amo.at_most_one(&out.lits, &mut out.sink));
    }

    pub(super) fn at_most(&mut self, card: Card, lits: &[Lit], most: usize) {
        self.constraint("card", |out| card.at_most(lits, most, &mut out.sink));
    }

    /// Names the variables that `encode` adds.
    #[inline]
    fn constraint(&mut self, symbol: &'static str, encode: impl FnOnce(&mut Self)) {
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
    pub(super) fn contradiction(&mut self) {
        self.constraints += 1;
        let both = self.variable(name!(contradiction, constraint = self.constraints));
        self.any([both]);
        self.any([!both]);
    }
}
