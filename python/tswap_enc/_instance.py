"""From Python's graphs and labels to a JSON instance, and from a result's vertices back to the labels."""

import json
import operator
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from itertools import combinations
from math import isfinite
from numbers import Real
from typing import Any, NamedTuple, SupportsIndex, TypeAlias

from . import _native

Vertex: TypeAlias = Any
"""Anything hashable."""
Graph: TypeAlias = Any
"""Pairs of vertices, a networkx or rustworkx graph, a Qiskit `CouplingMap`, `Target` or backend, or a file's path."""
Pairs: TypeAlias = Mapping[Vertex, Vertex] | Iterable[tuple[Vertex, Vertex]]
Colour: TypeAlias = str | int | None
Colours: TypeAlias = Mapping[Vertex, Colour] | Iterable[Colour]
Weight: TypeAlias = str | Callable[[Vertex, Vertex, Any], Any]
"""The key of an edge's weight among its data, or a function of its ends and its data, as in networkx."""
Name: TypeAlias = int | str | tuple[int, ...]


class GraphFile(NamedTuple):
    """It holds the bytes, so that a formula keeps its meaning if the file changes."""

    name: str
    content: bytes
    weight: str | None


class Described(NamedTuple):
    """An instance for the library. With a file, the JSON has only the tokens."""

    json: str
    file: GraphFile | None


def _name(label: Vertex) -> Name:
    if isinstance(label, str):
        return label
    if isinstance(label, tuple | list) and label and all(isinstance(part, SupportsIndex) for part in label):
        return tuple(map(operator.index, label))
    if label is None:
        raise TypeError(f"{label!r} cannot be a vertex")
    if isinstance(label, SupportsIndex) or (isinstance(label, float) and label.is_integer()):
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


class Labels:
    """The caller's vertices, each under the number, coordinates or text that the library knows it by."""

    def __init__(self, *, are_partial: bool = False) -> None:
        self.are_partial = are_partial
        self._names: dict[Vertex, Name] = {}
        self._labels: dict[Name, Vertex] = {}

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
        spelt = json.loads(_native.spell(json.dumps(list(self._names.values()))))
        for name, label in zip(map(_key, spelt), self._names, strict=True):
            if self._labels.setdefault(name, label) is not label:
                raise ValueError(f"the vertices {self._labels[name]!r} and {label!r} are spelt alike: rename one")

    def label(self, name: Any) -> Vertex:
        name = _key(name)
        return self._labels.get(name, name)

    def is_vertex(self, item: object) -> bool:
        """Whether it is a vertex, and no pair of them. A file has more vertices than the tokens mention."""
        if isinstance(item, str) or not isinstance(item, Iterable):
            return True
        if isinstance(item, Hashable) and item in self._names:
            return True
        names = self._names.values()
        return self.are_partial and isinstance(_name(item), tuple) and any(isinstance(name, tuple) for name in names)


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
        if not isinstance(value, SupportsIndex):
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
    is_rustworkx = hasattr(graph, "weighted_edge_list")
    if is_rustworkx and not hasattr(graph, "in_degree"):
        document["directed"] = False
    return document


def _read(path: str | os.PathLike[str], weight: Weight | None) -> GraphFile:
    if callable(weight):
        raise TypeError("with a file, weight= is the name of a column, key or attribute")
    with open(path, "rb") as file:
        return GraphFile(os.fsencode(path).decode(errors="replace"), file.read(_native.MAX_BYTES + 1), weight)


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
    if mapping is None and pattern is None and start is None and goal is None:
        raise TypeError("there are no tokens: give mapping=, pattern=, or start= and goal=")
    if weight is not None and not is_weight(objective):
        raise ValueError('weight= counts only with objective="weight"')
    file = _read(graph, weight) if isinstance(graph, str | os.PathLike) else None
    if weight is None and is_weight(objective):
        weight = "weight"
    labels = Labels(are_partial=file is not None)
    document = {} if file else _graph(graph, labels, weight)
    ascending = labels.numbers_as_text()
    if ascending is not None:
        document.setdefault("vertices", ascending)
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
    return Described(json.dumps(document), file), labels
