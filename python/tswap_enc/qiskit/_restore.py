"""The pass that returns each qubit to its place in the initial layout."""

import warnings
from collections.abc import Mapping
from itertools import chain
from types import EllipsisType
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import SwapGate
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState
from qiskit.transpiler import (
    AnalysisPass,
    Layout,
    PassManager,
    PropertySet,
    TransformationPass,
    TranspileLayout,
    TranspilerError,
)

from .. import Objective, Result, solve
from ._dag import final_measurements, two_qubit_gates
from ._device import Device, Pair, coupled, coupling_of, parts
from ._hardware import Hardware
from ._limits import effort_for
from ._success import objective_for, solve_on, swaps_of, warn_of_dead_gates, warn_of_dead_swaps

_LAYOUT = "layout", "final_layout", "virtual_permutation_layout", "original_qubit_indices", "num_input_qubits"
_OF_AN_EARLIER_RUN = "tswap_result", "original_layout", "node_start_time"
_NO_LAYOUT = (
    "there is no layout to restore: transpile with generate_restoring_pass_manager, or hand a transpiled circuit to "
    "restore_layout (a PassManager does not see the layout that a circuit carries)"
)


class ElisionWarning(UserWarning):
    """Qiskit dropped the circuit's own swaps before it placed the qubits, and restoring pays for their distance."""


class RestoreLayout(TransformationPass):  # type: ignore[misc]
    """Adds the swaps that return each qubit to where the initial layout put it.

    `generate_restoring_pass_manager` and `restore_layout` set it up safely. In a pass manager of your own, it belongs
    in the `post_routing` stage, so that its swaps are translated with the rest. It also undoes the permutations that
    optimisation has elided. Final measurements move behind the swaps, and follow their qubits.
    By default, the swaps are the likeliest to succeed if the device has error rates, and else the fewest. Under any
    objective they go round dead hardware if they can. A dead gate in the circuit is a `DeadEdgeWarning`.
    With `free_ancillas`, only the circuit's own qubits return, which may take fewer swaps.
    With neither `effort` nor `timeout`, the effort is 0.1, so the same input gives the same circuit.
    The property `tswap_result` is the `Result`, which says whether the swaps are proven optimal.
    """

    def __init__(
        self,
        coupling_map: Device,
        *,
        effort: float | None | EllipsisType = ...,
        timeout: float | None = None,
        objective: Objective | None = None,
        free_ancillas: bool = False,
        threads: int | None = None,
    ) -> None:
        super().__init__()
        self.coupling_map = coupling_of(coupling_map)
        self.effort = effort_for(effort, timeout)
        self.timeout = timeout
        self._swaps = swaps_of(coupling_map)
        self.hardware = None if self._swaps is None else self._swaps.hardware
        self.objective = objective_for(objective, self.hardware)
        self.free_ancillas = free_ancillas
        self.threads = threads
        self._is_first_pass = False

    def __call__(self, circuit: QuantumCircuit, property_set: PropertySet | None = None) -> QuantumCircuit:
        """Runs the pass on a circuit that is transpiled already, by the layout that it carries."""
        manager = PassManager([LoadLayout(circuit, property_set or {}), self])
        restored = manager.run(circuit)
        if property_set is not None:
            property_set.clear()
            property_set.update(manager.property_set)
        return restored

    def execute(self, passmanager_ir: DAGCircuit, state: PassManagerState, callback: Any = None) -> Any:
        self._is_first_pass = state.workflow_status.count == 0
        return super().execute(passmanager_ir, state, callback)

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """The circuit with the swaps, whose `final_layout` is updated to match."""
        wires = range(dag.num_qubits())
        layout = self._layout(dag)
        # The state that began on wire i is now on wire `ends[i]`.
        ends = wires if layout is None else layout.routing_permutation()
        homes = layout.initial_index_layout(filter_ancillas=True) if layout and self.free_ancillas else wires
        mapping = {ends[home]: home for home in homes}
        if self._is_first_pass and "tswap_result" in self.property_set and all(u == v for u, v in mapping.items()):
            # This is the layout that an earlier run left, of another circuit for all we know.
            raise TranspilerError(_NO_LAYOUT)
        result = self.property_set["tswap_result"] = self._solve(len(wires), mapping)
        swaps = list(chain.from_iterable(result.steps or []))
        self._warn_of_dead_hardware(dag, swaps)
        if layout is None:
            return dag
        self._warn_of_elision(dag, mapping, result)

        sources = list(wires)
        for u, v in swaps:
            sources[u], sources[v] = sources[v], sources[u]
        moved = {dag.qubits[source]: wire for wire, source in enumerate(sources)}
        final = final_measurements(dag)
        later = [(node.op, [dag.qubits[moved[qubit]] for qubit in node.qargs], node.cargs) for node in final]
        for node in final:
            dag.remove_op_node(node)
        self._append(dag, swaps)
        for operation in later:
            dag.apply_operation_back(*operation, check=False)

        # This folds any elided permutation into `final_layout`, which is then replaced.
        layout.write_into_property_set(self.property_set)
        self.property_set["final_layout"] = Layout({dag.qubits[wire]: moved[dag.qubits[ends[wire]]] for wire in wires})
        return dag

    def _layout(self, dag: DAGCircuit) -> TranspileLayout | None:
        """The layout so far. Where all pairs are coupled, Qiskit makes none unless it elides a swap."""
        layout = TranspileLayout.from_property_set(dag, self.property_set)
        width = dag.num_qubits()
        if layout is None and (self.coupling_map is not None or self._is_first_pass):
            raise TranspilerError(_NO_LAYOUT)
        if layout is not None and len(layout.initial_layout) != width:
            raise TranspilerError(f"the circuit has {width} qubits, but its layout has {len(layout.initial_layout)}")
        return layout

    def _solve(self, width: int, mapping: Mapping[int, int]) -> Result:
        edges = coupled(self.coupling_map, range(max(width, 1)))
        limits = {"effort": self.effort, "timeout": self.timeout, "threads": self.threads}
        result = solve_on(edges, range(max(width, 1)), self._swaps, self.objective, mapping=mapping, **limits)
        if result.steps is not None:
            return result
        part = {qubit: joined[0] for joined in parts(range(width), edges) for qubit in joined}
        for end, home in mapping.items():
            if part[end] != part[home]:
                raise TranspilerError(
                    f"the state on qubit {end} cannot return to qubit {home}, since no chain of couplings joins them. "
                    "If Qiskit elided a swap between them, generate_restoring_pass_manager avoids that"
                )
        raise TranspilerError("no swaps that restore the layout were found in time: raise effort or timeout")

    def _warn_of_elision(self, dag: DAGCircuit, mapping: Mapping[int, int], result: Result) -> None:
        """Routing can be undone swap by swap, so what goes beyond that is the distance between elided qubits."""
        if self.objective == "sum-of-costs":
            return
        # Only passes that elide set `original_layout`. Without it, routing's swaps may be translated already.
        untranslated = self.property_set["original_layout"] is not None
        routing = dag.count_ops().get("swap", 0) if untranslated else two_qubit_gates(dag)
        explained = routing + _swaps_if_all_coupled(mapping)
        if (result.swaps or 0) <= explained:
            return
        # With error rates, a plan may also be long because it goes round bad couplings.
        edges = coupled(self.coupling_map, range(max(dag.num_qubits(), 1)))
        fewest = result.lower_bound if self._swaps is None else solve(edges, mapping=mapping, effort=0).lower_bound
        if fewest > explained:
            warnings.warn(
                f"restoring the layout takes {result.swaps} swaps, because Qiskit elided the circuit's own swaps and "
                "their qubits lie apart. generate_restoring_pass_manager elides only where it saves gates",
                ElisionWarning,
                stacklevel=2,
            )

    def _warn_of_dead_hardware(self, dag: DAGCircuit, swaps: list[Pair]) -> None:
        if self._swaps is None or not self._swaps.hardware.dead:
            return
        warn_of_dead_swaps(swaps, self._swaps.dead)
        dead = self._swaps.hardware.dead_in(dag)
        warn_of_dead_gates(dead, "They were in the circuit already, and generate_restoring_pass_manager avoids them")

    def _append(self, dag: DAGCircuit, swaps: list[Pair], *, translate: bool = False) -> None:
        if self._swaps is not None:
            self._swaps.append(dag, swaps, range(dag.num_qubits()), translate=translate)
            return
        for u, v in swaps:
            dag.apply_operation_back(SwapGate(), (dag.qubits[u], dag.qubits[v]), check=False)


