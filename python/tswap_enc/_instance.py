"""From Python's graphs and labels to a JSON instance, and from a result's vertices back to the labels."""

import json
import operator
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from copy import copy
from dataclasses import dataclass, field
from itertools import combinations, islice
from math import isfinite
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from . import _native

Vertex: TypeAlias = Any
"""Anything hashable."""
Graph: TypeAlias = Any
"""Pairs of vertices, a networkx or rustworkx graph, a Qiskit `CouplingMap`, `Target` or backend, a file's path, or a
`Device`. An `Instance` is a graph that has its tokens already."""
Pairs: TypeAlias = Mapping[Vertex, Vertex] | Iterable[tuple[Vertex, Vertex]]
Colour: TypeAlias = str | int | None
Colours: TypeAlias = Mapping[Vertex, Colour] | Iterable[Colour]
Weight: TypeAlias = str | Callable[[Vertex, Vertex, Any], Any]
"""The key of an edge's weight among its data, or a function of its ends and its data, as in networkx."""
Name: TypeAlias = int | str | tuple[int, ...]


class Source(NamedTuple):
    """The text of a graph or an instance. A file's is held too, so that a formula keeps its meaning if that changes."""

    content: bytes
    name: str | None = None
    weight: str | None = None


class Described(NamedTuple):
    """An instance for the library. The tokens are JSON, unless the source has its own."""

    source: Source
    tokens: str | None
    cache: _native.Cache | None = None


def is_whole(value: object) -> bool:
    """To check for the protocol `SupportsIndex` takes a hundred times as long."""
    return hasattr(value, "__index__")


def _name(label: Vertex) -> Name:
    if isinstance(label, str):
        return label
    if isinstance(label, tuple | list) and label and all(map(is_whole, label)):
        return tuple(map(operator.index, label))
    if label is None:
        raise TypeError(f"{label!r} cannot be a vertex")
    if is_whole(label) or (isinstance(label, float) and label.is_integer()):
        number = int(label)
        return number if 0 <= number < 2**64 else str(number)
    return str(label)


def _plain(value: Any) -> Any:
    """Python's own list, number or truth value for NumPy's."""
    return value.tolist() if hasattr(value, "tolist") else value


def _key(name: Any) -> Any:
    if not isinstance(name, Hashable):
        name = _plain(name)
    return tuple(name) if isinstance(name, list) else name


def _hashable(name: Any) -> Any:
    """A name that comes from JSON, where coordinates are a list."""
    return tuple(name) if type(name) is list else name


class Labels:
    """The caller's vertices, each under the number, coordinates or text that the library knows it by."""

    def __init__(self, *, are_partial: bool = False, has_coordinates: bool = False) -> None:
        self.are_partial = are_partial
        self.has_coordinates = has_coordinates
        self._names: dict[Vertex, Name] = {}
        self._labels: dict[Name, Vertex] = {}

    def copy(self) -> "Labels":
        other = Labels(are_partial=self.are_partial)
        other._names = self._names.copy()
        other._labels = self._labels.copy()
        return other

    def name(self, label: Vertex) -> Name:
        if type(label) is int and 0 <= label < 2**64:
            self._names[label] = label
            return label
        label = _key(label)
        if not isinstance(label, Hashable):
            raise TypeError(f"{label!r} cannot be a vertex")
        if label not in self._names:
            self._names[label] = _name(label)
        return self._names[label]

    def pair(self, pair: Iterable[Vertex], what: str, most: int = 2) -> list[Name]:
        """The names of both ends. A weight leaves a 0, by which the library knows what could be a matrix."""
        if type(pair) is tuple and len(pair) == 2:
            return [self.name(pair[0]), self.name(pair[1])]
        ends = () if isinstance(pair, str) or not isinstance(pair, Iterable) else tuple(pair)
        if not 2 <= len(ends) <= most:
            raise ValueError(f"{what} must be a pair of vertices, not {pair!r}")
        return [self.name(ends[0]), self.name(ends[1]), 0][: len(ends)]

    def numbers_as_text(self) -> list[Name] | None:
        """The names so far in ascending order, if they are numbers that the library would sort as text, such as -1."""
        as_text = any(isinstance(name, str) for name in self._names.values())
        if as_text and all(isinstance(label, Real) for label in self._names):
            return [self._names[label] for label in sorted(self._names)]
        return None

    def close(self) -> None:
        """Learns how results will spell the vertices so far, and refuses two that would be one."""
        if len(self._labels) == len(self._names):
            return
        new = dict(islice(self._names.items(), len(self._labels), None))
        spelt = json.loads(_native.spell(json.dumps(list(new.values()))))
        for name, label in zip(map(_hashable, spelt), new, strict=True):
            if self._labels.setdefault(name, label) is not label:
                raise ValueError(f"the vertices {self._labels[name]!r} and {label!r} are spelt alike: rename one")

    def label(self, name: Any) -> Vertex:
        name = _hashable(name)
        return self._labels.get(name, name)

    def is_vertex(self, item: object) -> bool:
        """Whether it is a vertex, and no pair of them. A file has more vertices than the tokens mention."""
        if isinstance(item, str) or not isinstance(item, Iterable):
            return True
        if isinstance(item, Hashable) and item in self._names:
            return True
        if not self.are_partial or not isinstance(_name(item), tuple):
            return False
        return self.has_coordinates or any(isinstance(name, tuple) for name in self._names.values())


