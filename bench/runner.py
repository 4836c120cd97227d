"""Runs, times and checks the binary. Every plan is replayed, and no bound may be above a plan."""

from __future__ import annotations

import hashlib
import importlib
import json
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Container, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import TypeVar

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ROOT / ".tools/peers"
Word = str | Path | int | float
Item = TypeVar("Item")
Result = TypeVar("Result")

ANY_EXIT = range(-255, 256)
BAD_INPUT, UNDECIDED = 2, 4
SATISFIABLE, UNSATISFIABLE = 10, 20
# How long after its --timeout a run is taken to hang.
HANG_SECONDS = 30


class Failed(Exception):
    """A command did not do its job."""


class Wrong(Exception):
    """An answer is wrong, or two contradict each other."""


@dataclass(frozen=True)
class Measured:
    code: int
    stdout: bytes
    stderr: str
    seconds: float
    cpu_seconds: float
    peak_mib: float
    was_stopped: bool


def measure(
    *command: Word,
    exits: Container[int] = (0,),
    limit: float = threading.TIMEOUT_MAX,
    stop_with: signal.Signals = signal.SIGKILL,
    opening: int = 0,
) -> Measured:
    """Runs a command for `limit` seconds at most. If it ends by itself, it must be with one of `exits`.

    With `opening`, it is timed up to its first output, of which that many bytes at most are read.
    """
    words, stopped = [str(word) for word in command], threading.Event()

    def stop() -> None:
        stopped.set()
        os.kill(child.pid, stop_with)

    with tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors) as child:
            assert child.stdout is not None
            timer = threading.Timer(limit, stop)
            timer.daemon = True
            timer.start()
            output = os.read(child.stdout.fileno(), opening) if opening else child.stdout.read()
            answered = time.perf_counter()
            child.stdout.close()
            # Until it is reaped, its id cannot pass to another process, which the timer would hit.
            os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
            seconds = (answered if opening else time.perf_counter()) - began
            timer.cancel()
            timer.join()
            _, status, usage = os.wait4(child.pid, 0)
            code = child.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        stderr = errors.read().decode(errors="replace").strip()
    if code not in exits and not stopped.is_set():
        raise Failed(f"`{shlex.join(words)}` exits with {code}: {stderr}")
    # Linux counts from the fork, so the peak is never below this script's own.
    cpu_seconds, peak_mib = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    return Measured(code, output, stderr, seconds, cpu_seconds, peak_mib, stopped.is_set())


def rules_in(options: Sequence[Word]) -> tuple[str, ...]:
    """The options that change the problem, and not the way to solve it."""
    pairs = pairwise(options)
    return tuple(str(word) for pair in pairs if pair[0] in ("--objective", "--moves", "--depth") for word in pair)


def checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


