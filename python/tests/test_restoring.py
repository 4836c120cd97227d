"""`generate_restoring_pass_manager` and `restore_layout`: right, ready to run, and no worse than the bare pass."""

import random
import warnings

import numpy as np
import pytest
import qiskit
from qiskit import ClassicalRegister, QuantumCircuit, transpile
from qiskit.circuit import IfElseOp, Parameter
from qiskit.circuit.library import CXGate, ECRGate, PermutationGate
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, Statevector, random_statevector
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap, PassManager, Target, TranspilerError, generate_preset_pass_manager
from qiskit.transpiler.passes import SetLayout

from tswap_enc.qiskit import ElisionWarning, RestoreLayout, generate_restoring_pass_manager, restore_layout

BASIS = ["cx", "u"]
LINE = CouplingMap.from_line(5)
HEX = CouplingMap.from_heavy_hex(5)
SPLIT = CouplingMap([(0, 1), (1, 2), (2, 3), (4, 5)])
SPLIT.make_symmetric()

repeats_itself = pytest.mark.skipif(
    qiskit.__version__.startswith("2.2."), reason="this Qiskit's SabreLayout varies from run to run under one seed"
)


def backend_of(edges, gate, qubits=7):
    backend = GenericBackendV2(qubits, [gate, "rz", "sx", "x"], coupling_map=edges, seed=1)
    backend.target.add_instruction(IfElseOp, name="if_else")
    return backend


DEVICES = {
    "backend": backend_of(CouplingMap.from_ring(7), "cz"),
    "directed": backend_of([[0, 1], [2, 1], [1, 3], [4, 3], [4, 5], [6, 5]], "ecr").target,
    "parts": backend_of([[0, 1], [1, 2], [2, 3], [3, 4], [5, 6]], "cx").target,
    "all-to-all": Target.from_configuration([*BASIS, "measure", "reset"], num_qubits=7),
}
DEVICES["all-to-all"].add_instruction(IfElseOp, name="if_else")


def assert_ready(circuit, device, wires=None):
    target, wires = getattr(device, "target", device), wires or range(circuit.num_qubits)
    for gate in circuit.data:
        qubits = tuple(wires[circuit.find_bit(qubit).index] for qubit in gate.qubits)
        assert gate.name == "barrier" or target.instruction_supported(gate.name, qubits), (gate.name, qubits)
        for block in getattr(gate.operation, "blocks", ()):
            assert_ready(block, target, qubits)


def branches(circuit, state):
    """The state, not normalised, after each sequence of outcomes. Each bit is measured once at most."""
    states = {frozenset(): state}
    for gate in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in gate.qubits]
        bits = [circuit.find_bit(bit).index for bit in gate.clbits]
        if gate.name == "measure":
            states = {
                seen | {(bits[0], value)}: state.evolve(np.diag([1 - value, value]), qubits)
                for seen, state in states.items()
                for value in (0, 1)
            }
        elif gate.name == "if_else":
            bit, value = gate.operation.condition
            condition, body = (circuit.find_bit(bit).index, value), Operator(gate.operation.blocks[0])
            states = {
                seen: state.evolve(body, qubits) if condition in seen else state for seen, state in states.items()
            }
        elif gate.name not in ("barrier", "delay"):
            matrix = Operator(gate.operation)
            states = {seen: state.evolve(matrix, qubits) for seen, state in states.items()}
    return states


def assert_restored(done, circuit):
    """On a random state, ancillas included, it acts as the circuit does on the qubits of the initial layout."""
    homes = done.layout.initial_index_layout(True) if done.layout else range(circuit.num_qubits)
    if done.layout:
        assert done.layout.final_index_layout(False) == done.layout.initial_index_layout(False)
        assert len(homes) == circuit.num_qubits
    placed = QuantumCircuit(done.qubits, circuit.clbits).compose(circuit, homes)
    state = random_statevector(2**done.num_qubits, seed=1)
    expected, seen = branches(placed, state), branches(done, state)
    assert expected.keys() == seen.keys()
    for outcome, wanted in expected.items():
        overlap = abs(np.vdot(wanted.data, seen[outcome].data))
        assert overlap == pytest.approx(np.vdot(wanted.data, wanted.data).real, abs=1e-6)
        assert overlap == pytest.approx(np.vdot(seen[outcome].data, seen[outcome].data).real, abs=1e-6)