def is_weight(objective: str | None) -> bool:
    return str(objective).lower() == "weight"


def target_in(graph: Graph) -> Any:
    """The Qiskit `Target` that the graph is or has, or `None`."""
    target = getattr(graph, "target", graph)
    return target if hasattr(target, "build_coupling_map") else None


def _parts(graph: Graph) -> tuple[Iterable[Vertex] | None, Iterable[Iterable[Vertex]]]:
    """The vertices, if the graph lists them, and the edges. Graphs are known by their methods, so none is imported."""
    target = target_in(graph)
    if target is not None:
        qubits, graph = range(target.num_qubits or 0), target.build_coupling_map()
        if graph is None:
            return qubits, combinations(qubits, 2)
    if hasattr(graph, "physical_qubits"):
        return graph.physical_qubits, graph.get_edges()
    if hasattr(graph, "node_indices"):
        return graph.node_indices(), graph.edge_list()
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        return graph.nodes(), graph.edges()
    if isinstance(graph, bytes | Mapping) or not isinstance(graph, Iterable):
        raise TypeError(
            f"expected a list of edges, a networkx or rustworkx graph, a device or a path, not {type(graph).__name__}"
        )
    return None, graph


def _with_data(graph: Graph, edges: Iterable[Iterable[Vertex]]) -> Iterable[Iterable[Any]]:
    """The `edges` of `graph`, each with its data after its ends if it has some. A device's are its swap weights."""
    target = target_in(graph)
    if target is not None:
        from .qiskit._success import swaps_of  # Qiskit is there, since the graph is its own.

        swaps = swaps_of(target)
        weights = swaps.weights() if swaps is not None and swaps.hardware.has_coupling_rates else {}
        return ((u, v, weights.get((min(u, v), max(u, v)))) for u, v in edges)
    if hasattr(graph, "weighted_edge_list"):
        return list(graph.weighted_edge_list())
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        return list(graph.edges(data=True))
    return edges


def _weighted(edge: Iterable[Any], weight: Weight, labels: Labels) -> list[object]:
    items = edge if isinstance(edge, str) or not isinstance(edge, Iterable) else tuple(edge)
    ends = labels.pair(items, "an edge", most=3)[:2]
    u, v, data = (*items, None)[:3]
    if ends[0] == ends[1]:
        return [*ends, 1]
    value = weight(u, v, data) if callable(weight) else data.get(weight) if isinstance(data, Mapping) else data
    if value is None:
        raise ValueError(f"the edge from {u!r} to {v!r} has no {'weight' if callable(weight) else repr(weight)}")
    # To check for the protocol `SupportsFloat` would take longer than all the rest.
    if isinstance(value, bool) or not hasattr(value, "__float__"):
        raise TypeError(f"the weight of the edge from {u!r} to {v!r} must be a number, not {value!r}")
    if not isfinite(value):
        raise ValueError(f"the weight of the edge from {u!r} to {v!r} must be finite, not {value!r}")
    return [*ends, float(value)]


