"""Running the command, and timing it from outside."""

from __future__ import annotations

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Sequence

Word = str | Path | int | float


@dataclass(frozen=True)
class Measured:
    stdout: bytes
    seconds: float
    peak_mib: float


@dataclass(frozen=True)
class Solved:
    status: str
    lower: int
    cost: int | None
    bound_by: str
    seconds: float
    peak_mib: float

    @property
    def is_proven(self) -> bool:
        return self.status == "optimal"

    def __str__(self) -> str:
        return f"{self.cost} by {self.bound_by}" if self.is_proven else f"{self.lower} to {self.cost}"


def measure(*command: Word, exits: Sequence[int] = (0,), stdout: IO[bytes] | int = subprocess.PIPE) -> Measured:
    began = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=stdout) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in exits:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    # Linux counts from the fork, so the peak is never below this script's own.
    return Measured(output, time.perf_counter() - began, usage.ru_maxrss / 1024)


@dataclass(frozen=True)
class Tool:
    binary: Path
    scratch: Path

    def solve(self, instance: Path, limit: float, *options: Word) -> Solved:
        run = measure(self.binary, "solve", "-q", instance, "--json", "--timeout", limit, *options, exits=(0, 4))
        answer = json.loads(run.stdout)
        facts = answer["status"], answer["lower_bound"], answer["cost"], answer["bound_by"]
        return Solved(*facts, run.seconds, run.peak_mib)

    def generate(self, family: str, seed: int) -> Path:
        """An instance of a family that is named like those of the suite: `grid-8x8-t4`."""
        kind, size, fill = family.split("-")
        option = {"t": ["--tokens", fill[1:]], "c": ["--colours", fill[1:]]}.get(fill[0], [])
        path = self.scratch / f"{family}-{seed}.tok"
        measure(self.binary, "generate", kind.replace("heavyhex", "heavy-hex"), size, *option, "--seed", seed, "-o", path)
        return path


def log(*fields: object) -> None:
    """One row of detail, on stderr so that stdout holds only the figures."""
    os.write(2, ("  ".join(f"{f:8.3f}" if isinstance(f, float) else f"{f!s:24}" for f in fields) + "\n").encode())
