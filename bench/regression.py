"""That an older binary's proofs, certificates and plans are kept.

Every run has a limit on counted effort and is timed by its CPU, so the load of the machine hardly matters.
"""

from __future__ import annotations

import argparse
import math
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from runner import Failed, Tool, chosen, log
from tiers import SUITE, select

SLACK_SECONDS = 0.05
# A suspect is run this many times more by each binary, and the medians decide.
REPEATS = 2
MOST_WORSE = 1.005
BY_WEIGHT = ("--objective", "weight")
# The tiers and options of each kind of proof, and of each kind of plan.
PROOFS = [((*SUITE, "routed"), ()), (("weighted", "calibrated"), BY_WEIGHT), (("device",), ("--objective", "depth"))]
PLANS = [
    (("routed", "large", "sparse", "colours"), ()),
    (("routed", "large"), ("--objective", "depth")),
    (("calibrated",), BY_WEIGHT),
    (("mapf",), ("--moves", "mapf")),
]
Prover = Callable[[Tool, Path, tuple[str, ...], float], float]


def is_slower(new: float, old: float) -> bool:
    return new > 2 * old + SLACK_SECONDS


def proof_seconds(tool: Tool, instance: Path, options: tuple[str, ...], effort: float) -> float:
    run = tool.spend(instance, effort, *options)
    return run.cpu_seconds if tool.check(instance, options, run).is_proven else math.inf


def certificate_seconds(tool: Tool, instance: Path, options: tuple[str, ...], effort: float) -> float:
    with tempfile.TemporaryDirectory(dir=tool.scratch) as folder:
        run = tool.spend(instance, effort, *options, "--proof", folder, "--proof-format", "veripb")
    return math.inf if run.code else run.cpu_seconds


def kept(prove: Prover, kinds: int, new: Tool, old: Tool, args: argparse.Namespace) -> list[str]:
    effort, faults, tried = args.timeout or 3.0, [], 0
    proven: list[tuple[float, float]] = []
    for tiers, options in PROOFS[:kinds]:
        for instance in select(new, tiers, args.only, args.fresh, may_be_none=True):
            tried += 1
            before = [prove(old, instance, options, effort)]
            if before == [math.inf]:
                continue
            # With no more effort, a proof that the old binary barely finishes would count as lost.
            after = [prove(new, instance, options, 2 * effort)]
            for _ in range(REPEATS if is_slower(after[0], before[0]) else 0):
                before.append(prove(old, instance, options, effort))
                after.append(prove(new, instance, options, 2 * effort))
            name, now, then = " ".join([instance.stem, *options]), median(after), median(before)
            log(name, *after, "old", *before)
            proven.append((min(now, 2 * effort), then))
            if is_slower(now, then):
                faults.append(f"{name}: {'lost' if now == math.inf else f'{now:.3f} s'}, after {then:.3f} s")
    totals = f"{sum(now for now, _ in proven):.1f} s against {sum(then for _, then in proven):.1f} s"
    print(f"the old binary has {len(proven)} of {tried} at effort {effort:g}")
    print(f"{len(faults)} of those are lost or over twice as slow; together they take {totals}")
    return faults


def plans(new: Tool, old: Tool, args: argparse.Namespace) -> list[str]:
    effort, faults = args.timeout or 0.3, []
    for tiers, options in PLANS:
        costs, seconds = [0.0, 0.0], [0.0, 0.0]
        for instance in select(new, tiers, args.only, args.fresh, may_be_none=True):
            runs = [tool.spend(instance, effort, *options) for tool in (new, old)]
            found = [new.check(instance, options, run).cost for run in runs]
            log(instance.stem, *options, found[0], runs[0].cpu_seconds, "old", found[1], runs[1].cpu_seconds)
            for side in (0, 1) if found[1] is not None else ():
                costs[side] += math.inf if found[side] is None else found[side] or 0
                seconds[side] += runs[side].cpu_seconds
        name = " ".join([",".join(tiers), *options])
        print(f"{name}: {costs[0]:g} against {costs[1]:g}, in {seconds[0]:.1f} s against {seconds[1]:.1f} s")
        if costs[0] > MOST_WORSE * costs[1]:
            faults.append(f"{name}: the plans are over half a percent worse")
    return faults


def regression(tool: Tool, args: argparse.Namespace) -> None:
    measures = {
        "proofs": partial(kept, proof_seconds, len(PROOFS)),
        # VeriPB knows no depth.
        "certificates": partial(kept, certificate_seconds, len(PROOFS) - 1),
        "plans": partial(plans),
    }
    faults = []
    for name in chosen(args.measures, measures):
        print(f"regression, {name}:")
        faults += measures[name](tool, args.tools[1], args)
    if faults:
        raise Failed("\n".join([f"{len(faults)} regressions", *faults]))
