"""The graded set: formulas from easy to hard, with a table of their answers. graded.tsv lists the CNFs."""

from __future__ import annotations

import argparse
import csv
import json
import re
import shlex
import shutil
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from runner import ROOT, SATISFIABLE, UNSATISFIABLE, Failed, Tool, Wrong, heading, log, measure, row, side_by_side

SOLVE_SECONDS = 120.0
# Above the optimum, so that a first model need not be the best.
ROOM = 2
ANSWERS = {SATISFIABLE: "SATISFIABLE", UNSATISFIABLE: "UNSATISFIABLE"}


@dataclass(frozen=True)
class Entry:
    family: str
    seed: str
    encoding: str
    # `optimum` or `optimum-1`.
    swaps: str
    kissat_seconds: str
    # `yes` if MiniSat needs over a minute.
    is_hard: str

    @property
    def name(self) -> str:
        return f"{self.family}-{self.seed}-{self.encoding}"

    @property
    def verdict(self) -> int:
        return SATISFIABLE if self.swaps == "optimum" else UNSATISFIABLE


def entries(only: str) -> list[Entry]:
    lines = Path(__file__).with_suffix(".tsv").read_text().splitlines()
    listed = [Entry(**fields) for fields in csv.DictReader(lines, delimiter="\t")]
    return [entry for entry in listed if re.search(only, entry.name)]


def least_weight(formula: Path, optimum: int) -> int:
    """The optimum in a solver's terms, by the rule in the header."""
    with formula.open() as lines:
        rule = json.loads(next(line for line in lines if line[2:].startswith("statement ")).split(" ", 2)[2])["cost"]
    return int(optimum * rule["scale"] - rule["offset"])


def write(tool: Tool, entry: Entry) -> list[list[object]]:
    """Writes the entry's files into the tool's folder, and gives their rows. The answers come from `solve`."""
    instance = tool.generate(entry.family, int(entry.seed))
    solved = tool.solve(instance, SOLVE_SECONDS)
    if not solved.is_proven or not solved.cost:
        raise Failed(f"{instance.name} has no proven optimum above 0")
    optimum, bound = solved.cost, solved.cost - (entry.verdict == UNSATISFIABLE)

    def encode(suffix: str, swaps: int, kind: str) -> Path:
        path = tool.scratch / f"{entry.name}{suffix}"
        options = ["--encoding", entry.encoding, "--without", "analysis", "--swaps", str(swaps), "--format", kind]
        measure(tool.binary, "encode", instance, *options, "-o", path)
        return path

    rows: list[list[object]] = [
        [encode(suffix, bound, kind).name, ANSWERS[entry.verdict], "", bound, optimum, seconds]
        for suffix, kind, seconds in ((".cnf", "cnf", entry.kissat_seconds), (".opb", "opb-2024", ""))
    ]
    if entry.verdict == SATISFIABLE:
        for suffix, kind in (".wcnf", "wcnf"), ("-min.opb", "opb-min-2024"):
            path = encode(suffix, optimum + ROOM, kind)
            rows.append([path.name, "OPTIMUM FOUND", least_weight(path, optimum), optimum + ROOM, optimum, ""])
    return rows


def graded(tool: Tool, args: argparse.Namespace) -> None:
    folder: Path = args.out or args.target / "benchmarks"
    folder.mkdir(parents=True, exist_ok=True)
    rows = [each for entry in entries(args.only) for each in write(Tool(tool.binary, folder), entry)]
    with (folder / "answers.csv").open("w", newline="") as file:
        titles = ["file", "answer", "objective", "most_swaps", "fewest_swaps", "kissat_seconds"]
        csv.writer(file).writerows([titles, *rows])
    hard = folder / "hard"
    hard.mkdir(exist_ok=True)
    shutil.copyfile(ROOT / "docs/family.md", hard / "README.md")
    for entry in entries(args.only):
        if entry.is_hard == "yes":
            shutil.copyfile(folder / f"{entry.name}.cnf", hard / f"{entry.name}.cnf")
    print(f"{len(rows)} formulas, their instances and answers.csv are in {folder}")


def grades(tool: Tool, args: argparse.Namespace) -> None:
    """Times a solver on the CNFs, and holds it to their answers."""
    limit = args.timeout or 600.0

    def timed(entry: Entry) -> float:
        write(tool, entry)
        formula = tool.scratch / f"{entry.name}.cnf"
        run = measure(*shlex.split(args.solver), formula, exits=tuple(ANSWERS), limit=limit)
        if not run.was_stopped and run.code != entry.verdict:
            raise Wrong(f"{args.solver} exits with {run.code} on {entry.name}")
        log(entry.name, entry.swaps, run.seconds)
        return run.seconds

    listed = [entry for entry in entries(args.only) if entry.is_hard == "yes" or not args.hard]
    times = side_by_side(args.jobs or 1, timed, listed)
    edges = [edge for edge in (0, 1, 3, 10, 30, 100) if edge < limit] + [limit]
    heading("answer", *(f"to {edge:g} s" for edge in edges[1:]))
    for verdict, answer in ANSWERS.items():
        own = [seconds for entry, seconds in zip(listed, times, strict=True) if entry.verdict == verdict]
        row(answer, *(sum(low <= seconds < high for seconds in own) for low, high in pairwise(edges)))
