"""No gate on dead hardware, and a cost that is the chance of success, on small made-up targets."""

import math
import random
from collections import Counter
from itertools import product

import networkx
import pytest
import qiskit
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import IfElseOp, Parameter
from qiskit.circuit.library import CXGate, PermutationGate, get_standard_gate_name_mapping
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap, InstructionProperties, PassManager, Target, TranspilerError
from qiskit.transpiler.passes import SetLayout
from test_restoring import assert_ready, assert_restored, repeats_itself, varied

import tswap_enc
from tswap_enc.qiskit import (
    DeadEdgeWarning,
    PermutationSynthesis,
    RestoreLayout,
    generate_restoring_pass_manager,
    restore_layout,
)

pytestmark = pytest.mark.filterwarnings("error::tswap_enc.DeadEdgeWarning", "ignore::tswap_enc.qiskit.ElisionWarning")

GATES = get_standard_gate_name_mapping()
# The one-qubit gates, and those of them without which a qubit is dead.
ROTATIONS = [(["rz", "sx", "x"], ["rz", "sx"])] * 3 + [(["u"], ["u"]), (["rx", "ry"], ["rx", "ry"])]
# Each coupling takes one set of gates from a list. A "+" gives a gate both directions.
COUPLINGS = [
    [["cz+"]],
    [["cx+"]],
    [["cx"]],
    [["ecr"]],
    [["ecr+"]],
    [["cz+", "rzz+"]],
    [["cx+", "cz+"]],
    [["cx"], ["ecr"]],
    [["rxx+"]],
    [["iswap+"]],
    [["cz+", "swap+"], ["cz+"]],
]


def gates_of(circuit, wires=None):
    wires = wires or range(circuit.num_qubits)
    for gate in circuit.data:
        qubits = tuple(wires[circuit.find_bit(qubit).index] for qubit in gate.qubits)
        yield gate.name, qubits
        for block in getattr(gate.operation, "blocks", ()):
            yield from gates_of(block, qubits)


def rate(target, name, qubits):
    return getattr(target.get(name, {}).get(qubits), "error", None) or 0


def dead_gates(circuit, target):
    return [gate for gate in gates_of(circuit) if rate(target, *gate) >= 0.99]


def target_from(rates):
    target = Target()
    for name in sorted({name for name, _ in rates}):
        listed = {qubits: InstructionProperties(error=error) for (own, qubits), error in rates.items() if own == name}
        target.add_instruction(GATES[name], listed)
    target.add_instruction(IfElseOp, name="if_else")
    return target


def damaged_target(rng):
    """A target with random couplings, directions, gates and qubits killed, and the graph of what is alive."""
    width = rng.randint(5, 7)
    edges = [(rng.randrange(qubit), qubit) for qubit in range(1, width)]
    edges = {*edges, *(tuple(sorted(rng.sample(range(width), 2))) for _ in range(rng.randint(0, 4)))}
    (rotations, needed), kinds = rng.choice(ROTATIONS), rng.choice(COUPLINGS)
    rates = {(name, (qubit,)): rng.uniform(0, 0.02) for name in [*rotations, "measure"] for qubit in range(width)}
    for edge in sorted(edges):
        u, v = rng.sample(edge, 2)
        for name in rng.choice(kinds):
            for qubits in [(u, v), (v, u)][: 1 + name.endswith("+")]:
                rates[name.rstrip("+"), qubits] = rng.uniform(0.001, 0.08)
    for _ in range(rng.randint(1, 4)):
        name, qubits = rng.choice(list(rates))
        kills_all_names, kills_both_ways = rng.random() < 0.4, rng.random() < 0.5
        for gate in rates:
            if (kills_all_names or gate[0] == name) and gate[1] in (qubits, qubits[::-1] if kills_both_ways else None):
                rates[gate] = rng.choice([0.99, 1.0])

    live = networkx.Graph()
    live.add_nodes_from(q for q in range(width) if all(rates[name, (q,)] < 0.99 for name in [*needed, "measure"]))
    entangling = (qubits for (name, qubits), error in rates.items() if name != "swap" and error < 0.99)
    live.add_edges_from([qubits for qubits in entangling if len(qubits) == 2 and {*qubits} <= {*live}])
    return target_from(rates), live


