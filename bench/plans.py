"""Large plans beside a textbook scheme, how soon the least depth returns, and whether --effort means its seconds."""

from __future__ import annotations

import argparse
import json
import random
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Literal

from runner import CLAIMS, HANG_SECONDS, Failed, Solved, Tool, chosen, heading, log, measure, row, side_by_side
from schemes import three_phases
from tiers import select

BY_DEPTH = ("--objective", "depth")
QUICK_EFFORT = 0.1
# The fewest vertices of a graph that counts towards the mean.
LARGE = 400
DEAD_SHARES = {"grid": 0.03, "heavy-hex": 0.02}
# The least depth is due within twice the time of its proof, and this.
SLACK_SECONDS = 2.0
# Families and seeds on which work is easily left uncounted.
DEAR = {"heavyhex-127-full": 3, "ring-40-t20": 1}


@dataclass(frozen=True)
class Case:
    objective: str
    graph: str
    size: str
    # The last two have random goals too.
    kind: Literal["random", "reversed", "renumbered", "damaged"] = "random"

    def __str__(self) -> str:
        return f"{self.objective}, {self.graph} {self.size}, {self.kind}"


SHAPES = [("path", "100"), *(("grid", size) for size in ("10x12", "20x20", "32x32", "64x64"))]
CASES = [
    *(case for shape in SHAPES for case in (Case("depth", *shape), Case("depth", *shape, "reversed"))),
    Case("depth", "grid", "32x32", "renumbered"),
    Case("depth", "grid", "32x32", "damaged"),
    *(Case("depth", "heavy-hex", size) for size in ("127", "433", "1121")),
    Case("depth", "heavy-hex", "433", "damaged"),
    *(Case("swaps", "grid", size) for size in ("32x32", "64x64", "100x100")),
]


def largest_component(edges: list[list[int]], alive: set[int]) -> set[int]:
    neighbours: dict[int, set[int]] = defaultdict(set)
    for u, v in edges:
        neighbours[u].add(v)
        neighbours[v].add(u)
    unseen, components = alive.copy(), []
    while unseen:
        components.append([unseen.pop()])
        for vertex in components[-1]:
            components[-1] += neighbours[vertex] & unseen
            unseen -= neighbours[vertex]
    return max(map(set, components), key=len)


def write(tool: Tool, case: Case, seed: int) -> tuple[Path, list[int]]:
    """The instance, and the goals of its tokens before the graph was damaged or renumbered."""
    graph = json.loads(measure(tool.binary, "generate", case.graph, case.size, "--format", "json").stdout)
    vertices, edges, rng = graph["vertices"], graph["edges"], random.Random(seed)
    goals = vertices[::-1] if case.kind == "reversed" else rng.sample(vertices, len(vertices))
    mapping = dict(enumerate(goals))
    if case.kind == "renumbered":
        new = rng.sample(vertices, len(vertices))
        edges = sorted(sorted([new[u], new[v]]) for u, v in edges)
        mapping = dict(sorted((new[start], new[goal]) for start, goal in mapping.items()))
    if case.kind == "damaged":
        dead = rng.sample(vertices, round(DEAD_SHARES[case.graph] * len(vertices)))
        alive = largest_component(edges, set(vertices) - set(dead))
        edges = [edge for edge in edges if alive.issuperset(edge)]
        mapping = dict(zip(sorted(alive), (goal for goal in goals if goal in alive), strict=True))
    path = tool.scratch / f"{case.graph}-{case.size}-{case.kind}-{seed}.json"
    path.write_text(json.dumps({"edges": edges, "mapping": mapping}))
    return path, goals


def cost_of(solved: Solved, case: Case) -> int:
    if solved.cost is None:
        raise Failed(f"no plan for {case}")
    return solved.cost


def beside(ours: int, theirs: int | None) -> list[str]:
    return [f"{theirs:,}", f"{ours / theirs:.2f}"] if theirs else ["-", "-"]


