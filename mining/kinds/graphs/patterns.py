"""Frequent subgraphs, as users see them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import ItemsetArrays, unpack
from mining.kinds.graphs.convert import LABEL
from mining.kinds.graphs.graph import Graph, as_graph, graph_of_word
from mining.kinds.graphs.words import IN, OUT, UNDIRECTED
from mining.results.counted import Counted
from mining.results.origin import Naming, Spelling
from series.words import Letter, Word


class GraphPatterns(Counted[Graph]):
    """Frequent connected subgraphs with their counts: the result of `mine_graphs`.

    Iterating gives (`Graph`, count), in the dictionary order of the graphs' words. A pattern's
    length is its number of edges. `support` and `in` take a `Graph`, its text or a networkx graph,
    and read it as the data was read. The items that `filter` and `evaluate` ask about are the
    labels of nodes.

    >>> from fiwa import mine_graphs
    >>> F = mine_graphs(["a -- b -- c", "c -- b"], min_count=2)
    >>> F.count(), F.support("c -- b"), F.top(1)
    (1, 2, [(Graph(['b', 'c'], [(0, 1)]), 2)])
    """


class GraphSpelling(Spelling):
    """A letter is an edge of the least DFS code. The items are the labels of nodes."""

    noun = "graph"

    def __init__(self, items: tuple[Letter, ...], *, directed: bool | None) -> None:
        """`directed` is None for data with no edge."""
        super().__init__(items)
        self.directed = directed

    def word(self, pattern: Any) -> Word:
        nodes, edges = (self.reading.get(name, LABEL) for name in ("node_label", "edge_label"))
        if hasattr(pattern, "is_directed"):
            names = _attribute(pattern.nodes, nodes), _attribute(pattern.edges, edges)
            try:
                pattern = as_graph(pattern, *names)
            except FiwaError as error:
                raise FiwaError(f"convert this pattern with Graph.from_networkx: {error}") from None
        graph = reduced(as_graph(pattern), self.reading.get("directed"), nodes, edges)
        if graph.word and self.directed is not None and graph.directed != self.directed:
            raise FiwaError(f"the graphs are {'un' * graph.directed}directed, and {graph} is not")
        return graph.word

    def renamed(self, pattern: Graph, name: Naming, edge_name: Naming) -> Graph:
        edges = [(u, v, edge_name(label)) for u, v, label in pattern.edges]
        return Graph(map(name, pattern.nodes), edges, directed=pattern.directed)

    def items_of(self, letter: Any) -> tuple[Letter, ...]:
        return letter[2], letter[5]

    def items_added(self, letter: Any, *, first: bool) -> tuple[Letter, ...]:
        """A forward edge adds its far node, and the first edge adds node 0 too."""
        i, j, here, *_, there = letter
        return (*[here] * first, *[there] * (i < j))

    def levels(self, letter: Any) -> tuple[int, int, int] | None:
        """The level is the number of the last node, which a backward edge or a loop must leave."""
        if type(letter) is not tuple or len(letter) != 6:
            return None
        i, j, _, _, arrow, _ = letter
        is_edge = type(i) is type(j) is int and min(i, j) >= 0
        if not is_edge or arrow not in ((OUT, IN) if self.directed else (UNDIRECTED,)):
            return None
        return (j - 1, j - 1, j) if i < j else (i, i, i)

    def patterns(self, words: ItemsetArrays) -> Iterable[tuple[Graph, int]]:
        return [(graph_of_word(word), count) for word, count in unpack(words)]  # type: ignore[arg-type]


def reduced(graph: Graph, directed: bool | None, nodes: str | None, edges: str | None) -> Graph:
    """Without the directions or labels that are not wanted. Edges that become alike are one."""
    keeps = bool(graph.directed and (directed is None or directed))
    if None not in (nodes, edges) and keeps == graph.directed:
        return graph
    labels = [None] * len(graph.nodes) if nodes is None else graph.nodes
    kept = dict.fromkeys(edge[: 2 if edges is None else 3] for edge in graph.edges)
    return Graph(labels, kept, directed=keeps, class_label=graph.class_label)


def _attribute(view: Any, name: str | None) -> str | None:
    """The attribute with a pattern's labels: that of the data, or the one `to_networkx` writes."""
    return name if name is None or any(name in found for *_, found in view.data()) else LABEL