class CheckFinished(AnalysisPass):  # type: ignore[misc]
    """Warns of dead gates."""

    def __init__(self, hardware: Hardware | None, cause: str) -> None:
        super().__init__()
        self.hardware = hardware
        self.cause = cause

    def run(self, dag: DAGCircuit) -> None:
        if self.hardware is not None:
            warn_of_dead_gates(self.hardware.dead_in(dag), self.cause)


class LoadLayout(AnalysisPass):  # type: ignore[misc]
    """Sets the properties to the caller's, with the layout that the circuit carries.

    It is a pass because, before Qiskit 2.6, `PassManager.run` overwrites a part of the layout that it is given.
    """

    def __init__(self, circuit: QuantumCircuit, properties: Mapping[str, object]) -> None:
        super().__init__()
        is_stale = circuit.layout is not None or "tswap_result" in properties
        dropped = (*_OF_AN_EARLIER_RUN, *(_LAYOUT if is_stale else ()))
        self.properties = {key: value for key, value in properties.items() if key not in dropped}
        if circuit.layout is not None:
            circuit.layout.write_into_property_set(self.properties)

    def run(self, dag: DAGCircuit) -> None:
        self.property_set.update(self.properties)


def _swaps_if_all_coupled(mapping: Mapping[int, int]) -> int:
    """One for each qubit that moves, less one for each cycle."""
    left, cycles = dict(mapping), 0
    while left:
        first, qubit = left.popitem()
        while qubit in left:
            qubit = left.pop(qubit)
        cycles += qubit == first
    return len(mapping) - cycles
