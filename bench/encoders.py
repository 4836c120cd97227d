"""Compares every --card and every --amo, for each formula and solver, within BUDGET seconds.

Each of the two varies while the other keeps its default. The formulas run side by side, one to a core.

The candidates are the suite and some small instances, since few of the suite suit the paper's formula. They are
tried in the order of their contents' SHA-256, so that no name picks one. A pilot keeps those whose two queries take
from LEAST to MOST seconds of CPU time together. It has a seed of its own, and takes each encoding and solver in turn,
so that its choice favours none. If they run out before the time does, the rest goes to further repeats.
"""

from __future__ import annotations

import argparse
import csv
import os
import signal
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from runner import ROOT, Failed, Tool, Word, checksum, log, measure, side_by_side

BUDGET, LEAST, MOST, TIMEOUT = (
    float(os.environ.get(name, default))
    for name, default in (("BUDGET", 360), ("LEAST", 0.1), ("MOST", 1), ("TIMEOUT", 4))
)
REPEATS = int(os.environ.get("REPEATS", "2"))
FORMULAS = os.environ.get("FORMULAS", "paper auto").split()
SOLVERS = os.environ.get("SOLVERS", "kissat,cadical").split(",")
SUITE = Path(os.environ.get("SUITE", ROOT / "examples/suite"))
SMALL = ("clique-8", "random-8", "random-10", "star-12", "tree-10", "ring-8", "path-8", "grid-3x3")
AXES = ("card", "amo")


def names(tool: Tool, axis: str, *options: str) -> list[str]:
    """The encodings that a sweep with these options has."""
    sweep = ["compare", str(ROOT / "examples/tiny.tswap"), "--sizes-only", "--swaps", "2", "--csv", "-", *options]
    return [row[axis] for row in csv.DictReader(measure(tool.binary, *sweep).stdout.decode().splitlines())]


class Sweep:
    """The runs of one formula."""

    def __init__(self, tool: Tool, formula: str, out: Path) -> None:
        self.tool, self.formula, self.out, self.rows = tool, formula, out, out / f"{formula}.csv"
        self.cards, self.amos = (names(tool, axis, f"--{axis}", "all") for axis in AXES)
        self.deadline = time.monotonic() + BUDGET
        # For each instance, the repeats of which every run was made, so that all tables cover the same runs.
        self.repeats: dict[str, int] = {}

    def is_telling(self, instance: Path, turn: int) -> bool:
        solved = self.tool.solve(instance, MOST, "--threads", 1)
        if not (solved.is_proven and solved.cost):
            return False
        options: list[Word] = ["--encoding", self.formula, "--shuffle", 0, "--max-clauses", 2_000_000]
        options += ["--card", self.cards[turn % len(self.cards)], "--amo", self.amos[turn // 2 % len(self.amos)]]
        # Only the solver's time counts, so the limit leaves some for encoding.
        answers = self.tool.settle(instance, solved.cost, 2 * MOST, SOLVERS[turn % len(SOLVERS)], *options)
        return bool(answers) and LEAST <= sum(answer.solver_cpu_seconds for answer in answers) <= MOST

    def turns(self, candidates: list[Path]) -> Iterator[tuple[Path, int]]:
        kept = []
        for turn, instance in enumerate(candidates):
            if time.monotonic() < self.deadline and self.is_telling(instance, turn):
                kept.append(instance)
                yield instance, REPEATS
        if kept:
            yield from ((instance, repeats) for repeats in count(REPEATS + 1) for instance in kept)

    def run(self, candidates: list[Path]) -> None:
        for stale in self.rows, *self.out.glob(f"{self.formula}-*.*"):
            stale.unlink(missing_ok=True)
        for instance, repeats in self.turns(candidates):
            command: list[Word] = [self.tool.binary, "compare", "-q", instance, "--encoding", self.formula]
            command += ["--without", "none"]
            command += ["--solver", ",".join(SOLVERS), "--shuffle", 1, "--repeats", repeats, "--timeout", TIMEOUT]
            for axis in AXES:
                left = self.deadline - time.monotonic()
                run = measure(*command, f"--{axis}", "all", "--csv", self.rows, limit=left, stop_with=signal.SIGTERM)
                if run.was_stopped:
                    return
            self.repeats[str(instance)] = repeats
            log(self.formula, instance.stem, f"{repeats} repeats")

    def report(self, axis: str, solver: str) -> str:
        """Writes the rows, tables and plots where `axis` varies, and gives the main table."""
        (other,) = set(AXES) - {axis}
        fixed, name = names(self.tool, other)[0], f"{self.out}/{self.formula}-{axis}-{solver}"
        with self.rows.open(newline="") as source, open(f"{name}.csv", "w", newline="") as target:
            reader = csv.DictReader(source)
            writer = csv.DictWriter(target, reader.fieldnames or [], lineterminator="\n")
            writer.writeheader()
            whole = (row for row in reader if int(row["repeat"]) <= self.repeats.get(row["instance"], 0))
            writer.writerows(row for row in whole if (row["solver"], row[other]) == (solver, fixed))
        plots = ["--plot", f"{name}.svg", "--scatter", f"{name}-scatter.svg"]
        tables = measure(self.tool.binary, "compare", "--merge", f"{name}.csv", *plots).stdout.decode()
        Path(f"{name}.md").write_text(tables)
        table = tables.partition("All queries")[2].partition("\n\n")[2]
        return f"## {self.formula}: --{axis} with {solver} and --{other} {fixed}\n\n{table}\n"


def encodings(tool: Tool, args: argparse.Namespace) -> None:
    out = args.out or Path(os.environ.get("OUT", args.target / "encodings"))
    (out / "small").mkdir(parents=True, exist_ok=True)
    maker = Tool(tool.binary, out / "small")
    small = [maker.generate(f"{graph}-full", seed) for graph in SMALL for seed in range(101, 111)]
    candidates = sorted([*SUITE.glob("*.tok"), *small], key=checksum)
    sweeps = [Sweep(tool, formula, out) for formula in FORMULAS]
    side_by_side(len(sweeps), lambda sweep: sweep.run(candidates), sweeps)
    for sweep in sweeps:
        if not sweep.repeats:
            raise Failed(f"no instance was measured with {sweep.formula}")
        listed = "".join(f"{instance} {repeats}\n" for instance, repeats in sorted(sweep.repeats.items()))
        (out / f"{sweep.formula}-instances.txt").write_text(listed)
    summary = "".join(sweep.report(axis, solver) for sweep in sweeps for axis in AXES for solver in SOLVERS)
    (out / "summary.md").write_text(summary)
    print(summary, end="")
    log(f"The tables, plots and rows are in {out}")
