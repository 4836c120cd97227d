import bz2
import lzma

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

from tswap_enc import decode, encode, verify

LINE = [("a", (0, 1)), ((0, 1), "c\n"), ("c\n", 3)]
TOKENS = {"mapping": {"a": 3, 3: "a", (0, 1): (0, 1), "c\n": "c\n"}}


def answer(clauses):
    with Solver(bootstrap_with=[]) as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return solver.solve() and solver.get_model()


@pytest.mark.parametrize("encoding", [None, "paper", "compact"])
def test_clauses_are_satisfiable_from_the_optimum_on(encoding):
    enough, too_few = (encode(LINE, **TOKENS, swaps=swaps, encoding=encoding) for swaps in (5, 4))
    assert enough.question == "at most 5 swaps"
    assert verify(LINE, decode(enough, answer(enough.clauses)), **TOKENS).swaps == 5
    refuted = decode(too_few, answer(too_few.clauses))
    assert (refuted.status, refuted.lower_bound) == ("infeasible", 5)
    assert decode(too_few, None).status == "unknown"


@pytest.mark.parametrize("name", ["f.cnf", "f.cnf.gz", "f.cnf.xz"])
def test_a_file_holds_the_same_clauses_and_the_names(tmp_path, name):
    path = tmp_path / name
    formula = encode(LINE, path, **TOKENS)
    clauses = CNF(from_file=str(path)).clauses
    assert clauses == encode(LINE, **TOKENS).clauses
    model = answer(clauses)
    assert decode(formula, model) == decode(path, model)
    assert verify(LINE, decode(str(path), model), **TOKENS).swaps == formula.bound
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("name", "unpack"), [("f.cnf.bz2", bz2.decompress), ("f.wcnf.lzma", lzma.decompress)])
def test_a_compressed_file_has_the_bytes_of_a_plain_one(tmp_path, name, unpack):
    packed = encode(LINE, tmp_path / name, **TOKENS)
    plain = encode(LINE, packed.path.with_suffix(""), **TOKENS)
    assert unpack(packed.path.read_bytes()) == plain.path.read_bytes()
    assert decode(packed.path, None) == decode(plain.path, None)


@pytest.mark.parametrize("name", ["f.json", "f.svg.gz", "f.cnf.zst"])
def test_a_name_that_promises_another_format_is_refused(tmp_path, name):
    with pytest.raises(ValueError, match="cnf"):
        encode(LINE, tmp_path / name, **TOKENS)
    assert list(tmp_path.iterdir()) == []


def test_a_shuffled_formula_decodes():
    formula = encode(LINE, **TOKENS, shuffle=1)
    assert formula.clauses != encode(LINE, **TOKENS).clauses
    assert decode(formula, answer(formula.clauses)).cost == 5


def test_a_wcnf_has_the_true_optimum(tmp_path):
    formula = encode(LINE, tmp_path / "f.wcnf", **TOKENS, swaps=9)
    with RC2(WCNF(from_file=str(formula.path))) as solver:
        assert decode(formula, solver.compute()).cost == 5


def test_failures_leave_the_old_file(tmp_path):
    path = tmp_path / "f.cnf"
    path.write_text("old")
    with pytest.raises(ValueError, match="too large"):
        encode(LINE, path, **TOKENS, max_clauses=1)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    with pytest.raises(FileNotFoundError):
        encode(LINE, tmp_path / "missing" / "f.cnf", **TOKENS)
    with pytest.raises(FileNotFoundError, match="missing"):
        decode(tmp_path / "missing.cnf", [])
    with pytest.raises(ValueError, match="does not satisfy"):
        decode(encode(LINE, **TOKENS), [])


def test_a_formula_with_techniques_off_decodes(tmp_path):
    formula = encode(LINE, **TOKENS, swaps=5, without=["analysis"])
    assert decode(formula, answer(formula.clauses)).cost == 5
    stored = encode(LINE, tmp_path / "f.cnf", **TOKENS, swaps=5, without="analysis")
    assert decode(stored.path, answer(formula.clauses)).cost == 5
    with pytest.raises(ValueError, match="analysys.*analysis"):
        encode(LINE, **TOKENS, without="analysys")
