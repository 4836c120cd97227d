"""For Qiskit: circuits whose qubits end where they began, and the synthesis plugin `permutation.tswap`."""

from .. import DeadEdgeWarning
from ._limits import DEFAULT_EFFORT
from ._manager import generate_restoring_pass_manager
from ._restore import ElisionWarning, RestoreLayout
from ._synthesis import PermutationSynthesis
from ._transpiled import restore_layout

__all__ = [
    "DEFAULT_EFFORT",
    "DeadEdgeWarning",
    "ElisionWarning",
    "PermutationSynthesis",
    "RestoreLayout",
    "generate_restoring_pass_manager",
    "restore_layout",
]
