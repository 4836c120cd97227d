//! The compiler: an instance and a bound to clauses, and a solver's answer back to a plan.
//!
//! ```
//! use tswap_enc::encodings::Cnf;
//! use tswap_enc::formula::Question;
//! use tswap_enc::{InstanceBuilder, Stop};
//!
//! let instance = InstanceBuilder::new([(0, 1), (1, 2)]).pattern([2, 1, 0])?;
//! let (mut question, stop) = (Question::default(), Stop::default());
//! question.bound = Some("3".parse()?);
//! let formula = question.formula(&instance, &stop, &|_event| {})?;
//!
//! // Into any sink, such as this one that keeps the clauses:
//! let mut cnf = Cnf::new();
//! let encoded = formula.encode(&mut cnf, &stop)?;
//! assert_eq!(encoded.clauses, cnf.size().clauses);
//!
//! // Or as a file that describes itself:
//! let mut file = Vec::new();
//! formula.write(&mut file, &stop)?;
//! assert!(file.starts_with(b"c tswap-enc formula "));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod choose;
mod clocks;
mod counting;
mod emit;
mod encode;
mod file;
mod foreign;
mod options;
mod prune;
mod span;
#[cfg(all(test, feature = "embedded"))]
mod tests;
mod timed;

use std::borrow::Cow;

pub(crate) use counting::Counting;
pub use emit::Constraint;
pub use encode::Encoded;
pub use file::StoredFormula;
pub use foreign::CardCommand;
pub(crate) use foreign::{MEASURED, propagation};
pub(crate) use options::can_use_duals;
pub use options::{Encoding, FormulaOptions, Order};
pub(crate) use prune::{Request, Restrictions, ceiling, check_digits};
pub(crate) use timed::Form;
pub use tswap_encodings::{Amo, Card, Format};

use self::prune::Candidates;
use self::timed::Layout;
use crate::bounds;
use crate::budget::Budget;
use crate::instance::{Decimal, Instance};
use crate::plan::Rules;
pub use crate::question::{Bound, Question};

/// A formula that is satisfiable exactly when some plan obeys the rules and costs at most a bound.
/// It holds no clauses: each use generates them anew, and always the same.
pub struct Formula<'a> {
    instance: Cow<'a, Instance>,
    rules: Rules,
    /// Below zero only to certify a plan that costs nothing.
    bound: i64,
    /// With the encoding and the order that were chosen.
    options: FormulaOptions,
    /// Whether the bound is the cost of a known plan.
    has_plan: bool,
    shuffle: Option<u64>,
    pub(crate) counting: Counting,
    body: Body,
}

/// All that is settled before the first variable.
enum Body {
    Timed(Box<Layout>),
    Clocks(Box<Candidates>),
}

impl Formula<'_> {
    /// The same formula, shuffled if there is a `seed`.
    #[must_use]
    pub(crate) fn shuffled(self, seed: Option<u64>) -> Self {
        Self {
            shuffle: seed,
            ..self
        }
    }

    /// The same formula, with its own copy of the instance.
    pub(crate) fn into_owned(self) -> Formula<'static> {
        Formula {
            instance: Cow::Owned(self.instance.into_owned()),
            rules: self.rules,
            bound: self.bound,
            options: self.options,
            has_plan: self.has_plan,
            shuffle: self.shuffle,
            counting: self.counting,
            body: self.body,
        }
    }

    /// How it is written. The encoding is never [`Encoding::Auto`], and the card and the order are those in effect.
    pub fn options(&self) -> FormulaOptions {
        self.options
    }

    /// Which formula this is.
    pub fn encoding(&self) -> Encoding {
        self.options.encoding
    }

    /// The most that a plan may cost.
    pub fn bound(&self) -> Decimal {
        self.rules.objective.decimal(&self.instance, self.units())
    }

    /// The same in whole units.
    pub(crate) fn units(&self) -> u64 {
        self.bound.max(0) as u64
    }

    /// Whether the bound is the cost of a known plan.
    pub(crate) fn has_plan(&self) -> bool {
        self.has_plan
    }

    /// A quickly proven bound below which the formula is unsatisfiable.
    pub fn lower_bound(&self) -> Decimal {
        let least = bounds::quick(&self.instance, self.rules, &Budget::unlimited());
        self.rules.objective.decimal(&self.instance, least.value)
    }

    /// The most steps of the plans that the formula has variables for.
    pub fn horizon(&self) -> u32 {
        match &self.body {
            Body::Timed(layout) => layout.horizon,
            Body::Clocks(candidates) => candidates.horizon,
        }
    }

    /// What the formula asks for, in words: "at most 7 swaps in at most 4 steps".
    pub fn question(&self) -> String {
        file::question(&self.instance, self.rules, self.bound)
    }
}

#[cfg(test)]
impl<'a> Formula<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        rules: Rules,
        bound: u64,
        options: FormulaOptions,
    ) -> Result<Self, crate::Error> {
        Self::written(
            Request::new(instance, rules, bound, options),
            &Budget::unlimited(),
        )
    }
}