def varied(seed):
    """Swaps in each of their guises, and by the seed measurements, also in the middle, and control flow."""
    rng = random.Random(seed)
    qubits = rng.randint(3, 5)
    circuit = QuantumCircuit(qubits, 3)
    circuit.compose(random_circuit(qubits, 2, max_operands=3, seed=seed), inplace=True)
    circuit.swap(*rng.sample(range(qubits), 2))
    if seed % 3 == 2:
        circuit.measure(rng.randrange(qubits), 2)
        with circuit.if_test((circuit.clbits[2], 1)):
            circuit.cry(1, 0, 2)
            circuit.swap(1, 2)
    circuit.append(PermutationGate(rng.sample(range(qubits), qubits)), range(qubits))
    circuit.compose(random_circuit(qubits, 2, max_operands=2, seed=seed + 1), inplace=True)
    u, v = rng.sample(range(qubits), 2)
    circuit.barrier(u, v)
    circuit.cx([u, v, u], [v, u, v])
    if seed % 3:
        circuit.measure(rng.sample(range(qubits), 2), [0, 1])
    return circuit


def pairs_and_a_swap():
    circuit = QuantumCircuit(4)
    circuit.h([0, 2])
    circuit.cx([0, 2], [1, 3])
    circuit.swap(1, 2)
    return circuit


def bare_pass(level, device, seed=1):
    manager = generate_preset_pass_manager(level, coupling_map=device, basis_gates=BASIS, seed_transpiler=seed)
    manager.post_routing = PassManager([RestoreLayout(device, effort=0.1)])
    return manager


def restoring(level, device, **options):
    return generate_restoring_pass_manager(level, coupling_map=device, basis_gates=BASIS, seed_transpiler=1, **options)


def cx(circuit):
    return circuit.count_ops()["cx"]


@pytest.mark.filterwarnings("error::tswap_enc.qiskit.ElisionWarning")
@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("name", DEVICES)
def test_the_manager_gives_right_circuits_that_are_ready(name, level):
    circuits = [varied(3 * level + kind) for kind in range(3)]
    manager = generate_restoring_pass_manager(level, DEVICES[name])
    for circuit, done in zip(circuits, manager.run(circuits, num_processes=1), strict=True):
        assert_ready(done, DEVICES[name])
        assert_restored(done, circuit)


@pytest.mark.filterwarnings("ignore::tswap_enc.qiskit.ElisionWarning")
@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("name", DEVICES)
def test_a_transpiled_circuit_becomes_right_and_ready(name, level):
    device, circuits = DEVICES[name], [varied(30 + 3 * level + kind) for kind in range(3)]
    before = transpile(
        circuits,
        target=getattr(device, "target", device),
        optimization_level=level,
        layout_method="dense" if name == "parts" else None,
        seed_transpiler=1,
        num_processes=1,
    )
    for circuit, done in zip(circuits, restore_layout(before, device), strict=True):
        assert_ready(done, device)
        assert_restored(done, circuit)
        assert restore_layout(done, device) == done


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("name", DEVICES)
def test_an_initial_layout_is_kept(name, level):
    circuit = varied(level + 50)
    homes = [4, 0, 2, 1, 3][: circuit.num_qubits]
    done = generate_restoring_pass_manager(level, DEVICES[name], initial_layout=homes).run(circuit)
    assert done.layout.final_index_layout() == homes
    assert_ready(done, DEVICES[name])
    assert_restored(done, circuit)


@pytest.mark.parametrize("level", [2, 3])
@pytest.mark.parametrize("device", [HEX, SPLIT])
def test_elided_swaps_do_not_cross_the_chip(device, level):
    assert cx(restoring(level, device).run(pairs_and_a_swap())) == 5


@pytest.mark.parametrize("level", range(4))
def test_a_target_with_two_kinds_of_directed_gate(level):
    target, circuit = Target.from_configuration(["rz", "sx", "x"], num_qubits=4), pairs_and_a_swap()
    target.add_instruction(CXGate(), {(1, 0): None, (3, 2): None})
    target.add_instruction(ECRGate(), {(1, 2): None})
    done = generate_restoring_pass_manager(level, target, initial_layout=range(4)).run(circuit)
    assert done.num_nonlocal_gates() == 5
    assert_ready(done, target)
    assert_restored(done, circuit)


def test_elision_is_kept_where_it_helps():
    circuit = QuantumCircuit(5)
    for chain in [4, 1, 2, 3, 0], [0, 1, 2, 3, 4]:
        circuit.swap(0, 4)
        circuit.cry(1, chain[:-1], chain[1:])
    assert cx(restoring(2, LINE).run(circuit)) == 16 < cx(bare_pass(1, LINE).run(circuit))