def schemes(tool: Tool, args: argparse.Namespace) -> None:
    """A damaged grid is set beside the scheme on the whole grid."""
    cases = [case for case in CASES if re.search(args.only, str(case))]
    if not cases:
        raise Failed(f"no case of schemes matches {args.only!r}")
    titles = "plan", "CPU", "bound", "scheme", "ratio", *(["old", "ratio"] if args.old else [])
    heading(f"at effort {QUICK_EFFORT}", *titles)
    over_old: dict[Case, float] = {}
    for case in cases:
        (instance, goals), options = write(tool, case, args.fresh + 1), ("--objective", case.objective)
        runs = [each.spend(instance, QUICK_EFFORT, *options) for each in args.tools]
        results = [each.check(instance, options, run) for each, run in zip(args.tools, runs, strict=True)]
        cost, *old = (cost_of(solved, case) for solved in results)
        scheme = None
        if case.objective == "depth" and case.graph != "heavy-hex":
            scheme = three_phases(goals, width=int(case.size.split("x")[-1]))
            if case.kind != "damaged":
                CLAIMS.add(instance, options, 0, scheme, "three phases")
        if old and case.objective == "depth" and len(goals) >= LARGE:
            over_old[case] = cost / old[0]
        others = [cell for theirs in (scheme, *old) for cell in beside(cost, theirs)]
        row(case, f"{cost:,}", f"{runs[0].cpu_seconds:.2f} s", f"{results[0].lower:,}", *others)
    plain = [ratio for case, ratio in over_old.items() if case.kind in ("random", "reversed")]
    for name, ratios in ("in all", list(over_old.values())), ("neither damaged nor renumbered", plain):
        if ratios:
            mean = f"{geometric_mean(ratios):.3f}, the geometric mean of {len(ratios)} {name}"
            print(f"depth over the old, from {LARGE} vertices: {mean}")


def least_depth(tool: Tool, args: argparse.Namespace) -> None:
    limit, instances = args.timeout or 10.0, select(tool, ("routed",), args.only, args.fresh)
    shares: list[tuple[float, str]] = []
    swaps = old_swaps = 0
    for instance in instances:
        proof = tool.solve(instance, limit, *BY_DEPTH, "--without", "trimming")
        if not proof.is_proven:
            log(instance.stem, proof.seconds, proof)
            continue
        due = 2 * proof.seconds + SLACK_SECONDS
        run = measure(tool.binary, "solve", "-q", instance, "--json", *BY_DEPTH, limit=due + HANG_SECONDS)
        if run.was_stopped:
            raise Failed(f"{instance.name}: no result in {run.seconds:.0f} s, after a proof in {proof.seconds:.2f} s")
        ours = tool.check(instance, BY_DEPTH, run).swaps or 0
        old = [each.solve(instance, limit, *BY_DEPTH).swaps or 0 for each in args.tools[1:]]
        swaps, old_swaps = swaps + ours, old_swaps + sum(old)
        shares.append((run.seconds / due, f"{instance.stem}, {run.seconds:.2f} s of {due:.2f} s"))
        log(instance.stem, proof.seconds, proof, run.seconds, ours, *old)
    print(f"least depth: {len(shares)} of {len(instances)} proven in {limit:g} s")
    if shares:
        in_time = sum(share <= 1 for share, _ in shares)
        print(f"{in_time} return in twice the proof's time plus {SLACK_SECONDS:g} s; the worst is {max(shares)[1]}")
        versus = f", {swaps / old_swaps:.3f} of the old binary's {old_swaps:,} at {limit:g} s" if old_swaps else ""
        print(f"they have {swaps:,} swaps in all{versus}")


def worst_overrun(tool: Tool, instances: list[Path], objective: str, effort: float, jobs: int) -> str:
    def overrun(instance: Path) -> tuple[float, str]:
        options = "--objective", objective
        run = tool.spend(instance, effort, *options)
        log(tool.binary, instance.stem, objective, run.cpu_seconds, tool.check(instance, options, run))
        return run.cpu_seconds / effort, instance.stem

    ratio, name = max(side_by_side(jobs, overrun, instances))
    return f"{ratio:.2f} on {name}"


def efforts(tool: Tool, args: argparse.Namespace) -> None:
    effort = args.timeout or 2.0
    dear = [tool.generate(family, args.fresh + seed) for family, seed in DEAR.items()]
    unweighted = select(tool, ("routed",), args.only, args.fresh, may_be_none=True)
    unweighted += [path for path in dear if re.search(args.only, path.stem)]
    weighted = select(tool, ("calibrated",), args.only, args.fresh, may_be_none=True)
    if not unweighted + weighted:
        raise Failed(f"no instance of effort matches {args.only!r}")
    heading("objective", "instances", f"the most CPU time over effort {effort:g}", *(["old"] if args.old else []))
    for objective in "swaps", "depth", "sum-of-costs", "weight":
        if instances := weighted if objective == "weight" else unweighted:
            worst = [worst_overrun(each, instances, objective, effort, args.jobs or 2) for each in args.tools]
            row(objective, len(instances), *worst)


def plans(tool: Tool, args: argparse.Namespace) -> None:
    measures = {"schemes": schemes, "least-depth": least_depth, "effort": efforts}
    for name in chosen(args.measures, measures):
        measures[name](tool, args)
        print()
