"""Bounds that count from the optimum, the order of their literals, and bounds that are left to the caller."""

import random

import pytest
from brute_force import optimum, random_colours, random_edges
from pysat.card import CardEnc, EncType, ITotalizer
from pysat.formula import CNF
from pysat.solvers import Solver

from tswap_enc import decode, encode, verify

LINE = [(0, 1), (1, 2), (2, 3)]
ENDS = {"pattern": [3, 1, 2, 0]}
ORDERS = [None, "token", "edge", "time", "random"]
FORMULAS = [(encoding, order) for encoding in (None, "paper", "compact") for order in ORDERS]
CARDS = [EncType.seqcounter, EncType.totalizer, EncType.cardnetwrk, EncType.kmtotalizer]


def instance(seed):
    """Its edges, its tokens and its optimum, which is 2 or more."""
    rng = random.Random(seed)
    while True:
        edges, (start, goal) = random_edges(rng, 6, rng.randrange(3)), random_colours(rng, 6)
        if (least := optimum(edges, start, goal)) >= 2:
            return edges, {"start": start, "goal": goal}, least


def answer(clauses, assumptions=()):
    with Solver() as solver:
        solver.append_formula(clauses)
        return solver.solve(assumptions) and solver.get_model()


def closed(formula, card=EncType.totalizer):
    return formula.clauses + CardEnc.atmost(formula.literals, formula.at_most, formula.variables, encoding=card).clauses


@pytest.mark.parametrize(("encoding", "order"), FORMULAS)
def test_a_bound_counts_from_the_optimum(encoding, order):
    for seed in range(6):
        edges, tokens, least = instance(seed)
        enough, too_few = (
            encode(edges, **tokens, swaps=swaps, encoding=encoding, order=order) for swaps in ("optimum", "optimum-1")
        )
        assert (enough.bound, too_few.bound, enough.literals) == (least, least - 1, [])
        assert verify(edges, decode(enough, answer(enough.clauses)), **tokens).swaps == least
        refuted = decode(too_few, answer(too_few.clauses))
        assert (refuted.status, refuted.lower_bound) == ("infeasible", least)


def test_the_orders_give_different_formulas():
    made = [encode(LINE, **ENDS, swaps=5, encoding="paper", order=order).clauses for order in ORDERS[1:]]
    assert all(made.count(clauses) == 1 for clauses in made)


@pytest.mark.parametrize(
    ("options", "least", "below"),
    [({"objective": "depth"}, 3, 2), ({"objective": "weight"}, 4, 3.5), ({"objective": "weight", "unit": 1}, 5, 4)],
)
def test_the_optimum_of_another_objective(options, least, below):
    edges = [(0, 1, 1), (1, 2, 0.5), (2, 3, 1)]
    enough, too_few = (encode(edges, **ENDS, **options, cost=cost) for cost in ("optimum", "optimum-1"))
    assert enough.bound == least > too_few.bound >= below
    assert decode(enough, answer(enough.clauses)).cost == least
    assert answer(too_few.clauses) is False


@pytest.mark.parametrize(
    ("error", "cause", "options"),
    [
        (ValueError, "below 0", {"swaps": "optimum-6"}),
        (ValueError, "optimum-1", {"swaps": "optimum 1"}),
        (TypeError, "whole number", {"swaps": "best"}),
        (ValueError, "token, edge, time, random", {"order": "vertex"}),
        (ValueError, "other than weight", {"card": None, "objective": "weight", "weight": lambda *_: 1}),
    ],
)
def test_a_bad_question_is_refused(error, cause, options):
    with pytest.raises(error, match=cause):
        encode(LINE, **ENDS, **options)


def test_an_optimum_that_is_not_found_gives_no_formula():
    with pytest.raises(ValueError, match="reach|component"):
        encode([(0, 1), (2, 3)], **ENDS, swaps="optimum")
    grid = [(v, v + step) for v in range(81) for step in (1, 9) if v + step < 81 and (step == 9 or v % 9 < 8)]
    with pytest.raises(RuntimeError, match="not found"):
        encode(grid, pattern=random.Random(1).sample(range(81), 81), swaps="optimum", reference_timeout=0)


