"""Questions about a circuit's DAG."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from qiskit.circuit import Gate, QuantumCircuit
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler import Layout

from ._device import parts

_FINAL = "measure", "barrier", "delay"


def alone(gate: Gate) -> DAGCircuit:
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit_to_dag(circuit)


def layout_of(dag: DAGCircuit, places: Sequence[int]) -> Layout:
    layout = Layout(dict(zip(dag.qubits, places, strict=True)))
    for register in dag.qregs.values():
        layout.add_register(register)
    return layout


def operations(dag: DAGCircuit) -> Iterator[DAGOpNode]:
    """All but barriers and the like, with each block of control flow opened once."""
    for node in dag.op_nodes(include_directives=False):
        if node.is_control_flow():
            for block in node.op.blocks:
                yield from operations(circuit_to_dag(block, copy_operations=False))
        else:
            yield node


def tally(dag: DAGCircuit, wires: Sequence[int] | None = None) -> Counter[tuple[str, tuple[int, ...]]]:
    """How often each of the `operations` occurs on each tuple of qubits."""
    places = dict(zip(dag.qubits, wires or range(dag.num_qubits()), strict=True))
    nodes = dag.op_nodes(include_directives=False)
    gates: Counter[tuple[str, tuple[int, ...]]] = Counter()
    for (name, qargs), count in Counter(
        (node.name, node.qargs) for node in nodes if not node.is_control_flow()
    ).items():
        gates[name, tuple(places[qubit] for qubit in qargs)] = count
    for node in dag.control_flow_op_nodes() or ():
        for block in node.op.blocks:
            gates += tally(circuit_to_dag(block, copy_operations=False), [places[qubit] for qubit in node.qargs])
    return gates


def two_qubit_gates(dag: DAGCircuit) -> int:
    return sum(node.num_qubits > 1 for node in operations(dag))


def qubit_groups(dag: DAGCircuit) -> list[list[int]]:
    """The qubits that do anything, in the groups that interact, the largest first."""
    used = {qubits for name, qubits in tally(dag) if name != "delay"}
    return parts({qubit for qubits in used for qubit in qubits}, (pair for qubits in used for pair in pairwise(qubits)))


def final_measurements(dag: DAGCircuit) -> list[DAGOpNode]:
    """In order, the measurements that no gate follows, on any qubit or bit, with their barriers and later delays."""
    if dag.count_ops(recurse=False).keys().isdisjoint(_FINAL):
        return []
    backwards = [node for node in dag.topological_op_nodes() if node.name in _FINAL][::-1]
    tail: set[DAGOpNode] = set()
    for node in backwards:
        if tail.issuperset(dag.op_successors(node)):
            tail.add(node)
    final: set[DAGOpNode] = set()
    for node in reversed(backwards):
        if node in tail and (node.name == "measure" or not final.isdisjoint(dag.op_predecessors(node))):
            final.add(node)
    for node in backwards:
        if node.name == "barrier" and final.issuperset(dag.op_successors(node)):
            final.add(node)
    return [node for node in reversed(backwards) if node in final]
