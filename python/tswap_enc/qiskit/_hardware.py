"""What a `Target` can do, how often that fails, and what of it is dead."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import permutations
from math import inf, isnan, log1p
from typing import Any, TypeAlias

from qiskit.circuit import Gate, Instruction, SessionEquivalenceLibrary
from qiskit.circuit.library import UGate
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import InstructionProperties, Target, TranspilerError
from qiskit.transpiler.passes import BasisTranslator

from .._native import DEAD_RATE
from ._dag import alone, tally
from ._device import Pair, ordered

Qubits: TypeAlias = tuple[int, ...]
Placed: TypeAlias = tuple[str, Qubits]
"""An instruction's name, and its qubits in order."""

_MOST_NAMED = 12


class Hardware:
    """A target's instructions by their qubits. One that works everywhere is listed on each qubit or pair."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.qubits = range(target.num_qubits or 0)
        # A simulator may couple thousands of qubits, and has nothing to tell about any pair.
        pairs_matter = any(known_rates(target)) or any(len(qubits or ()) == 2 for qubits in target.qargs or ())
        widths = (1, 2) if pairs_matter else (1,)
        self.properties = {name: self._listed(name, widths) for name in sorted(target.operation_names)}
        self.rates: dict[Placed, float] = {}
        self.live_gates: dict[Qubits, list[str]] = {}
        for name, listed in self.properties.items():
            is_gate = isinstance(target.operation_from_name(name), Gate)
            for qubits, properties in listed.items():
                rate = None if properties is None else properties.error
                if qubits and rate is not None and not isnan(rate):
                    self.rates[name, qubits] = rate
                if qubits and is_gate:
                    live = self.live_gates.setdefault(qubits, [])
                    if self.rates.get((name, qubits), 0) < DEAD_RATE:
                        live.append(name)
        self.dead = {gate for gate, rate in self.rates.items() if rate >= DEAD_RATE}
        self._damaged = {frozenset(qubits) for _, qubits in self.dead}
        self.couplings = sorted({ordered(*qubits) for qubits in self.live_gates if len(qubits) == 2})

    def _listed(self, name: str, widths: tuple[int, ...]) -> Mapping[Qubits | None, InstructionProperties | None]:
        listed: Mapping[Qubits | None, InstructionProperties | None] = self.target[name]
        operation = self.target.operation_from_name(name)
        if None in listed and self.qubits and isinstance(operation, Instruction) and operation.num_qubits in widths:
            return dict.fromkeys(permutations(self.qubits, operation.num_qubits), listed[None])
        return listed

    def live_on(self, *qubits: int) -> list[str]:
        """The names of the live gates on these qubits, in this order."""
        return self.live_gates.get(qubits, [])

    @cached_property
    def has_coupling_rates(self) -> bool:
        return any(len(qubits) == 2 for _, qubits in self.rates)

    @cached_property
    def dead_couplings(self) -> set[Pair]:
        """Those that can no longer entangle, in either direction."""
        pairs = {ordered(*qubits) for _, qubits in self.dead if len(qubits) == 2}
        return {(u, v) for u, v in pairs if {*self.live_on(u, v), *self.live_on(v, u)} <= {"swap"}}

    @cached_property
    def dead_qubits(self) -> set[int]:
        """Those that can no longer be measured, reset, or rotated at will."""
        dead = {qubits[0] for name, qubits in self.dead if name in ("measure", "reset")}
        damaged = filter(self.has_dead_gate_on, self.qubits)
        return dead | {qubit for qubit in damaged if not _is_universal(self.live_on(qubit))}

    def without_dead(self, avoided: set[int]) -> Target:
        """The target less its dead gates and couplings, and less the couplings of the `avoided` qubits.

        A dead qubit keeps its own gates. Qiskit's layout would take one with no error rates for a perfect one.
        """

        def is_kept(name: str, qubits: Qubits | None) -> bool:
            if not qubits:
                return True
            if len(qubits) == 1:
                return qubits[0] in self.dead_qubits or (name, qubits) not in self.dead
            if tuple(sorted(qubits)) in self.dead_couplings:
                return False
            return avoided.isdisjoint(qubits) and (name, qubits) not in self.dead

        settings = "description", "num_qubits", "dt", "qubit_properties", "concurrent_measurements"
        timing = "granularity", "min_length", "pulse_alignment", "acquire_alignment"
        target = Target(**{name: getattr(self.target, name) for name in (*settings, *timing)})
        for name, listed in self.properties.items():
            kept = {qubits: properties for qubits, properties in listed.items() if is_kept(name, qubits)}
            if kept:
                self.add(target, name, kept)
        return target

    def made_uniform(self) -> Target:
        """A target that has each gate on every qubit or coupling, for passes that come before the layout."""
        everywhere: dict[int, Iterable[Qubits | None]] = {
            1: [(qubit,) for qubit in self.qubits],
            2: [*self.couplings, *((v, u) for u, v in self.couplings)],
        }
        target = Target(num_qubits=self.target.num_qubits)
        for name, listed in self.properties.items():
            width = len(next(iter(listed), None) or ())
            self.add(target, name, dict.fromkeys(everywhere.get(width, listed)))
        return target

    def add(self, target: Target, name: str, properties: Mapping[Qubits | None, Any]) -> None:
        """Gives another target the instruction of this name."""
        operation = self.target.operation_from_name(name)
        given = None if isinstance(operation, type) else properties
        target.add_instruction(operation, given, name, angle_bounds=self._angle_bounds(name))

    def _angle_bounds(self, name: str) -> Any:
        """A target tells them only in its pickled state, whose form depends on Qiskit's version."""
        if not self.target.gate_has_angle_bounds(name):
            return None
        state = self.target.__getstate__()["base"]
        return state["angle_bounds"][name] if "angle_bounds" in state else state["gate_map"][name]["angle_bounds"]

    def failure(self, gates: Counter[Placed]) -> float:
        """Minus the logarithm of the chance that none of the gates fails."""
        rates = ((self.rates.get(gate, 0.0), count) for gate, count in gates.items())
        return sum(inf if rate >= DEAD_RATE else -count * log1p(-rate) for rate, count in rates)

    def has_dead_gate_on(self, *qubits: int) -> bool:
        """In either direction."""
        return frozenset(qubits) in self._damaged

    def dead_among(self, gates: Iterable[Placed]) -> list[Placed]:
        """The dead gates, and the gates on dead hardware that are not yet translated."""

        def is_dead(name: str, qubits: Qubits) -> bool:
            if name == "delay" or qubits in self.properties.get(name, ()):
                return (name, qubits) in self.dead
            if name == "swap" and self.has_dead_gate_on(*qubits):
                return True
            return tuple(sorted(qubits)) in self.dead_couplings or not self.dead_qubits.isdisjoint(qubits)

        return sorted(gate for gate in gates if is_dead(*gate))

    def dead_in(self, dag: DAGCircuit) -> list[Placed]:
        return self.dead_among(tally(dag)) if self.dead else []


def known_rates(target: Target) -> Iterator[tuple[Qubits | None, float]]:
    for name in target.operation_names:
        for qubits, properties in target[name].items():
            if properties is not None and properties.error is not None:
                yield qubits, properties.error


def _is_universal(names: list[str]) -> bool:
    try:
        BasisTranslator(SessionEquivalenceLibrary, [*names, "measure"]).run(alone(UGate(1, 2, 3)))
    except TranspilerError:
        return False
    return True


def listing(items: Iterable[object]) -> str:
    """The first few, for a message."""
    names = [str(item) for item in items]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more or "none"
