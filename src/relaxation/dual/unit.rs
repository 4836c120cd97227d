//! With weights: what one unit of weight should be worth, for given gains to prove the most.

use crate::instance::Prices;

/// No unit is greater, so that it times any weight or cost stays far from overflow.
const MOST: i64 = 1 << 24;

/// What the duals give for a swap, and what it weighs.
#[derive(Clone, Copy)]
pub(crate) struct Gain {
    pub(crate) pair: u32,
    pub(crate) price: u32,
    pub(crate) gain: i64,
}

/// The rest of a dual solution. Every swap gains at most its weight in units, plus its pair's dual.
pub(crate) struct Unit {
    pub(crate) unit: i64,
    pub(crate) pair_duals: Vec<i64>,
    /// What a plan's weight in units is at least.
    pub(crate) value: i128,
}

impl Unit {
    /// What an LP's duals are multiplied by before they are rounded. They count typical swaps, and
    /// this makes the unit of an exact solution a large whole number.
    pub(crate) fn resolution(prices: &Prices) -> f64 {
        f64::from(((1 << 28) / prices.typical()).min(1 << 18) * prices.typical())
    }

    /// The `gains` of a plan's swaps add up to `total` or more, and each pair has its limit of swaps.
    /// Any unit is sound. The bound is concave in its inverse, so bisection on the slope finds the best.
    pub(crate) fn best(mut gains: Vec<Gain>, limits: &[i64], total: i128) -> Self {
        // Each pair's dual, with the gain that it comes from.
        let mut steepest = vec![(0, 0); limits.len()];
        let mut excesses = |gains: &[Gain], unit: i64| {
            steepest.fill((0, 0));
            for it in gains {
                let most = &mut steepest[it.pair as usize];
                if it.gain - unit * i64::from(it.price) > most.0 {
                    *most = (it.gain - unit * i64::from(it.price), it.gain);
                }
            }
            let all = steepest.iter().zip(limits);
            let slope: i128 = all
                .map(|(most, &limit)| i128::from(most.1) * i128::from(limit))
                .sum();
            (
                slope > total,
                Vec::from_iter(steepest.iter().map(|most| most.0)),
            )
        };
        let (mut low, mut high) = (1, MOST);
        while high - low > 1 {
            let middle = (low * high).isqrt().max(low + 1);
            if excesses(&gains, middle).0 {
                low = middle;
                gains.retain(|it| it.gain > low * i64::from(it.price));
            } else {
                high = middle;
            }
        }
        let [low, high] = [low, high].map(|unit| {
            let pair_duals = excesses(&gains, unit).1;
            let all = pair_duals.iter().zip(limits);
            let value = total
                - all
                    .map(|(&dual, &limit)| i128::from(dual) * i128::from(limit))
                    .sum::<i128>();
            Self {
                unit,
                pair_duals,
                value,
            }
        });
        if low.value * i128::from(high.unit) > high.value * i128::from(low.unit) {
            low
        } else {
            high
        }
    }
}
