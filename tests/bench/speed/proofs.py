"""How many optima are proven, and how fast."""

from __future__ import annotations

import os
import shlex
from pathlib import Path
from statistics import geometric_mean

from suite import family_of, instances
from tool import Tool, Word, log, measure

FRESH_SEEDS = (1001, 1002, 1003)


def count(tool: Tool, title: str, files: list[Path], limit: int, *options: Word) -> None:
    proven: list[float] = []
    for file in files:
        solved = tool.solve(file, limit, *options)
        log(file.stem, solved.seconds, solved)
        proven += [solved.seconds] * solved.is_proven
    times = f"{sum(proven):.1f} s together, the slowest {max(proven, default=0):.2f} s"
    print(f"{title}: {len(proven)} of {len(files)} proven at {limit} s each ({times})")


def afresh(tool: Tool, files: list[Path]) -> list[Path]:
    return [tool.generate(family, seed) for family in sorted(set(map(family_of, files))) for seed in FRESH_SEEDS]


def whole_suite(tool: Tool) -> list[Path]:
    """With FRESH set, new instances of the same families stand in for it."""
    return afresh(tool, instances()) if os.environ.get("FRESH") else instances()


def suite(tool: Tool) -> None:
    count(tool, "paper and device", instances("paper", "device"), 10)
    count(tool, "frontier", instances("frontier"), 60)


def fresh(tool: Tool) -> None:
    count(tool, "fresh paper and device", afresh(tool, instances("paper", "device")), 10)
    count(tool, "fresh frontier", afresh(tool, instances("frontier")), 60)


def engines(tool: Tool) -> None:
    count(tool, "sat on paper and device", instances("paper", "device"), 10, "--engine", "sat")
    small = [file for file in instances() if "-8-full" in file.stem]
    count(tool, "cbs on 8 vertices", small, 10, "--engine", "cbs")
    count(tool, "cbs on 8 vertices, no head start", small, 10, "--engine", "cbs", "--no-head-start")


def depth(tool: Tool) -> None:
    count(tool, "depth on device", instances("device"), 10, "--objective", "depth")


def baseline(tool: Tool) -> None:
    """BASELINE is a command that takes a .tok file and seconds, and prints `optimal N` if it finishes."""
    if "BASELINE" not in os.environ:
        print("baseline: skipped, since BASELINE names no other solver")
        return
    limit, command = 10, shlex.split(os.environ["BASELINE"])
    files = whole_suite(tool)
    speedups: list[float] = []
    slower: list[str] = []
    finished = 0
    for file in files:
        theirs, ours = measure(*command, file, limit), tool.solve(file, limit)
        verdict, swaps = theirs.stdout.decode().split()
        if verdict == "optimal" and not ours.lower <= int(swaps) <= (ours.cost or 0):
            raise SystemExit(f"{file.stem}: the baseline says {swaps}, and we say {ours}")
        finished += verdict == "optimal"
        their_time = theirs.seconds if verdict == "optimal" else limit
        our_time = ours.seconds if ours.is_proven else limit
        log(file.stem, their_time, our_time, ours)
        speedups += [their_time / our_time] * (their_time >= 0.5)
        slower += [file.stem] * (our_time > 2 * their_time + 0.05)
    print(f"baseline: proves {finished} of {len(files)} at {limit} s each")
    print(f"baseline: we are {geometric_mean(speedups):.0f}x faster on the {len(speedups)} where it needs 0.5 s")
    print(f"baseline: we take over twice its time plus 50 ms on {len(slower)}", *slower)