def random_gates(rng):
    """A circuit of all kinds of gates, or one in several parts."""
    if rng.random() < 0.5:
        return varied(rng.randrange(1000))
    circuit = QuantumCircuit(rng.randint(2, 5), 1)
    for qubit in circuit.qubits:
        circuit.u(rng.random(), rng.random(), rng.random(), qubit)
    for _ in range(rng.randint(0, 4)):
        gate = GATES[rng.choice(["cx", "swap", "ecr", "cz", "rzz", "cp"])]
        circuit.append(gate.base_class(*(rng.random() for _ in gate.params)), rng.sample(circuit.qubits, 2))
        circuit.x(rng.choice(circuit.qubits))
    circuit.measure(0, 0)
    return circuit


def fits(circuit, live):
    """By brute force: whether each group of qubits that interact can have a live part to itself or to share."""
    graph = networkx.empty_graph(circuit.num_qubits)
    for name, qubits in gates_of(circuit):
        networkx.add_path(graph, () if name == "barrier" else qubits)
    groups, parts = (list(map(len, networkx.connected_components(each))) for each in (graph, live))
    for chosen in product(range(len(parts)), repeat=len(groups)):
        loads = Counter(part for part, size in zip(chosen, groups, strict=True) for _ in range(size))
        if all(load <= parts[part] for part, load in loads.items()):
            return True
    return False


# With the last two seeds, Qiskit's optimisation fails in a block of control flow.
@pytest.mark.parametrize("seed", [*range(120), 3158, 4946])
def test_the_manager_finds_a_live_circuit_if_there_is_one(seed):
    rng = random.Random(seed)
    (target, live), circuit = damaged_target(rng), random_gates(rng)
    if qiskit.__version__.startswith("2.2.") and {"cx", "ecr"} <= {*target} and "if_else" in circuit.count_ops():
        pytest.skip("this Qiskit cannot translate control flow where couplings have different gates")
    objective = rng.choice([None, None, "swaps", "depth"])
    try:
        done = generate_restoring_pass_manager(seed % 4, target, objective=objective).run(circuit)
    except TranspilerError as error:
        assert not fits(circuit, live)
        assert "Dead qubits" in str(error)
        return
    assert dead_gates(done, target) == []
    assert_ready(done, target)
    assert_restored(done, circuit)


def permuted(pattern):
    """A transpiled circuit with no gates, whose qubits must yet move."""
    circuit = QuantumCircuit(len(pattern))
    circuit.append(PermutationGate(pattern), circuit.qubits)
    return circuit, transpile(circuit, basis_gates=["u", "cx"], initial_layout=range(len(pattern)))


@pytest.mark.parametrize("seed", range(120))
def test_the_cost_is_the_chance_of_the_added_gates(seed):
    rng = random.Random(seed)
    target, live = damaged_target(rng)
    pattern = list(range(target.num_qubits))
    for part in map(sorted, networkx.connected_components(live)):
        for qubit, source in zip(part, rng.sample(part, len(part)), strict=True):
            pattern[qubit] = source
    circuit, elided = permuted(pattern)
    done = restore_layout(elided, target)
    assert dead_gates(done, target) == []
    assert_ready(done, target)
    assert Operator(done) == Operator(circuit)
    chance = math.prod(1 - rate(target, *gate) for gate in gates_of(done))
    result = tswap_enc.solve(target, pattern=pattern, objective="weight", effort=0.1)
    assert math.exp(-result.cost) == pytest.approx(chance, rel=0.001)


