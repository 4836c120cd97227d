"""How good a plan is within a short limit."""

from __future__ import annotations

import re
from pathlib import Path

from proofs import FRESH_SEEDS, whole_suite
from tool import Tool, log


def by_rustworkx(file: Path) -> int:
    """The swaps of its best of 100 trials."""
    import rustworkx  # Here, so that its memory is not counted in the other sections' peaks.

    text = file.read_text()
    rows = [tuple(map(int, row)) for row in re.findall(r"\((\d+),(\d+),(\d+)\)", text)]
    # Tokens of one colour are paired with its goals in the order of the vertices.
    starts = sorted((colour, vertex) for vertex, colour, _ in rows if colour)
    goals = sorted((colour, vertex) for vertex, _, colour in rows if colour)
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(len(rows)))
    graph.add_edges_from_no_data([(int(u), int(v)) for u, v in re.findall(r"\{(\d+),(\d+)\}", text)])
    mapping = {start: goal for (_, start), (_, goal) in zip(starts, goals)}
    return len(rustworkx.graph_token_swapper(graph, mapping, trials=100, seed=1))


def plans(tool: Tool) -> None:
    groups = {"the suite": whole_suite(tool)}
    groups |= {name: [tool.generate(name, seed) for seed in FRESH_SEEDS] for name in ("heavyhex-127-full", "grid-16x16-full")}
    for name, files in groups.items():
        counts = []
        for file in files:
            counts.append((tool.solve(file, 1).cost or 0, by_rustworkx(file)))
            log(file.stem, *counts[-1])
        fewer, more = sum(ours < theirs for ours, theirs in counts), sum(ours > theirs for ours, theirs in counts)
        ours, theirs = map(sum, zip(*counts))
        print(f"plans on {name}: {ours} swaps against {theirs} by rustworkx; fewer on {fewer}, more on {more} of {len(files)}")


def large(tool: Tool) -> None:
    solved = tool.solve(tool.generate("grid-100x100-full", FRESH_SEEDS[0]), 10)
    print(f"large: a full 100x100 grid needs {solved} swaps, after {solved.seconds:.1f} s, in {solved.peak_mib:.0f} MiB")
