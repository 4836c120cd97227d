//! The fractional solution that dual ascent leaves, which guides cuts and branching.

use super::trips::MAX_TOKENS;

/// How likely things are when each token draws a route, cheaper ones more often.
pub(super) struct Marginals {
    pub(super) by_label: Vec<f64>,
    /// By token and partner.
    pub(super) meets: [[f64; MAX_TOKENS]; MAX_TOKENS],
    /// By token, earlier partner and later partner.
    pub(super) in_order: Vec<[[f64; MAX_TOKENS]; MAX_TOKENS]>,
}
