"""What a Python call of `solve` costs beyond the library's own time, on small instances. Needs tswap_enc and rustworkx.

Each call is timed twice: from Python, and inside it around the library's `solve`. The overhead is the difference,
so it includes building the instance, starting a thread and building the result.

The second table is for a router's loop: a few tokens near their goals, through a `Device`, beside rustworkx.
"""

import argparse
import random
import statistics
import time

from runner import Tool, heading, row

# How many edges a near token is from its goal, at most.
NEAR = 3
TRIALS = 4


def grid(rows: int, columns: int) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    cells = [(r, c) for r in range(rows) for c in range(columns)]
    return [((r, c), other) for r, c in cells for other in ((r + 1, c), (r, c + 1)) if other in cells]


def heavy_hex_127() -> list[tuple[int, int]]:
    """IBM's Eagle, as it is numbered: seven rows, with four bridges from each to the next."""
    rows = {(r, c) for r in range(0, 13, 2) for c in range(15)} - {(0, 14), (12, 0)}
    bridges = {(r, c) for r in range(1, 13, 2) for c in range((r - 1) % 4, 15, 4)}
    number = {cell: place for place, cell in enumerate(sorted(rows | bridges))}
    return [(number[u], number[v]) for u, v in grid(13, 15) if u in number and v in number]


def measure(edges: list[tuple[object, object]], calls: int) -> tuple[list[float], list[float]]:
    """The milliseconds of each call in the library, and beyond it. Each has another permutation."""
    import tswap_enc  # Here, so that the other sections run without it.

    rng = random.Random(1)
    vertices = list(dict.fromkeys(end for edge in edges for end in edge))
    inside, beyond = [], []
    for _ in range(calls):
        mapping = dict(zip(vertices, rng.sample(vertices, len(vertices)), strict=True))
        began = time.perf_counter()
        result = tswap_enc.solve(edges, mapping=mapping)
        whole = time.perf_counter() - began
        inside.append(1000 * result.seconds)
        beyond.append(1000 * (whole - result.seconds))
    return inside, beyond


def measure_near(tokens: int, calls: int) -> tuple[list[float], list[float]]:
    """The milliseconds of each call through a `Device`, and in rustworkx. The two take turns on the same tokens."""
    import rustworkx
    import tswap_enc

    rng, graph = random.Random(1), rustworkx.PyGraph()
    graph.extend_from_edge_list(heavy_hex_127())
    device, distances = tswap_enc.Device(graph), rustworkx.distance_matrix(graph)
    near = [[v for v, distance in enumerate(each) if 0 < distance <= NEAR] for each in distances]
    ours, theirs = [], []
    for _ in range(calls):
        mapping: dict[int, int] = {}
        while len(mapping) < tokens:
            source = rng.randrange(len(near))
            if (goal := rng.choice(near[source])) not in mapping.values():
                mapping[source] = goal
        began = time.perf_counter()
        tswap_enc.solve(device, mapping=mapping, effort=0.1)
        between = time.perf_counter()
        rustworkx.graph_token_swapper(graph, mapping, trials=TRIALS, seed=1)
        theirs.append(1000 * (time.perf_counter() - between))
        ours.append(1000 * (between - began))
    return ours, theirs


def add_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--calls", type=int, default=500, help="for each graph, from 2 (default: 500)")


def overhead(_: Tool, args: argparse.Namespace) -> None:
    graphs: dict[str, list[tuple[object, object]]] = {
        "path of 4": [(v, v + 1) for v in range(3)],
        "path of 16": [(v, v + 1) for v in range(15)],
        "ring of 8, by name": [(f"QB{v}", f"QB{(v + 1) % 8}") for v in range(8)],
        "3×3 grid, by coordinates": [*grid(3, 3)],
    }
    heading("graph", "library, median ms", "overhead, median ms", "overhead, 95th percentile", "call ÷ library")
    for name, edges in graphs.items():
        inside, beyond = measure(edges, args.calls)
        library, extra = statistics.median(inside), statistics.median(beyond)
        worst = statistics.quantiles(beyond, n=20, method="inclusive")[-1]
        row(name, f"{library:.3f}", f"{extra:.3f}", f"{worst:.3f}", f"{1 + extra / library:.2f}")

    print()
    heading("near tokens on heavy-hex 127", "Device, median ms", "rustworkx, median ms", "ratio", "ratio of the means")
    for tokens in 2, 8:
        ours, theirs = measure_near(tokens, args.calls)
        own, other = statistics.median(ours), statistics.median(theirs)
        row(tokens, f"{own:.3f}", f"{other:.3f}", f"{own / other:.2f}", f"{sum(ours) / sum(theirs):.2f}")