@repeats_itself
@pytest.mark.filterwarnings("ignore::tswap_enc.qiskit.ElisionWarning")
@pytest.mark.parametrize("seed", range(3))
def test_it_is_no_worse_than_the_bare_pass_at_its_level_or_the_first(seed):
    grid, circuit = CouplingMap.from_grid(2, 4), varied(3 * seed) if seed else synth_qft_full(6)
    assert cx(restoring(2, grid).run(circuit)) <= min(cx(bare_pass(level, grid).run(circuit)) for level in (1, 2))


@repeats_itself
def test_the_same_input_gives_the_same_circuit():
    circuit = synth_qft_full(14)
    first, second = (generate_restoring_pass_manager(1, HEX, threads=threads).run(circuit) for threads in (1, 2))
    assert first == second and first.layout.initial_index_layout() == second.layout.initial_index_layout()
    assert generate_restoring_pass_manager(1, HEX, seed_transpiler=5).run(circuit) != first


def test_each_way_to_name_the_device():
    backend, circuit, edges = DEVICES["backend"], pairs_and_a_swap(), list(LINE.get_edges())
    generate = generate_restoring_pass_manager
    managers = generate(backend), generate(backend.target), generate(2, None, backend.target), generate(backend=backend)
    for manager in managers:
        assert_ready(manager.run(circuit), backend)
        assert manager.property_set["tswap_result"].status == "optimal"
    for manager in generate(LINE), generate(3, edges), generate(coupling_map=edges), generate(basis_gates=BASIS):
        assert_restored(manager.run(circuit), circuit)
    with pytest.raises(TypeError, match="expected a backend"):
        generate(2, "ibm_torino")
    with pytest.raises(TypeError, match="seed"):
        generate(2, backend, seed=1)
    with pytest.raises(TypeError, match="one device"):
        restore_layout(circuit)


def test_edited_stages_hold_in_every_way_to_compile():
    manager = restoring(2, HEX, layout_method="dense")
    manager.layout = PassManager(SetLayout([0, 1, 2, 3])) + manager.layout[1:]
    assert manager.run(pairs_and_a_swap()).layout.final_index_layout() == [0, 1, 2, 3]


def test_free_ancillas_parameters_and_depth():
    circuit, angle = pairs_and_a_swap(), Parameter("angle")
    circuit.crx(angle, 0, 3)
    circuit.name, circuit.metadata = "mine", {"key": 1}
    done = restoring(2, LINE, free_ancillas=True, objective="depth", initial_layout=[0, 4, 1, 3]).run(circuit)
    assert (done.name, done.metadata, done.layout.final_index_layout()) == ("mine", {"key": 1}, [0, 4, 1, 3])
    expected = QuantumCircuit(5).compose(circuit.assign_parameters([1]), [0, 4, 1, 3])
    assert Statevector(done.assign_parameters({angle: 1})).equiv(Statevector(expected))


@pytest.mark.parametrize("method", ["asap", "alap"])
def test_scheduled_circuits_stay_scheduled_and_measure_last(method):
    backend, circuit = GenericBackendV2(5, coupling_map=LINE, seed=1), synth_qft_full(4)
    circuit.add_register(ClassicalRegister(3))
    circuit.measure(range(3), range(3))
    before = transpile(circuit, backend, scheduling_method=method, seed_transpiler=1)
    managed = generate_restoring_pass_manager(2, backend, scheduling_method=method).run(circuit)
    for done in managed, restore_layout(before, backend), RestoreLayout(backend.target)(before):
        measured = set()
        for gate in done.data:
            assert gate.name in ("delay", "barrier") or measured.isdisjoint(gate.qubits)
            measured.update(gate.qubits if gate.name == "measure" else ())
        assert done.layout.final_index_layout() == done.layout.initial_index_layout(True)
        if "swap" not in done.count_ops():
            assert len(done.op_start_times) == len(done.data)
            assert_ready(done, backend)
    with pytest.raises(TranspilerError, match="durations"):
        restore_layout(before, LINE)


