"""To and from networkx."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from automata.core.construct import construct
from automata.core.numbered import Numbered
from fiwa_runtime.errors import FiwaError
from semiring.protocol import K, Semiring, require_semiring


def to_networkx(wfa: Numbered[K]) -> Any:
    """A MultiDiGraph: edges have `letter` and `weight`; nodes `initial` and `final`, if not 0."""
    names = list(map(wfa.name, range(len(wfa))))
    if None in names:
        raise FiwaError("networkx cannot hold a state named None")
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(names)
    for attribute, ends in (("initial", wfa.initial), ("final", wfa.final)):
        nx.set_node_attributes(graph, {names[q]: k for q, k in ends.items()}, attribute)
    for source, row in zip(names, wfa.arcs, strict=True):
        for letter, target, weight in row:
            graph.add_edge(source, names[target], letter=letter, weight=weight)
    return graph


def from_networkx(graph: Any, semiring: Semiring[K], letter: str, weight: str) -> Numbered[K]:
    """The inverse of `to_networkx`. A missing weight is 1, and so is `initial` or `final` True."""
    require_semiring(semiring)
    if not isinstance(graph, nx.DiGraph):
        raise FiwaError(f"expected a networkx DiGraph or MultiDiGraph, not {type(graph).__name__}")

    def ends(attribute: str) -> dict[Hashable, Any]:
        given = nx.get_node_attributes(graph, attribute).items()
        return {q: semiring.one if k is True else k for q, k in given if k is not False}

    transitions = []
    for source, target, data in graph.edges(data=True):
        if letter not in data:
            raise FiwaError(
                f"the edge {source!r} → {target!r} has no attribute {letter!r}: set it (None is ε),"
                " or name the right attribute with letter="
            )
        transitions.append((source, data[letter], target, data.get(weight, semiring.one)))
    return construct(transitions, semiring, ends("initial"), ends("final"), graph.nodes)
