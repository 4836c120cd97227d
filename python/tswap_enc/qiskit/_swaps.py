"""What a swap becomes on each coupling of a device, and what it weighs there."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from qiskit.circuit.library import SwapGate
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target

from .. import _native
from ._dag import tally
from ._device import Pair, ordered
from ._hardware import Hardware, Placed
from ._translation import Translator


@dataclass(frozen=True)
class Swap:
    ends: Pair
    """In the better direction."""
    gates: DAGCircuit | None
    """On two qubits, which are the ends. `None` if the swap is dead, or Qiskit has no rule that makes it."""
    weight: float

    @property
    def is_dead(self) -> bool:
        return self.weight >= _native.DEAD_WEIGHT


class Swaps:
    """The swap that is weighed here is the one that is emitted, so `exp(-weight)` is its chance of success."""

    def __init__(self, target: Target) -> None:
        self.hardware = Hardware(target)
        self.translator = Translator(self.hardware)

    def weights(self) -> dict[Pair, float]:
        """By coupling, the smaller qubit first."""
        return {pair: swap.weight for pair, swap in self._best.items()}

    @cached_property
    def dead(self) -> set[Pair]:
        return {pair for pair, swap in self._best.items() if swap.is_dead} if self.hardware.dead else set()

    @cached_property
    def _best(self) -> dict[Pair, Swap]:
        hardware = self.hardware
        # Many couplings share one translation.
        counted: dict[int, Counter[Placed]] = {}
        ways: list[tuple[Pair, DAGCircuit | None, Counter[Placed]]] = []
        for ends in (pair for u, v in hardware.couplings for pair in ((u, v), (v, u)) if hardware.live_on(*pair)):
            gates = self.translator.translated("swap", *ends)
            if gates is not None:
                if id(gates) not in counted:
                    counted[id(gates)] = tally(gates)
                ways.append((ends, gates, counted[id(gates)]))
            elif hardware.dead_qubits.isdisjoint(ends):
                # Synthesis needs three of most gates.
                ways += [(ends, None, Counter({(name, (0, 1)): 3})) for name in hardware.live_on(*ends)]

        live = ((name, qubits) for qubits, names in hardware.live_gates.items() for name in names)
        rates = [(*gate, hardware.rates.get(gate)) for gate in live]
        counts = [(ends, [(*gate, count) for gate, count in gates.items()]) for ends, _, gates in ways]
        best = {pair: Swap(pair, None, _native.DEAD_WEIGHT) for pair in hardware.couplings}
        for (ends, gates, _), weight in zip(ways, _native.weigh_swaps(rates, counts), strict=True):
            if weight < best[ordered(*ends)].weight:
                best[ordered(*ends)] = Swap(ends, gates, weight)
        return best

    def append(self, dag: DAGCircuit, swaps: list[Pair], qubits: Sequence[int], *, translate: bool) -> None:
        """Adds swaps of the wires of `dag`, which lie on the device's `qubits`.

        Qiskit's translation takes no heed of error rates. So a swap beside a dead gate is always translated here.
        """
        wires = dict(zip(qubits, dag.qubits, strict=True))
        for first, second in swaps:
            u, v = qubits[first], qubits[second]
            swap = self._best.get(ordered(u, v))
            ends = [wires[end] for end in (swap.ends if swap else (u, v))]
            is_beside_dead = any(self.hardware.has_dead_gate_on(*place) for place in ((u, v), (u,), (v,)))
            if swap and swap.gates and (translate or is_beside_dead):
                dag.compose(swap.gates, qubits=ends)
            else:
                dag.apply_operation_back(SwapGate(), ends, check=False)
