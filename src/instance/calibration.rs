//! What a swap weighs on a quantum device: −ln of the chance that all the gates that it becomes succeed.

use std::collections::{BTreeMap, BTreeSet};

use super::Decimal;
use super::error_rate::{DEAD_RATE, DEAD_WEIGHT};

/// A thousand swaps are then off by half a percent at most. More digits would make proofs harder.
const PLACES: u32 = 5;

/// So many of a gate, on these ends of a coupling: 0 is the first end, and 1 the second.
pub type GateCount<'a> = (&'a str, &'a [usize], u32);

/// The gate of a swap, whether it needs both directions, and the `sx` and `rz` at each end.
type IbmSwap = (&'static str, bool, [u32; 2], [u32; 2]);

/// What Qiskit makes of a swap on IBM's devices. The first that is alive counts. There is no `rzz`,
/// since a backend has fractional gates only on request.
const IBM_SWAPS: [IbmSwap; 5] = [
    ("cx", true, [0, 0], [0, 0]),
    ("cx", false, [2, 2], [4, 4]),
    ("cz", false, [3, 3], [0, 0]),
    ("ecr", true, [1, 2], [2, 1]),
    ("ecr", false, [2, 3], [3, 3]),
];

/// A gate of a device, and how often it fails.
#[derive(Clone, Debug, PartialEq)]
pub struct GateRate {
    /// As Qiskit spells it, such as `cz` or `sx`.
    pub name: String,
    /// In the gate's direction.
    pub qubits: Vec<u64>,
    /// `None` or NaN if it is unknown. From 0.99 on the gate is dead, and below 0 it is perfect.
    pub rate: Option<f64>,
}

/// The error rates of a device's gates. An unknown rate counts as the median of the live gates of
/// its name, or else of all on two qubits.
#[derive(Clone, Debug)]
pub struct Calibration {
    gates: BTreeMap<String, Rates>,
}

/// The rates of the gates of one name.
#[derive(Clone, Debug, Default)]
struct Rates {
    by_qubits: BTreeMap<Vec<u64>, Option<f64>>,
    median: Option<f64>,
}

impl Calibration {
    /// The rate from which a gate is dead.
    pub const DEAD_RATE: f64 = DEAD_RATE;
    /// What a swap weighs if it needs a dead gate.
    pub const DEAD_WEIGHT: Decimal = DEAD_WEIGHT;

    /// Of a gate that is given twice, the last rate counts.
    pub fn new(rates: impl IntoIterator<Item = GateRate>) -> Self {
        let mut gates = BTreeMap::<String, Rates>::new();
        for gate in rates {
            let rate = gate.rate.filter(|rate| !rate.is_nan());
            let rates = gates.entry(gate.name).or_default();
            rates.by_qubits.insert(gate.qubits, rate);
        }
        let all = gates.values().flat_map(|rates| &rates.by_qubits);
        let on_pairs = all.filter(|(qubits, _)| qubits.len() == 2);
        let median_on_pairs = live_median(on_pairs.map(|(_, &rate)| rate));
        for rates in gates.values_mut() {
            let is_on_pairs = rates.by_qubits.keys().any(|qubits| qubits.len() == 2);
            let own = live_median(rates.by_qubits.values().copied());
            rates.median = own.or(median_on_pairs.filter(|_| is_on_pairs));
        }
        Self { gates }
    }

    /// Each pair that `cx`, `cz` or `ecr` couples, the smaller qubit first, with the weight of a swap.
    pub fn swap_weights(&self) -> Vec<(u64, u64, Decimal)> {
        let known = IBM_SWAPS.iter().filter_map(|swap| self.gates.get(swap.0));
        let pairs = known.flat_map(|rates| rates.by_qubits.keys());
        let couplings = BTreeSet::from_iter(pairs.filter_map(|qubits| match qubits[..] {
            [u, v] if u != v => Some((u.min(v), u.max(v))),
            _ => None,
        }));
        let weighed = |(u, v)| {
            let mut weights = IBM_SWAPS.iter().map(|swap| {
                let gates = self.gates_of(swap);
                self.weigh(&gates, [u, v]).min(self.weigh(&gates, [v, u]))
            });
            let first_alive = weights.find(|&weight| weight < DEAD_WEIGHT);
            (u, v, first_alive.unwrap_or(DEAD_WEIGHT))
        };
        couplings.into_iter().map(weighed).collect()
    }

    /// The weight of a swap that is made of these `gates` on the coupling with these `ends`. It is
    /// never 0, and is [`Self::DEAD_WEIGHT`] if a gate is dead or the coupling lacks it.
    pub fn weigh(&self, gates: &[GateCount<'_>], ends: [u64; 2]) -> Decimal {
        let mut total = 0.0;
        for &(name, places, count) in gates.iter().filter(|gate| gate.2 > 0) {
            let qubits =
                Vec::from_iter(places.iter().filter_map(|&place| ends.get(place).copied()));
            match self.rate(name, &qubits) {
                Some(rate) if rate < DEAD_RATE => total -= f64::from(count) * (-rate).ln_1p(),
                _ => return DEAD_WEIGHT,
            }
        }
        let digits = (total * 10_f64.powi(PLACES as i32)).round();
        Decimal::new(digits.max(1.0) as u128, PLACES)
    }

    /// `None` if the device lacks the gate. Files may omit one-qubit gates, which are then just unknown.
    fn rate(&self, name: &str, qubits: &[u64]) -> Option<f64> {
        let rates = self.gates.get(name);
        let listed = rates.and_then(|rates| rates.by_qubits.get(qubits));
        if listed.is_none() && qubits.len() > 1 {
            return None;
        }
        let median = rates.and_then(|rates| rates.median);
        Some(listed.copied().flatten().or(median).unwrap_or(0.0).max(0.0))
    }

    fn gates_of(&self, &(name, is_two_way, sx, rz): &IbmSwap) -> [GateCount<'static>; 6] {
        // On the oldest devices, `u2` is the one pulse that `sx` is today.
        let has_u2 = self.gates.contains_key("u2") && !self.gates.contains_key("sx");
        let pulse = if has_u2 { "u2" } else { "sx" };
        let backward = u32::from(is_two_way);
        [
            (name, &[0, 1], 3 - backward),
            (name, &[1, 0], backward),
            (pulse, &[0], sx[0]),
            (pulse, &[1], sx[1]),
            ("rz", &[0], rz[0]),
            ("rz", &[1], rz[1]),
        ]
    }
}

fn live_median(rates: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let mut live = Vec::from_iter(rates.flatten().filter(|&rate| rate < DEAD_RATE));
    live.sort_by(f64::total_cmp);
    let upper = live.get(live.len() / 2)?;
    Some(upper.midpoint(live[(live.len() - 1) / 2]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The chance that a swap of qubits 0 and 1 succeeds. A rate of NaN is unknown.
    fn chance(gates: &[(&str, &[u64], f64)]) -> f64 {
        let rates = gates.iter().map(|&(name, qubits, rate)| GateRate {
            name: name.to_owned(),
            qubits: qubits.to_vec(),
            rate: Some(rate),
        });
        let (u, v, weight) = Calibration::new(rates).swap_weights()[0];
        assert_eq!((u, v), (0, 1));
        (-weight.to_f64()).exp()
    }

    #[track_caller]
    fn assert_near(chance: f64, expected: f64) {
        assert!((chance - expected).abs() < 1e-5, "{chance} for {expected}");
    }

    #[test]
    fn a_swap_weighs_its_gates_in_the_better_direction() {
        let both = [("cx", &[0, 1][..], 0.2), ("cx", &[1, 0], 0.1)];
        assert_near(chance(&both), 0.9 * 0.8 * 0.9);
        let directed = [
            ("ecr", &[1, 0][..], 0.1),
            ("sx", &[0], 0.2),
            ("sx", &[1], 0.0),
        ];
        assert_near(chance(&directed), 0.9_f64.powi(3) * 0.8_f64.powi(3));
    }

    #[test]
    fn a_dead_direction_costs_one_qubit_gates() {
        for pulse in ["sx", "u2"] {
            let gates = [
                ("cx", &[0, 1][..], 1.0),
                ("cx", &[1, 0], 0.1),
                (pulse, &[0], 0.2),
            ];
            assert_near(chance(&gates), 0.9_f64.powi(3) * 0.8_f64.powi(4));
        }
    }

    #[test]
    fn a_swap_is_dead_only_if_it_needs_a_dead_gate() {
        let dead_qubit = ("sx", &[1][..], 0.99);
        assert_near(chance(&[("cz", &[0, 1], 0.1), dead_qubit]), 0.0);
        assert_near(chance(&[("cz", &[0, 1], 1.0), ("rzz", &[0, 1], 0.1)]), 0.0);
        let both = [("cx", &[0, 1][..], 0.1), ("cx", &[1, 0], 0.1), dead_qubit];
        assert_near(chance(&both), 0.9_f64.powi(3));
    }

    #[test]
    fn an_unknown_rate_is_the_median_of_the_live_ones() {
        for name in ["cz", "ecr"] {
            let gates = [
                ("cz", &[0, 1][..], f64::NAN),
                (name, &[1, 2], 0.1),
                (name, &[2, 3], 0.3),
                (name, &[3, 4], 1.0),
            ];
            assert_near(chance(&gates), 0.8_f64.powi(3));
        }
    }
}
