"""Which qubits a device couples."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any, TypeAlias

import rustworkx
from qiskit.providers import BackendV2
from qiskit.transpiler import CouplingMap, Target

Device: TypeAlias = BackendV2 | Target | CouplingMap | Iterable[Sequence[int]] | None
"""`None` couples all pairs."""
Pair: TypeAlias = tuple[int, int]


def target_of(device: Device) -> Target | None:
    target = device.target if isinstance(device, BackendV2) else device
    return target if isinstance(target, Target) else None


def coupling_of(device: Device) -> CouplingMap | None:
    """The device's coupling map, or `None` if it couples all pairs."""
    if isinstance(device, BackendV2):
        device = device.target
    if isinstance(device, Target):
        return device.build_coupling_map()
    if device is None or isinstance(device, CouplingMap):
        return device
    try:
        return CouplingMap([(u, v) for u, v in device])
    except (TypeError, ValueError, OverflowError):
        raise TypeError(
            f"expected a backend, a Target, a CouplingMap or pairs of qubits, not {type(device).__name__}"
        ) from None


def as_argument(device: Device) -> dict[str, object]:
    """The device under the keyword by which `generate_preset_pass_manager` takes it."""
    if isinstance(device, BackendV2):
        return {"backend": device}
    if isinstance(device, Target):
        return {"target": device}
    return {"coupling_map": coupling_of(device)}


def coupled(coupling_map: CouplingMap | None, qubits: Sequence[int]) -> list[Pair]:
    """The coupled pairs among `qubits`, by their positions. A loop keeps each that has no neighbour."""
    positions = {qubit: position for position, qubit in enumerate(qubits)}
    pairs = combinations(qubits, 2) if coupling_map is None else coupling_map.get_edges()
    edges = {ordered(positions[u], positions[v]) for u, v in pairs if u in positions and v in positions}
    alone = set(positions.values()).difference(*edges)
    return sorted(edges | {(position, position) for position in alone})


def ordered(u: int, v: int) -> Pair:
    return (u, v) if u < v else (v, u)


def parts(qubits: Iterable[int], pairs: Iterable[Pair]) -> list[list[int]]:
    """The connected parts into which the `pairs` among them join the `qubits`, the largest first."""
    graph: Any = rustworkx.PyGraph()
    nodes = {qubit: graph.add_node(qubit) for qubit in qubits}
    graph.add_edges_from_no_data([(nodes[u], nodes[v]) for u, v in pairs if u in nodes and v in nodes])
    found = (sorted(graph[node] for node in part) for part in rustworkx.connected_components(graph))
    return sorted(found, key=lambda part: (-len(part), part))
