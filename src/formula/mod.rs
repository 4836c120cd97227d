//! The compiler: an instance and a bound to clauses, and a solver's answer back to a plan.
//!
//! ```
//! use tswap_enc::formats::{ReadOptions, parse_instance};
//! use tswap_enc::formula::{Format, Formula, FormulaOptions};
//! use tswap_enc::{Rules, Stop};
//! use tswap_encodings::Cnf;
//!
//! let text = "p tswap 3 2\ne 1 2\ne 2 3\nv 1 a c\nv 2 b b\nv 3 c a\n";
//! let instance = parse_instance("reversal", text.as_bytes(), &ReadOptions::default())?;
//! let formula = Formula::new(&instance, Rules::default(), 3, FormulaOptions::default())?;
//!
//! // Into any sink, such as this one that keeps the clauses:
//! let mut cnf = Cnf::new();
//! let encoded = formula.encode(&mut cnf, &Stop::default())?;
//! assert_eq!(encoded.clauses, cnf.size().clauses);
//! assert!(encoded.bound_clauses < encoded.clauses);
//!
//! // Or as a file that describes itself:
//! let mut file = Vec::new();
//! formula.write(Format::Cnf, &mut file, &Stop::default())?;
//! assert!(file.starts_with(b"c tswap-enc formula "));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod choice;
mod clauses;
mod clocks;
mod compact;
mod decode;
mod default_bound;
mod encode;
mod encoded;
mod error;
mod estimate;
mod expanded;
mod expansion;
mod extrapolate;
mod form;
mod header;
mod layout;
mod mdd;
mod meetings;
mod meter;
mod names;
mod opb;
mod options;
mod paper;
mod restrictions;
mod route;
mod stored;
mod swap_map;
mod symmetry;
mod tally;
#[cfg(all(test, feature = "embedded"))]
mod tests;
mod waste;

pub use encoded::Encoded;
pub use error::{DecodeError, FormulaError};
pub use estimate::{SizeEstimate, estimate_size};
pub(crate) use form::{Form, can_use_duals, ceiling};
pub use options::{Encoding, FormulaOptions};
pub(crate) use restrictions::Restrictions;
pub use stored::StoredFormula;
pub use tswap_encodings::{Amo, Card, Format};

use self::choice::Body;
use self::default_bound::DefaultBound;
use self::layout::Request;
use crate::bounds;
use crate::budget::Budget;
use crate::instance::Instance;
use crate::plan::Rules;

/// A formula that is satisfiable exactly when some plan obeys the rules and costs at most a bound.
/// It holds no clauses: each use generates them anew, and always the same.
pub struct Formula<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) rules: Rules,
    /// Below zero only to certify a plan that costs nothing.
    bound: i64,
    /// Whether the bound is the cost of a known plan.
    has_plan: bool,
    shuffle: Option<u64>,
    options: FormulaOptions,
    body: Body,
}

impl<'a> Formula<'a> {
    /// The formula for a cost of at most `bound`.
    ///
    /// # Errors
    /// The instance has no plan, the rules do not suit it, or the formula is plainly too large.
    pub fn new(
        instance: &'a Instance,
        rules: Rules,
        bound: u64,
        options: FormulaOptions,
    ) -> Result<Self, FormulaError> {
        let bound = bound.try_into().unwrap_or(i64::MAX);
        Self::written(instance, rules, bound, options, &Budget::unlimited())
    }

    /// The formula for the cost of a quickly found plan. If none is found within a depth limit,
    /// the bound is one that loses no optimum.
    ///
    /// # Errors
    /// As for [`Formula::new`], or there is neither a plan nor a depth limit to go by.
    pub fn with_quick_bound(
        instance: &'a Instance,
        rules: Rules,
        options: FormulaOptions,
    ) -> Result<Self, FormulaError> {
        Self::with_default(
            instance,
            &DefaultBound::find(instance, rules, options, false)?,
            options,
        )
    }

