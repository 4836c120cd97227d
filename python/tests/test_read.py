"""An instance from its file."""

import gzip
import json
import pickle
import shutil
from pathlib import Path

import pytest
from pysat.solvers import Solver

from tswap_enc import decode, encode, read, solve, verify

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
TEXT = (EXAMPLES / "tiny.tswap").read_bytes()
TOKENS = {"start": {1: "a", 2: "b", 3: "c"}, "goal": {1: "b", 2: "c", 3: "a"}}
FILES = {
    "tiny.tswap": TEXT,
    "tiny.tswap.gz": gzip.compress(TEXT),
    "colours.json": json.dumps({"edges": [[1, 2], [2, 3]], **TOKENS}).encode(),
    "mapping.json": b'{"edges": [[1, 2], [2, 3]], "mapping": [[1, 3], [2, 1], [3, 2]]}',
}


@pytest.mark.parametrize("name", FILES)
def test_an_instance_serves_every_call_and_outlives_its_file(name, tmp_path):
    path = tmp_path / name
    path.write_bytes(FILES[name])
    instance = pickle.loads(pickle.dumps(read(str(path))))
    path.unlink()
    result = solve(instance)
    assert (instance.path, result) == (path, solve([(1, 2), (2, 3)], **TOKENS))
    assert verify(instance, [(1, 2), (2, 3)]).swaps == result.cost == 2
    formula = encode(instance, swaps="optimum")
    with Solver(bootstrap_with=formula.clauses) as solver:
        assert decode(formula, solver.solve() and solver.get_model()).steps == result.steps


def test_an_instance_keeps_its_names_and_weights(tmp_path):
    path = tmp_path / "roads.json"
    path.write_text('{"edges": [["Ann", "Bo", 1], ["Bo", "Cy", 2.5], ["Ann", "Cy", 9]], "mapping": {"Ann": "Cy"}}')
    assert solve(read(path)).steps == [[("Ann", "Cy")]]
    assert solve(read(path), objective="weight").cost == 3.5


def test_a_scenario_finds_its_map_and_takes_the_first_rows(tmp_path):
    first = read(EXAMPLES / "warehouse.scen", tokens=1)
    result = solve(first, paths=True)
    [(_, way)] = result.paths
    assert (way[0], way[-1], result.cost) == (2 * 7, 2 * 7 + 6, 6)
    assert verify(first, [swap for step in result.steps for swap in step]).swaps == 6
    assert len(solve(read(EXAMPLES / "warehouse.scen"), paths=True, effort=0).paths) == 4

    alone = shutil.copy(EXAMPLES / "warehouse.scen", tmp_path)
    assert solve(read(alone, map=EXAMPLES / "warehouse.map", tokens=1), paths=True) == result
    with pytest.raises(ValueError, match="warehouse.map"):
        read(alone)
    with pytest.raises(FileNotFoundError, match="missing.map"):
        read(alone, map=tmp_path / "missing.map")


def test_a_bad_file_is_refused_at_once(tmp_path):
    path = tmp_path / "bad.tswap"
    with pytest.raises(FileNotFoundError, match="bad.tswap"):
        read(path)
    path.write_text("p tswap 2 1\ne 1 3\n")
    with pytest.raises(ValueError, match=r"bad\.tswap\D+2"):
        read(path)
    with pytest.raises(ValueError, match="errors.csv"):
        read(EXAMPLES / "errors.csv")
    with pytest.raises(ValueError, match="scenario"):
        read(EXAMPLES / "tiny.tswap", tokens=1)
    with pytest.raises(ValueError, match="negative"):
        read(EXAMPLES / "warehouse.scen", tokens=-1)


def test_tokens_come_from_one_place():
    with pytest.raises(TypeError, match="its own tokens"):
        solve(read(EXAMPLES / "tiny.tswap"), mapping={1: 2})
    with pytest.raises(TypeError, match=r"read\(\)"):
        solve(EXAMPLES / "tiny.tswap")
