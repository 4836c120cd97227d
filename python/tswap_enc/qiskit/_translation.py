"""Translating a gate on one coupling, with only the gates that are alive there."""

from itertools import starmap
from typing import TypeAlias

from qiskit.circuit import Gate, SessionEquivalenceLibrary
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.exceptions import QiskitError
from qiskit.transpiler import Target, TransformationPass
from qiskit.transpiler.passes import (
    BasisTranslator,
    GateDirection,
    HighLevelSynthesis,
    Optimize1qGatesDecomposition,
    UnitarySynthesis,
    WrapAngles,
)

from ._dag import alone, tally, two_qubit_gates
from ._hardware import Hardware

_Kit: TypeAlias = tuple[tuple[str, ...], ...]
"""The live gates of a coupling: forward, backward, on its first qubit, and on its second."""

_PLACES = (0, 1), (1, 0), (0,), (1,)
_PREFERRED = "cx", "cz", "ecr"
# Qiskit cannot turn these round, though both ways are the same.
_SYMMETRIC = "cp", "cs", "csdg", "cu1", "iswap"
_STANDARD = get_standard_gate_name_mapping()


class Translator:
    """Couplings that have the same live gates share their translations."""

    def __init__(self, hardware: Hardware) -> None:
        self.hardware = hardware
        self._known: dict[tuple[str, _Kit], DAGCircuit | None] = {}

    def _kit(self, u: int, v: int) -> _Kit:
        return tuple(tuple(self.hardware.live_on(*qubits)) for qubits in ((u, v), (v, u), (u,), (v,)))

    def is_uniform(self) -> bool:
        """Whether the live couplings all have the same gates, but for their direction, and none of them a dead one."""
        hardware = self.hardware
        pairs = [pair for pair in hardware.couplings if hardware.dead_qubits.isdisjoint(pair)]
        live = [pair for pair in pairs if pair not in hardware.dead_couplings]
        kits = {(frozenset(kit[:2]), *kit[2:]) for kit in starmap(self._kit, live)}
        # A device whose couplings are all dead has lost the gates that Qiskit would unroll to.
        return len(kits) == min(1, len(hardware.couplings)) and not any(starmap(hardware.has_dead_gate_on, live))

    def translated(self, name: str, u: int, v: int) -> DAGCircuit | None:
        """The standard gate of this name on `u` and `v`, as a circuit on two qubits, if live gates can make it."""
        kit = self._kit(u, v)
        if (name, kit) not in self._known:
            natives = {*kit[0], *kit[1]}
            natives_in_order = [native for native in _PREFERRED if native in natives] + sorted(natives - {*_PREFERRED})
            ways = (self._made_of(native, _STANDARD[name], kit) for native in natives_in_order)
            found = [way for way in ways if way is not None]
            self._known[name, kit] = min(found, key=two_qubit_gates, default=None)
        return self._known[name, kit]

    def _made_of(self, native: str, gate: Gate, kit: _Kit) -> DAGCircuit | None:
        target = Target(num_qubits=2)
        for name in native, *sorted({*kit[2], *kit[3]}):
            places = (qubits for qubits, names in zip(_PLACES, kit, strict=True) if name in names)
            self.hardware.add(target, name, dict.fromkeys(places))
        translate = BasisTranslator(SessionEquivalenceLibrary, None, target).run
        try:
            dag = BasisTranslator(SessionEquivalenceLibrary, list(target.operation_names)).run(alone(gate))
            if native in _SYMMETRIC and (native in kit[0]) != (native in kit[1]):
                dag = _all_towards(dag, native in kit[0])
            dag = GateDirection(None, target).run(dag)
            if target.has_angle_bounds() and not gate.params:
                dag = WrapAngles(target).run(dag)
            dag = Optimize1qGatesDecomposition(target=target).run(translate(dag))
        except QiskitError:
            return None
        return dag if all(qubits in target.get(name, ()) for name, qubits in tally(dag)) else None


def _all_towards(dag: DAGCircuit, is_forward: bool) -> DAGCircuit:
    turned, pair = dag.copy_empty_like(), dag.qubits if is_forward else dag.qubits[::-1]
    for node in dag.topological_op_nodes():
        turned.apply_operation_back(node.op, pair if node.num_qubits == 2 else node.qargs)
    return turned


class TranslateByCoupling(TransformationPass):  # type: ignore[misc]
    """Translates each two-qubit gate by the live gates of its own coupling.

    Qiskit's translation fails where couplings differ: where some have `cx` and others `ecr`, as on Cairo, or where one
    has lost a direction or a gate.
    """

    def __init__(self, translator: Translator) -> None:
        super().__init__()
        self.translator = translator

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        target = self.translator.hardware.target
        dag = HighLevelSynthesis(
            target=target,
            use_qubit_indices=True,
            equivalence_library=SessionEquivalenceLibrary,
            qubits_initially_zero=False,
        ).run(UnitarySynthesis(target=target).run(dag))
        return self._translated(dag, list(range(dag.num_qubits())))

    def _translated(self, dag: DAGCircuit, wires: list[int]) -> DAGCircuit:
        places = dict(zip(dag.qubits, wires, strict=True))
        for node in dag.op_nodes(include_directives=False):
            qubits = [places[qubit] for qubit in node.qargs]
            if node.is_control_flow():
                blocks = (dag_to_circuit(self._translated(circuit_to_dag(block), qubits)) for block in node.op.blocks)
                dag.substitute_node(node, node.op.replace_blocks(blocks))
            elif len(qubits) == 2 and node.is_standard_gate():
                if node.name in self.translator.hardware.live_on(*qubits):
                    continue
                gates = self.translator.translated(node.name, *qubits)
                if gates is not None and node.params:
                    angles = dict(zip(_STANDARD[node.name].params, node.params, strict=True))
                    gates = circuit_to_dag(dag_to_circuit(gates).assign_parameters(angles))
                if gates is not None:
                    dag.substitute_node_with_dag(node, gates)
        return dag
