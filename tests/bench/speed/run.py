"""Runs the benchmarks. The figures go to stdout, and a row per instance to stderr."""

import argparse
import sys
import tempfile
from pathlib import Path

from agreement import agreement
from formulas import formulas, writing
from plans import large, plans
from proofs import baseline, depth, engines, fresh, suite
from tool import Tool

SECTIONS = {
    section.__name__: section
    for section in (writing, large, formulas, suite, fresh, engines, depth, baseline, plans, agreement)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; by default all")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.sections or SECTIONS:
            SECTIONS[name](Tool(args.binary.resolve(), Path(scratch)))
            sys.stdout.flush()


if __name__ == "__main__":
    main()
