"""A preset pass manager that restores the layout, and elides the circuit's swaps only where that saves gates.

From level 2 on, Qiskit turns a circuit's swaps into a relabelling before it places the qubits. That saves routing, as
on a QFT, but nothing then keeps those qubits close, and restoring pays for their distance. Which weighs more shows
only in the finished circuit, so each way is compiled.
"""

import copy
from types import EllipsisType
from typing import Any, TypeAlias

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import FlowControllerLinear, PassManagerError, PassManagerState, WorkflowStatus
from qiskit.passmanager.base_tasks import Task
from qiskit.transpiler import PassManager, PropertySet, StagedPassManager, TranspilerError
from qiskit.transpiler.passes import ElidePermutations, Split2QUnitaries
from qiskit.transpiler.preset_passmanagers import generate_embed_passmanager

from .. import Objective
from ._dag import tally
from ._hardware import Hardware
from ._placement import CheckLiveLayout, LiveLayout
from ._presets import Presets, preset_options
from ._restore import CheckFinished
from ._success import on_dead_hardware

_PLACING_STAGES = "init", "layout", "routing"
_Stages: TypeAlias = dict[str, list[Task]]
_Cost: TypeAlias = tuple[float, ...]


def generate_restoring_pass_manager(
    *args: Any,
    effort: float | None | EllipsisType = ...,
    timeout: float | None = None,
    objective: Objective | None = None,
    free_ancillas: bool = False,
    threads: int | None = None,
    **kwargs: Any,
) -> StagedPassManager:
    """Qiskit's preset pass manager, with a stage `restoration` that returns each qubit to its initial place.

    It takes the arguments of `generate_preset_pass_manager`, and those of `RestoreLayout`. A backend, a `Target` or a
    coupling map may stand in the place of the level or of the backend. With no seed from anywhere, the seed is 0.

    Layout and routing see only live hardware. If no circuit avoids the dead gates, that is a `TranspilerError`.

    At levels 2 and 3 it compiles a circuit as the level does, again without eliding swaps, and again with the layout
    and routing of level 1. A callback sees the passes of each. If the device has error rates, the objective is
    "weight" by default, and it keeps the circuit that is likeliest to succeed. Under "swaps", it keeps the one with
    the fewest two-qubit gates.
    """
    restoring = {"effort": effort, "timeout": timeout, "free_ancillas": free_ancillas, "threads": threads}
    return RestoringPassManager(Presets(preset_options(args, kwargs), objective, restoring))


class RestoringPassManager(StagedPassManager):  # type: ignore[misc]
    """Its stages can be edited as usual. The other ways to compile are derived from them when it runs."""

    def __init__(self, presets: Presets) -> None:
        usual = presets.restoring_manager()
        super().__init__(usual.stages, **{name: getattr(usual, name) for name in usual.expanded_stages})
        self._presets = presets
        self._unedited = _stages(self)
        self._level_1 = _stages(presets.level_1()) if presets.level > 1 else None

    def to_flow_controller(self) -> FlowControllerLinear:
        stages = _stages(self)
        names = list(stages)
        scheduling = [task for name in names[names.index("pre_scheduling") :] for task in stages.pop(name)]
        check = CheckFinished(self._presets.hardware, "The scheduling stages added them")
        return FlowControllerLinear(
            [_Cheapest(self._presets, stages, self._unedited, self._level_1), *scheduling, check]
        )


