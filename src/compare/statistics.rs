//! Student's t interval for a mean.

use std::f64::consts::FRAC_PI_2;

/// With fewer values, the spread is too poor a guess.
pub(super) const LEAST_SAMPLE: usize = 3;

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let add = |(sum, count), value| (sum + value, count + 1.0);
    let (sum, count) = values.into_iter().fold((0.0, 0.0), add);
    (count > 0.0).then(|| sum / count)
}

/// The standard error of the mean of two values or more.
pub(super) fn standard_error(values: &[f64]) -> f64 {
    let (mean, count) = (
        mean(values.iter().copied()).unwrap_or(0.0),
        values.len() as f64,
    );
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (squares / (count - 1.0) / count).sqrt()
}

/// The `t` for which Student's distribution has this `coverage` between `-t` and `t`.
pub(super) fn critical_t(coverage: f64, freedom: usize) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..50 {
        let angle = f64::midpoint(low, high);
        if coverage_at(angle, freedom) < coverage {
            low = angle;
        } else {
            high = angle;
        }
    }
    (freedom as f64).sqrt() * high.tan()
}

/// The coverage at `t = sqrt(freedom) * tan(angle)`, where the distribution is a finite sum
/// (Abramowitz and Stegun, section 26.7).
fn coverage_at(angle: f64, freedom: usize) -> f64 {
    let (sine, cosine) = angle.sin_cos();
    let is_odd = freedom % 2 == 1;
    let (mut sum, mut term) = (0.0, if is_odd { cosine } else { 1.0 });
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
    }
    if is_odd {
        (angle + sine * sum) / FRAC_PI_2
    } else {
        sine * sum
    }
}
