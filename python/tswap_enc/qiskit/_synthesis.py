"""The synthesis plugin `permutation.tswap`."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import PermutationGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.transpiler import CouplingMap, Target
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from ._device import coupled, coupling_of
from ._limits import effort_for
from ._success import objective_for, solve_on, swaps_of, warn_of_dead_swaps


class PermutationSynthesis(HighLevelSynthesisPlugin):  # type: ignore[misc]
    """Makes a `PermutationGate` of swaps.

    Its options `effort`, `timeout`, `objective` and `threads` are those of `RestoreLayout`. The target's error rates
    count once the gate has its place on the device.
    """

    def run(
        self,
        high_level_object: Any,
        coupling_map: CouplingMap | None = None,
        target: Target | None = None,
        qubits: Sequence[int] | None = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        """The swaps, on the gate's own qubits, or `None` if those are not connected enough."""
        if not isinstance(high_level_object, PermutationGate):
            return None
        pattern = high_level_object.pattern
        objective = options.get("objective")
        swaps = None if qubits is None else swaps_of(target)
        if qubits is None:
            coupling_map, qubits = None, range(len(pattern))
            objective = None if objective == "weight" else objective
        elif coupling_map is None:
            coupling_map = coupling_of(target)
        result = solve_on(
            coupled(coupling_map, qubits),
            qubits,
            swaps,
            objective_for(objective, None if swaps is None else swaps.hardware),
            pattern=pattern,
            effort=effort_for(options.get("effort", ...), options.get("timeout")),
            timeout=options.get("timeout"),
            threads=options.get("threads"),
        )
        if result.steps is None:
            return None
        pairs = list(chain.from_iterable(result.steps))
        circuit = QuantumCircuit(len(pattern))
        if swaps is None:
            for u, v in pairs:
                circuit.swap(u, v)
            return circuit
        warn_of_dead_swaps([(qubits[u], qubits[v]) for u, v in pairs], swaps.dead)
        dag = circuit_to_dag(circuit)
        swaps.append(dag, pairs, qubits, translate=False)
        return dag_to_circuit(dag)
