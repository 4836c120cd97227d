"""A path in the place of a graph."""

import gzip
import json
import pickle

import pytest
from pysat.solvers import Solver

from tswap_enc import DeadEdgeWarning, decode, encode, solve, verify

ROADS = "from,to,length,toll\nAnn,Bo,1,5\nBo,Cy,2.5,5\nAnn,Cy,9,1\n"
TRIP = {"mapping": {"Ann": "Cy"}, "objective": "weight"}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="graph.csv"):
        path = tmp_path / name
        path.write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
        return path

    return save


@pytest.mark.parametrize(
    "tokens",
    [
        {"mapping": {0: 2, 1: 1, 2: 0}},
        {"pattern": [2, 1, 0]},
        {"start": ["a", 7, None], "goal": {2: "a", 1: 7}},
    ],
)
def test_each_kind_of_path_and_of_tokens(saved, tokens):
    for path in saved("0 1\n1 2\n"), str(saved("[[0, 1], [1, 2]]", "graph.json.gz")):
        result = solve(path, **tokens)
        assert result == solve([(0, 1), (1, 2)], **tokens)
        assert verify(path, result, **tokens).swaps == 3


def test_weight_names_the_column(saved):
    path = saved(ROADS)
    assert solve(path, weight="length", **TRIP).steps == [[("Ann", "Bo")], [("Bo", "Cy")]]
    assert solve(path, weight="toll", **TRIP).cost == 1
    assert solve(path, weight="length", unit=2, **TRIP).cost == 4
    assert verify(path, [("Ann", "Bo"), ("Bo", "Cy")], weight="length", **TRIP).weight == 3.5
    assert any("graph.csv" in note and "weights" in note for note in solve(path, mapping={"Ann": "Cy"}).notes)
    with pytest.raises(ValueError, match="graph.csv.*width"):
        solve(path, weight="width", **TRIP)
    with pytest.raises(TypeError, match="column"):
        solve(path, weight=lambda *_: 1, **TRIP)


def test_a_flat_plan_on_coordinates_that_the_tokens_do_not_mention(saved):
    path = saved(json.dumps([[[x, 0], [x + 1, 0]] for x in range(3)]), "row.json")
    steps = solve(path, mapping={(0, 0): (3, 0)}).steps
    assert verify(path, [swap for step in steps for swap in step], mapping={(0, 0): (3, 0)}).swaps == 3


def test_a_formula_outlives_its_file(saved):
    path = saved(ROADS)
    formula = pickle.loads(pickle.dumps(encode(path, weight="length", cost=3.5, **TRIP)))
    path.unlink()
    with Solver(bootstrap_with=formula.clauses) as solver:
        assert decode(formula, solver.solve() and solver.get_model()).cost == 3.5


@pytest.mark.filterwarnings("error")
def test_a_dead_edge_warns_only_if_it_is_crossed(saved):
    path = saved("source,target,error\n0,1,0.01\n1,2,0.01\n0,2,1\n2,3,1\n")
    assert solve(path, mapping={0: 2}, objective="weight").swaps == 2
    with pytest.warns(DeadEdgeWarning, match="dead edge.*2.*3"):
        solve(path, mapping={0: 3}, objective="weight")


def test_errors_name_the_file(saved, tmp_path):
    with pytest.raises(FileNotFoundError, match="missing"):
        solve(tmp_path / "missing.csv", mapping={0: 1})
    with pytest.raises(ValueError, match=r"graph\.csv\D+3"):
        solve(saved("source,target,weight\n0,1,1\n1,2,-1\n"), mapping={0: 2}, objective="weight")
    with pytest.raises(ValueError, match=r"graph\.csv.*7"):
        solve(saved("0 1\n"), mapping={0: 7})
