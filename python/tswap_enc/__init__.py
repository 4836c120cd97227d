"""Token swapping with the fewest swaps, and its formulas for SAT solvers.

>>> solve([(0, 1), (1, 2)], mapping={0: 2}).steps
[[(0, 1)], [(1, 2)]]

Each function takes a graph or the path of its file, and its tokens as `mapping` (source to destination, as in
rustworkx), as `pattern` (position k receives the token from `pattern[k]`, as in Qiskit), or as the colours `start`
and `goal`. A `Device` is a graph that is converted once for many calls, and `read` gives one that has its tokens.
For `objective="weight"`, an edge's weight is its third item, or the entry or column that `weight` names.
Weights count with all their digits, unless `unit` rounds them to its multiples.
The other options are those of the `tswap-enc` command. Bad input is a `ValueError` or a `TypeError`.
"""

import json
import operator
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias

from . import _native
from ._instance import (
    Colours,
    Described,
    Device,
    Graph,
    Instance,
    Labels,
    Pairs,
    Vertex,
    Weight,
    dead_swaps_on,
    describe,
    is_weight,
    is_whole,
    read,
)

__all__ = [
    "Costs",
    "DeadEdgeWarning",
    "Device",
    "Formula",
    "Instance",
    "Moves",
    "Objective",
    "Result",
    "decode",
    "encode",
    "read",
    "solve",
    "verify",
]
__version__ = _native.VERSION

Objective: TypeAlias = Literal["swaps", "depth", "sum-of-costs", "weight"]
Moves: TypeAlias = Literal["swap", "mapf"]


class DeadEdgeWarning(UserWarning):
    """A plan or a circuit uses hardware whose error rate is 0.99 or more."""