def _colours(side: Colours, labels: Labels) -> object:
    def colour(value: Colour) -> Colour:
        value = _plain(value)
        if value is None or isinstance(value, str):
            return value
        if not is_whole(value):
            raise TypeError(f"a colour is a string, a whole number or None, not {value!r}")
        return operator.index(value)

    def text(name: Name) -> str:
        return json.dumps(name) if isinstance(name, tuple) else str(name)

    if isinstance(side, Mapping):
        return {text(labels.name(vertex)): colour(value) for vertex, value in side.items()}
    return [colour(value) for value in side]


def _graph(graph: Graph, labels: Labels, weight: Weight | None) -> dict[str, object]:
    vertices, edges = _parts(graph)
    document: dict[str, object] = {}
    if vertices is not None:
        document["vertices"] = [labels.name(vertex) for vertex in vertices]
    if weight is None:
        document["edges"] = [labels.pair(edge, "an edge", most=3) for edge in edges]
    else:
        document["edges"] = [_weighted(edge, weight, labels) for edge in _with_data(graph, edges)]
    # Then two edges with opposite ends are parallel, and not two directions that must agree.
    is_library_graph = hasattr(graph, "weighted_edge_list") or hasattr(graph, "is_multigraph")
    if is_library_graph and not hasattr(graph, "in_degree"):
        document["directed"] = False
    return document


def _read(path: str | os.PathLike[str], weight: Weight | None) -> Source:
    with open(path, "rb") as file:
        content = file.read(_native.MAX_BYTES + 1)
    return Source(content, os.fsencode(path).decode(errors="replace"), _column(weight))


def _column(weight: Weight | None) -> str | None:
    if callable(weight):
        raise TypeError("with a file, weight= is the name of a column, key or attribute")
    return weight


class _Converted(NamedTuple):
    source: Source
    labels: Labels
    ascending: list[Name] | None = None
    """The vertices in their order, where the library would sort them in another."""
    cache: _native.Cache | None = None


def _convert(graph: Graph, is_weighed: bool, weight: Weight | None) -> _Converted:
    if isinstance(graph, str | os.PathLike):
        return _Converted(_read(graph, weight), Labels(are_partial=True))
    if is_weighed and weight is None:
        weight = "weight"
    labels = Labels()
    document = _graph(graph, labels, weight)
    ascending = labels.numbers_as_text()
    if ascending is not None:
        document.setdefault("vertices", ascending)
    labels.close()
    return _Converted(Source(json.dumps(document).encode()), labels, ascending)


class Device:
    """A graph that is converted once, for many calls of `solve`, `verify` or `encode` with other tokens.

    It is a copy, with the weights that `weight` names. So the graph may change later, and threads may share it.
    """

    def __init__(self, graph: Graph, *, weight: Weight | None = None) -> None:
        if isinstance(graph, Iterator):
            graph = list(graph)
        plain = _convert(graph, False, None)
        self._plain = plain._replace(cache=_native.Cache())
        _native.prepare(Described(plain.source, '{"mapping": []}', self._plain.cache))

        self._weighed: _Converted | Exception
        try:
            if plain.source.name is None:
                weighed = _convert(graph, True, weight)
            else:
                weighed = plain._replace(source=plain.source._replace(weight=_column(weight)))
            self._weighed = weighed._replace(cache=_native.Cache())
        except (TypeError, ValueError) as error:
            if weight is not None:
                raise
            self._weighed = error.with_traceback(None)

        self._dead: set[tuple[int, int]] = set()
        target = target_in(graph)
        if target is not None:
            from .qiskit._success import dead_swaps  # Qiskit is there, since the graph is its own.

            self._dead = dead_swaps(target, range(target.num_qubits or 0))

    def _converted(self, is_weighed: bool, weight: Weight | None) -> _Converted:
        if weight is not None:
            raise ValueError("a Device has its weights already: give weight= to Device() itself")
        converted = self._weighed if is_weighed else self._plain
        if isinstance(converted, Exception):
            raise copy(converted)
        return converted


