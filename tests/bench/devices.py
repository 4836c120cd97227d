#!/usr/bin/env python3
"""Plans and proofs on quantum devices, beside a baseline: the instances of examples/routed.

The two binaries take turns on each instance, and every plan is replayed by the other binary's
`verify`. A row per instance goes to stderr, and the totals to stdout. It fails if a plan is wrong,
or if a lower bound is above any plan. It takes up to eleven minutes, and --long up to forty more.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROUTED = Path(__file__).resolve().parents[2] / "examples" / "routed"
QUICK_SECONDS = 0.1
LONG_SECONDS = 60.0
# The most qubits of an instance in the long run.
LONG_QUBITS = 27


@dataclass(frozen=True)
class Result:
    lower: int
    swaps: int
    depth: int

    def __str__(self) -> str:
        return f"{self.lower}..{self.swaps} depth {self.depth}"


def solve(binary: Path, checker: Path, instance: Path, seconds: float) -> Result:
    command = [str(binary), "solve", str(instance), "--json", "--timeout", str(seconds)]
    solved = subprocess.run(command, capture_output=True, text=True, check=False)
    answer = json.loads(solved.stdout or "{}")
    if answer.get("swaps") is None:
        sys.exit(f"{binary} has no plan for {instance.name}: {solved.stderr.strip()}")
    command = [str(checker), "verify", str(instance), "-"]
    replay = subprocess.run(command, input=solved.stdout, capture_output=True, text=True, check=False)
    if replay.returncode != 0:
        sys.exit(f"the plan of {binary} for {instance.name} is wrong: {replay.stdout}{replay.stderr}")
    return Result(answer["lower_bound"], answer["swaps"], answer["depth"])


def compare(binary: Path, baseline: Path, instances: list[Path], seconds: float) -> list[list[Result]]:
    """The results of the binary, and those of the baseline."""
    sides: list[list[Result]] = [[], []]
    for instance in instances:
        new = solve(binary, baseline, instance, seconds)
        old = solve(baseline, binary, instance, seconds)
        print(f"{seconds:g} s  {instance.stem:22} {new!s:22} baseline {old}", file=sys.stderr, flush=True)
        if max(new.lower, old.lower) > min(new.swaps, old.swaps):
            sys.exit(f"a lower bound for {instance.name} is above a plan")
        sides[0].append(new)
        sides[1].append(old)
    return sides


def report(measure: str, sides: list[list[int]]) -> None:
    new, old = map(sum, sides)
    ratio = f"{new / old:.2f}" if old else "-"
    print(f"{measure:48} {new:8} {old:8} {ratio:>6}", flush=True)


def proven(sides: list[list[Result]]) -> list[list[int]]:
    return [[result.lower == result.swaps for result in side] for side in sides]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("baseline", type=Path)
    parser.add_argument("--timeout", type=float, default=10.0, help="the seconds for proofs (default: 10)")
    parser.add_argument("--long", action="store_true", help=f"also give {LONG_SECONDS:g} s to the small instances")
    parser.add_argument("--only", default="", metavar="TEXT", help="the instances with this in their name")
    args = parser.parse_args()
    instances = sorted(path for path in ROUTED.glob("*.tok") if args.only in path.stem)
    if not instances:
        parser.error(f"no instance has {args.only!r} in its name")
    binaries = (args.binary.resolve(), args.baseline.resolve())

    print(f"{'measure':48} {'binary':>8} {'baseline':>8} {'ratio':>6}", flush=True)
    sides = compare(*binaries, instances, QUICK_SECONDS)
    report(f"{QUICK_SECONDS:g} s: all swaps", [[result.swaps for result in side] for side in sides])
    report(f"{QUICK_SECONDS:g} s: all depths", [[result.depth for result in side] for side in sides])
    sides = compare(*binaries, instances, args.timeout)
    report(f"{args.timeout:g} s: proven, of {len(instances)}", proven(sides))
    report(f"{args.timeout:g} s: all swaps", [[result.swaps for result in side] for side in sides])
    gaps = [[result.swaps - result.lower for result in side] for side in sides]
    report(f"{args.timeout:g} s: all swaps less all lower bounds", gaps)
    if args.long:
        small = [path for path in instances if int(path.stem.split("-")[2]) <= LONG_QUBITS]
        sides = compare(*binaries, small, LONG_SECONDS)
        report(f"{LONG_SECONDS:g} s: proven, of {len(small)} up to {LONG_QUBITS} qubits", proven(sides))


if __name__ == "__main__":
    main()