@dataclass(frozen=True)
class Result:
    """The best plan and lower bound, under the keys of the command's `--json`."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    objective: Objective
    cost: float | None
    """A whole number, unless the weights have decimals."""
    swaps: int | None
    depth: int | None
    lower_bound: float
    bound_by: str
    steps: list[list[tuple[Vertex, Vertex]]] | None
    reason: str | None = None
    """Why no plan exists."""
    paths: list[tuple[str, list[Vertex]]] | None = None
    """If asked for: each token's colour, and where it is at the start and after each step."""
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What the command would say on stderr, such as that a solver failed."""
    seconds: float = field(default=0.0, compare=False)
    """The time that the library took to solve."""
    unit: float | None = None
    """What the weights were rounded to, if that was asked for."""


@dataclass(frozen=True)
class Costs:
    """What a valid plan costs."""

    swaps: int
    depth: int
    sum_of_costs: int
    weight: float | None = None
    """Only if that is the objective."""


@dataclass(frozen=True)
class Formula:
    """What `encode` made. It is satisfiable exactly when a plan with `question` exists.

    With `card=None`, that holds once the caller has added that at most `at_most` of the `literals` are true.
    """

    variables: int
    bound: float
    question: str
    clauses: list[list[int]] = field(repr=False)
    """As PySAT takes them. Empty if they went to `path`."""
    path: Path | None
    literals: list[int] = field(repr=False)
    """Empty unless the bound is left to the caller, whose new variables must follow `variables`."""
    at_most: int = field(repr=False)
    _request: tuple[Described, dict[str, object], dict[str, object]] = field(repr=False, compare=False)
    _labels: Labels = field(repr=False, compare=False)


def solve(
    graph: Graph,
    *,
    mapping: Pairs | None = None,
    pattern: Iterable[Vertex] | None = None,
    start: Colours | None = None,
    goal: Colours | None = None,
    timeout: float | None = None,
    effort: float | None = None,
    objective: Objective | None = None,
    moves: Moves = "swap",
    depth: int | None = None,
    cost: float | None = None,
    engine: str = "auto",
    solver: str | None = None,
    threads: int | None = None,
    memory: int | None = None,
    paths: bool = False,
    without: str | Iterable[str] | None = None,
    weight: Weight | None = None,
    unit: float | None = None,
) -> Result:
    """Finds the cheapest plan and proves it, or gives the best plan and bound after `timeout` seconds.

    `effort` is a limit on counted work, in nominal seconds: unlike a timeout, it gives the same plan every time.
    `without` names techniques to switch off, as a list or with commas.
    An instance with no plan has the status "infeasible". `memory` is in MiB. A solver that fails is a `RuntimeError`.
    After Ctrl-C, the `KeyboardInterrupt` has the best plan and bound so far as its `result`.
    """
    instance, labels = describe(graph, mapping, pattern, start, goal, objective, weight)
    solving = {"engine": engine, "solver": solver, "paths": bool(paths), "without": _names(without)}
    solving |= _seconds(timeout=timeout, effort=effort) | _counts(threads=threads, memory=memory)
    solving |= _bound(cost, objective)
    try:
        result = _result(labels, *_native.solve(instance, _rules(objective, moves, depth, unit), solving))
    except KeyboardInterrupt as interrupt:
        found = vars(interrupt).pop("partial", None)
        vars(interrupt)["result"] = None if found is None else _result(labels, *found)
        raise
    dead = dead_swaps_on(graph, result.steps or [])
    if dead:
        from .qiskit._success import check_plan  # Qiskit is there, since the graph was its own.

        check_plan(result, dead)
    return result


def verify(
    graph: Graph,
    plan: Result | Iterable[Any],
    *,
    mapping: Pairs | None = None,
    pattern: Iterable[Vertex] | None = None,
    start: Colours | None = None,
    goal: Colours | None = None,
    moves: Moves = "swap",
    depth: int | None = None,
    objective: Objective | None = None,
    weight: Weight | None = None,
    unit: float | None = None,
) -> Costs:
    """Replays a result, a list of steps or a flat list of swaps. A wrong plan is a `ValueError` that says why.

    The costs include the weight if `weight` is given, or if that is the `objective` or the result's.
    """
    is_weighed = weight is not None or "weight" in (objective, getattr(plan, "objective", None))
    objective = "weight" if is_weighed else objective
    instance, labels = describe(graph, mapping, pattern, start, goal, objective, weight)

    def swaps(entry: Iterable[Any]) -> list[object]:
        items = list(entry)
        is_swap = len(items) == 2 and any(map(labels.is_vertex, items))
        return [labels.pair(swap, "a swap") for swap in ([items] if is_swap else items)]

    document: dict[str, object] = {}
    steps = plan.steps if isinstance(plan, Result) else plan
    if isinstance(plan, Result):
        claims = "status", "objective", "unit", "cost", "swaps", "depth", "lower_bound"
        document = {key: getattr(plan, key) for key in claims}
    document["steps"] = None if steps is None else [swaps(entry) for entry in steps]
    rules = _rules(objective, moves, depth, unit)
    *counts, total = _native.verify(instance, rules, json.dumps(document))
    weighed = None if total is None else json.loads(total)
    return Costs(counts[0], counts[1], counts[2], weighed)


def encode(
    graph: Graph,
    path: str | PathLike[str] | None = None,
    *,
    mapping: Pairs | None = None,
    pattern: Iterable[Vertex] | None = None,
    start: Colours | None = None,
    goal: Colours | None = None,
    objective: Objective | None = None,
    moves: Moves = "swap",
    depth: int | None = None,
    swaps: int | str | None = None,
    cost: float | str | None = None,
    reference_timeout: float | None = None,
    encoding: str | None = None,
    card: str | None = "auto",
    order: str | None = None,
    amo: str | None = None,
    max_clauses: int | None = None,
    shuffle: int | None = None,
    format: str | None = None,
    without: str | Iterable[str] | None = None,
    weight: Weight | None = None,
    unit: float | None = None,
) -> Formula:
    """The formula for at most `swaps`, or `cost` of the objective, or else the cost of a quickly found plan.

    A bound such as "optimum" or "optimum-1" is found by solving first, for at most `reference_timeout` seconds.
    With a `path` it is the file that the command writes, in the `format` that its extension names. Without, it is
    the clauses of the CNF. `card=None` leaves the bound's clauses to the caller. `without` is as for `solve`.
    """
    if swaps is not None:
        if cost is not None or objective not in (None, "swaps"):
            raise ValueError("swaps= bounds the swaps objective only; use cost= alone for another")
        objective, cost = "swaps", swaps
    instance, labels = describe(graph, mapping, pattern, start, goal, objective, weight)
    question: dict[str, object] = {"encoding": encoding, "card": card, "order": order, "amo": amo}
    question |= _counts(max_clauses=max_clauses, shuffle=shuffle) | _seconds(reference_timeout=reference_timeout)
    counts_from_optimum = isinstance(cost, str) and cost.lower().startswith("optimum")
    question |= {"cost": cost} if counts_from_optimum else _bound(cost, objective)
    question["without"] = _names(without)
    request = instance, _rules(objective, moves, depth, unit), question
    if path is None:
        if format not in (None, "cnf"):
            raise ValueError(f"the format {format!r} needs a path")
        made = _native.encode(*request)
    else:
        path = Path(path).absolute()
        made = _native.write(*request, path, format or None)
    if counts_from_optimum:
        # Then `decode` makes the same formula, and need not solve again.
        question |= {"cost": made["bound"], "without": made["without"]}
    return Formula(
        variables=made["variables"],
        bound=json.loads(made["bound"]),
        question=made["question"],
        clauses=made["clauses"],
        path=path,
        literals=made["literals"],
        at_most=made["at_most"],
        _request=request,
        _labels=labels,
    )


def decode(formula: Formula | str | PathLike[str], answer: Iterable[int] | str | Literal[False] | None) -> Result:
    """Checks a solver's answer against a formula or its file, and replays the plan in it.

    The answer is a model's literals, `False` for unsatisfiable, `None` for unknown, or the text that a solver printed.
    With PySAT, that is `solver.solve() and solver.get_model()`.
    Where the bound was left to the caller, a plan may cost more than that, and unsatisfiable is the status "unknown".
    """
    if answer is None or answer is False:
        output = "s UNKNOWN\n" if answer is None else "s UNSATISFIABLE\n"
    elif isinstance(answer, str):
        output = answer
    else:
        output = f"s SATISFIABLE\nv {' '.join(str(operator.index(literal)) for literal in answer if literal)} 0\n"
    if not isinstance(formula, Formula):
        return _result(Labels(), _native.decode_file(Path(formula), output))
    if formula.path is not None:
        return _result(formula._labels, _native.decode_file(formula.path, output))
    return _result(formula._labels, _native.decode(*formula._request, formula.variables, output))


def _is_number(value: object) -> bool:
    return hasattr(value, "__float__") or is_whole(value)


def _counts(**options: int | None) -> dict[str, Any]:
    for option, value in options.items():
        if value is not None and not is_whole(value):
            raise TypeError(f"{option} must be a whole number, not {value!r}")
        if value is not None and operator.index(value) < 0:
            raise ValueError(f"{option} cannot be negative")
    return options


def _bound(cost: Any, objective: Objective | None) -> dict[str, Any]:
    """As text, which keeps a weight's decimals."""
    if is_weight(objective) and _is_number(cost):
        return {"cost": repr(float(cost))}
    _counts(cost=cost)
    return {"cost": None if cost is None else str(operator.index(cost))}


