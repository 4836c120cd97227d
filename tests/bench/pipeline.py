"""Times the compiler's main job, encode then solver then decode, beside a baseline binary.

Each instance's optimum comes from `solve`, and every answer is checked against it. The figures go
to stdout, and a row per instance to stderr.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

SUITE = Path(__file__).parents[2] / "examples/suite"
FRONTIER = ("random-20", "random-24", "tree-20", "grid-4x5", "grid-5x5", "grid-6x6", "grid-8x8-t1", "grid-16x16-t1")
UNSATISFIABLE = 20
Word = str | Path | int | float


@dataclass(frozen=True)
class Case:
    path: Path
    optimum: int


@dataclass(frozen=True)
class Setting:
    binary: Path
    limit: float
    solver: str
    options: tuple[str, ...]


class Deadline:
    """Runs commands within one time limit for all of them."""

    def __init__(self, limit: float) -> None:
        self.limit, self.began = limit, time.monotonic()

    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def run(self, *command: Word) -> subprocess.CompletedProcess[bytes]:
        words = [str(word) for word in command]
        return subprocess.run(words, capture_output=True, timeout=self.limit - self.elapsed(), check=False)


def require(holds: bool, case: Case, what: str) -> None:
    if not holds:
        raise SystemExit(f"WRONG on {case.path.name}: {what}")


def query(setting: Setting, case: Case, bound: int | None, name: str = "f.cnf") -> float | None:
    """The seconds of encode and solver together, or None at the limit."""
    is_weighted = name.endswith("wcnf")
    solver = ["rc2.py", "-vv"] if is_weighted else [setting.solver, "-q"]
    with tempfile.TemporaryDirectory() as folder:
        formula, deadline = Path(folder, name), Deadline(setting.limit)
        bounded: list[Word] = [] if bound is None else ["--swaps", bound]
        try:
            if deadline.run(setting.binary, "encode", case.path, "-o", formula, *bounded, *setting.options).returncode:
                return None
            answer = deadline.run(*solver, formula)
        except subprocess.TimeoutExpired:
            return None
        seconds = deadline.elapsed()
        if bound is not None and bound < case.optimum:
            require(answer.returncode == UNSATISFIABLE, case, f"a plan of {bound} swaps")
            return seconds
        decode = [str(setting.binary), "decode", str(formula), "--json"]
        decoded = subprocess.run(decode, input=answer.stdout, capture_output=True, check=False)
    require(decoded.returncode == 0, case, f"no plan for the bound {bound}")
    result = json.loads(decoded.stdout)
    require(result["lower_bound"] <= case.optimum <= result["cost"], case, "the bounds")
    require(result["cost"] == case.optimum or (bound is None and not is_weighted), case, "the cost")
    require(result["status"] == "optimal" or not is_weighted, case, "the status")
    return seconds


def settled(setting: Setting, case: Case) -> float | None:
    """The slower of the queries at the optimum and one below."""
    at = query(setting, case, case.optimum)
    below = None if at is None else query(setting, case, case.optimum - 1)
    return None if at is None or below is None else max(at, below)


def certified(setting: Setting, case: Case) -> float | None:
    with tempfile.TemporaryDirectory() as folder:
        deadline = Deadline(setting.limit + 60)
        if deadline.run(setting.binary, "solve", case.path, "--proof", folder, "--timeout", setting.limit).returncode:
            return None
        return deadline.elapsed()


MEASURES: dict[str, Callable[[Setting, Case], float | None]] = {
    "settled": settled,
    "unbounded": lambda setting, case: query(setting, case, None),
    "certified": certified,
    "wcnf": lambda setting, case: query(setting, case, None, "f.wcnf"),
}


def regenerate(binary: Path, instance: Path, seed: int, folder: Path) -> Path:
    """An instance of the same family, with its seed moved on by `seed`."""
    kind, size, fill, number = instance.stem.split("-")
    option = {"t": ["--tokens", fill[1:]], "c": ["--colours", fill[1:]]}.get(fill[0], [])
    path = folder / f"{kind}-{size}-{fill}-{int(number) + seed}.tok"
    words = [str(binary), "generate", "-q", kind.replace("heavyhex", "heavy-hex"), size, *option]
    subprocess.run([*words, "--seed", str(int(number) + seed), "-o", str(path)], check=True)
    return path


def with_optimum(binary: Path, path: Path, known: dict[str, int | None]) -> Case | None:
    """None if `solve` does not prove one in a minute."""
    if path.name not in known:
        solve = [str(binary), "solve", "-q", str(path), "--json", "--timeout", "60"]
        result = json.loads(subprocess.run(solve, capture_output=True, check=True).stdout)
        known[path.name] = result["cost"] if result["status"] == "optimal" else None
    optimum = known[path.name]
    return Case(path, optimum) if optimum else None


def report(name: str, setting: Setting, cases: list[Case], jobs: int) -> None:
    def measure(case: Case) -> float | None:
        seconds = MEASURES[name](setting, case)
        print(f"{name} {setting.binary} {case.path.stem} {'-' if seconds is None else f'{seconds:.2f}'}", file=sys.stderr)
        return seconds

    with ThreadPoolExecutor(jobs) as pool:
        times = [seconds for seconds in pool.map(measure, cases) if seconds is not None]
    quick = sum(seconds <= 1 for seconds in times)
    print(f"{name}, {setting.binary}: {len(times)} of {len(cases)} in {setting.limit:g} s, {quick} in 1 s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("baseline", type=Path, nargs="?")
    parser.add_argument("--measures", default=",".join(MEASURES))
    parser.add_argument("--frontier", action="store_true", help="in place of the paper and device tiers")
    parser.add_argument("--fresh", type=int, default=0, metavar="N", help="new instances, with N added to each seed")
    parser.add_argument("--solver", default="kissat")
    parser.add_argument("--shuffle", metavar="SEED")
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--optima", type=Path, help="a JSON file in which to keep the optima between runs")
    args = parser.parse_args()
    known: dict[str, int | None] = json.loads(args.optima.read_text()) if args.optima and args.optima.exists() else {}
    options = ("--shuffle", args.shuffle) if args.shuffle else ()
    with tempfile.TemporaryDirectory() as folder:
        paths = [path for path in sorted(SUITE.glob("*.tok")) if path.name.startswith(FRONTIER) == args.frontier]
        if args.fresh:
            paths = [regenerate(args.binary, path, args.fresh, Path(folder)) for path in paths]
        cases = [case for path in paths if (case := with_optimum(args.binary, path, known))]
        if args.optima:
            args.optima.write_text(json.dumps(known))
        for name in args.measures.split(","):
            for binary in filter(None, (args.binary, args.baseline)):
                report(name, Setting(binary, args.timeout, args.solver, options), cases, args.jobs)


if __name__ == "__main__":
    main()
