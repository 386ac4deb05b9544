"""Checked nodes and edges, from the forms of a graph that users give."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Set
from numbers import Integral
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.kinds.graphs.words import Edge
from mining.kinds.words.labels import checked_label
from series.words import Letter

LABEL = "label"
"""The attribute that holds the labels of a networkx graph, unless another is named."""


class ParallelEdgeError(FiwaError):
    """The edge at `index` repeats an earlier one."""

    def __init__(self, u: object, v: object, index: int = 0) -> None:
        super().__init__(u, v, index)
        self.index = index

    def __str__(self) -> str:
        return (
            f"the edge from {self.args[0]!r} to {self.args[1]!r} is given twice with one label: "
            "drop the repeat, or make the number of such edges the label of one"
        )


def checked_nodes(nodes: Any) -> tuple[Letter, ...]:
    """The labels of a graph's nodes."""
    if hasattr(nodes, "is_directed"):
        raise FiwaError("Graph takes labels and edges: use Graph.from_networkx(graph)")
    if isinstance(nodes, Mapping | Set) or not isinstance(nodes, Iterable):
        raise FiwaError(f"nodes must be a list of labels, not {reprlib.repr(nodes)}")
    return tuple(map(_label, nodes.tolist() if hasattr(nodes, "tolist") else nodes))


def checked_edges(edges: Any, size: int) -> list[Edge]:
    """Pairs or triples as triples, among so many nodes."""
    if not isinstance(edges, Iterable):
        raise FiwaError(f"edges must be a list, not {reprlib.repr(edges)}")
    checked = []
    for edge in edges.tolist() if hasattr(edges, "tolist") else edges:
        u, v, *rest = edge if isinstance(edge, tuple | list) and len(edge) > 1 else (None, None)
        if len(rest) > 1 or not all(
            isinstance(n, Integral) and int(n) in range(size) for n in (u, v)
        ):
            raise FiwaError(
                f"{reprlib.repr(edge)} is not an edge: write (u, v) or (u, v, label), where u and "
                f"v number two of the {size} nodes from 0"
            )
        checked.append((int(u), int(v), _label(rest[0]) if rest else None))
    return checked


def distinct_edges(edges: list[Edge], directed: bool) -> tuple[Edge, ...]:
    """Each edge once. An undirected one may be listed both ways; other repeats are refused."""
    first = dict(zip(reversed(edges), range(len(edges) - 1, -1, -1), strict=True))
    if len(first) < len(edges):
        index = next(n for n, edge in enumerate(edges) if first[edge] < n)
        raise ParallelEdgeError(*edges[index][:2], index)
    if directed:
        return tuple(edges)
    return tuple([e for n, e in enumerate(edges) if first.get((e[1], e[0], e[2]), n) >= n])


def from_networkx(
    graph: Any, node_label: str | None, edge_label: str | None
) -> tuple[list[Letter], list[Edge]]:
    """The labels of a networkx graph's nodes, in its order, and its edges between those."""
    number = {node: n for n, node in enumerate(graph)}
    nodes = _attribute(dict(graph.nodes(data=True)).items(), node_label, "node")
    listed = [((u, v), attributes) for u, v, attributes in graph.edges(data=True)]
    labels = zip(listed, _attribute(listed, edge_label, "edge"), strict=True)
    return nodes, [(number[u], number[v], label) for ((u, v), _), label in labels]


def _attribute(
    owners: Iterable[tuple[Any, dict[Any, Any]]], name: str | None, noun: str
) -> list[Letter]:
    """The label of each node or edge. All have the attribute, or none has any at all."""
    if not isinstance(name, str | None):
        raise FiwaError(f"{noun}_label must name an attribute, not {reprlib.repr(name)}")
    bare = [owner for owner, attributes in owners if name not in attributes]
    if name is not None and bare:
        others = dict.fromkeys(key for _, attributes in owners for key in attributes)
        if name in others:
            raise FiwaError(
                f"the {noun} {bare[0]!r} lacks the attribute {name!r}, which others have"
            )
        if others or name != LABEL:
            raise FiwaError(
                f"no {noun} has the attribute {name!r}: pass {noun}_label= "
                + f"one of {reprlib.repr([*others])}, or " * bool(others)
                + f"None for {noun}s without labels"
            )
    return [_label(attributes.get(name)) for _, attributes in owners]


def _label(label: Any) -> Letter:
    return label if label is None or type(label) in (int, str) else checked_label(label)
