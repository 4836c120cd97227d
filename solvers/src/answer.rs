//! What a solver says about a formula.

use tswap_encodings::{Lit, Var};

/// A verdict, with its model. Nothing here has been checked against the formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A model; of a weighted formula, not known to be the cheapest.
    Satisfiable(Model),
    /// The cheapest model of a weighted formula.
    Optimum(Model),
    /// There is no model.
    Unsatisfiable,
    /// The solver was stopped or gave up.
    Unknown,
}

impl Answer {
    /// The model, if there is one.
    pub fn model(&self) -> Option<&Model> {
        match self {
            Self::Satisfiable(model) | Self::Optimum(model) => Some(model),
            Self::Unsatisfiable | Self::Unknown => None,
        }
    }
}

/// Values of variables. Solvers may leave out those that do not matter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    /// By `Var::index`.
    pub(crate) values: Vec<Option<bool>>,
    pub(crate) cost: Option<u64>,
}

impl Model {
    /// The value of `var`, unless the solver left it out.
    pub fn value(&self, var: Var) -> Option<bool> {
        *self.values.get(var.index())?
    }

    /// Whether `lit` holds, taking a variable that was left out as false.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit.var()).unwrap_or(false) == lit.is_positive()
    }

    /// The cost that a MaxSAT solver reported last.
    pub fn cost(&self) -> Option<u64> {
        self.cost
    }
}