    /// As [`Formula::with_quick_bound`], but the plan's depth also limits the steps, where swaps are
    /// counted and the formula is not the paper's. That is far easier to satisfy, but it may leave
    /// out every optimal plan, so it is no formula to minimise.
    ///
    /// # Errors
    /// As for [`Formula::with_quick_bound`].
    pub fn with_quick_horizon(
        instance: &'a Instance,
        rules: Rules,
        options: FormulaOptions,
    ) -> Result<Self, FormulaError> {
        Self::with_default(
            instance,
            &DefaultBound::find(instance, rules, options, true)?,
            options,
        )
    }

    fn with_default(
        instance: &'a Instance,
        default: &DefaultBound,
        options: FormulaOptions,
    ) -> Result<Self, FormulaError> {
        let DefaultBound {
            rules,
            bound,
            has_plan,
            has_horizon,
        } = *default;
        let clocks = (has_horizon && options.encoding == Encoding::Auto && can_use_duals(rules))
            .then(|| choice::clocks_for_finding(instance, rules, bound, options));
        let formula = match clocks.flatten() {
            Some(model) => Self {
                instance,
                rules,
                bound: bound as i64,
                has_plan,
                shuffle: None,
                options: FormulaOptions {
                    encoding: Encoding::Clocks,
                    ..options
                },
                body: Body::Clocks(model.into()),
            },
            None => Self::new(instance, rules, bound, options)?,
        };
        Ok(Self {
            has_plan,
            ..formula
        })
    }

    /// The formula that `encode` writes.
    pub(crate) fn written(
        instance: &'a Instance,
        rules: Rules,
        bound: i64,
        options: FormulaOptions,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        FormulaError::check(instance, rules)?;
        let duals = choice::duals(instance, rules, bound, options.encoding, budget)?;
        // What is written as compact is the same whichever way it was chosen.
        let request = Request {
            instance,
            rules,
            bound,
            options,
        };
        Self::of(
            &request,
            Restrictions::with_duals(duals),
            |_| Restrictions::default(),
            budget,
        )
    }

    pub(crate) fn restricted(
        instance: &'a Instance,
        rules: Rules,
        bound: i64,
        options: FormulaOptions,
        restrictions: Restrictions,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        FormulaError::check(instance, rules)?;
        let request = Request {
            instance,
            rules,
            bound,
            options,
        };
        Self::of(&request, restrictions, |same| same, budget)
    }

    fn of(
        request: &Request<'a>,
        restrictions: Restrictions,
        fallback: fn(Restrictions) -> Restrictions,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        let (body, encoding) = Body::new(request, restrictions, fallback, budget)?;
        let options = FormulaOptions {
            encoding,
            ..request.options
        };
        Ok(Self {
            instance: request.instance,
            rules: request.rules,
            bound: request.bound,
            has_plan: false,
            shuffle: None,
            options,
            body,
        })
    }

    /// Which formula this is. Never [`Encoding::Auto`].
    pub fn encoding(&self) -> Encoding {
        self.options.encoding
    }

    /// Whether the analysis behind the formula refutes its bound, so that a solver has nothing to do.
    pub fn is_trivially_refuted(&self) -> bool {
        matches!(&self.body, Body::Clocks(model) if model.is_refuted())
    }

    /// With a `seed`, the same formula with its variables, clauses and literals in another order.
    /// Its clauses are then held in memory while it is written.
    #[must_use]
    pub fn shuffled(self, seed: Option<u64>) -> Self {
        Self {
            shuffle: seed,
            ..self
        }
    }

    /// The most that a plan may cost.
    pub fn bound(&self) -> u64 {
        self.bound.max(0) as u64
    }

    /// A quickly proven bound below which the formula is unsatisfiable.
    pub fn lower_bound(&self) -> u64 {
        bounds::quick(self.instance, self.rules, &Budget::unlimited()).value
    }

    /// The most steps of the plans that the formula has variables for.
    pub fn horizon(&self) -> u32 {
        match &self.body {
            Body::Expanded(layout) => layout.horizon,
            Body::Clocks(model) => model.horizon,
        }
    }

    /// What the formula asks for, in words: "at most 7 swaps in at most 4 steps".
    pub fn question(&self) -> String {
        header::question(self.rules, self.bound)
    }
}