def test_a_coupling_map_takes_its_gates_from_the_circuit():
    circuit = synth_qft_full(5, do_swaps=False)
    for basis in BASIS, ["cz", "rz", "sx"]:
        routed = transpile(circuit, coupling_map=LINE, basis_gates=basis, seed_transpiler=1)
        done = restore_layout(routed, LINE)
        assert set(done.count_ops()) == set(basis)
        assert_restored(done, circuit)
    again = restoring(2, LINE, initial_layout=range(5)).run(done)
    assert Operator(again).equiv(done)
    assert set(restore_layout(routed, LINE, basis_gates=BASIS).count_ops()) == set(BASIS)


def test_a_circuit_with_no_gate_to_make_a_swap_of():
    circuit = QuantumCircuit(2)
    circuit.h(0)
    circuit.swap(0, 1)
    routed = transpile(circuit, coupling_map=LINE, basis_gates=BASIS, initial_layout=[0, 1])
    with pytest.warns(UserWarning, match="basis_gates"):
        assert cx(restore_layout(routed, LINE)) == 3


def test_the_bare_pass_warns_when_elision_has_cost_it():
    with pytest.warns(ElisionWarning, match="generate_restoring_pass_manager"):
        bare_pass(2, HEX).run(pairs_and_a_swap())
    apart = transpile(pairs_and_a_swap(), coupling_map=LINE, basis_gates=BASIS, initial_layout=[1, 0, 4, 3])
    with pytest.warns(ElisionWarning):
        restore_layout(apart, LINE)
    with warnings.catch_warnings():
        warnings.simplefilter("error", ElisionWarning)
        bare_pass(1, HEX).run(pairs_and_a_swap())
        bare_pass(2, HEX).run(synth_qft_full(8))


def test_errors_speak_of_qubits():
    with pytest.raises(TranspilerError, match=r"state on qubit \d cannot return to qubit \d"):
        bare_pass(2, SPLIT).run(pairs_and_a_swap())
    routed = transpile(synth_qft_full(5), coupling_map=LINE, seed_transpiler=1)
    with pytest.raises(TranspilerError, match="not routed for this device"):
        restore_layout(routed, CouplingMap([(0, leaf) for leaf in range(1, 5)]))
    with pytest.raises(TranspilerError, match="5 qubits, but the device has 3"):
        restore_layout(routed, Target.from_configuration(BASIS, num_qubits=3))
    with pytest.raises(TranspilerError, match="no layout"):
        restore_layout(synth_qft_full(5), LINE)
    for device in LINE, None:
        with pytest.raises(TranspilerError, match="restore_layout"):
            PassManager([RestoreLayout(device)]).run(routed)
    with pytest.raises(TranspilerError):
        restoring(2, SPLIT).run(synth_qft_full(5))


def test_a_reused_property_set_gives_no_wrong_layout():
    device, properties = CouplingMap.from_line(4), {}
    restore = RestoreLayout(device)
    for far in 2, 3:
        circuit = QuantumCircuit(4)
        circuit.h(0)
        circuit.cx(0, far)
        routed = transpile(circuit, coupling_map=device, initial_layout=[0, 1, 2, 3], seed_transpiler=1)
        for done in restore(routed, properties), restore(routed):
            assert Operator.from_circuit(done).equiv(circuit) and Operator(done).equiv(circuit)
        assert properties["tswap_result"].swaps == far - 1
    with pytest.raises(TranspilerError, match="no layout"):
        restore(circuit, properties)
    with pytest.raises(TranspilerError, match="no layout"):
        PassManager([restore]).run(routed, property_set=properties)


@pytest.mark.parametrize("device", [LINE, list(LINE.get_edges()), GenericBackendV2(5, coupling_map=LINE, seed=1)])
def test_the_bare_pass_called_with_ancillas(device):
    circuit = synth_qft_full(4)
    assert_restored(RestoreLayout(device)(transpile(circuit, coupling_map=LINE, seed_transpiler=1)), circuit)


def test_a_simulator_with_ten_thousand_qubits():
    target = Target.from_configuration(BASIS, num_qubits=10_000)
    assert_restored(generate_restoring_pass_manager(2, target).run(pairs_and_a_swap()), pairs_and_a_swap())


def test_the_bare_pass_leaves_a_circuit_for_an_all_to_all_target():
    target, circuit = Target.from_configuration(BASIS, num_qubits=3), QuantumCircuit(3)
    circuit.h(0)
    circuit.cx(0, 2)
    manager = generate_preset_pass_manager(2, target=target)
    expected = manager.run(circuit)
    manager.post_routing = PassManager([RestoreLayout(target)])
    assert manager.run(circuit) == expected == RestoreLayout(target)(expected)