def _seconds(**options: float | None) -> dict[str, Any]:
    for option, value in options.items():
        if value is not None and not _is_number(value):
            raise TypeError(f"{option} must be a number of seconds, not {value!r}")
    return options


def _names(without: str | Iterable[str] | None) -> str:
    if without is None:
        return ""
    entries = list(without) if isinstance(without, Iterable) and not isinstance(without, str) else [without]
    if not all(isinstance(entry, str) for entry in entries):
        raise TypeError(f"without must be a list of names, or names with commas, not {without!r}")
    return ",".join(entries)


def _rules(objective: Objective | None, moves: Moves, depth: int | None, unit: float | None) -> dict[str, object]:
    if unit is not None and not is_weight(objective):
        raise ValueError('unit= counts only with objective="weight"')
    if unit is not None and not _is_number(unit):
        raise TypeError(f"unit must be a number, not {unit!r}")
    digits = None if unit is None else repr(float(unit))
    return {"objective": objective, "moves": moves, "unit": digits, **_counts(depth=depth)}


def _result(labels: Labels, answer: tuple[str, str | None], notes: Iterable[str] = (), seconds: float = 0.0) -> Result:
    text, warning = answer
    if warning is not None:
        warnings.warn(warning, DeadEdgeWarning, stacklevel=3)
    report = json.loads(text)
    label = labels.label
    if report["steps"] is not None:
        report["steps"] = [[(label(u), label(v)) for u, v in step] for step in report["steps"]]
    if report.get("paths") is not None:
        report["paths"] = [(way["token"], list(map(label, way["path"]))) for way in report["paths"]]
    known = {key: value for key, value in report.items() if key in Result.__dataclass_fields__}
    return Result(**known, notes=tuple(notes), seconds=seconds)
