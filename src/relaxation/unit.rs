//! What a cost of 1 should be worth, for given gains to prove the most.

/// No unit is greater, so that it times any price or cost stays far from overflow.
const MOST: i64 = 1 << 24;

/// What the duals give for a swap, and its price.
#[derive(Clone, Copy, Default)]
pub(super) struct Gain {
    pub(super) pair: u32,
    pub(super) price: u32,
    pub(super) gain: i64,
}

impl Gain {
    fn excess(&self, unit: i64) -> i64 {
        self.gain - unit * i64::from(self.price)
    }
}

/// The rest of a dual solution. Every swap gains at most its price in units, plus its pair's dual.
pub(super) struct Choice {
    pub(super) unit: i64,
    pub(super) pair_duals: Vec<i64>,
    /// What a plan's cost in units is at least.
    pub(super) value: i128,
}

/// The `gains` of a plan's swaps add up to `total` or more, and each pair has its limit of swaps.
/// Any unit is sound. The bound is concave in its inverse, so bisection on the slope finds the best.
pub(super) fn best(mut gains: Vec<Gain>, limits: &[i64], total: i128) -> Choice {
    gains.sort_by_key(|it| it.pair);
    let mut low = 1;
    let mut high = MOST;
    while high - low > 1 {
        let middle = (low * high).isqrt().max(low + 1);
        let limited = |it: &Gain| i128::from(it.gain) * i128::from(limits[it.pair as usize]);
        if steepest(&gains, middle).map(limited).sum::<i128>() > total {
            low = middle;
            gains.retain(|it| it.excess(low) > 0);
        } else {
            high = middle;
        }
    }
    let [low, high] = [low, high].map(|unit| {
        let mut pair_duals = vec![0; limits.len()];
        let mut value = total;
        for it in steepest(&gains, unit) {
            pair_duals[it.pair as usize] = it.excess(unit);
            value -= i128::from(it.excess(unit)) * i128::from(limits[it.pair as usize]);
        }
        Choice {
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

/// For each pair that needs a dual at this `unit`, the gain that sets it.
fn steepest(gains: &[Gain], unit: i64) -> impl Iterator<Item = &Gain> {
    let by_pair = gains.chunk_by(|a, b| a.pair == b.pair);
    by_pair
        .filter_map(move |gains| gains.iter().max_by_key(|it| it.excess(unit)))
        .filter(move |it| it.excess(unit) > 0)
}