def line_target(dead, gate="cz", width=5):
    rates = {(name, (qubit,)): 1e-4 for name in ("rz", "sx", "x", "measure") for qubit in range(width)}
    rates |= {(gate, pair): 0.01 for pair in CouplingMap.from_line(width).get_edges()}
    return target_from(rates | dict.fromkeys(dead, 1.0))


CUT = [("cz", (1, 2)), ("cz", (2, 1))]


def bell(width=2):
    circuit = QuantumCircuit(width)
    circuit.h(0)
    circuit.cx(0, range(1, width))
    return circuit


@pytest.mark.parametrize("level", range(4))
def test_errors_name_the_qubits(level):
    def run(dead, circuit, **options):
        return generate_restoring_pass_manager(level, line_target(dead), **options).run(circuit)

    with pytest.raises(TranspilerError, match=r"cannot hold.*groups of 4.*groups of 3, 2.*couplings: \(1, 2\)"):
        run(CUT, bell(4))
    with pytest.raises(TranspilerError, match=r"qubits 0 and 3 must interact.*\(1, 2\)"):
        run(CUT, bell(), initial_layout=[0, 3])
    with pytest.raises(TranspilerError, match="dead qubits: 3"):
        run([("sx", (3,))], bell(), initial_layout=[3, 4])
    manager = generate_restoring_pass_manager(level, line_target(CUT), layout_method="dense")
    manager.layout = PassManager(SetLayout([1, 2])) + manager.layout[1:]
    with pytest.raises(TranspilerError, match="qubits 1 and 2 must interact"):
        manager.run(bell())


@pytest.mark.parametrize("level", range(4))
def test_a_damaged_qubit_serves_for_what_it_can_do(level):
    target = line_target([("measure", (2,))])
    assert_restored(generate_restoring_pass_manager(level, target).run(bell(5)), bell(5))
    idle = QuantumCircuit(3).compose(bell())
    done = generate_restoring_pass_manager(level, line_target([("sx", (4,))]), initial_layout=[0, 1, 4]).run(idle)
    assert_restored(done, idle)


@pytest.mark.parametrize("level", range(4))
def test_a_device_with_no_live_coupling(level):
    target = line_target([("cz", pair) for pair in CouplingMap.from_line(5).get_edges()])
    manager, lonely = generate_restoring_pass_manager(level, target), QuantumCircuit(2)
    lonely.h([0, 1])
    assert_restored(manager.run(lonely), lonely)
    with pytest.raises(TranspilerError, match="cannot hold"):
        manager.run(bell())


@pytest.mark.filterwarnings("ignore:Providing `coupling_map`")
@pytest.mark.parametrize("loose", [{"basis_gates": ["cz", "rz", "sx"]}, {"coupling_map": CouplingMap.from_ring(5)}, {}])
def test_a_backend_beside_other_constraints(loose):
    backend = GenericBackendV2(5, ["cz", "rz", "sx", "x"], coupling_map=CouplingMap.from_ring(5), seed=1)
    for name, qubits in CUT:
        backend.target.update_instruction_properties(name, qubits, InstructionProperties(1e-7, 1.0))
    done = generate_restoring_pass_manager(2, backend, **(loose or {"dt": 1e-9})).run(synth_qft_full(5))
    assert dead_gates(done, backend.target) == []
    assert_restored(done, synth_qft_full(5))


def test_parameters_pass_through_a_coupling_that_lost_a_gate():
    target = line_target(CUT)
    pairs = CouplingMap.from_line(5).get_edges()
    target.add_instruction(GATES["rzz"], dict.fromkeys(pairs, InstructionProperties(error=0.01)))
    circuit, angle = QuantumCircuit(3), Parameter("angle")
    circuit.crx(angle, [0, 1], [2, 2])
    done = generate_restoring_pass_manager(2, target, initial_layout=[0, 1, 2]).run(circuit)
    assert dead_gates(done, target) == []
    assert_restored(done.assign_parameters([1]), circuit.assign_parameters([1]))


