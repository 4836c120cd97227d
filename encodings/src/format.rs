//! The file formats.

use crate::table::names;

names! {
    /// A file format for formulas.
    Format, "formula format", default Cnf;
    /// DIMACS CNF.
    Cnf = "cnf",
    /// DIMACS clauses and cardinality constraints, as by Reeves, Heule and Bryant.
    Knf = "knf",
    /// The MaxSAT format of 2022: no header, and `h` before a hard clause.
    Wcnf = "wcnf",
    /// The earlier MaxSAT format, with `p wcnf`.
    WcnfOld = "wcnf-old",
    /// Linear constraints, as in the pseudo-Boolean competitions.
    Opb = "opb",
    /// OPB with the header of 2024, which RoundingSat needs for a proof, and clasp refuses.
    Opb2024 = "opb-2024",
    /// OPB with an objective.
    OpbMin = "opb-min",
    /// OPB with an objective and the header of 2024.
    OpbMin2024 = "opb-min-2024",
}

impl Format {
    /// Whether it holds soft clauses, or an objective.
    pub fn is_weighted(self) -> bool {
        self.minimising() == self
    }

    /// Whether it is some form of OPB.
    pub fn is_opb(self) -> bool {
        !matches!(self, Self::Cnf | Self::Knf | Self::Wcnf | Self::WcnfOld)
    }

    /// Whether it keeps the bound whole, so that no cardinality encoding is needed.
    pub fn is_native(self) -> bool {
        self.is_opb() || self == Self::Knf
    }

    /// The nearest format that [is weighted](Self::is_weighted).
    #[must_use]
    pub fn minimising(self) -> Self {
        match self {
            Self::Cnf | Self::Knf => Self::Wcnf,
            Self::Opb => Self::OpbMin,
            Self::Opb2024 => Self::OpbMin2024,
            weighted => weighted,
        }
    }

    /// Whether writing it takes an [`OpbSurvey`](crate::OpbSurvey).
    pub fn needs_survey(self) -> bool {
        self.is_opb() && self != Self::Opb
    }
}
