#!/usr/bin/env python3
"""Dead gates, two-qubit gates and the chance of success of `generate_restoring_pass_manager`, on IBM's fake backends.

The baseline is Qiskit's preset at the same level and seed, with rustworkx's token swapper after its routing.
Nothing goes by the clock, so the figures do not depend on the machine's load.
It exits with 1 if a circuit of ours has a dead gate. Needs tswap_enc, networkx and qiskit-ibm-runtime installed.
"""

import argparse
import math
import random
import sys
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from statistics import median
from typing import Any

import networkx
import rustworkx
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import SwapGate, quantum_volume
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import PassManager, TransformationPass, TranspileLayout, generate_preset_pass_manager
from qiskit_ibm_runtime import fake_provider
from tswap_enc.qiskit import generate_restoring_pass_manager

from runner import heading, row

BACKENDS = "Sherbrooke", "Torino", "Fez", "Marrakesh", "Kingston"
SIZES = 30, 50, 100
LEVEL = 2
DEAD = 0.99
SWAPPER_TRIALS = 100


def qaoa(qubits: int, seed: int) -> QuantumCircuit:
    """One layer, on a random graph of degree 3."""
    circuit = QuantumCircuit(qubits)
    for u, v in networkx.random_regular_graph(3, qubits, seed=seed).edges:
        circuit.rzz(0.5, u, v)
    circuit.rx(0.3, range(qubits))
    return circuit


FAMILIES: list[Callable[[int, int], QuantumCircuit]] = [qaoa, lambda qubits, seed: quantum_volume(qubits, 3, seed)]


class RustworkxSwapper(TransformationPass):  # type: ignore[misc]
    def __init__(self, backend: Any, seed: int) -> None:
        super().__init__()
        self.graph = backend.coupling_map.graph.to_undirected(multigraph=False)
        self.seed = seed

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        ends = TranspileLayout.from_property_set(dag, self.property_set).routing_permutation()
        mapping = {end: home for home, end in enumerate(ends)}
        for u, v in rustworkx.graph_token_swapper(self.graph, mapping, SWAPPER_TRIALS, self.seed):
            dag.apply_operation_back(SwapGate(), (dag.qubits[u], dag.qubits[v]))
        return dag


@dataclass(frozen=True)
class Score:
    two_qubit_gates: int
    dead_gates: int
    log_chance: float
    """To the base 10, that no gate fails."""


def score(circuit: QuantumCircuit, backend: Any) -> Score:
    """It fails on a gate that the backend lacks."""
    placed = [(gate.name, tuple(circuit.find_bit(qubit).index for qubit in gate.qubits)) for gate in circuit.data]
    errors = [backend.target[name][qubits].error or 0 for name, qubits in placed]
    dead = sum(error >= DEAD for error in errors)
    log_chance = -math.inf if dead else sum(math.log10(1 - error) for error in errors)
    return Score(sum(len(qubits) == 2 for _, qubits in placed), dead, log_chance)


def ours(circuit: QuantumCircuit, backend: Any, seed: int) -> Score:
    done = generate_restoring_pass_manager(LEVEL, backend, seed_transpiler=seed).run(circuit)
    assert done.layout.final_index_layout(False) == done.layout.initial_index_layout(False)
    return score(done, backend)


def baseline(circuit: QuantumCircuit, backend: Any, seed: int) -> Score:
    manager = generate_preset_pass_manager(LEVEL, backend, seed_transpiler=seed)
    manager.post_routing = PassManager(RustworkxSwapper(backend, seed))
    return score(manager.run(circuit), backend)


def report(name: str, pairs: list[tuple[Score, Score]]) -> None:
    """Each cell has the baseline, then ours. Their chances are compared only where the baseline has one."""
    sides = list(zip(*pairs, strict=True))
    doomed = (sum(each.dead_gates > 0 for each in side) for side in sides)
    dead = (sum(each.dead_gates for each in side) for side in sides)
    gates = (sum(each.two_qubit_gates for each in side) for side in sides)
    chances = (f"{10 ** median(each.log_chance for each in side):.1g}" for side in sides)
    gains = [new.log_chance - old.log_chance for old, new in pairs if not old.dead_gates]
    gain = f"{10 ** median(gains):.3g}, better in {sum(gain > 0 for gain in gains)} of {len(gains)}" if gains else "-"
    row(name, len(pairs), *(" / ".join(map(str, cell)) for cell in (doomed, dead, gates, chances)), gain)


def layers(seed: int) -> None:
    """Restoring lets a layer be compiled once and repeated, which need not save gates."""
    backend, layer, count = fake_provider.FakeFez(), qaoa(50, seed), 4
    whole = transpile(layer.repeat(count).decompose(), backend, optimization_level=LEVEL, seed_transpiler=seed)
    heading(f"{count} QAOA layers of 50 qubits on Fez", "two-qubit gates")
    row("restored after each", count * ours(layer, backend, seed).two_qubit_gates)
    row("transpiled whole, and not restored", score(whole, backend).two_qubit_gates)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1, help="decides the circuits and Qiskit's seeds (default: 1)")
    parser.add_argument("--rounds", type=int, default=2, help="circuits of each family, size and backend (default: 2)")
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    groups: dict[str, list[tuple[Score, Score]]] = {}
    for name in BACKENDS:
        backend = getattr(fake_provider, f"Fake{name}")()
        for qubits, family, _ in product(SIZES, FAMILIES, range(arguments.rounds)):
            seed = rng.getrandbits(31)
            circuit = family(qubits, seed)
            pair = baseline(circuit, backend, seed), ours(circuit, backend, seed)
            for group in name, f"{qubits} qubits", "all":
                groups.setdefault(group, []).append(pair)

    cells = "with a dead gate", "dead gates", "two-qubit gates", "median chance", "median gain where both have a chance"
    heading("baseline / ours", "circuits", *cells)
    for group in *BACKENDS, *(f"{qubits} qubits" for qubits in SIZES), "all":
        report(group, groups[group])
    layers(arguments.seed)
    return int(any(new.dead_gates for _, new in groups["all"]))


if __name__ == "__main__":
    sys.exit(main())