def dead_swaps_on(graph: Graph, steps: Iterable[Iterable[Iterable[Vertex]]]) -> set[tuple[int, int]]:
    """The dead couplings of a Qiskit device, or at least those that the `steps` take."""
    if isinstance(graph, Device):
        return graph._dead
    target = target_in(graph)
    if target is None:
        return set()
    from .qiskit._success import dead_swaps

    return dead_swaps(target, (qubit for step in steps for swap in step for qubit in swap))


@dataclass(frozen=True)
class Instance:
    """A graph with its tokens, as `read` found them. It does not change with its file."""

    path: Path
    _source: Source = field(repr=False)
    _has_coordinates: bool = field(repr=False)


def read(
    path: str | os.PathLike[str], *, map: str | os.PathLike[str] | None = None, tokens: int | None = None
) -> Instance:
    """The instance in any file that the command reads, to give to `solve`, `verify` or `encode` with no other tokens.

    Of a Moving AI scenario, it takes the first `tokens` rows or all, on the `map` or the one that they name.
    """
    if tokens is not None and operator.index(tokens) < 0:
        raise ValueError("tokens cannot be negative")
    source = _read(path, None)
    if map is not None:
        os.stat(map)  # The library would call a missing map bad input, which is no `OSError`.
    checked = _native.read(source, Path(path).parent, map, tokens)
    return Instance(Path(path), source._replace(content=checked["json"] or source.content), checked["has_coordinates"])


def describe(
    graph: Graph,
    mapping: Pairs | None,
    pattern: Iterable[Vertex] | None,
    start: Colours | None,
    goal: Colours | None,
    objective: str | None,
    weight: Weight | None,
) -> tuple[Described, Labels]:
    """The instance and its labels. Its edges have weights only if that is the objective."""
    has_tokens = not (mapping is None and pattern is None and start is None and goal is None)
    is_weighed = is_weight(objective)
    if weight is not None and not is_weighed:
        raise ValueError('weight= counts only with objective="weight"')
    if isinstance(graph, Instance):
        if has_tokens:
            raise TypeError("an instance has its own tokens: to place others on its graph, give its path")
        labels = Labels(are_partial=True, has_coordinates=graph._has_coordinates)
        return Described(graph._source._replace(weight=_column(weight)), None), labels
    if not has_tokens:
        raise TypeError("there are no tokens: give mapping=, pattern=, or start= and goal=, or read() an instance")

    convert = Device._converted if isinstance(graph, Device) else _convert
    source, labels, ascending, cache = convert(graph, is_weighed, weight)
    labels = labels.copy()
    document: dict[str, object] = {}
    if mapping is not None:
        pairs = mapping.items() if hasattr(mapping, "items") else mapping
        document["mapping"] = [labels.pair(pair, "each entry of a mapping that is no dict") for pair in pairs]
    if pattern is not None:
        if isinstance(pattern, str | Mapping | AbstractSet):
            raise TypeError(f"pattern must be a list of vertices, not {type(pattern).__name__}")
        sources = [labels.name(vertex) for vertex in pattern]
        if ascending is None or mapping is not None:
            document["pattern"] = sources
        elif len(sources) == len(ascending):
            document["mapping"] = list(zip(sources, ascending, strict=True))
        else:
            raise ValueError(f"the pattern has {len(sources)} entries, but there are {len(ascending)} vertices")
    for key, side in ("start", start), ("goal", goal):
        if side is not None:
            document[key] = _colours(side, labels)
    labels.close()
    return Described(source, json.dumps(document), cache), labels