@pytest.mark.parametrize(("encoding", "order"), FORMULAS)
def test_the_encoders_of_pysat_agree_with_brute_force(encoding, order):
    for seed in range(12):
        edges, tokens, least = instance(seed)
        options = {"encoding": encoding, "order": order, "shuffle": seed % 3 or None, "card": None, **tokens}
        for swaps in least, "optimum+1":
            formula = encode(edges, swaps=swaps, **options)
            assert len({abs(literal) for literal in formula.literals}) == len(formula.literals)
            assert all(0 < abs(literal) <= formula.variables for literal in formula.literals)
            result = decode(formula, answer(closed(formula, CARDS[seed % 4])))
            assert result.lower_bound <= least <= verify(edges, result, **tokens).swaps <= formula.bound
        for swaps in least - 1, "optimum-1":
            assert answer(closed(encode(edges, swaps=swaps, **options), CARDS[seed % 4])) is False


@pytest.mark.parametrize(("encoding", "order"), FORMULAS)
def test_an_incremental_totalizer_descends_to_the_optimum(encoding, order):
    for seed in range(12):
        edges, tokens, least = instance(seed)
        formula = encode(edges, **tokens, swaps=least + 2, encoding=encoding, order=order, card=None)
        counter = ITotalizer(formula.literals, formula.at_most, formula.variables)
        with Solver(bootstrap_with=formula.clauses + counter.cnf.clauses) as solver:
            models = [solver.get_model() for more in counter.rhs if solver.solve([-more])]
        assert decode(formula, models[0] if models else answer(formula.clauses)).cost == least


@pytest.mark.parametrize("encoding", ["paper", "compact"])
@pytest.mark.parametrize("seed", range(12))
def test_no_answer_to_an_open_formula_proves_too_much(seed, encoding, tmp_path):
    edges, tokens, least = instance(seed)
    for swaps in least - 1, least, least + 2:
        options = {"swaps": swaps, "encoding": encoding, "card": None, "without": "analysis", **tokens}
        formula, stored = encode(edges, **options), encode(edges, tmp_path / "f.cnf", **options)
        assert (CNF(from_file=str(stored.path)).clauses, stored.literals) == (formula.clauses, formula.literals)
        # The caller's clauses may forbid too much or nothing, and a solver may call any model the best.
        models = [answer(formula.clauses, [literal]) for literal in formula.literals[:4]]
        texts = [" ".join(map(str, [*model, formula.variables + 1])) for model in models if model]
        claims = [f"o {cost}\ns OPTIMUM FOUND\nv {text} 0\n" for text in texts for cost in (0, least + 2)]
        for each in formula, stored, stored.path:
            for refuted in decode(each, False), decode(each, "s UNSATISFIABLE\n"):
                assert (refuted.status, refuted.steps) == ("unknown", None)
                assert refuted.lower_bound <= least
            for claim in claims:
                result = decode(each, claim)
                assert result.lower_bound <= least <= result.cost
                assert result.status == "feasible" or result.cost == least


@pytest.mark.parametrize("more", [1, 10**4])
def test_only_an_open_formula_takes_the_callers_variables(more, tmp_path):
    formula = encode(LINE, **ENDS, swaps=5, card=None)
    stored = encode(LINE, tmp_path / "f.cnf", **ENDS, swaps=5, card=None)
    model = answer([*closed(formula), [10 * formula.variables + more]])
    assert decode(formula, model).cost == decode(stored.path, model).cost == 5
    with pytest.raises(ValueError, match="does not satisfy"):
        decode(formula, model[formula.variables :])

    whole = encode(LINE, **ENDS, swaps=5)
    with pytest.raises(ValueError, match="the model"):
        decode(whole, answer([*whole.clauses, [whole.variables + more]]))
