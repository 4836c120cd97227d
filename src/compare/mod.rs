//! Side-by-side measurements of formulas, encodings and solvers.