class _Cheapest(Task):  # type: ignore[misc]
    """Goes on with the cheapest of the ways to compile. A tie goes to the earlier way."""

    def __init__(self, presets: Presets, stages: _Stages, unedited: _Stages, level_1: _Stages | None) -> None:
        self.presets = presets
        self.stages = stages
        self.edited = {name: tasks for name, tasks in stages.items() if tasks != unedited[name]}
        self.level_1 = level_1

    def execute(
        self, passmanager_ir: DAGCircuit, state: PassManagerState, callback: Any = None
    ) -> tuple[DAGCircuit, PassManagerState]:
        attempts = _Attempts(passmanager_ir, state, callback, self.presets)
        properties = attempts.run(self.stages)
        if self.level_1 is not None:
            # Only passes that elide set `original_layout`.
            if properties["original_layout"] is not None:
                attempts.run(_without_elision(self.stages))
            # Level 1 would not honour a stage that the user has changed.
            if self.edited.keys().isdisjoint(_PLACING_STAGES):
                attempts.run(self.stages | {name: self.level_1[name] for name in _PLACING_STAGES})

        hardware = self.presets.hardware
        if not attempts.done and hardware is not None and hardware.dead_qubits:
            attempts.run(self._with_dead_qubits())
        if not attempts.done and hardware is not None and hardware.dead:
            attempts.run(self._on_live_parts(hardware))
            if not attempts.done and "optimization" not in self.edited:
                # Where qubits have different gates, Qiskit may fail to optimise the blocks of control flow.
                attempts.run(self._on_live_parts(hardware) | {"optimization": []})
        if not attempts.done:
            # The last is about the circuit as it was written, and names what is dead.
            raise attempts.errors[-1]
        _, dag, best = min(attempts.done, key=lambda each: each[0])
        best.workflow_status.count = state.workflow_status.count
        return dag, best

    def _with_dead_qubits(self) -> _Stages:
        """A qubit that cannot do everything may still do what this circuit asks of it."""
        wider = _stages(self.presets.restoring_manager(avoids_dead_qubits=False))
        return _without_elision({name: wider[name] for name in self.stages} | self.edited)

    def _on_live_parts(self, hardware: Hardware) -> _Stages:
        """Qiskit's layout may miss a way to fit the parts, and at level 0 it does not look for one."""
        layout, options = self.stages["layout"], self.presets.options
        is_given = "initial_layout" in options or options.get("layout_method") == "trivial" or "layout" in self.edited
        if not is_given:
            layout = [LiveLayout(hardware), *_tasks(generate_embed_passmanager(hardware.target))]
        return _without_elision(self.stages) | {"layout": [*layout, CheckLiveLayout(hardware)]}


class _Attempts:
    """Copies of one circuit, compiled in several ways."""

    def __init__(self, dag: DAGCircuit, state: PassManagerState, callback: Any, presets: Presets) -> None:
        self.dag = dag
        self.state = state
        self.callback = callback
        self.presets = presets
        self.done: list[tuple[_Cost, DAGCircuit, PassManagerState]] = []
        self.errors: list[PassManagerError] = []

    def run(self, stages: _Stages) -> PropertySet:
        status = self.state.workflow_status
        own = PassManagerState(WorkflowStatus(count=status.count), PropertySet(self.state.property_set))
        way = FlowControllerLinear([task for stage in stages.values() for task in stage])
        try:
            dag, own = way.execute(copy.deepcopy(self.dag), own, self.callback)
            self.done.append((self._cost(dag), dag, own))
        except PassManagerError as error:
            # On a device in several parts, a circuit may fit in one way alone.
            self.errors.append(error)
        status.count = own.workflow_status.count
        return own.property_set

    def _cost(self, dag: DAGCircuit) -> _Cost:
        gates, hardware = tally(dag), self.presets.hardware
        dead = hardware.dead_among(gates) if hardware is not None and hardware.dead else []
        if dead:
            raise TranspilerError(on_dead_hardware(dead))
        on_pairs = sum(count for (_, qubits), count in gates.items() if len(qubits) > 1)
        if self.presets.objective == "weight" and hardware is not None:
            return hardware.failure(gates), on_pairs
        return (_depth(dag), on_pairs) if self.presets.objective == "depth" else (on_pairs,)


def _depth(dag: DAGCircuit) -> int:
    """In gates on several qubits."""
    depths = dict.fromkeys(dag.qubits, 0)
    for node in dag.topological_op_nodes():
        if node.num_qubits > 1 and not node.is_directive():
            depths |= dict.fromkeys(node.qargs, 1 + max(depths[qubit] for qubit in node.qargs))
    return max(depths.values(), default=0)


def _tasks(stage: PassManager | None) -> list[Task]:
    return [] if stage is None else list(stage.to_flow_controller().tasks)


def _stages(manager: StagedPassManager) -> _Stages:
    return {name: _tasks(getattr(manager, name)) for name in manager.expanded_stages}


def _without_elision(stages: _Stages) -> _Stages:
    """`Split2QUnitaries` elides too: it finds the swaps that are written as other gates."""
    init = [
        Split2QUnitaries(task.requested_fidelity) if isinstance(task, Split2QUnitaries) else task
        for task in stages["init"]
        if not isinstance(task, ElidePermutations)
    ]
    return stages | {"init": init}
