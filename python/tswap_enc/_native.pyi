from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TypeAlias, TypedDict

from ._instance import Described, Source

Report: TypeAlias = tuple[str, str | None]
_Options: TypeAlias = Mapping[str, object]
_Path: TypeAlias = str | PathLike[str]

DEAD_RATE: float
DEAD_WEIGHT: float
MAX_BYTES: int
VERSION: str

class Cache: ...

class Checked(TypedDict):
    json: bytes | None
    has_coordinates: bool

class Made(TypedDict):
    variables: int
    bound: str
    question: str
    without: str
    clauses: list[list[int]]
    literals: list[int]
    at_most: int

def spell(names: str) -> str: ...
def read(source: Source, folder: _Path, map: _Path | None, tokens: int | None) -> Checked: ...
def prepare(instance: Described) -> None: ...
def weigh_swaps(
    rates: Sequence[tuple[str, Sequence[int], float | None]],
    swaps: Sequence[tuple[Sequence[int], Sequence[tuple[str, Sequence[int], int]]]],
) -> list[float]: ...
def solve(instance: Described, rules: _Options, solving: _Options) -> tuple[Report, list[str], float]: ...
def verify(instance: Described, rules: _Options, plan: str) -> tuple[int, int, int, str | None]: ...
def encode(instance: Described, rules: _Options, question: _Options) -> Made: ...
def write(instance: Described, rules: _Options, question: _Options, path: _Path, format: str | None) -> Made: ...
def decode(instance: Described, rules: _Options, question: _Options, variables: int, output: str) -> Report: ...
def decode_file(path: PathLike[str], output: str) -> Report: ...
