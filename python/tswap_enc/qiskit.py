"""For Qiskit: the synthesis plugin `permutation.tswap`, and a pass that restores the initial layout."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import PermutationGate, SwapGate
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler import (
    CouplingMap,
    Layout,
    PropertySet,
    Target,
    TransformationPass,
    TranspileLayout,
    TranspilerError,
)
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from . import Objective, Result, solve

__all__ = ["DEFAULT_TIMEOUT", "PermutationSynthesis", "RestoreLayout"]

DEFAULT_TIMEOUT = 1.0
"""Seconds, after which the best plan so far is taken."""


def _coupled(coupling_map: CouplingMap | None, qubits: Sequence[int]) -> list[tuple[int, int]]:
    """The coupled pairs among `qubits`, by their positions. A loop on each keeps those with no neighbour."""
    positions = {qubit: position for position, qubit in enumerate(qubits)}
    pairs = combinations(qubits, 2) if coupling_map is None else coupling_map.get_edges()
    edges = [(positions[u], positions[v]) for u, v in pairs if u in positions and v in positions]
    return edges + [(position, position) for position in range(len(qubits))]


def _swaps(result: Result) -> list[tuple[int, int]]:
    return [swap for step in result.steps or [] for swap in step]


class PermutationSynthesis(HighLevelSynthesisPlugin):  # type: ignore[misc]
    """Makes a `PermutationGate` of the fewest swaps. It takes the options `timeout`, `objective` and `threads`."""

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
        if qubits is None:
            coupling_map, qubits = None, range(len(pattern))
        elif coupling_map is None and target is not None:
            coupling_map = target.build_coupling_map()
        result = solve(
            _coupled(coupling_map, qubits),
            pattern=pattern,
            timeout=options.get("timeout", DEFAULT_TIMEOUT),
            objective=options.get("objective"),
            threads=options.get("threads"),
        )
        if result.steps is None:
            return None
        circuit = QuantumCircuit(len(pattern))
        for u, v in _swaps(result):
            circuit.swap(u, v)
        return circuit


class RestoreLayout(TransformationPass):  # type: ignore[misc]
    """Adds the fewest swaps that return each qubit to where the initial layout put it.

    It belongs in the `post_routing` stage, so that its swaps are translated with the rest. It also undoes the
    permutations that optimisation has elided. Final measurements move behind the swaps, and follow their qubits.
    With `free_ancillas`, only the circuit's own qubits return, which may take fewer swaps.
    The property `tswap_result` is the `Result`, which says whether the swaps are proven to be the fewest.
    """

    def __init__(
        self,
        coupling_map: CouplingMap | Target | None,
        *,
        timeout: float | None = DEFAULT_TIMEOUT,
        objective: Objective = "swaps",
        free_ancillas: bool = False,
        threads: int | None = None,
    ) -> None:
        super().__init__()
        self.coupling_map = coupling_map.build_coupling_map() if isinstance(coupling_map, Target) else coupling_map
        self.timeout = timeout
        self.objective: Objective = objective
        self.free_ancillas = free_ancillas
        self.threads = threads

    def __call__(self, circuit: QuantumCircuit, property_set: PropertySet | None = None) -> QuantumCircuit:
        """Runs the pass on a circuit that is transpiled already, by the layout that it carries."""
        properties = PropertySet() if property_set is None else property_set
        if circuit.layout is not None and properties.get("layout") is None:
            circuit.layout.write_into_property_set(properties)
        return super().__call__(circuit, properties)

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """The circuit with the swaps, whose `final_layout` is updated to match."""
        layout = TranspileLayout.from_property_set(dag, self.property_set)
        if layout is None:
            raise TranspilerError("RestoreLayout finds no layout: run it after routing, or call it on a routed circuit")
        wires = range(dag.num_qubits())
        # The state that began on wire i is now on wire `ends[i]`.
        ends = layout.routing_permutation()
        homes = layout.initial_index_layout(filter_ancillas=True) if self.free_ancillas else wires
        result = solve(
            _coupled(self.coupling_map, wires),
            mapping={ends[home]: home for home in homes},
            timeout=self.timeout,
            objective=self.objective,
            threads=self.threads,
        )
        if result.steps is None:
            raise TranspilerError(f"RestoreLayout found no swaps: {result.reason or 'raise its timeout'}")

        restored, final = dag.copy_empty_like(), _final_measurements(dag)
        nodes = list(dag.topological_op_nodes())
        for node in nodes:
            if node not in final:
                restored.apply_operation_back(node.op, node.qargs, node.cargs, check=False)
        sources = list(wires)
        for u, v in _swaps(result):
            restored.apply_operation_back(SwapGate(), (dag.qubits[u], dag.qubits[v]), check=False)
            sources[u], sources[v] = sources[v], sources[u]
        moved = {dag.qubits[source]: wire for wire, source in enumerate(sources)}
        for node in nodes:
            if node in final:
                qubits = tuple(dag.qubits[moved[qubit]] for qubit in node.qargs)
                restored.apply_operation_back(node.op, qubits, node.cargs, check=False)

        # This folds any elided permutation into `final_layout`, which is then replaced.
        layout.write_into_property_set(self.property_set)
        self.property_set["final_layout"] = Layout({dag.qubits[wire]: moved[dag.qubits[ends[wire]]] for wire in wires})
        self.property_set["tswap_result"] = result
        return restored


def _final_measurements(dag: DAGCircuit) -> set[DAGOpNode]:
    """The measurements and barriers that only others of their kind follow, on any qubit or bit."""
    final: set[DAGOpNode] = set()
    for node in reversed(list(dag.topological_op_nodes())):
        if node.name in ("measure", "barrier") and all(later in final for later in dag.op_successors(node)):
            final.add(node)
    return final
