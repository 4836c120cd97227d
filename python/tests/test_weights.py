"""`objective="weight"`, from lists and graphs to Qiskit's error rates."""

import math

import networkx
import pytest
import rustworkx
from pysat.solvers import Solver
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, SessionEquivalenceLibrary
from qiskit.circuit.library import PermutationGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import (
    CouplingMap,
    InstructionProperties,
    PassManager,
    Target,
    TranspilerError,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig

import tswap_enc
from tswap_enc.qiskit import DeadEdgeWarning, RestoreLayout, generate_restoring_pass_manager, restore_layout

PATH = [(0, 1, 1), (1, 2, 0.1)]
REVERSAL = {"pattern": [2, 1, 0], "objective": "weight"}
RING = CouplingMap.from_ring(4)
pytestmark = pytest.mark.filterwarnings("error::tswap_enc.qiskit.DeadEdgeWarning")


def test_each_kind_of_graph_gives_its_weights():
    named, payloads = networkx.Graph(), rustworkx.PyGraph()
    named.add_weighted_edges_from(PATH, weight="cost")
    payloads.extend_from_weighted_edge_list(PATH)
    for graph, weight in [
        (PATH, None),
        ([(u, v, {"weight": w}) for u, v, w in PATH], None),
        ([(0, 1), (1, 2)], lambda u, v, _: 0.1 if 2 in (u, v) else 1),
        (named, "cost"),
        (payloads, None),
    ]:
        result = tswap_enc.solve(graph, weight=weight, **REVERSAL)
        assert (result.status, result.cost, result.lower_bound, result.swaps) == ("optimal", 1.2, 1.2, 3)
        assert tswap_enc.verify(graph, result, pattern=[2, 1, 0], weight=weight).weight == 1.2
    assert tswap_enc.solve(PATH, pattern=[2, 1, 0]).cost == 3
    assert tswap_enc.solve(PATH, cost=1.1, **REVERSAL).status == "infeasible"


THIRDS = [(0, 1, 1), (1, 2, 1 / 3)]


def test_weights_keep_their_digits_unless_a_unit_is_given():
    exact = tswap_enc.solve(THIRDS, **REVERSAL)
    assert (exact.cost, exact.unit) == (pytest.approx(5 / 3, rel=1e-15), None)
    assert 1.666 < exact.lower_bound <= exact.cost
    rounded = tswap_enc.solve(THIRDS, unit=0.01, **REVERSAL)
    assert (rounded.status, rounded.cost, rounded.unit) == ("optimal", 1.66, 0.01)
    assert tswap_enc.verify(THIRDS, rounded, pattern=[2, 1, 0]).weight == exact.cost
    assert tswap_enc.verify(THIRDS, rounded.steps, unit=0.01, **REVERSAL).weight == 1.66


def test_a_formula_needs_a_unit_for_many_digits(tmp_path):
    with pytest.raises(ValueError, match="unit"):
        tswap_enc.encode(THIRDS, **REVERSAL)
    formula = tswap_enc.encode(THIRDS, unit=0.01, **REVERSAL)
    stored = tswap_enc.encode(THIRDS, tmp_path / "f.cnf", unit=0.01, **REVERSAL)
    with Solver(bootstrap_with=formula.clauses) as solver:
        model = solver.solve() and solver.get_model()
    for source in formula, stored.path:
        result = tswap_enc.decode(source, model)
        assert (result.cost, result.unit) == (1.66, 0.01)


@pytest.mark.parametrize("unit", [0, -1, math.nan, math.inf, "fine"])
def test_a_bad_unit_is_refused(unit):
    with pytest.raises((ValueError, TypeError), match="unit"):
        tswap_enc.solve(PATH, unit=unit, **REVERSAL)


def test_of_parallel_edges_the_lightest_counts():
    edges = [(0, 1, 1.5), (1, 2, 2), (0, 2, 9), (1, 0, 4)]
    named, payloads = networkx.MultiGraph(), rustworkx.PyGraph()
    named.add_weighted_edges_from(edges)
    payloads.extend_from_weighted_edge_list(edges)
    for graph in named, payloads, tswap_enc.Device(named), tswap_enc.Device(payloads):
        assert tswap_enc.solve(graph, mapping={0: 2}, objective="weight").cost == 3.5


def test_the_two_directions_of_an_edge_must_agree():
    edges = [(0, 1, 1.5), (1, 0, 4)]
    named, payloads = networkx.MultiDiGraph(), rustworkx.PyDiGraph()
    named.add_weighted_edges_from(edges)
    payloads.extend_from_weighted_edge_list(edges)
    for graph in edges, named, payloads:
        with pytest.raises(ValueError, match="one way"):
            tswap_enc.solve(graph, mapping={0: 1}, objective="weight")


@pytest.mark.parametrize("weight", [None, 0, -1, math.nan, math.inf, "1", {}])
def test_a_bad_weight_names_its_edge(weight):
    with pytest.raises((ValueError, TypeError), match="from 1 to 2"):
        tswap_enc.solve([(0, 1, 1), (1, 2, weight)], **REVERSAL)


def test_a_weight_without_its_objective_is_refused():
    with pytest.raises(ValueError, match="objective"):
        tswap_enc.solve(PATH, pattern=[2, 1, 0], weight="cost")
    with pytest.raises(ValueError, match="objective"):
        tswap_enc.solve(PATH, pattern=[2, 1, 0], unit=0.1)


@pytest.mark.parametrize(("bound", "status"), [(1.2, "optimal"), (1.1, "infeasible")])
def test_a_formula_has_a_decimal_bound(bound, status):
    formula = tswap_enc.encode(PATH, cost=bound, encoding="paper", **REVERSAL)
    assert formula.bound == bound
    with Solver(bootstrap_with=formula.clauses) as solver:
        assert tswap_enc.decode(formula, solver.solve() and solver.get_model()).status == status


def target_with(errors, coupling_map=RING):
    target = GenericBackendV2(4, basis_gates=["cz", "rz", "sx", "x"], coupling_map=coupling_map, seed=1).target
    for (u, v), error in errors.items():
        for edge in (u, v), (v, u):
            target.update_instruction_properties("cz", edge, InstructionProperties(duration=1e-7, error=error))
    return target


def chain_and_swap():
    circuit = QuantumCircuit(4)
    circuit.h(0)
    circuit.cx([0, 1, 2], [1, 2, 3])
    circuit.swap(0, 3)
    return circuit


def pairs(circuit):
    return {frozenset(circuit.find_bit(q).index for q in gate.qubits) for gate in circuit.data if len(gate.qubits) == 2}


PLACED = {"initial_layout": [0, 1, 2, 3], "seed_transpiler": 1}


@pytest.mark.parametrize("error", [1.0, 0.3])
def test_the_new_calls_go_round_a_bad_edge(error):
    target = target_with({(0, 3): error})
    manager = generate_restoring_pass_manager(2, target=target, **PLACED)
    mended = restore_layout(transpile(chain_and_swap(), target=target, optimization_level=2, **PLACED), target)
    for circuit in manager.run(chain_and_swap()), mended:
        assert {0, 3} not in pairs(circuit)
        assert circuit.layout.final_index_layout() == [0, 1, 2, 3]
    result = manager.property_set["tswap_result"]
    assert (result.objective, result.status, result.swaps) == ("weight", "optimal", 5)


def test_a_dead_edge_is_crossed_only_if_it_must_be_and_then_warns():
    target = target_with({(1, 2): 1.0}, CouplingMap.from_line(4))
    circuit = QuantumCircuit(4)
    circuit.swap(0, 3)
    transpiled = transpile(circuit, target=target, optimization_level=2, **PLACED)
    with pytest.warns(DeadEdgeWarning, match=r"\(1, 2\)"), pytest.warns(UserWarning, match="elided"):
        restored = restore_layout(transpiled, target)
    # One swap there exchanges the two, which meet at its ends.
    assert sum({restored.find_bit(q).index for q in gate.qubits} == {1, 2} for gate in restored.data) == 3


@pytest.mark.parametrize("objective", [None, "swaps", "depth"])
def test_the_bare_pass_and_the_plugin_go_round_a_dead_edge(objective):
    target = target_with({(0, 3): 1.0})
    manager = generate_preset_pass_manager(2, target=target, **PLACED)
    manager.post_routing = PassManager([RestoreLayout(target, objective=objective)])
    assert {0, 3} not in pairs(manager.run(chain_and_swap()))
    assert manager.property_set["tswap_result"].objective == (objective or "weight")

    circuit, config = QuantumCircuit(4), HLSConfig(permutation=[("tswap", {"objective": objective})])
    circuit.append(PermutationGate([1, 0, 2, 3]), [3, 0, 1, 2])
    library = SessionEquivalenceLibrary
    synthesis = HighLevelSynthesis(config, target=target, use_qubit_indices=True, equivalence_library=library)
    assert pairs(synthesis(circuit)) == {frozenset(pair) for pair in [(0, 1), (1, 2), (2, 3)]}


def test_the_objective_needs_error_rates():
    with pytest.raises(TranspilerError, match="error rates"):
        RestoreLayout(RING, objective="weight")


def test_a_target_is_a_weighted_graph():
    target = target_with({(0, 1): 0.01, (1, 2): 0.02, (2, 3): 0.02, (0, 3): 0.02})
    chance = (0.99 * (1 - target["sx"][0,].error) * (1 - target["sx"][1,].error)) ** 3
    assert tswap_enc.solve(target, mapping={0: 1}, objective="weight").cost == round(-math.log(chance), 5)


def test_a_gate_that_only_synthesis_can_use_counts_three_times():
    target = Target(num_qubits=2)
    target.add_instruction(Gate("pulse", 2, []), {(0, 1): InstructionProperties(error=0.1)})
    assert tswap_enc.solve(target, mapping={0: 1}, objective="weight").cost == round(-3 * math.log(0.9), 5)
