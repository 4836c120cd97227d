"""That an older binary's proofs, speed and formulas are kept."""

from __future__ import annotations

import argparse
import math
import tempfile
from pathlib import Path
from statistics import median

from runner import BAD_INPUT, Failed, Tool, Word, checksum, chosen, is_too_large, log, measure, side_by_side
from tiers import SUITE, select

SLACK_SECONDS = 0.05
# A suspect is run this many times more by each binary, and the medians decide.
REPEATS = 2
MAX_CLAUSES = 1_000_000


def is_slower(new: float, old: float) -> bool:
    return new > 2 * old + SLACK_SECONDS


def proof_seconds(tool: Tool, instance: Path, limit: float) -> float:
    solved = tool.solve(instance, limit)
    return solved.seconds if solved.is_proven else math.inf


def proofs(new: Tool, old: Tool, args: argparse.Namespace) -> list[str]:
    limit, faults = args.timeout or 10.0, []
    # Or a proof that the old binary barely finishes would count as lost.
    longer = 2 * limit + SLACK_SECONDS
    instances = select(new, (*SUITE, "routed"), args.only, args.fresh)
    proven: list[tuple[float, float]] = []
    for instance in instances:
        before = [proof_seconds(old, instance, limit)]
        if before == [math.inf]:
            continue
        after = [proof_seconds(new, instance, longer)]
        for _ in range(REPEATS if is_slower(after[0], before[0]) else 0):
            before.append(min(proof_seconds(old, instance, limit), limit))
            after.append(proof_seconds(new, instance, longer))
        log(instance.stem, *after, "old", *before)
        now, then = median(after), median(before)
        proven.append((min(now, longer), then))
        if is_slower(now, then):
            faults.append(f"{instance.stem}: {'lost' if now == math.inf else f'{now:.3f} s'}, after {then:.3f} s")
    totals = f"{sum(now for now, _ in proven):.1f} s against {sum(then for _, then in proven):.1f} s"
    print(f"regression: the old binary proves {len(proven)} of {len(instances)} at {limit:g} s each")
    print(f"regression: {len(faults)} of those are lost or over twice as slow; together they take {totals}")
    return faults


def digest(tool: Tool, instance: Path, options: list[Word]) -> str | None:
    """Of the whole file, comments and all. None if the formula is too large."""
    with tempfile.TemporaryDirectory(dir=tool.scratch) as folder:
        path = Path(folder, "formula")
        encode: list[Word] = [tool.binary, "encode", "-q", instance, "--max-clauses", MAX_CLAUSES, "-o", path]
        return None if is_too_large(measure(*encode, *options, exits=(0, BAD_INPUT))) else checksum(path)


def formulas(new: Tool, old: Tool, args: argparse.Namespace) -> list[str]:
    # What has changed formulas since release 0.2.0 is off, if the old binary lacks it.
    has_it = b"strict-files" in measure(old.binary, "encode", "--help").stdout
    as_old: list[Word] = [] if has_it else ["--without", "strict-files,improver,pacing,too-far"]

    def compare(instance: Path) -> list[tuple[str, str | None, str | None]]:
        # Any bound would do. That of a good plan is the optimum on most, where the most is pruned.
        cost = old.solve(instance, 0.2, "--threads", 1).cost or 1
        queries: list[list[Word]] = [[], ["--swaps", cost - 1]]
        queries += [["--swaps", cost, "--encoding", name] for name in ("clocks", "compact", "paper")]
        if instance.stem.endswith("1"):
            queries += [["--format", "wcnf"], ["--format", "opb", "--shuffle", 1], ["--objective", "depth"]]
        log(instance.stem, f"{len(queries)} formulas")
        named = [(" ".join(map(str, [instance.stem, *query])), query) for query in queries]
        return [(name, digest(new, instance, query + as_old), digest(old, instance, query)) for name, query in named]

    instances = select(new, SUITE, args.only, args.fresh)
    pairs = [pair for found in side_by_side(args.jobs or 2, compare, instances) for pair in found]
    faults = [f"{name}: another formula" for name, now, then in pairs if now != then]
    written = sum(bool(now or then) for _, now, then in pairs)
    refused = f"both refuse {len(pairs) - written} more as over {MAX_CLAUSES} clauses"
    print(f"regression: {written - len(faults)} of {written} formulas are the same bytes; {refused}")
    return faults


def regression(tool: Tool, args: argparse.Namespace) -> None:
    measures = {"proofs": proofs, "formulas": formulas}
    faults = [fault for name in chosen(args.measures, measures) for fault in measures[name](tool, args.tools[1], args)]
    if faults:
        raise Failed("\n".join([f"{len(faults)} regressions", *faults]))
