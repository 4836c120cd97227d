import os
import random
import signal
import subprocess
import sys
import threading
from collections import deque

import networkx as nx
import numpy as np
import pytest
import rustworkx as rx
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, Target

from tswap_enc import Costs, solve, verify

LINE = [(0, 1), (1, 2), (2, 3)]
PATTERN = [3, 1, 2, 0]


def hard():
    """Far beyond any proof."""
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9))
    return {"graph": grid, "pattern": random.Random(1).sample(range(81), 81)}


def fewest(edges, pattern):
    start = tuple(range(len(pattern)))
    distances, queue = {start: 0}, deque([start])
    while queue:
        state = queue.popleft()
        for u, v in edges:
            after = list(state)
            after[u], after[v] = after[v], after[u]
            if tuple(after) not in distances:
                distances[tuple(after)] = distances[state] + 1
                queue.append(tuple(after))
    return distances.get(tuple(pattern))


@pytest.mark.parametrize(
    "graph",
    [
        LINE,
        np.array(LINE),
        [[u, v, 0.5] for u, v in LINE],
        nx.path_graph(4),
        nx.MultiDiGraph(LINE + LINE),
        rx.generators.path_graph(4),
        rx.generators.directed_path_graph(4),
        rx.generators.path_graph(4).edge_list(),
        CouplingMap.from_line(4),
        GenericBackendV2(4, coupling_map=CouplingMap.from_line(4)),
        Target.from_configuration(["cx"], coupling_map=CouplingMap(LINE)),
    ],
)
def test_every_kind_of_graph(graph):
    result = solve(graph, pattern=np.array(PATTERN))
    assert (result.status, result.cost, result.lower_bound) == ("optimal", 5, 5)
    assert verify(graph, result, pattern=PATTERN).swaps == 5


@pytest.mark.parametrize("seed", range(20))
def test_optima_agree_with_breadth_first_search(seed):
    graph, pattern = nx.gnp_random_graph(6, 0.4, seed), random.Random(seed).sample(range(6), 6)
    result = solve(graph, pattern=pattern)
    assert result.cost == fewest(graph.edges, pattern)
    assert result.status == ("infeasible" if result.cost is None else "optimal")


@pytest.mark.parametrize(
    "labels",
    [
        ["QB1", "<b>\n", "=1"],
        [(0, 0), (0, 1), (-1, 1)],
        ["0", "1", "(2, 2)"],
        [frozenset([1]), ("a", 1), -4],
        [2**70, 1.5, 0],
    ],
)
def test_plans_use_the_callers_labels(labels):
    a, b, c = labels
    graph = nx.path_graph(labels)
    for tokens in {"mapping": {a: c}}, {"start": {a: "x"}, "goal": {c: "x"}}:
        result = solve(graph, **tokens, paths=True)
        assert [set(swap) for (swap,) in result.steps] == [{a, b}, {b, c}]
        assert [path for _, path in result.paths] == [labels]
        for plan in result, result.steps, [(a, b), (b, c)]:
            assert verify(graph, plan, **tokens) == Costs(2, 2, 2)


def test_rustworkx_swaps_verify_and_are_no_fewer():
    graph = rx.generators.grid_graph(3, 3)
    mapping = dict(enumerate(random.Random(2).sample(range(9), 9)))
    theirs = rx.graph_token_swapper(graph, mapping, seed=1)
    assert verify(graph, theirs, mapping=mapping).swaps == len(theirs) >= solve(graph, mapping=mapping).cost
    with pytest.raises(ValueError, match="the plan leaves"):
        verify(graph, list(theirs)[:-1], mapping=mapping)


def test_options_reach_the_library():
    assert solve(LINE, pattern=PATTERN, objective="depth", threads=1).cost == 3
    assert "more than 4" in solve(LINE, pattern=PATTERN, cost=4).reason
    assert solve(LINE, mapping={0: 2, 1: 3}, moves="mapf").objective == "sum-of-costs"
    assert solve(LINE, start=["a", "a", 1, None], goal=[None, "a", "a", 1]).cost == 3