class Claims:
    """The highest bound and the cheapest plan that any run has given for each problem."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.best: dict[tuple[str, ...], tuple[tuple[float, str], tuple[float, str]]] = {}

    def add(self, instance: Path, options: Sequence[Word], lower: int, cost: int | None, by: Word) -> None:
        key, source = (checksum(instance), *rules_in(options)), shlex.join(map(str, (by, *options)))
        bound: tuple[float, str] = (lower, source)
        plan = (float("inf") if cost is None else cost, source)
        with self.lock:
            old_bound, old_plan = self.best.get(key, (bound, plan))
            bound, plan = self.best[key] = max(bound, old_bound), min(plan, old_plan)
        if bound[0] > plan[0]:
            raise Wrong(f"{instance.name}: `{bound[1]}` gives the bound {bound[0]}, `{plan[1]}` a plan of {plan[0]}")


CLAIMS = Claims()


@dataclass(frozen=True)
class Solved:
    lower: int
    cost: int | None
    depth: int | None
    swaps: int | None
    bound_by: str
    seconds: float
    peak_mib: float
    # The counted work, if -v was given.
    effort: float

    @property
    def is_proven(self) -> bool:
        return self.lower == self.cost

    def __str__(self) -> str:
        return f"{self.cost} by {self.bound_by}" if self.is_proven else f"{self.lower} to {self.cost}"


@dataclass(frozen=True)
class Answered:
    """A formula that a solver has answered, in `seconds` for encoding and solving together."""

    seconds: float
    solver_cpu_seconds: float
    refuted_by_encoder: bool = False


def refutes_itself(cnf: Path) -> bool:
    """Whether the formula holds the empty clause, or opposite unit clauses."""
    units: set[int] = set()
    with cnf.open("rb") as lines:
        for line in lines:
            if line.count(b" ") <= 1 and not line.startswith(b"c"):
                literal = int(line.split()[0])
                units.add(literal)
                if -literal in units:
                    return True
    return False


@dataclass(frozen=True)
class Tool:
    binary: Path
    scratch: Path

    def solve(self, instance: Path, limit: float, *options: Word) -> Solved:
        command: list[Word] = [self.binary, "solve", instance, "--json", "--timeout", limit, *options]
        command += [] if "-v" in options else ["-q"]
        run = measure(*command, exits=(0, UNDECIDED), limit=limit + HANG_SECONDS)
        if run.was_stopped:
            raise Failed(f"`{shlex.join(map(str, command))}` hangs")
        return self.check(instance, options, run)

    def spend(self, instance: Path, effort: float, *options: Word) -> Measured:
        """`solve` with a limit on counted work and none on time. The result is yet to be checked."""
        command: list[Word] = [self.binary, "solve", "-q", instance, "--json", "--effort", effort, *options]
        return measure(*command, exits=(0, UNDECIDED))

    def check(self, instance: Path, options: Sequence[Word], run: Measured) -> Solved:
        """Replays the result that `run` printed, and holds it against all others."""
        result = json.loads(run.stdout)
        if result["cost"] is not None:
            with tempfile.NamedTemporaryFile(dir=self.scratch, suffix=".json") as plan:
                Path(plan.name).write_bytes(run.stdout)
                replay = measure(self.binary, "verify", instance, plan.name, *rules_in(options), exits=ANY_EXIT)
            if replay.code:
                raise Wrong(f"{instance.name}: the plan of {self.binary} {options} does not check: {replay.stderr}")
        CLAIMS.add(instance, options, result["lower_bound"], result["cost"], self.binary)
        facts = result["lower_bound"], result["cost"], result["depth"], result["swaps"], result["bound_by"]
        effort = sum(map(float, re.findall(r"effort: (\S+) s", run.stderr)))
        return Solved(*facts, run.seconds, run.peak_mib, effort)

    def ask(
        self, instance: Path, bound: int | None, limit: float, solver: str, *options: Word, kind: str = "cnf"
    ) -> Answered | None:
        """Runs encode, a solver and decode. None if the formula is too large, or the first two need over `limit`."""
        bounded: list[Word] = [] if bound is None else ["--cost", bound]
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            formula, output = Path(folder, f"formula.{kind}"), Path(folder, "output")
            encode: list[Word] = [self.binary, "encode", "-q", instance, "-o", formula, *bounded, *options]
            encoded = measure(*encode, exits=(0, BAD_INPUT), limit=limit)
            if encoded.was_stopped or is_too_large(encoded):
                return None
            exits = (SATISFIABLE, UNSATISFIABLE) if kind == "cnf" else (0,)
            solved = measure(*shlex.split(solver), formula, exits=exits, limit=limit - encoded.seconds)
            if solved.was_stopped:
                return None
            times = encoded.seconds + solved.seconds, solved.cpu_seconds
            if solved.code == UNSATISFIABLE and bound is not None:
                CLAIMS.add(instance, options, bound + 1, None, solver)
                return Answered(*times, refutes_itself(formula))
            output.write_bytes(solved.stdout)
            decoded = measure(self.binary, "decode", formula, output, "--json", exits=ANY_EXIT)
        asked = f"{instance.name}: the {kind} of {self.binary} {(*bounded, *options)}"
        if decoded.code:
            raise Wrong(f"{asked} gives no plan: {decoded.stderr}")
        plan = self.check(instance, options, decoded)
        if (bound is not None and (plan.cost or 0) > bound) or (kind == "wcnf" and not plan.is_proven):
            raise Wrong(f"{asked} gives {plan}")
        return Answered(*times)

    def settle(self, instance: Path, optimum: int, limit: float, solver: str, *options: Word) -> list[Answered]:
        """The answers at the optimum and one below, each within `limit`; or none at all."""
        at = self.ask(instance, optimum, limit, solver, *options)
        below = at and self.ask(instance, optimum - 1, limit, solver, *options)
        return [at, below] if at and below else []

    def generate(self, family: str, seed: int, *options: Word) -> Path:
        """An instance of a family that is named like those of the suite: `grid-8x8-t4`."""
        kind, size, fill = family.split("-")[:3]
        tokens = {"t": ["--tokens", fill[1:]], "c": ["--colours", fill[1:]]}.get(fill[0], [])
        extension = "tswap" if "--weights" in options else "tok"
        path, graph = self.scratch / f"{family}-{seed}.{extension}", kind.replace("heavyhex", "heavy-hex")
        measure(self.binary, "generate", graph, size, *tokens, *options, "--seed", seed, "-o", path)
        return path


def is_too_large(encoded: Measured) -> bool:
    """Whether `encode` refused a formula for its size. Any other refusal is a failure."""
    if encoded.code and "--max-clauses" not in encoded.stderr:
        raise Failed(f"encode exits with {encoded.code}: {encoded.stderr}")
    return encoded.code != 0


def side_by_side(jobs: int, work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`work` on each item, `jobs` at a time. An error drops the items that have not begun."""
    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(work, items))


def package(name: str) -> ModuleType:
    """Imports a Python package, and first installs it into .tools/ if it is missing."""
    sys.path.append(str(PACKAGES))
    try:
        return importlib.import_module(name)
    except ImportError:
        measure(sys.executable, "-m", "pip", "install", "--quiet", "--upgrade", "--target", PACKAGES, name)
        importlib.invalidate_caches()
        return importlib.import_module(name)


def log(*fields: object) -> None:
    """One row of detail, on stderr so that stdout holds only the figures."""
    cells = (f"{field:8.3f}" if isinstance(field, float) else f"{field!s:24}" for field in fields)
    sys.stderr.write("  ".join(cells).rstrip() + "\n")


def row(*cells: object) -> None:
    """One row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))


def chosen(text: str | None, names: Iterable[str]) -> list[str]:
    """Those of `names` that `text` lists with commas, or all of them."""
    names = list(names)
    listed = text.split(",") if text else names
    if unknown := set(listed) - set(names):
        raise Failed(f"{', '.join(sorted(unknown))} is not one of {', '.join(names)}")
    return listed
