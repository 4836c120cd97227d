"""The textbook way to route a full grid in few steps: the three phases of Alon, Chung and Graham.

Vertices are numbered row by row, and a token is known by the number of its goal. A path is a grid of one row.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from runner import Wrong, package


def crossing_rows(tokens: list[int], width: int) -> list[int]:
    """The row in which each token goes to its column. A row takes one token from each column, and one for each.

    What is left is always a regular bipartite graph, so such a choice exists. To keep the first phase short,
    the outer rows choose first, and prefer the tokens that are nearest to their side of the grid.
    """
    assign, height = package("scipy").optimize.linear_sum_assignment, len(tokens) // width
    rows, waiting = [0] * len(tokens), dict(enumerate(tokens))
    for turn in range(height):
        side = height - 1 if turn % 2 else 0
        offers = [[(math.inf, 0)] * width for _ in range(width)]
        for vertex, token in waiting.items():
            source, target = vertex % width, token % width
            offers[source][target] = min(offers[source][target], (abs(vertex // width - side), vertex))
        for source, target in zip(*assign([[way for way, _ in line] for line in offers]), strict=True):
            _, vertex = offers[source][target]
            rows[waiting.pop(vertex)] = abs(side - turn // 2)
    return rows


def sorting_swaps(tokens: list[int], line: range, places: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Makes and yields the swaps that order the line by `places`. Odd-even sorting needs a turn for each vertex."""
    for turn in range(len(line)):
        for u in line[turn % 2 : -1 : 2]:
            v = u + line.step
            if places[tokens[u]] > places[tokens[v]]:
                tokens[u], tokens[v] = tokens[v], tokens[u]
                yield u, v


def three_phases(goals: list[int], width: int) -> int:
    """The depth of sorting the columns, the rows and the columns again, with each swap as early as it can be."""
    tokens, vertices = goals.copy(), range(len(goals))
    columns = [vertices[first::width] for first in range(width)]
    rows = [vertices[first : first + width] for first in vertices[::width]]
    last_step = [0] * len(tokens)
    for lines, places in (
        (columns, crossing_rows(tokens, width)),
        (rows, [goal % width for goal in vertices]),
        (columns, [goal // width for goal in vertices]),
    ):
        for line in lines:
            for u, v in sorting_swaps(tokens, line, places):
                last_step[u] = last_step[v] = 1 + max(last_step[u], last_step[v])
    if tokens != list(vertices):
        raise Wrong("the three phases leave a token off its goal")
    return max(last_step)
