//! Facts about an instance that bounds, plans, formulas and engines all draw on.

mod components;
mod cycles;
mod distances;
mod potential;
mod potentials;
mod reach;
mod ring;
mod shape;

pub(crate) use components::unsolved_components;
pub(crate) use cycles::{Cycles, Orbit, Permutation, census, parity};
pub(crate) use distances::Distances;
pub(crate) use potential::Potential;
pub(crate) use potentials::Potentials;
pub(crate) use reach::Reach;
pub(crate) use ring::best_ways;
pub(crate) use shape::{Shape, inversions, targets, walk};

use crate::instance::{Colour, Vertex};

/// A token: its colour, and the vertex that it is on.
pub(crate) type Site = (Colour, Vertex);
