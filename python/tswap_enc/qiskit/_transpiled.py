"""Restoring the layout of a circuit that is transpiled already."""

import warnings
from collections.abc import Sequence
from types import EllipsisType
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler import (
    CouplingMap,
    PassManager,
    TransformationPass,
    TranspilerError,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import CheckMap

from .. import Objective
from ._dag import operations
from ._device import Device, Pair, as_argument
from ._restore import CheckFinished, LoadLayout, RestoreLayout

_CAUSE = "Either the circuit had them, or no swaps avoid them. generate_restoring_pass_manager uses live hardware only"


def restore_layout(
    circuit: QuantumCircuit | Sequence[QuantumCircuit],
    backend: Device = None,
    *,
    target: Device = None,
    coupling_map: Device = None,
    basis_gates: Sequence[str] | None = None,
    effort: float | None | EllipsisType = ...,
    timeout: float | None = None,
    objective: Objective | None = None,
    free_ancillas: bool = False,
    threads: int | None = None,
) -> QuantumCircuit | list[QuantumCircuit]:
    """A copy of a transpiled circuit, or of each in a list, whose qubits end where its initial layout put them.

    `backend` is a backend, a `Target` or a coupling map. The new swaps are translated for it, and the circuit's own
    gates are not optimised again. A coupling map names no gates, so the swaps are then made of `basis_gates`, or else
    of the gates that the circuit uses. A scheduled circuit is scheduled anew.
    The rest is as for `RestoreLayout`.
    """
    devices = [device for device in (backend, target, coupling_map) if device is not None]
    if len(devices) > 1 or not (devices or basis_gates):
        raise TypeError("restore_layout needs one device: a backend, a Target or a coupling map")
    device = as_argument(devices[0] if devices else None)
    if basis_gates is not None:
        device["basis_gates"] = list(basis_gates)
    restore = _RestoreWithGates(
        device, effort=effort, timeout=timeout, objective=objective, free_ancillas=free_ancillas, threads=threads
    )
    if isinstance(circuit, Sequence):
        return [_restored(each, restore) for each in circuit]
    return _restored(circuit, restore)


def _restored(circuit: QuantumCircuit, restore: "_RestoreWithGates") -> QuantumCircuit:
    if not isinstance(circuit, QuantumCircuit):
        raise TypeError(f"expected a transpiled QuantumCircuit, not {type(circuit).__name__}")
    if restore.width and circuit.num_qubits > restore.width:
        raise TranspilerError(f"the circuit has {circuit.num_qubits} qubits, but the device has {restore.width}")
    if circuit.layout is not None and restore.coupling_map is not None:
        _check_routed(circuit, restore.coupling_map)
    is_scheduled = _is_scheduled(circuit)
    if is_scheduled and "coupling_map" in restore.device:
        raise TranspilerError("a scheduled circuit needs a backend or a Target, for the durations of its new gates")

    manager = PassManager(LoadLayout(circuit, {}))
    if is_scheduled:
        manager.append(_RemoveLastDelays())
    manager.append(restore)
    if restore.knows_gates:
        # The old padding stays, so "asap" gives each old gate its old time, whichever method chose that.
        preset = _preset(restore.device, scheduling_method="asap" if is_scheduled else None)
        manager.append(preset.translation.to_flow_controller())
        if is_scheduled:
            manager.append(preset.scheduling.to_flow_controller())
    manager.append(CheckFinished(restore.hardware, _CAUSE))
    return manager.run(circuit)


def _check_routed(circuit: QuantumCircuit, coupling_map: CouplingMap) -> None:
    check = CheckMap(coupling_map)
    check.run(circuit_to_dag(circuit, copy_operations=False))
    if not check.property_set["is_swap_mapped"]:
        raise TranspilerError(f"the circuit is not routed for this device: {check.property_set['check_map_msg']}")


def _is_scheduled(circuit: QuantumCircuit) -> bool:
    try:
        return circuit.op_start_times is not None
    except AttributeError:
        return False


def _preset(device: dict[str, Any], **options: Any) -> Any:
    """Level 1 merges one-qubit gates, and unlike the higher ones moves no qubit after translation."""
    return generate_preset_pass_manager(1, **device, qubits_initially_zero=False, **options)


class _RestoreWithGates(RestoreLayout):
    """Its swaps are translated and optimised by themselves, which spares the circuit's twirling and decoupling."""

    def __init__(self, device: dict[str, Any], **options: Any) -> None:
        given = device.get("backend", device.get("target", device.get("coupling_map")))
        super().__init__(given, **options)
        self.width = given.size() if isinstance(given, CouplingMap) else getattr(given, "num_qubits", None)
        self.device = device
        self.knows_gates = device.keys() != {"coupling_map"}

    def _warn_of_dead_hardware(self, dag: DAGCircuit, swaps: list[Pair]) -> None:
        """The finished circuit is checked."""

    def _append(self, dag: DAGCircuit, swaps: list[Pair], *, translate: bool = False) -> None:
        block = DAGCircuit()
        block.add_qubits(dag.qubits)
        is_weighed = self._swaps is not None and "basis_gates" not in self.device
        super()._append(block, swaps, translate=is_weighed)
        if "swap" in block.count_ops():
            circuit = dag_to_circuit(block)
            block = circuit_to_dag(
                self._translated(circuit, {}) if self.knows_gates else self._in_gates_of(dag, circuit)
            )
        dag.compose(block, qubits=dag.qubits)

    def _translated(self, block: QuantumCircuit, options: dict[str, Any]) -> QuantumCircuit:
        preset = _preset(self.device, **options)
        stages = preset.translation, preset.optimization
        return PassManager([stage.to_flow_controller() for stage in stages]).run(block)

    def _in_gates_of(self, dag: DAGCircuit, block: QuantumCircuit) -> QuantumCircuit:
        names = {node.name for node in operations(dag) if node.is_standard_gate() and node.num_qubits in (1, 2)}
        if names:
            try:
                return self._translated(block, {"basis_gates": sorted(names)})
            except TranspilerError:
                pass
        warnings.warn(
            "no swap can be made of this circuit's gates, so the new gates are cx and u: give basis_gates for others",
            stacklevel=2,
        )
        return self._translated(block, {"basis_gates": ["cx", "u"]})


class _RemoveLastDelays(TransformationPass):  # type: ignore[misc]
    """Removes the padding at the end of each qubit, for which the swaps need not wait."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        for node in list(dag.topological_op_nodes())[::-1]:
            if node.name == "delay" and not any(isinstance(later, DAGOpNode) for later in dag.successors(node)):
                dag.remove_op_node(node)
        return dag
