#!/usr/bin/env python3
"""Whether `solve` keeps to --timeout and --memory on every family, from 10^3 to 10^6 vertices.

Each run is under `ulimit -v`, and its time-out is --timeout beyond the time of reading the instance.
It fails if it aborts, if its result begins more than a second after that, or if its peak is above
--memory plus the peak of reading. The whole sweep takes about four minutes.
"""

from __future__ import annotations

import argparse
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

SLACK_SECONDS = 1.0
KILL_SECONDS = 8.0
# The most edges of a dense graph here, which keeps reading them short.
MOST_EDGES = 2_000_000


@dataclass(frozen=True)
class Case:
    instance: str
    options: str = ""

    def __str__(self) -> str:
        return f"{self.instance} {self.options}".strip()


@dataclass(frozen=True)
class Run:
    code: int
    opening: str
    seconds: float
    peak_mib: float


def cases(vertices: int) -> Iterator[Case]:
    side = round(math.sqrt(vertices))
    grid = f"grid {side}x{side}"
    graphs = [f"{family} {vertices}" for family in ("path", "ring", "star", "tree", "heavy-hex")] + [grid]
    if vertices**2 // 2 <= MOST_EDGES:
        graphs += [f"clique {vertices}", f"random {vertices}"]
    elif (edges := vertices * (math.log(vertices) + 3) / 2) <= MOST_EDGES:
        graphs.append(f"random {vertices} --density {2 * edges / vertices**2:.9f}")
    for graph in graphs:
        for fill in ("", " --tokens 20", " --colours 4"):
            yield Case(graph + fill)
    yield Case(grid, "--objective depth")
    yield Case(f"ring {vertices} --tokens 20", "--objective depth")
    yield Case(f"{grid} --tokens 100", "--moves mapf")
    yield Case(f"rings {vertices} 5")
    yield Case(f"rings {vertices} {vertices // 4}")


def write_instance(binary: Path, instance: str, path: Path) -> None:
    words = instance.split()
    if words[0] != "rings":
        subprocess.run([binary, "generate", *words, "--seed", "1", "-o", path], check=True)
        return
    # Separate rings, each reversed. `generate` makes connected graphs only.
    vertices, length = int(words[1]), int(words[2])
    with path.open("w") as file:
        file.write(f"p tswap {vertices} {vertices}\n")
        for vertex in range(vertices):
            first, place = vertex - vertex % length + 1, vertex % length
            file.write(f"e {vertex + 1} {first + (place + 1) % length}\n")
            file.write(f"v {vertex + 1} {vertex + 1} {first + length - 1 - place}\n")


def run(command: list[str], address_mib: int, kill_after: float) -> Run:
    """Times the command up to its first output, and then hangs up, so printing does not count."""

    confined = ["sh", "-c", f'ulimit -v {address_mib << 10} && exec "$@"', "sh", *command]
    began = time.perf_counter()
    with subprocess.Popen(confined, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        assert child.stdout is not None
        timer = threading.Timer(kill_after, child.kill)
        timer.start()
        opening = os.read(child.stdout.fileno(), 300).decode()
        seconds = time.perf_counter() - began
        child.stdout.close()
        timer.cancel()
        timer.join()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return Run(child.returncode, opening, seconds, usage.ru_maxrss / 1024)


def judge(binary: Path, case: Case, path: Path, reading: Run, args: argparse.Namespace) -> tuple[list[str], bool, str]:
    """The run's faults, whether it has a plan, and a line of detail."""
    due = args.timeout + reading.seconds
    command = [str(binary), "solve", str(path), "--json", "--timeout", f"{due:.3f}", *case.options.split()]
    command += ["--memory", str(args.memory)] if args.memory else []
    ran = run(command, args.address_space, due + KILL_SECONDS)
    late, extra = ran.seconds - due, ran.peak_mib - reading.peak_mib
    checks = {
        "aborted": ran.code not in (0, 3, 4),
        "late": late > SLACK_SECONDS,
        "over memory": bool(args.memory) and extra > args.memory,
    }
    faults = [name for name, is_fault in checks.items() if is_fault]
    result = json.loads(ran.opening.split(',"steps"')[0] + "}") if ',"steps"' in ran.opening else {}
    bounds = f"{result.get('lower_bound')}..{result.get('cost')}"
    detail = f"exit {ran.code:2} {late:+5.2f} s {extra:+5.0f} MiB {bounds:22} {', '.join(faults).upper()}"
    return faults, result.get("cost") is not None, detail


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("baseline", type=Path, nargs="?", help="another binary, to run beside it")
    parser.add_argument("--timeout", type=float, default=1.0)
    parser.add_argument("--memory", type=int, default=256, metavar="MIB", help="0 leaves the option out")
    parser.add_argument("--address-space", type=int, default=1024, metavar="MIB")
    parser.add_argument("--only", default="", metavar="REGEX", help="run the cases that match")
    args = parser.parse_args()
    binaries = [args.binary] + ([args.baseline] if args.baseline else [])
    results: list[list[tuple[list[str], bool]]] = [[] for _ in binaries]
    with tempfile.TemporaryDirectory() as folder:
        path, nothing = Path(folder, "instance.tswap"), Path(folder, "no-steps.json")
        nothing.write_text("[]")
        for case in (case for power in range(3, 7) for case in cases(10**power)):
            if not re.search(args.only, str(case)):
                continue
            write_instance(args.binary, case.instance, path)
            reading = run([str(args.binary), "verify", str(path), str(nothing)], args.address_space, 60)
            for binary, rows in zip(binaries, results):
                faults, has_plan, detail = judge(binary, case, path, reading, args)
                rows.append((faults, has_plan))
                print(f"{case!s:52} {binary.name:10} {detail}", file=sys.stderr, flush=True)
    for binary, rows in zip(binaries, results):
        counts = [f"{sum(name in faults for faults, _ in rows)} {name}" for name in ("aborted", "late", "over memory")]
        print(f"{binary}: {len(rows)} runs, {sum(has_plan for _, has_plan in rows)} with a plan; {', '.join(counts)}")
    return int(any(faults for faults, _ in results[0]))


if __name__ == "__main__":
    sys.exit(main())
