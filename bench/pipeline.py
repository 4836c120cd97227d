"""Times the compiler's main job: encode, then a solver, then decode. Answers are held against `solve`'s optimum."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from runner import ANY_EXIT, HANG_SECONDS, Answered, Tool, chosen, log, measure, side_by_side
from tiers import select

MEASURES = ("settled", "unbounded", "certified", "wcnf")
OPTIMUM_SECONDS = 60


def add_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--frontier", action="store_true", help="frontier and routed, in place of paper and device")
    group.add_argument("--without", metavar="NAME,...", help="for encode")
    group.add_argument("--shuffle", metavar="SEED")


def certify(tool: Tool, instance: Path, limit: float) -> Answered | None:
    with tempfile.TemporaryDirectory(dir=tool.scratch) as folder:
        command = ["solve", "-q", str(instance), "--json", "--timeout", str(limit)]
        command += ["--proof", folder, "--proof-format", "drat"]
        run = measure(tool.binary, *command, exits=ANY_EXIT, limit=limit + HANG_SECONDS)
    if run.code:
        log(instance.stem, run.stderr)
        return None
    tool.check(instance, (), run)
    return Answered(run.seconds, run.cpu_seconds)


def report(name: str, tool: Tool, optima: dict[Path, int], args: argparse.Namespace) -> None:
    limit, solver = args.timeout or 10.0, f"{args.solver} -q"
    options = [word for key in ("shuffle", "without") if vars(args)[key] for word in (f"--{key}", vars(args)[key])]

    def answers(instance: Path) -> list[Answered]:
        if name == "settled":
            return tool.settle(instance, optima[instance], limit, solver, *options)
        if name == "unbounded":
            answer = tool.ask(instance, None, limit, solver, *options)
        elif name == "wcnf":
            answer = tool.ask(instance, None, limit, "rc2.py -vv", *options, kind="wcnf")
        else:
            answer = certify(tool, instance, limit)
        return [answer] if answer else []

    def logged(instance: Path) -> list[Answered]:
        found = answers(instance)
        log(name, instance.stem, *(answer.seconds for answer in found), "" if found else "-")
        return found

    done = [found for found in side_by_side(args.jobs or 1, logged, optima) if found]
    quick = sum(all(answer.seconds <= 1 for answer in found) for found in done)
    figures = f"{name}, {tool.binary}: {len(done)} of {len(optima)} in {limit:g} s, {quick} in 1 s"
    if name == "settled":
        figures += f"; {sum(below.refuted_by_encoder for _, below in done)} of the refutations are the encoder's own"
    print(figures, flush=True)


def pipeline(tool: Tool, args: argparse.Namespace) -> None:
    names = chosen(args.measures, MEASURES)
    instances = select(tool, ("frontier", "routed") if args.frontier else ("paper", "device"), args.only, args.fresh)
    solved = {instance: tool.solve(instance, OPTIMUM_SECONDS) for instance in instances}
    optima = {instance: result.cost for instance, result in solved.items() if result.is_proven and result.cost}
    print(f"pipeline: {len(optima)} of {len(instances)} instances have a proven optimum above 0")
    for name in names:
        for each in args.tools:
            report(name, each, optima, args)
