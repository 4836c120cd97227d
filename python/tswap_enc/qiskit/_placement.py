"""Placing a circuit on the live parts of a device, or saying why it does not fit."""

from collections.abc import Iterable

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, TranspilerError

from ._dag import layout_of, qubit_groups
from ._device import parts
from ._hardware import Hardware, listing

# Packing is NP-hard, though a device's few parts take far fewer tries.
_MOST_TRIES = 100_000


def _live_parts(hardware: Hardware) -> list[list[int]]:
    """The connected parts of the live hardware, the largest first."""
    qubits = [qubit for qubit in hardware.qubits if qubit not in hardware.dead_qubits and hardware.live_on(qubit)]
    return parts(qubits, (pair for pair in hardware.couplings if pair not in hardware.dead_couplings))


def _what_is_dead(hardware: Hardware) -> str:
    qubits, couplings = sorted(hardware.dead_qubits), sorted(hardware.dead_couplings)
    return f"Dead qubits: {listing(qubits)}. Dead couplings: {listing(couplings)}"


class LiveLayout(AnalysisPass):  # type: ignore[misc]
    """Puts each group of qubits that interact on one live part. It serves where Qiskit's layout does not."""

    def __init__(self, hardware: Hardware) -> None:
        super().__init__()
        self.hardware = hardware

    def run(self, dag: DAGCircuit) -> None:
        if dag.num_qubits() > len(self.hardware.qubits):
            raise TranspilerError(
                f"the circuit has {dag.num_qubits()} qubits, but the device has {len(self.hardware.qubits)}"
            )
        groups, free = qubit_groups(dag), _live_parts(self.hardware)
        sizes, rooms = [len(group) for group in groups], [len(part) for part in free]
        chosen = _packing(sizes, rooms)
        if chosen is None:
            raise TranspilerError(
                f"the live part of the device cannot hold the circuit, whose qubits interact in groups of "
                f"{listing(sizes)}: live couplings join only groups of {listing(rooms)}. {_what_is_dead(self.hardware)}"
            )
        places = {qubit: free[part].pop(0) for group, part in zip(groups, chosen, strict=True) for qubit in group}
        # A qubit that does nothing may sit anywhere.
        spare = iter(sorted(set(self.hardware.qubits) - set(places.values())))
        indices = [places[qubit] if qubit in places else next(spare) for qubit in range(dag.num_qubits())]
        self.property_set["layout"] = layout_of(dag, indices)


def _packing(sizes: list[int], rooms: Iterable[int]) -> list[int] | None:
    """For each of the `sizes`, which descend, the part that it goes to."""
    stack: list[tuple[list[int], list[int]]] = [([], list(rooms))]
    seen: set[tuple[int, tuple[int, ...]]] = set()
    while stack and len(seen) < _MOST_TRIES:
        chosen, left = stack.pop()
        if len(chosen) == len(sizes):
            return chosen
        state = len(chosen), tuple(sorted(left))
        if state in seen or sum(left) < sum(sizes[len(chosen) :]):
            continue
        seen.add(state)
        size = sizes[len(chosen)]
        for part in reversed(range(len(left))):
            if left[part] >= size:
                stack.append(([*chosen, part], [*left[:part], left[part] - size, *left[part + 1 :]]))
    return None


class CheckLiveLayout(AnalysisPass):  # type: ignore[misc]
    """Names the qubits by which a layout forces a dead gate."""

    def __init__(self, hardware: Hardware) -> None:
        super().__init__()
        self.hardware = hardware

    def run(self, dag: DAGCircuit) -> None:
        groups = qubit_groups(dag)
        dead = sorted(self.hardware.dead_qubits.intersection(qubit for group in groups for qubit in group))
        if dead:
            raise TranspilerError(f"the layout puts the circuit on dead qubits: {listing(dead)}")
        part_of = {qubit: part[0] for part in _live_parts(self.hardware) for qubit in part}
        for first, *others in groups:
            for other in others:
                if part_of.get(first) != part_of.get(other):
                    raise TranspilerError(
                        f"the layout forces a dead gate: qubits {first} and {other} must interact, but no chain of "
                        f"live couplings joins them. {_what_is_dead(self.hardware)}"
                    )
