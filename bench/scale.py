"""Whether `solve` keeps to its limits, and `encode` refuses in time, on every family from 10^3 to 10^6 vertices.

Each run of `solve` is under `ulimit -v`, and its time-out is --timeout beyond the time of reading the instance.
It fails if it aborts, if its result begins more than a second after that, or if its peak is above
--memory plus the peak of reading. The whole sweep takes about four minutes.
"""

from __future__ import annotations

import argparse
import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from runner import ANY_EXIT, BAD_INPUT, Failed, Measured, Tool, Word, log, measure

SLACK_SECONDS = 1.0
KILL_SECONDS = 8.0
REFUSAL_SECONDS = 2.0
# The most edges of a dense graph here, which keeps reading them short.
MOST_EDGES = 2_000_000
PLANNED = "with a plan"


@dataclass(frozen=True)
class Case:
    instance: str
    options: str = ""

    def __str__(self) -> str:
        return f"{self.instance} {self.options}".strip()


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
        measure(binary, "generate", *words, "--seed", 1, "-o", path)
        return
    # Separate rings, each reversed. `generate` makes connected graphs only.
    vertices, length = int(words[1]), int(words[2])
    with path.open("w") as file:
        file.write(f"p tswap {vertices} {vertices}\n")
        for vertex in range(vertices):
            first, place = vertex - vertex % length + 1, vertex % length
            file.write(f"e {vertex + 1} {first + (place + 1) % length}\n")
            file.write(f"v {vertex + 1} {vertex + 1} {first + length - 1 - place}\n")


def confined(command: list[Word], address_mib: int, kill_after: float) -> Measured:
    """Times the command up to its first output, and then hangs up, so printing does not count."""
    limited = f'ulimit -v {address_mib << 10} && exec "$@"'
    return measure("sh", "-c", limited, "sh", *command, exits=ANY_EXIT, limit=kill_after, opening=300)


def judge(tool: Tool, case: Case, path: Path, reading: Measured, args: argparse.Namespace) -> dict[str, bool]:
    """Whether the run has a plan, and whether it has each fault."""
    due = (args.timeout or 1.0) + reading.seconds
    command: list[Word] = [tool.binary, "solve", path, "--json", "--timeout", f"{due:.3f}", *case.options.split()]
    command += ["--memory", args.memory] if args.memory else []
    ran = confined(command, args.address_space, due + KILL_SECONDS)
    late, extra = ran.seconds - due, ran.peak_mib - reading.peak_mib
    opening, has_steps, _ = ran.stdout.decode().partition(',"steps"')
    result = json.loads(opening + "}") if has_steps else {}
    faults = {
        "aborted": ran.code not in (0, 3, 4),
        "late": late > SLACK_SECONDS,
        "over memory": bool(args.memory) and extra > args.memory,
    }
    bounds, found = f"{result.get('lower_bound')}..{result.get('cost')}", [name for name in faults if faults[name]]
    log(f"{case!s:52}", f"exit {ran.code:2} {late:+5.2f} s {extra:+5.0f} MiB", bounds, ", ".join(found).upper())
    return {PLANNED: result.get("cost") is not None, **faults}


def add_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--memory", type=int, default=256, metavar="MIB", help="0 leaves the option out")
    group.add_argument("--address-space", type=int, default=1024, metavar="MIB")
    group.add_argument("--asking", default="", metavar="OPTIONS", help="more options for encode, in refusals")


def written(tool: Tool, args: argparse.Namespace) -> Iterator[tuple[Case, Path, Measured]]:
    """Each case in turn, with its file and a run that only reads it."""
    path, nothing = tool.scratch / "instance.tswap", tool.scratch / "no-steps.json"
    nothing.write_text("[]")
    for case in (case for power in range(3, 7) for case in cases(10**power) if re.search(args.only, str(case))):
        write_instance(tool.binary, case.instance, path)
        yield case, path, confined([tool.binary, "verify", path, nothing], args.address_space, 60)


def scale(tool: Tool, args: argparse.Namespace) -> None:
    counts: list[Counter[str]] = [Counter() for _ in args.tools]
    total = 0
    for case, path, reading in written(tool, args):
        total += 1
        for each, count in zip(args.tools, counts, strict=True):
            count.update({name: int(holds) for name, holds in judge(each, case, path, reading, args).items()})
    for each, count in zip(args.tools, counts, strict=True):
        print(f"{each.binary}: {total} runs", *(f"{runs} {name}" for name, runs in count.items()), sep=", ")
    if counts[0].total() > counts[0][PLANNED]:
        raise Failed("some runs did not keep to their limits")


def refusals(tool: Tool, args: argparse.Namespace) -> None:
    """Times `encode`, beyond reading, until it refuses or begins to write."""
    limit = args.timeout or 20.0
    ends: list[dict[str, list[float]]] = [{"refused": [], "begun": [], "undecided": []} for _ in args.tools]
    for case, path, reading in written(tool, args):
        for each, times in zip(args.tools, ends, strict=True):
            command: list[Word] = [each.binary, "encode", path, *case.options.split(), *args.asking.split()]
            ran = measure(*command, exits=ANY_EXIT, limit=reading.seconds + limit, opening=1)
            end = "begun" if ran.stdout else "undecided" if ran.was_stopped else "refused"
            if end == "refused" and ran.code != BAD_INPUT:
                raise Failed(f"encode exits with {ran.code} on {case}: {ran.stderr}")
            times[end].append(ran.seconds - reading.seconds)
            log(f"{case!s:52}", f"{end:9} {times[end][-1]:5.2f} s")
    for each, times in zip(args.tools, ends, strict=True):
        quick, slowest = sum(it <= REFUSAL_SECONDS for it in times["refused"]), max(times["refused"], default=0)
        counts = ", ".join(f"{len(found)} {end}" for end, found in times.items())
        print(f"{each.binary}, {limit:g} s: {counts}; {quick} refused in {REFUSAL_SECONDS:g} s, all in {slowest:.1f} s")
