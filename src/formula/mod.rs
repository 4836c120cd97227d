//! The compiler: an instance and a bound to clauses, and a solver's answer back to a plan.
//!
//! ```
//! use tswap_enc::formats::{Input, ReadOptions};
//! use tswap_enc::formula::{Format, Formula, FormulaOptions};
//! use tswap_enc::{Rules, Stop};
//! use tswap_encodings::Cnf;
//!
//! let text = "p tswap 3 2\ne 1 2\ne 2 3\nv 1 a c\nv 2 b b\nv 3 c a\n";
//! let instance = Input::parse("reversal", text.as_bytes(), &ReadOptions::default())?.instance;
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
mod choose;
mod clocks;
mod emit;
mod encode;
mod error;
mod file;
mod options;
mod prune;
mod span;
#[cfg(all(test, feature = "embedded"))]
mod tests;
mod timed;

pub use choose::{SizeEstimate, estimate_size};
pub use encode::Encoded;
pub use error::{DecodeError, FormulaError};
pub use file::StoredFormula;
pub use options::{Encoding, FormulaOptions};
pub use prune::check_digits;
pub(crate) use prune::{Request, Restrictions, can_use_duals, ceiling};
pub(crate) use timed::Form;
pub use tswap_encodings::{Amo, Card, Format};
use tswap_solvers::Stop;

use self::prune::Candidates;
use self::timed::Layout;
use crate::bounds;
use crate::budget::Budget;

/// A formula that is satisfiable exactly when some plan obeys the rules and costs at most a bound.
/// It holds no clauses: each use generates them anew, and always the same.
pub struct Formula<'a> {
    request: Request<'a>,
    /// Whether the bound is the cost of a known plan.
    has_plan: bool,
    shuffle: Option<u64>,
    body: Body,
}

/// All that is settled before the first variable.
enum Body {
    Timed(Box<Layout>),
    Clocks(Box<Candidates>),
}

impl Formula<'_> {
    /// Which formula this is. Never [`Encoding::Auto`].
    pub fn encoding(&self) -> Encoding {
        self.request.options.encoding
    }

    /// Whether the analysis behind the formula refutes its bound, so that a solver has nothing to do.
    /// This counts the clauses, and [`Encoded`] has the same answer.
    pub fn is_trivially_refuted(&self) -> bool {
        self.measure(&Stop::default())
            .is_ok_and(|encoded| encoded.is_trivially_refuted)
    }

    /// With a `seed`, the same formula with its variables, clauses and literals in another order.
    /// Its clauses are then held in memory while it is written.
    #[must_use]
    pub fn shuffled(mut self, seed: Option<u64>) -> Self {
        self.shuffle = seed;
        self
    }

    /// The most that a plan may cost.
    pub fn bound(&self) -> u64 {
        self.request.bound.max(0) as u64
    }

    /// Whether the bound is the cost of a known plan.
    pub(crate) fn has_plan(&self) -> bool {
        self.has_plan
    }

    /// A quickly proven bound below which the formula is unsatisfiable.
    pub fn lower_bound(&self) -> u64 {
        let request = self.request;
        bounds::quick(request.instance, request.rules, &Budget::unlimited()).value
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
        file::question(
            self.request.instance,
            self.request.rules,
            self.request.bound,
        )
    }
}
