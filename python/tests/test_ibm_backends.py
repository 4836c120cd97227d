"""IBM's own calibrations, which have dead couplings, directions and qubits."""

import math
from pathlib import Path

import networkx
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.utils.backend_converter import convert_to_target
from test_live_hardware import dead_gates, gates_of
from test_restoring import assert_ready

import tswap_enc
from tswap_enc.qiskit import generate_restoring_pass_manager, restore_layout
from tswap_enc.qiskit._swaps import Swaps

pytestmark = pytest.mark.filterwarnings("error::tswap_enc.DeadEdgeWarning", "ignore::tswap_enc.qiskit.ElisionWarning")


def qaoa(qubits):
    circuit = QuantumCircuit(qubits)
    for u, v in networkx.random_regular_graph(3, qubits, seed=1).edges:
        circuit.rzz(0.5, u, v)
    circuit.rx(0.3, range(qubits))
    return circuit


def assert_live(circuit, target):
    assert dead_gates(circuit, target) == []
    assert_ready(circuit, target)
    assert circuit.layout.final_index_layout(False) == circuit.layout.initial_index_layout(False)


@pytest.mark.parametrize("name", ["FakeTorino", "FakeFez", "FakeMarrakesh", "FakeSherbrooke"])
def test_routing_avoids_dead_couplings(name):
    backend = getattr(fake_provider, name)()
    manager = generate_restoring_pass_manager(2, backend=backend)
    for qubits in 30, 50, 100:
        assert_live(manager.run(qaoa(qubits)), backend.target)


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize(("name", "qubits"), [("FakeKingston", 150), ("FakeCairoV2", 24), ("FakeHanoiV2", 26)])
def test_a_circuit_that_fills_the_live_part(name, qubits, level):
    backend, circuit = getattr(fake_provider, name)(), QuantumCircuit(qubits)
    circuit.h(range(qubits))
    circuit.ccx(0, 1, 2)
    circuit.cx(range(qubits - 1), range(1, qubits))
    circuit.measure_all()
    assert_live(generate_restoring_pass_manager(level, backend).run(circuit), backend.target)


def test_fractional_gates_keep_their_bounds():
    backend = fake_provider.FakeFez()
    configuration = backend.configuration()
    configuration.basis_gates = [*configuration.basis_gates, "rx", "rzz"]
    target = convert_to_target(configuration, backend.properties())
    circuit = QuantumCircuit(3)
    circuit.rzz(-2.5, [0, 1, 2], [1, 2, 0])
    done = generate_restoring_pass_manager(1, target, initial_layout=[27, 28, 29]).run(circuit)
    assert_live(done, target)
    assert {("rzz", (27, 28)), ("rzz", (28, 27))} & set(gates_of(done))
    assert all(target.supported_angle_bound("rzz", gate.params) for gate in done.data if gate.name == "rzz")


@pytest.mark.parametrize(
    ("name", "homes"),
    [
        pytest.param("FakeKingston", [114, 119], id="the sx of qubit 113 between them is dead"),
        pytest.param("FakeHanoiV2", [5, 8], id="cx(5, 8) is dead, and cx(8, 5) works"),
    ],
)
def test_restoring_adds_no_dead_gate(name, homes):
    backend, exchange = getattr(fake_provider, name)(), QuantumCircuit(2)
    exchange.h(0)
    exchange.swap(0, 1)
    routed = transpile(exchange, backend, initial_layout=homes, seed_transpiler=0)
    assert_live(restore_layout(routed, backend), backend.target)


BACKENDS = {Path(each.dirname): each for each in vars(fake_provider).values() if getattr(each, "props_filename", None)}
PROPERTIES = sorted(Path(fake_provider.__file__).parent.rglob("props_*.json"))
assert len(PROPERTIES) > 60


@pytest.mark.filterwarnings("ignore:Properties of")
@pytest.mark.parametrize("path", PROPERTIES, ids=lambda path: path.stem)
def test_a_properties_file_gives_the_graph_and_the_weights_of_its_backend(path, tmp_path):
    # One folder has a second calibration, which no backend loads.
    backend = type("Fake", (BACKENDS[path.parent],), {"props_filename": path.name})()
    weights, staying = Swaps(backend.target).weights(), {"pattern": range(backend.num_qubits)}

    # The header of a formula lists the vertices and the edges.
    def formula(graph):
        return tswap_enc.encode(graph, tmp_path / "f.cnf", swaps=0, **staying).path.read_text()

    assert formula(path) == formula(backend)
    # One plan weighs all couplings. Each is swapped another even number of times, so that no two errors cancel.
    plan = [pair for place, pair in enumerate(weights) for _ in range(2 + 2 * (place % 7))]
    for graph in (path, backend) if weights else ():
        total = tswap_enc.verify(graph, plan, objective="weight", **staying).weight
        assert total == pytest.approx(math.fsum(weights[pair] for pair in plan), rel=0, abs=1e-5)
