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
//! assert!(file.starts_with(b"c tswap-enc formula 1\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "embedded")]
mod abstraction;
mod clauses;
mod compact;
mod decode;
mod encode;
mod encoded;
mod error;
mod expansion;
mod form;
mod header;
mod layout;
mod mdd;
mod meetings;
mod meter;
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

#[cfg(feature = "embedded")]
pub(crate) use abstraction::{Abstraction, Candidate, Visit};
pub use encoded::Encoded;
pub use error::{DecodeError, FormulaError};
pub(crate) use form::{Form, ceiling, tightened};
pub(crate) use header::question;
pub use options::{Encoding, FormulaOptions};
pub(crate) use restrictions::Restrictions;
pub use stored::StoredFormula;
pub use tswap_encodings::{Amo, Card, Format};

use self::layout::{Layout, Request};
use crate::budget::Budget;
use crate::instance::Instance;
use crate::plan::{Objective, Rules};
use crate::{bounds, planner};

/// A formula that is satisfiable exactly when some plan obeys the rules and costs at most a bound.
/// It holds no clauses: each use generates them anew, and always the same.
pub struct Formula<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) rules: Rules,
    /// Below zero only to certify a plan that costs nothing.
    bound: i64,
    /// Whether the bound is the cost of a known plan.
    has_plan: bool,
    options: FormulaOptions,
    layout: Layout,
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
        Self::restricted(
            instance,
            rules,
            bound,
            options,
            Restrictions::default(),
            &Budget::unlimited(),
        )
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
        check_question(instance, rules)?;
        if rules.objective != Objective::SumOfCosts {
            // On an instance that is far too large, this is quicker than finding a plan.
            let steps = bounds::quick(instance, rules, &Budget::unlimited()).value;
            let steps = steps.min(rules.max_depth.map_or(u64::MAX, u64::from));
            layout::check_horizon(instance, steps, options)?;
        }
        let plan = planner::quick(instance, rules, &Budget::unlimited());
        let cost = plan.and_then(|plan| plan.verify(instance, rules).ok());
        let bound = cost
            .or(ceiling(instance, rules))
            .ok_or(FormulaError::NoBound)?;
        Ok(Self {
            has_plan: cost.is_some(),
            ..Self::new(instance, rules, bound, options)?
        })
    }

    pub(crate) fn restricted(
        instance: &'a Instance,
        rules: Rules,
        bound: i64,
        options: FormulaOptions,
        restrictions: Restrictions,
        budget: &Budget,
    ) -> Result<Self, FormulaError> {
        check_question(instance, rules)?;
        Ok(Self {
            instance,
            rules,
            bound,
            has_plan: false,
            options,
            layout: Layout::new(
                &Request {
                    instance,
                    rules,
                    bound,
                    options,
                    is_timed: true,
                },
                restrictions,
                budget,
            )?,
        })
    }

    /// The most that a plan may cost.
    pub fn bound(&self) -> u64 {
        self.bound.max(0) as u64
    }

    /// A quickly proven bound below which the formula is unsatisfiable.
    pub fn lower_bound(&self) -> u64 {
        bounds::quick(self.instance, self.rules, &Budget::unlimited()).value
    }

    /// The number of steps that the formula has variables for.
    pub fn horizon(&self) -> u32 {
        self.layout.horizon
    }

    /// What the formula asks for, in words: "at most 7 swaps in at most 4 steps".
    pub fn question(&self) -> String {
        header::question(self.rules, self.bound)
    }
}

fn check_question(instance: &Instance, rules: Rules) -> Result<(), FormulaError> {
    rules.check(instance)?;
    Ok(instance.check_solvable()?)
}
