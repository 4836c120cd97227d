"""A solver for KNF from PySAT's MiniCard: `python3 minicard.py f.knf`."""

import sys
from pathlib import Path

from pysat.solvers import Minicard

with Minicard() as solver:
    for line in Path(sys.argv[1]).read_text().splitlines():
        if line.startswith("k"):
            least, *literals, _ = map(int, line.split()[1:])
            solver.add_atmost([-literal for literal in literals], len(literals) - least)
        elif not line.startswith(("c", "p")):
            solver.add_clause([int(word) for word in line.split()[:-1]])
    if solver.solve():
        print("s SATISFIABLE\nv", *solver.get_model(), 0)
    else:
        print("s UNSATISFIABLE")
    print("c conflicts:", solver.accum_stats()["conflicts"])
