//! Conflict-based search.
