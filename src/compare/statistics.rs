//! Student's t interval for a mean.

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

/// With fewer values, the spread is too poor a guess.
pub(super) const LEAST_SAMPLE: usize = 3;

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let values: Vec<f64> = values.into_iter().collect();
    (!values.is_empty()).then(|| values.mean())
}

/// How far the true mean may be from that of `values`, with the chance `coverage`.
pub(super) fn margin(values: &[f64], coverage: f64) -> Option<f64> {
    if values.len() < LEAST_SAMPLE {
        return None;
    }
    let count = values.len() as f64;
    let students_t = StudentsT::new(0.0, 1.0, count - 1.0).ok()?;
    let critical = students_t.inverse_cdf((1.0 + coverage) / 2.0);
    Some(critical * values.std_dev() / count.sqrt())
}