@pytest.mark.parametrize(
    ("error", "cause", "options"),
    [
        (TypeError, "no tokens", {}),
        (TypeError, "list of vertices", {"pattern": {0: 1}}),
        (TypeError, "list of edges", {"graph": {0: [1]}, "mapping": {}}),
        (ValueError, "2 entries, but there are 4", {"pattern": [1, 0]}),
        (ValueError, "vertex 7 is on no edge", {"mapping": {0: 7}}),
        (ValueError, "pair of vertices", {"mapping": [1, 0]}),
        (ValueError, "only one of", {"mapping": {}, "pattern": PATTERN}),
        (ValueError, "spelt alike", {"graph": [(1, "1")], "mapping": {}}),
        (ValueError, "adjacency matrix", {"graph": [[0, 1, 0], [1, 0, 1], [0, 1, 0]], "mapping": {}}),
        (ValueError, "objective='depth'", {"mapping": {}, "objective": "makespan"}),
        (ValueError, "one of auto", {"mapping": {}, "engine": "fast"}),
        (ValueError, "timeout", {"mapping": {}, "timeout": -1}),
        (TypeError, "timeout must be a number", {"mapping": {}, "timeout": "1"}),
        (TypeError, "effort must be a number", {"mapping": {}, "effort": "1"}),
        (ValueError, "effort", {"mapping": {}, "effort": -1}),
        (ValueError, "effort", {"mapping": {}, "effort": float("nan")}),
        (TypeError, "threads must be a whole number", {"mapping": {}, "threads": 1.5}),
        (TypeError, "a colour is", {"start": [0.5] * 4, "goal": [0.5] * 4}),
        (ValueError, "rutes.*routes", {"mapping": {}, "without": ["parity", "rutes"]}),
        (TypeError, "list of names", {"mapping": {}, "without": 1}),
        (ValueError, "negative", {"mapping": {}, "depth": -1}),
        (ValueError, "threads", {"mapping": {}, "threads": 0}),
    ],
)
def test_bad_input_is_an_ordinary_exception(error, cause, options):
    with pytest.raises(error, match=cause):
        solve(**{"graph": LINE, **options})


def test_the_types_of_other_libraries():
    path = rx.generators.path_graph(3)
    assert {solve(path, mapping=mapping).cost for mapping in rx.vf2_mapping(path, path)} == {0, 3}
    assert solve(Target.from_configuration(["cx"], num_qubits=4), pattern=PATTERN).cost == 1
    assert solve(LINE, start=np.arange(4) == 0, goal=np.arange(4) == 3).cost == 3
    assert solve(np.array([[[0, 0], [0, 1]]]), mapping={(0, 0): (0, 1)}).steps == [[((0, 0), (0, 1))]]


@pytest.mark.parametrize("numbers", [[-2, -1, 0], [-3, -2, -1], [0.25, 0.5, 2]])
def test_positions_follow_the_numbers_in_ascending_order(numbers):
    low, middle, high = numbers
    for edges in [(low, middle), (middle, high)], [(high, middle), (middle, low)]:
        assert solve(edges, pattern=numbers).cost == 0
        assert solve(nx.Graph(edges), pattern=[high, middle, low]).cost == 3
        assert set(solve(edges, start=["a", None, None], goal={middle: "a"}).steps[0][0]) == {low, middle}


def test_an_effort_gives_the_same_plan_every_time():
    device = CouplingMap.from_heavy_hex(7)
    pattern = np.random.default_rng(0).permutation(device.size())
    first, *others = (solve(device, pattern=pattern, effort=0.1, threads=threads) for threads in (None, 1, 2))
    assert first.status == "feasible"
    assert others == [first, first]


@pytest.mark.parametrize("without", ["closed-forms, parity", ["closed-forms", "parity"]])
def test_techniques_can_be_switched_off(without):
    star, pattern = nx.star_graph(6), [0, 2, 1, 4, 3, 6, 5]
    assert solve(star, pattern=pattern).bound_by == "star"
    result = solve(star, pattern=pattern, without=without)
    assert (result.status, result.cost) == ("optimal", 9) and result.bound_by != "star"


def test_a_timeout_gives_a_plan_and_a_bound():
    result = solve(**hard(), timeout=0.5)
    assert result.status == "feasible"
    assert 0 < result.lower_bound < result.cost == verify(plan=result, **hard()).swaps


def test_other_threads_run_and_ctrl_c_keeps_the_plan():
    """The timer can fire only if the GIL is free, and only its signal ends the call."""
    problem = hard()
    timer = threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    with pytest.raises(KeyboardInterrupt) as raised:
        solve(**problem)
    signal.signal(signal.SIGINT, previous)
    result = raised.value.result
    assert 0 < result.lower_bound < result.cost == verify(plan=result, **problem).swaps
    assert solve(LINE, pattern=PATTERN).cost == 5


def test_a_failed_solver_is_a_runtime_error(tmp_path):
    failing = tmp_path / "failing"
    failing.write_text("#!/bin/sh\nexit 3\n")
    failing.chmod(0o755)
    with pytest.raises(RuntimeError):
        solve(CouplingMap.from_grid(3, 3), pattern=range(8, -1, -1), engine="maxsat", solver=str(failing))


def test_it_needs_no_other_package_and_installs_no_signal_handler():
    script = """
import re, sys
def caught():
    mask = int(re.search(r"SigCgt:\\s*(\\w+)", open("/proc/self/status").read())[1], 16)
    return mask & (2**31 - 1)  # The C library takes signal 33 for its threads.
before = caught()
import tswap_enc
assert tswap_enc.solve([(0, 1), (1, 2)], pattern=[2, 1, 0], engine="sat").cost == 3
assert caught() == before
assert not {"numpy", "networkx", "rustworkx", "qiskit", "pysat"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
