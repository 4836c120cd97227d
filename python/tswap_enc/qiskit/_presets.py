"""Qiskit's preset pass managers, for the live hardware of a device and with the stage `restoration`."""

import copy
import inspect
import os
from collections.abc import Mapping, Sequence
from typing import Any

from qiskit import user_config
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import (
    CouplingMap,
    PassManager,
    StagedPassManager,
    Target,
    TranspileLayout,
    generate_preset_pass_manager,
)

from .. import Objective, Result
from ._dag import layout_of
from ._device import Device, Pair, as_argument, coupling_of, target_of
from ._hardware import Hardware
from ._restore import RestoreLayout
from ._success import objective_for
from ._translation import TranslateByCoupling, Translator


def preset_options(args: Sequence[Any], kwargs: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments by name, with the level and the seed filled in."""
    given = inspect.signature(generate_preset_pass_manager).bind(*args, **kwargs).arguments
    options = {name: value for name, value in given.items() if value is not None}
    config = user_config.get_config()
    level = given.get("optimization_level", 2)
    devices = [options.pop("backend")] if "backend" in options else []
    if level is not None and not hasattr(level, "__index__"):
        devices, level = [*devices, level], None
    for device in devices:
        options = as_argument(device) | options
    if "coupling_map" in options:
        options["coupling_map"] = coupling_of(options["coupling_map"])
    options["optimization_level"] = config.get("transpile_optimization_level", 2) if level is None else level
    options.setdefault(
        "seed_transpiler", int(os.getenv("QISKIT_TRANSPILER_SEED") or config.get("transpiler_seed") or 0)
    )
    # Here `None` is not the default: it means the target's error rates.
    if "approximation_degree" in given:
        options["approximation_degree"] = given["approximation_degree"]
    return options


class Presets:
    """Makes them from the `options` of `generate_preset_pass_manager`, and the `restoring` ones of `RestoreLayout`."""

    def __init__(self, options: dict[str, Any], objective: Objective | None, restoring: dict[str, Any]) -> None:
        self.options = dict(options)
        self.level: int = self.options.pop("optimization_level")
        self._restoring = restoring
        self._target = target_of(options.get("target", options.get("backend")))
        self.hardware = None if self._target is None else Hardware(self._target)
        # Qiskit's own order of precedence is the target, then the coupling map and the gates, then the backend.
        self._has_own_couplings = "coupling_map" in options and "target" not in options
        self._has_own_gates = "basis_gates" in options and "target" not in options
        self.objective = objective_for(objective, None if self._has_own_couplings else self.hardware)
        # Only for a device on which Qiskit's own translation may fail.
        self._translator: Translator | None = None
        if self.hardware is not None and not (self._has_own_couplings or self._has_own_gates):
            translator = Translator(self.hardware)
            self._translator = None if translator.is_uniform() else translator

    def restoring_manager(self, *, avoids_dead_qubits: bool = True) -> StagedPassManager:
        target = self._live_target(avoids_dead_qubits)
        options = self._options_for(target)
        device = options["coupling_map"] if self._has_own_couplings else target
        restore = _RestoreQuietly(device, self.objective, translates=not self._has_own_gates, **self._restoring)
        restoration = PassManager(restore)
        if self._translator is not None:
            restoration.append(TranslateByCoupling(self._translator))
        preset = self._preset(self.level, options)
        names = list(preset.stages)
        names.insert(names.index("routing") + 1, "restoration")
        stages = {name: getattr(preset, name) for name in preset.expanded_stages}
        return StagedPassManager(names, restoration=restoration, **stages)

    def level_1(self) -> StagedPassManager:
        return self._preset(1, self._options_for(self._live_target(avoids_dead_qubits=True)))

    def _preset(self, level: int, options: dict[str, Any]) -> StagedPassManager:
        preset = generate_preset_pass_manager(level, **options)
        if self._translator is not None:
            # Qiskit unrolls larger gates only to those that all couplings have.
            uniform = self._translator.hardware.made_uniform()
            preset.init = generate_preset_pass_manager(level, **self._options_for(uniform)).init
        return preset

    def _live_target(self, avoids_dead_qubits: bool) -> Target | None:
        if self.hardware is None or not self.hardware.dead:
            return self._target
        return self.hardware.without_dead(self.hardware.dead_qubits if avoids_dead_qubits else set())

    def _options_for(self, target: Target | None) -> dict[str, Any]:
        """The user's options, with `target` in the place of the device's own."""
        if self.hardware is None or target is None or target is self._target:
            return self.options
        options = dict(self.options)
        if self._has_own_couplings or self._has_own_gates:
            coupling_map = options.get("coupling_map", coupling_of(self._target))
            return options | {"coupling_map": _without_lost_edges(coupling_map, self.hardware, target)}
        # Beside a target, a backend would still lend its dead couplings to some passes.
        backend = options.pop("backend", None)
        for stage in "translation", "scheduling":
            if hasattr(backend, f"get_{stage}_stage_plugin"):
                options.setdefault(f"{stage}_method", getattr(backend, f"get_{stage}_stage_plugin")())
        if backend is not None and "dt" in options:
            target.dt = options.pop("dt")
        return options | {"target": target}


def _without_lost_edges(coupling_map: CouplingMap | None, hardware: Hardware, live: Target) -> CouplingMap | None:
    """The coupling map less the edges that the hardware has, and its `live` target has not."""
    if coupling_map is None:
        return None
    kept = live.qargs or set()
    lost = hardware.live_gates.keys() - kept
    coupling_map = copy.deepcopy(coupling_map)
    for u, v in coupling_map.get_edges():
        if (u, v) not in kept and not lost.isdisjoint([(u, v), (v, u)]):
            coupling_map.graph.remove_edge(u, v)
    return coupling_map


class _RestoreQuietly(RestoreLayout):
    """Of the circuits that are compiled, only the one that is kept matters. It always has a layout."""

    def __init__(self, device: Device, objective: Objective, *, translates: bool, **options: Any) -> None:
        # The live part of a device may have no coupling left, and so no error rate.
        super().__init__(device, objective=None if objective == "weight" else objective, **options)
        self._translates = translates

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if self.coupling_map is None and TranspileLayout.from_property_set(dag, self.property_set) is None:
            self.property_set["layout"] = layout_of(dag, range(dag.num_qubits()))
        return super().run(dag)

    def _warn_of_elision(self, dag: DAGCircuit, mapping: Mapping[int, int], result: Result) -> None:
        """A circuit to which elision is a loss is not the one that is kept."""

    def _warn_of_dead_hardware(self, dag: DAGCircuit, swaps: list[Pair]) -> None:
        """Nor is one with a dead gate."""

    def _append(self, dag: DAGCircuit, swaps: list[Pair], *, translate: bool = False) -> None:
        super()._append(dag, swaps, translate=self._translates)
