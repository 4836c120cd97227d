//! The compiler from instances to formulas, and from models back to plans.
