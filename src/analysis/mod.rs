//! Facts about an instance that bounds, plans, formulas and engines all draw on.

mod components;
mod cycles;
mod distances;
mod pair;
mod potential;
mod potentials;
mod reach;
mod ring;
mod shape;

pub(crate) use components::unsolved_components;
pub(crate) use cycles::{Cycles, Orbit, Permutation, census, parity};
pub(crate) use distances::Distances;
pub(crate) use pair::Pair;
pub(crate) use potential::Potential;
pub(crate) use potentials::Potentials;
pub(crate) use reach::Reach;
pub(crate) use ring::{Ways, best_ways};
pub(crate) use shape::{Shape, inversions, targets, walk};
