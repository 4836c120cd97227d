"""A `Device` answers as its graph does."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx
import pytest
from brute_force import optimum, random_colours, random_edges
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, InstructionProperties

from tswap_enc import DeadEdgeWarning, Device, encode, solve, verify

NAMINGS = [lambda v: v, lambda v: 3 * v + 1, lambda v: v - 2, lambda v: f"q{9 - v}", lambda v: divmod(v, 2)]


def outcome(call, graph, **options):
    """What the call returns, or the kind of its error."""
    try:
        return call(graph, **options)
    except (TypeError, ValueError) as error:
        return type(error)


@pytest.mark.parametrize("seed", range(40))
def test_a_device_agrees_with_its_graph_and_with_brute_force(seed):
    rng, name = random.Random(seed), NAMINGS[seed % 5]
    edges = random_edges(rng, 6, rng.randrange(4))
    edges = rng.sample(edges, len(edges) - rng.choice([0, 0, 1, 2]))
    graph = networkx.empty_graph(map(name, range(6)))
    graph.add_weighted_edges_from((name(u), name(v), weight) for u, v, weight in edges)
    device = Device(graph)
    for objective in "swaps", "weight", "swaps", "weight":
        start, goal = random_colours(rng, 6)
        tokens = {"start": dict(zip(graph, start, strict=True)), "goal": dict(zip(graph, goal, strict=True))}
        result = solve(device, **tokens, objective=objective, effort=1)
        assert result == solve(graph, **tokens, objective=objective, effort=1)
        least = optimum(edges, start, goal, is_weighed=objective == "weight")
        assert (result.status, result.cost) == ("infeasible" if least is None else "optimal", least)
        if least is not None:
            assert verify(device, result, **tokens) == verify(graph, result, **tokens)
            assert encode(device, **tokens, objective=objective) == encode(graph, **tokens, objective=objective)


@pytest.mark.parametrize("seed", range(60))
def test_tokens_that_add_vertices_or_do_not_fit(seed):
    """A list of edges names no lone vertex, so there the tokens decide which vertices exist."""
    rng, name = random.Random(seed), NAMINGS[seed % 5]
    width = rng.choice([2, 3])
    edges = [(name(u), name(v), weight)[:width] for u, v, weight in rng.sample(random_edges(rng, 5, 2), seed % 6 % 5)]
    device = Device(edges)
    for count in range(1, 7):
        vertices = [name(v) for v in range(count)]
        moved, (start, goal) = rng.sample(vertices, count), random_colours(rng, count)
        for tokens in {"pattern": moved}, {"mapping": {moved[0]: vertices[0]}}, {"start": start, "goal": goal}:
            options = {**tokens, "objective": rng.choice(["swaps", "depth", "weight"]), "effort": 1}
            assert outcome(solve, device, **options) == outcome(solve, edges, **options)


def test_a_device_is_a_copy_with_the_weights_that_it_was_given():
    graph = networkx.Graph([(0, 1, {"toll": 1.4}), (1, 2, {"toll": 1.4}), (0, 2, {"toll": 9})])
    trip = {"mapping": {0: 2}, "objective": "weight"}
    tolls, bare = Device(graph, weight="toll"), Device(iter(graph.edges))
    with pytest.raises(ValueError, match="length"):
        Device(graph, weight="length")
    graph.clear()
    assert [solve(tolls, **trip, unit=unit).cost for unit in (None, 1, 0.5, None)] == [2.8, 2, 3, 2.8]
    assert solve(tolls, mapping={0: 2}).cost == solve(bare, mapping={0: 2}).cost == 1
    with pytest.raises(ValueError, match="has no 'weight'"):
        solve(bare, **trip)
    with pytest.raises(ValueError, match="weights already"):
        solve(tolls, **trip, weight="toll")


def test_a_device_from_a_file():
    path = Path(__file__).resolve().parents[2] / "examples/errors.csv"
    device = Device(path)
    for objective in "weight", "swaps":
        options = {"mapping": {0: 3, 3: 0}, "objective": objective, "effort": 1}
        result, plain = solve(device, **options), solve(path, **options)
        assert (result, result.notes) == (plain, plain.notes)


@pytest.mark.filterwarnings("error")
def test_a_device_knows_the_dead_couplings_of_its_target():
    target = GenericBackendV2(4, ["cz", "rz", "sx", "x"], coupling_map=CouplingMap.from_ring(4), seed=1).target
    for edge in (0, 3), (3, 0):
        target.update_instruction_properties("cz", edge, InstructionProperties(error=1.0))
    device, trip = Device(target), {"mapping": {0: 3}, "objective": "weight"}
    assert solve(device, **trip) == solve(target, **trip)
    assert solve(device, **trip).swaps == 3
    with pytest.warns(DeadEdgeWarning, match="0.*3"):
        solve(device, mapping={0: 3})


def test_threads_share_a_device_and_it_pickles():
    rng = random.Random(1)
    edges = [(f"q{u}", f"q{v}", weight + 0.25) for u, v, weight in random_edges(rng, 12, 4)]
    vertices = [f"q{v}" for v in range(12)]
    kinds = [{}, {"objective": "weight"}, {"objective": "weight", "unit": 1}] * 20
    calls = [{"mapping": list(zip(*(rng.sample(vertices, 2) for _ in "ab"), strict=True)), **kind} for kind in kinds]

    def results(graph):
        with ThreadPoolExecutor(4) as pool:
            return list(pool.map(lambda options: solve(graph, **options, effort=1), calls))

    device = Device(edges)
    assert results(device) == results(edges) == results(pickle.loads(pickle.dumps(device)))
