#!/usr/bin/env python3
"""Route a permutation on a coupling graph with the fewest swaps. Needs tswap-enc on PATH."""

import json
import subprocess

Edge = tuple[int, int]


def route(edges: list[Edge], mapping: dict[int, int], timeout: float = 10) -> tuple[list[Edge], bool]:
    """Return swaps that take each token from its key to its value, and whether they are the fewest."""
    done = subprocess.run(
        ["tswap-enc", "solve", "--json", "--timeout", str(timeout)],
        input=json.dumps({"edges": edges, "mapping": mapping}),
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        raise RuntimeError(done.stderr.strip() or done.stdout.strip())
    result = json.loads(done.stdout)
    swaps = [(u, v) for step in result["steps"] for u, v in step]
    return swaps, result["status"] == "optimal"


if __name__ == "__main__":
    line = [(0, 1), (1, 2), (2, 3)]
    reversal = {0: 3, 1: 2, 2: 1, 3: 0}
    swaps, proven = route(line, reversal)
    print(f"{len(swaps)} swaps, {'optimal' if proven else 'not proven optimal'}: {swaps}")
