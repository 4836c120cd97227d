//! A quantum device by its gates, as IBM's files give it.

use std::collections::BTreeSet;

use super::graph::ListedGraph;
use super::weights::ListedWeights;
use crate::formats::text::{Fault, listing};
use crate::instance::{Calibration, GateRate, VertexName};

#[derive(Default)]
pub(super) struct Device {
    pub(super) qubits: Vec<u64>,
    /// Those that are not operational. As in Qiskit, they have no gates.
    pub(super) faulty: BTreeSet<u64>,
    pub(super) gates: Vec<GateRate>,
}

impl Device {
    /// The couplings, each with the weight of a swap. `at` is where the file begins.
    pub(super) fn graph<'a>(
        mut self,
        at: &'a str,
        weights: &mut ListedWeights<'a>,
        notes: &mut Vec<String>,
    ) -> Result<ListedGraph, Fault<'a>> {
        if !self.faulty.is_empty() {
            let faulty = listing(self.faulty.iter().map(u64::to_string));
            notes.push(format!(
                "these qubits are not operational, and have no edges: {faulty}"
            ));
        }
        let is_sound = |qubit: &u64| !self.faulty.contains(qubit);
        self.gates.retain(|gate| gate.qubits.iter().all(is_sound));
        let has_pairs = self.gates.iter().any(|gate| gate.qubits.len() == 2);
        let couplings = Calibration::new(self.gates).swap_weights();
        if has_pairs && couplings.is_empty() {
            let cause =
                "this device has no `cx`, `cz` or `ecr`, so give its couplings as a list of edges";
            return Err(Fault::anywhere(cause));
        }
        let swaps = couplings.iter().map(|&(_, _, weight)| weight);
        let dead = swaps.filter(|&it| it == Calibration::DEAD_WEIGHT).count();
        if dead > 0 && !weights.are_wanted() {
            notes.push(format!(
                "{dead} of the couplings are dead, and only --objective weight avoids them"
            ));
        }
        weights.are_calibrated = true;
        let mut edges = Vec::new();
        for (u, v, weight) in couplings {
            edges.push([u.into(), v.into()]);
            if weights.edge(at) {
                weights.value("weight", weight.to_string().into());
            }
        }
        let qubits = self.qubits.into_iter().map(VertexName::from);
        Ok(ListedGraph::on(qubits.collect(), edges))
    }
}
