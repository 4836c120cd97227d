#!/usr/bin/env python3
"""Runs the benchmarks of docs/benchmarks.md. The figures go to stdout, and a row per instance to stderr.

    bench/run.py suite engines
    bench/run.py regression path/to/old/tswap-enc
    bench/run.py ablation --timeout 2 --techniques routes,landmarks
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import ablation
import encoders
import overhead
import peers
import pipeline
import proofs
import regression
import scale
from agreement import agreement
from certificates import certificates
from devices import devices
from formulas import formulas, writing
from graded import graded, grades
from orders import orders
from plans import plans
from runner import PACKAGES, ROOT, Failed, Tool, Wrong, package
from weights import weights

Section = Callable[[Tool, argparse.Namespace], None]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))


def script(name: str, *options: str, **variables: str) -> None:
    command = [sys.executable, str(ROOT / "bench" / name), *options]
    if subprocess.run(command, env=os.environ | variables, check=False).returncode:
        raise Failed(f"bench/{name} failed")


def paper(tool: Tool, args: argparse.Namespace) -> None:
    package("matplotlib")
    valued = {"binary": tool.binary, "out": args.out or TARGET / "paper", "jobs": args.jobs or 2}
    valued |= {name: vars(args)[name] for name in ("timeout", "objective", "instances", "seconds_per_curve")}
    options = [f"--{name.replace('_', '-')}={value}" for name, value in valued.items() if value is not None]
    options += [f"--{name}" for name in ("full", "resume") if vars(args)[name]]
    script("paper/run.py", *options, PYTHONPATH=str(PACKAGES))


def without_options(section: Callable[[Tool], None]) -> Section:
    return lambda tool, _: section(tool)


SECTIONS: dict[str, tuple[Section, str]] = {
    "writing": (without_options(writing), "the speed of writing a formula, beside wc -w"),
    "formulas": (without_options(formulas), "--engine sat with compact and with paper"),
    "suite": (without_options(proofs.suite), "proven optima"),
    "fresh": (without_options(proofs.fresh), "the same on new seeds"),
    "engines": (without_options(proofs.engines), "proven optima of sat and of cbs"),
    "depth": (without_options(proofs.depth), "proven optima for --objective depth"),
    "agreement": (without_options(agreement), "four engines against each other, on $INSTANCES small instances"),
    "peers": (peers.peers, "rustworkx at equal time, and the exact solver that $BASELINE names"),
    "pipeline": (pipeline.pipeline, "encode, a solver and decode; beside OLD, if given"),
    "graded": (graded, "writes the graded set of formulas"),
    "grades": (grades, "a solver's times on its CNFs"),
    "certificates": (certificates, "VeriPB certificates of the instances that solve proves"),
    "devices": (devices, "plans and proofs on routed; beside OLD, if given"),
    "plans": (plans, "large plans and a textbook scheme, the least depth's time, and --effort; beside OLD, if given"),
    "weights": (weights, "--objective weight, on small instances and on devices"),
    "scale": (scale.scale, "--timeout and --memory up to a million vertices; beside OLD, if given"),
    "refusals": (scale.refusals, "how soon encode refuses those instances; beside OLD, if given"),
    "regression": (regression.regression, "that the proofs, certificates and plans of OLD are kept"),
    "ablation": (ablation.ablation, "each technique off against on"),
    "encodings": (encoders.encodings, "every --card and --amo"),
    "orders": (orders, "every --order, with our encodings and PySAT's; beside OLD, if given"),
    "paper": (paper, "the paper's experiments"),
    "overhead": (overhead.overhead, "what a Python call costs; needs tswap_enc and rustworkx"),
    "restoring": (lambda *_: script("restoring.py"), "dead gates and chances on IBM backends; needs tswap_enc and qiskit-ibm-runtime"),
}
USUAL = ["writing", "formulas", "suite", "fresh", "engines", "depth", "agreement", "peers"]


def arguments() -> argparse.Namespace:
    sections = "".join(f"\n  {name:12}{about}" for name, (_, about) in SECTIONS.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"sections (the default is all up to peers; those before it take no options):{sections}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("words", nargs="*", metavar="SECTION... [OLD]", help="OLD is the path of another binary")
    parser.add_argument("--binary", type=Path, default=os.environ.get("BINARY", TARGET / "release/tswap-enc"))
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="for each run; each section has its default")
    parser.add_argument("--jobs", type=int, default=os.environ.get("JOBS"), help="runs side by side, where allowed")
    parser.add_argument("--only", default="", metavar="REGEX", help="the instances whose names match")
    parser.add_argument("--fresh", type=int, default=0, metavar="N", help="new instances, with N added to each seed")
    parser.add_argument("--measures", metavar="NAME,...", help="some of those that a section has")
    parser.add_argument("--solver", default="kissat", help="for pipeline, ablation and grades")
    parser.add_argument("--out", type=Path, metavar="DIR", help="for the files of ablation, encodings, graded or paper")
    for module in ablation, pipeline, scale, overhead:
        module.add_options(parser.add_argument_group(module.__name__))
    parser.add_argument_group("grades").add_argument("--hard", action="store_true", help="only the ten hard ones")
    parser.add_argument_group("devices").add_argument("--long", action="store_true", help="also 60 s on the small ones")
    group = parser.add_argument_group("paper")
    group.add_argument("--full", action="store_true", default=os.environ.get("FULL", "0") != "0", help="its own scale")
    group.add_argument("--resume", action="store_true", default=os.environ.get("RESUME", "0") != "0")
    group.add_argument("--objective", choices=("swaps", "sum-of-costs"), help="of CBS against MDD-SAT")
    group.add_argument("--instances", type=int, help="for each point")
    group.add_argument("--seconds-per-curve", type=float, help="start no new point after this")

    args = parser.parse_intermixed_args()
    others = [word for word in args.words if word not in SECTIONS]
    if len(others) > 1 or not all(Path(word).is_file() for word in others):
        parser.error(f"expected sections and at most one binary, and not: {' '.join(others)}")
    args.sections = [word for word in args.words if word in SECTIONS] or USUAL
    args.old = Path(others[0]).resolve() if others else None
    args.target = TARGET
    if "regression" in args.sections and not args.old:
        parser.error("regression needs the path of the old binary")
    return args


def main() -> None:
    args = arguments()
    os.environ["PATH"] += f"{os.pathsep}{ROOT / '.tools/bin'}"
    with tempfile.TemporaryDirectory() as scratch:
        tool = Tool(args.binary.resolve(), Path(scratch))
        args.tools = [tool, Tool(args.old, tool.scratch)] if args.old else [tool]
        for name in args.sections:
            SECTIONS[name][0](tool, args)
            sys.stdout.flush()


if __name__ == "__main__":
    try:
        main()
    except Wrong as error:
        sys.exit(f"WRONG: {error}")
    except (Failed, OSError) as error:
        sys.exit(f"error: {error}")
