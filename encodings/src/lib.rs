//! Clause sinks, DIMACS writers, and cardinality and at-most-one encodings.
