"""`--objective weight`: proofs on small instances, and plans and bounds on devices with uneven and dead couplings."""

from __future__ import annotations

import argparse
import json
from itertools import product
from pathlib import Path
from statistics import geometric_mean

from certificates import certify
from runner import Solved, Tool, Word, chosen, heading, log, measure, row
from tiers import select

BY_WEIGHT = ("--objective", "weight")
LIMITS = (0.1, 1.0, 10.0)
# For each formula, graphs on which it takes a solver about a second at most.
GRAPHS = {
    "paper": ("random 6", "random 7", "ring 7", "tree 7"),
    "clocks": ("grid 3x3", "grid 3x4", "random 12", "tree 12"),
}
RANGES = ("1..9", "1..100")


def small(tool: Tool, args: argparse.Namespace) -> None:
    limit, paths = args.timeout or 10.0, select(tool, ("weighted",), args.only, args.fresh)
    times: dict[str, list[float]] = {"solve": [], "the WCNF and rc2.py": [], "a VeriPB certificate": []}
    for instance in paths:
        solved, made = tool.solve(instance, limit, *BY_WEIGHT), certify(tool, instance, limit, *BY_WEIGHT)
        answer = tool.ask(instance, None, limit, "rc2.py -vv", *BY_WEIGHT, kind="wcnf")
        runs = solved.is_proven and solved, answer, made.bound == made.solved.cost and made.solved
        for seconds, run in zip(times.values(), runs, strict=True):
            seconds += [run.seconds] if run else []
        log(instance.stem, solved, *(run.seconds if run else "-" for run in runs))
    heading("proven by", f"of {len(paths)}, in {limit:g} s", "slowest")
    for name, seconds in times.items():
        row(name, len(seconds), f"{max(seconds, default=0):.2f} s")


def weight_of_fewest_swaps(tool: Tool, instance: Path) -> int:
    weights = {frozenset(ends): weight for *ends, weight in json.loads(instance.read_text())["edges"]}
    steps = json.loads(measure(tool.binary, "solve", instance, "--json", "--effort", 0.2).stdout)["steps"]
    return sum(weights[frozenset(swap)] for step in steps for swap in step)


def devices(tool: Tool, args: argparse.Namespace) -> None:
    instances = select(tool, ("calibrated",), args.only, args.fresh)
    fewest = [weight_of_fewest_swaps(tool, instance) for instance in instances]
    heading("limit", f"proven, of {len(instances)}", "weight over that of the fewest swaps", "bound over weight")
    for limit in [args.timeout] if args.timeout else LIMITS:
        runs: list[Solved] = []
        for instance in instances:
            runs.append(tool.solve(instance, limit, *BY_WEIGHT))
            log(instance.stem, limit, runs[-1])
        gain = geometric_mean((run.cost or old) / old for run, old in zip(runs, fewest, strict=True))
        gap = geometric_mean(run.lower / (run.cost or 1) for run in runs)
        row(f"{limit:g} s", sum(run.is_proven for run in runs), f"{gain:.3f}", f"{gap:.3f}")


def cards(tool: Tool, args: argparse.Namespace) -> None:
    for (formula, graphs), weights in product(GRAPHS.items(), RANGES):
        folder = tool.scratch / f"{formula}-{weights}"
        folder.mkdir()
        for graph, seed in product(graphs, (1, 2, 3)):
            path = folder / f"{graph.replace(' ', '-')}-{seed}.tswap"
            measure(tool.binary, "generate", *graph.split(), "--weights", weights, "--seed", args.fresh + seed, "-o", path)
        sweep: list[Word] = ["--encoding", formula, "--card", "all", "--solver", args.solver, "--shuffle", 1]
        sweep += ["--without", "none", "--timeout", args.timeout or 4, "--jobs", args.jobs or 2]
        tables = measure(tool.binary, "compare", "-q", folder, *BY_WEIGHT, *sweep).stdout.decode()
        print(f"## {formula}, with the weights {weights}{tables.partition('All queries')[2]}", flush=True)


def weights(tool: Tool, args: argparse.Namespace) -> None:
    measures = {"small": small, "devices": devices, "cards": cards}
    for name in chosen(args.measures, measures):
        measures[name](tool, args)
