"""What the order of the bound's literals is worth: against each encoding, in each formula, and beside an older binary."""

from __future__ import annotations

import argparse
import csv
import sys
from collections import defaultdict
from itertools import product
from pathlib import Path
from statistics import geometric_mean, mean

from runner import ROOT, Tool, Word, chosen, heading, log, measure, row, side_by_side

ORDERS = ("token", "edge", "time", "random")
PYSAT = ("seqcounter", "totalizer", "mtotalizer", "kmtotalizer", "cardnetwrk", "sortnetwrk")
# Each kind of graph and of fill, at sizes where a solver needs about a second.
EASY = (
    "random-8-full", "clique-7-full", "star-9-full", "tree-8-full", "ring-8-full", "grid-3x3-t6", "grid-4x4-t4",
    "grid-3x4-c4",
)
HARDER = (
    "random-9-full", "random-10-full", "clique-8-full", "clique-9-full", "star-10-full", "path-8-full",
    "tree-10-full", "ring-9-full", "grid-3x3-full", "grid-4x4-t5", "grid-6x6-t3", "heavyhex-16-t5", "grid-3x4-c4",
    "grid-4x4-c3", "random-12-c5",
)
COMPACT = (
    "random-13-full", "clique-11-full", "star-14-full", "tree-12-full", "ring-12-full", "grid-3x4-full",
    "grid-4x4-t8", "grid-4x4-c4",
)
WEIGHTED = (
    "random-6-full", "random-7-full", "clique-6-full", "ring-7-full", "tree-7-full", "grid-2x4-t5", "grid-2x4-c4",
)
FIRST_SEED = 2001
# Below this, a run shows how a solver starts, and not how it searches.
TRIVIAL_SECONDS = 0.05
Cells = dict[tuple[str, str], list[dict[str, str]]]


def instances(tool: Tool, families: tuple[str, ...], seeds: int, fresh: int, *options: Word) -> list[Path]:
    first = fresh + FIRST_SEED
    return [tool.generate(family, first + index, *options) for family in families for index in range(seeds)]


def sweep(tool: Tool, paths: list[Path], args: argparse.Namespace, *options: Word) -> Cells:
    """The runs at one below the optimum, by encoding and order."""
    command: list[Word] = [tool.binary, "compare", "-q", *paths, "--cost", "optimum-1", "--order", "all", *options]
    command += ["--solver", args.solver, "--timeout", args.timeout or 3, "--jobs", args.jobs or 2, "--csv", "-"]
    cells: Cells = defaultdict(list)
    for run in csv.DictReader(measure(*command).stdout.decode().splitlines()):
        if run["query"] != "reference":
            log(Path(run["instance"]).stem, run["card"], run["order"], run["status"], run["solve_cpu_seconds"])
            cells[run["card"], run["order"]].append(run)
    return cells


def mean_seconds(runs: list[dict[str, str]]) -> float:
    """A run that was stopped counts as twice its limit."""
    times = (
        float(run["solve_cpu_seconds"] or 0) if run["status"] == "unsat" else 2 * float(run["timeout_seconds"])
        for run in runs
    )
    return geometric_mean(max(seconds, TRIVIAL_SECONDS / 5) for seconds in times)


def ratios(cells: Cells, card: str) -> list[str]:
    """Over the fastest cell, and with the runs that were stopped."""
    least = min(map(mean_seconds, cells.values()))
    texts = []
    for order in ORDERS:
        runs = cells[card, order]
        stopped = sum(run["status"] != "unsat" for run in runs)
        texts.append(f"{mean_seconds(runs) / least:.1f}" + (f" ({stopped})" if stopped else ""))
    return texts


def cards(tool: Tool, args: argparse.Namespace) -> None:
    python = ROOT / ".tools/venv/bin/python"
    commands = [f"pysat-{name}='{python}' '{ROOT}/examples/pysat_card.py' {name}" for name in PYSAT]
    commands.append(f"one-way-adder='{sys.executable}' '{ROOT}/bench/one_way_adder.py'")
    options = [word for command in commands for word in ("--card-command", command)]
    cells = sweep(tool, instances(tool, EASY, 2, args.fresh), args, "--encoding", "paper", "--card", "all", *options)
    heading("encoding", *ORDERS, "clauses, by edge", "propagates")
    for card in dict.fromkeys(card for card, _ in cells):
        runs = cells[card, "edge"]
        clauses = mean(int(run["card_clauses"]) for run in runs if run["card_clauses"])
        row(card, *ratios(cells, card), f"{clauses:,.0f}", runs[0]["card_propagates"])
    for order in ORDERS[:2]:
        n, k = (mean(int(run[key] or 0) for run in cells["totalizer", order]) for key in ("card_n", "card_k"))
        print(f"by {order}, n is {n:.0f} and k is {k:.0f} on average")


def formulas(tool: Tool, args: argparse.Namespace) -> None:
    by_weight = ("--objective", "weight")
    weighted = instances(tool, WEIGHTED, 2, args.fresh, "--weights", "1..9")
    heading("formula", *ORDERS)
    for name, paths, options in (
        ("compact", instances(tool, COMPACT, 2, args.fresh), ("--encoding", "compact")),
        ("paper, with weights", weighted, ("--encoding", "paper", *by_weight)),
        ("compact, with weights", weighted, ("--encoding", "compact", *by_weight)),
    ):
        cells = sweep(tool, paths, args, *options)
        row(name, *ratios(cells, next(iter(cells))[0]))


def release(tool: Tool, args: argparse.Namespace) -> None:
    """The default `paper` formula beside that of OLD. A run that is stopped counts as its limit."""
    limit = args.timeout or 15.0
    optima = {path: tool.solve(path, 60).lower for path in instances(tool, HARDER, 3, args.fresh)}
    heading("solver", "bound", "instances", "time over the old", "stopped", "stopped, old")
    for solver, below in product(("kissat", "cadical"), (1, 0)):

        def times(path: Path, solver: str = solver, below: int = below) -> list[float]:
            bound = optima[path] - below
            answers = [each.ask(path, bound, limit, f"{solver} -q", "--encoding", "paper") for each in args.tools]
            seconds = [answer.solver_cpu_seconds if answer else limit for answer in answers]
            log(solver, path.stem, bound, *seconds)
            return seconds

        pairs = side_by_side(args.jobs or 2, times, optima)
        pairs = [pair for pair in pairs if max(pair) > TRIVIAL_SECONDS and min(pair) < limit]
        stopped = [sum(pair[side] == limit for pair in pairs) for side in (0, 1)]
        ratio = geometric_mean(new / old for new, old in pairs)
        row(solver, "optimum-1" if below else "optimum", len(pairs), f"{ratio:.2f}", *stopped)


def orders(tool: Tool, args: argparse.Namespace) -> None:
    measures = {"cards": cards, "formulas": formulas} | ({"release": release} if args.old else {})
    for name in chosen(args.measures, measures):
        measures[name](tool, args)
