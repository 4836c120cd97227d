"""Small random instances and their optima, by a search that shares nothing with the library."""

import heapq
import itertools
import random
from collections.abc import Sequence

Edge = tuple[int, int, int]
Colours = Sequence[str | None]


def random_edges(rng: random.Random, vertices: int, extra: int) -> list[Edge]:
    """A tree with up to `extra` more edges, and their weights."""
    pairs = {(rng.randrange(v), v) for v in range(1, vertices)}
    pairs.update(rng.sample(list(itertools.combinations(range(vertices), 2)), extra))
    return [(u, v, rng.randint(1, 4)) for u, v in sorted(pairs)]


def random_colours(rng: random.Random, vertices: int) -> tuple[Colours, Colours]:
    """A start and a goal, mostly with repeated colours and with empties."""
    palettes: list[Colours] = [["a", "b", None], ["a", "b", "c"], [*"abcdefgh", None, None]]
    start = rng.choices(rng.choice(palettes), k=vertices)
    return start, rng.sample(start, vertices)


def optimum(edges: Sequence[Edge], start: Colours, goal: Colours, *, is_weighed: bool = False) -> int | None:
    """The fewest swaps or the least weight, by Dijkstra's algorithm on the placements."""
    first, last = (tuple(colour or "" for colour in side) for side in (start, goal))
    queue, seen = [(0, first)], set()
    while queue:
        cost, state = heapq.heappop(queue)
        if state == last:
            return cost
        if state in seen:
            continue
        seen.add(state)
        for u, v, weight in edges:
            after = list(state)
            after[u], after[v] = after[v], after[u]
            heapq.heappush(queue, (cost + (weight if is_weighed else 1), tuple(after)))
    return None