def test_a_gate_on_all_pairs_beside_calibrated_ones():
    target = line_target([("sx", (0,))])
    target.add_instruction(CXGate())
    for level in range(4):
        done = generate_restoring_pass_manager(level, target).run(synth_qft_full(4))
        assert dead_gates(done, target) == []
        assert_restored(done, synth_qft_full(4))
    target = line_target([])
    target.add_instruction(CXGate())
    assert generate_restoring_pass_manager(1, target).run(bell()).layout.final_index_layout() == [0, 1]


def test_the_bare_pass_and_the_plugin_translate_a_swap_beside_a_dead_direction():
    target, pattern = line_target([("cx", (0, 1))], "cx"), [1, 0, 2, 4, 3]
    circuit, elided = permuted(pattern)
    synthesised = PermutationSynthesis().run(PermutationGate(pattern), target=target, qubits=range(5))
    for done in RestoreLayout(target)(elided), synthesised:
        pairs = Counter(gate for gate in gates_of(done) if len(gate[1]) == 2)
        assert pairs == {("cx", (1, 0)): 3, ("swap", (3, 4)): 1}
        assert Operator(done) == Operator(circuit)


def test_no_call_returns_a_dead_gate_in_silence():
    target, pattern = line_target(CUT), [0, 2, 1, 3, 4]
    routed = transpile(bell(), target=target, initial_layout=[1, 2])
    for circuit in routed, permuted(pattern)[1]:
        for call in RestoreLayout(target), lambda circuit: restore_layout(circuit, target):
            with pytest.warns(DeadEdgeWarning, match=r"\((1, 2|2, 1)\)"):
                call(circuit)
    with pytest.warns(DeadEdgeWarning, match=r"\(1, 2\)"):
        PermutationSynthesis().run(PermutationGate(pattern), target=target, qubits=range(5))
    for objective in "weight", "swaps":
        with pytest.warns(DeadEdgeWarning, match="1.*2"):
            tswap_enc.solve(target, pattern=pattern, objective=objective)


@repeats_itself
def test_all_calls_have_the_same_defaults():
    target = GenericBackendV2(16, ["cz", "rz", "sx", "x"], coupling_map=CouplingMap.from_grid(4, 4), seed=1).target
    pattern = random.Random(1).sample(range(16), 16)
    circuit, elided = permuted(pattern)
    properties, manager = {}, generate_restoring_pass_manager(2, target, initial_layout=range(16))
    bare = RestoreLayout(target)(elided, properties)
    assert properties["tswap_result"] == tswap_enc.solve(target, pattern=pattern, objective="weight", effort=0.1)
    plugin = PermutationSynthesis().run(circuit.data[0].operation, target=target, qubits=range(16))
    assert Counter(gates_of(bare)) == Counter(gates_of(plugin))
    assert restore_layout(elided, target).count_ops()["cz"] == 3 * bare.size()
    manager.run(circuit)
    assert manager.property_set["tswap_result"].objective == "weight"


def test_the_bare_pass_goes_by_counted_effort():
    grid = CouplingMap.from_grid(10, 12)
    routed = transpile(synth_qft_full(60), coupling_map=grid, seed_transpiler=0, optimization_level=1)
    first, *others = (RestoreLayout(grid)(routed) for _ in range(3))
    assert all(other == first for other in others)


def test_a_swap_takes_the_live_one_of_two_gates():
    target = line_target(CUT)
    pairs = CouplingMap.from_line(5).get_edges()
    target.add_instruction(GATES["rzz"], dict.fromkeys(pairs, InstructionProperties(error=0.01)))
    done = restore_layout(permuted([0, 2, 1, 4, 3])[1], target)
    assert (dead_gates(done, target), done.count_ops()["rzz"], done.count_ops()["cz"]) == ([], 3, 3)
