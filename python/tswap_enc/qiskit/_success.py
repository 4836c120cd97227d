"""Choosing swaps by their chance of success, and never on dead hardware if there is a way round."""

import warnings
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from qiskit.transpiler import Target, TranspilerError

from .. import DeadEdgeWarning, Objective, Result, solve
from .._native import DEAD_RATE
from ._device import Device, Pair, ordered, target_of
from ._hardware import Hardware, Placed, known_rates, listing
from ._swaps import Swaps

_NO_WAY_ROUND = "No plan avoids them all"


def swaps_of(device: Device) -> Swaps | None:
    """`None` unless the device has error rates."""
    target = target_of(device)
    return Swaps(target) if target is not None and any(known_rates(target)) else None


def objective_for(objective: Objective | None, hardware: Hardware | None) -> Objective:
    """The default is "weight" where the couplings have error rates."""
    has_rates = hardware is not None and hardware.has_coupling_rates
    if objective == "weight" and not has_rates:
        raise TranspilerError('the objective "weight" needs a backend or a Target with the error rates of its gates')
    return objective or ("weight" if has_rates else "swaps")


def solve_on(
    edges: Sequence[Pair], qubits: Sequence[int], swaps: Swaps | None, objective: Objective, **options: Any
) -> Result:
    """`solve` on `edges` between positions among `qubits`. It takes dead ones only if every plan must."""
    if swaps is None:
        return solve(edges, objective=objective, **options)
    weights = swaps.weights() if objective == "weight" else {}

    def solved(edges: Sequence[Pair]) -> Result:
        weighted = [(u, v, weights.get(ordered(qubits[u], qubits[v]), 1)) for u, v in edges]
        return solve(weighted if weights else edges, objective=objective, **options)

    dead = {(u, v) for u, v in edges if ordered(qubits[u], qubits[v]) in swaps.dead}
    # Loops keep the qubits that have no live neighbour.
    result = solved([*(edge for edge in edges if edge not in dead), *((end, end) for end in chain(*sorted(dead)))])
    return solved(edges) if dead and result.status == "infeasible" else result


def dead_swaps(target: Target, qubits: Iterable[int]) -> set[Pair]:
    """The couplings on which a swap is dead. Those that touch none of the `qubits` may be left out."""
    touched = set(qubits)
    rates = (rate for place, rate in known_rates(target) if not touched.isdisjoint(place or ()))
    return Swaps(target).dead if any(rate >= DEAD_RATE for rate in rates) else set()


def check_plan(result: Result, dead: set[Pair]) -> None:
    """Warns if a plan on a device swaps on a `dead` coupling."""
    cause = _NO_WAY_ROUND if result.objective == "weight" else 'objective="weight" avoids them if it can'
    warn_of_dead_swaps(chain.from_iterable(result.steps or []), dead, cause)


def warn_of_dead_swaps(pairs: Iterable[Pair], dead: set[Pair], cause: str = _NO_WAY_ROUND) -> None:
    taken = sorted(dead.intersection(ordered(*pair) for pair in pairs))
    warn_of_dead_gates([("swap", pair) for pair in taken], cause)


def warn_of_dead_gates(gates: list[Placed], cause: str) -> None:
    if gates:
        warnings.warn(f"{on_dead_hardware(gates)}. {cause}", DeadEdgeWarning, stacklevel=2)


def on_dead_hardware(gates: list[Placed]) -> str:
    names = listing(f"{name}({', '.join(map(str, qubits))})" for name, qubits in gates)
    return f"these gates are on dead hardware, whose error rate is 0.99 or more: {names}"
