//! Error rates as weights, by which the lightest plan is the likeliest to succeed.

use super::{Decimal, Instance, Vertex};

/// An edge is dead from this rate on. IBM reports a coupling that is out of service as 1.
pub(super) const DEAD_RATE: f64 = 0.99;
/// What a dead edge weighs: more than 200,000 swaps on the worst edge that is alive.
pub(super) const DEAD_WEIGHT: Decimal = Decimal::new(1_000_000, 0);
const PLACES: u32 = 6;

/// −ln(1 − `rate`) to six decimals, but not 0. `None` unless the rate is from 0 to 1.
pub(crate) fn weight_of_rate(rate: f64) -> Option<Decimal> {
    if !(0.0..=1.0).contains(&rate) {
        return None;
    } else if rate >= DEAD_RATE {
        return Some(DEAD_WEIGHT);
    }
    let digits = (-(-rate).ln_1p() * 10_f64.powi(PLACES as i32)).round();
    Some(Decimal::new(digits.max(1.0) as u128, PLACES))
}

impl Instance {
    /// Whether the edge between `u` and `v` has an error rate of 0.99 or more.
    pub(crate) fn is_dead(&self, u: Vertex, v: Vertex) -> bool {
        self.has_error_rates && self.weight(u, v) >= Some(DEAD_WEIGHT)
    }
}
