"""A labelled graph."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from automata.formats import dot
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.memory import Budget
from mining.kinds.graphs import convert, text
from mining.kinds.graphs.convert import LABEL
from mining.kinds.graphs.words import Edge, GraphWord, arcs_of, minimal_code, spelt
from mining.kinds.words.drawing import Drawn
from semiring.text.literals import shorten
from series.words import Letter

_ROUNDS = 3
"""A node's colour depends on all that lies within so many edges of it."""


class Graph(Drawn):
    """An immutable graph with labelled nodes and edges. None stands for no label.

    Graphs are equal if they are isomorphic, labels included. `len` is the number of edges. Where
    `==` or `word` would take more than some seconds of search, it raises a `LimitError`.

    Args:
        nodes: The label of each node. The nodes are numbered from 0.
        edges: Each is `(u, v)` or `(u, v, label)`. Loops are allowed, and so are parallel edges
            with different labels. An undirected edge may be listed both ways.
        directed: Whether an edge leads from u to v only.
        class_label: What the graph is an example of. It plays no part in equality or in mining.

    >>> acid = Graph(["C", "O", "O"], [(0, 1, 2), (0, 2, 1)])
    >>> print(acid)
    C#1 -[2]- O, #1 -[1]- O
    >>> acid == Graph.parse("O -[1]- C -[2]- O")
    True
    """

    _word: GraphWord | None = None
    _class_label: Any = None

    def __init__(
        self,
        nodes: Iterable[Letter],
        edges: Iterable[Any] = (),
        *,
        directed: bool = False,
        class_label: Any = None,
    ) -> None:
        labels = convert.checked_nodes(nodes)
        listed = convert.distinct_edges(convert.checked_edges(edges, len(labels)), directed)
        self._parts, self._class_label = (labels, listed, bool(directed)), class_label

    @staticmethod
    def parse(source: str) -> Graph:
        """Read what `str` writes: walks, in which a tag such as `#1` names a node for later.

        >>> Graph.parse("a#1 -> b -[x]-> 7 -> #1")
        Graph(['a', 'b', 7], [(0, 1), (1, 2, 'x'), (2, 0)], directed=True)
        """
        if not isinstance(source, str):
            raise FiwaError(f'parse takes text such as "a -- b", not {type(source).__name__}')
        nodes, edges, directed = text.parse(source)
        return Graph(nodes, edges, directed=directed)

    @staticmethod
    def from_networkx(
        graph: Any, *, node_label: str | None = LABEL, edge_label: str | None = LABEL
    ) -> Graph:
        """A networkx graph of any class, with its labels in the attributes named.

        None leaves the labels out. The graph's own attribute `class_label` is kept.
        """
        if not hasattr(graph, "is_directed"):
            raise FiwaError(f"expected a networkx graph, not a {type(graph).__name__}")
        nodes, edges = convert.from_networkx(graph, node_label, edge_label)
        try:
            return unchecked_graph(
                nodes, edges, graph.is_directed(), graph.graph.get("class_label")
            )
        except convert.ParallelEdgeError as error:
            raise convert.ParallelEdgeError(*([*graph][n] for n in error.args[:2])) from None

    @property
    def nodes(self) -> tuple[Letter, ...]:
        """The label of each node."""
        return self._parts[0]

    @property
    def edges(self) -> tuple[Edge, ...]:
        """(u, v, label) for each edge."""
        return self._parts[1]

    @property
    def directed(self) -> bool:
        """Whether an edge leads from u to v only."""
        return self._parts[2]

    @property
    def class_label(self) -> Any:
        """The class that the data gives the graph, or None."""
        return self._class_label

    @property
    def word(self) -> GraphWord:
        """The minimal DFS code of a connected graph.

        A letter is (i, j, the label of i, that of the edge, "--", "->" or "<-", that of j).
        """
        if self._word is None:
            word = tuple(minimal_code(arcs_of(*self._parts), Budget()))
            if not word or len(spelt(word)[0]) < len(self.nodes):
                cause = "it must be connected, and have an edge"
                raise FiwaError(f"{shorten(str(self))!r} is no pattern: {cause}")
            self._word = word
        return self._word

    def to_networkx(self) -> Any:
        """A Graph or DiGraph on the nodes 0, 1, …, or with parallel edges a multigraph.

        Labels are the attribute `label` of nodes and edges, where there are any.
        """
        import networkx as nx

        ends = {(u, v) if self.directed else frozenset((u, v)) for u, v, _ in self.edges}
        graph = getattr(nx, "Multi" * (len(ends) < len(self)) + "Di" * self.directed + "Graph")()
        on_nodes = any(label is not None for label in self.nodes)
        on_edges = any(label is not None for *_, label in self.edges)
        graph.add_nodes_from((n, {LABEL: a} if on_nodes else {}) for n, a in enumerate(self.nodes))
        graph.add_edges_from((u, v, {LABEL: a} if on_edges else {}) for u, v, a in self.edges)
        if self.class_label is not None:
            graph.graph["class_label"] = self.class_label
        return graph

    def to_dot(self) -> str:
        """A drawing in Graphviz's DOT language."""
        nodes = ["" if label is None else label for label in self.nodes]
        edges = (
            f"{u} -> {v}" + ("" if label is None else f" [label={dot.quoted(str(label))}]")
            for u, v, label in self.edges
        )
        head = "vee" if self.directed else "none"
        style = f'arrowhead={head}, color=gray60, len=0.9, fontname="Helvetica", fontsize=10'
        return self._dot("layout=neato, overlap=scale", nodes, style, edges)

    def __len__(self) -> int:
        return len(self._word or self.edges)

    def __eq__(self, other: object) -> bool:
        """Words are compared only if both are known: finding one is harder than this test."""
        if not isinstance(other, Graph):
            return NotImplemented
        if self._word and other._word:
            return self._word == other._word
        if self._parts == other._parts:
            return True
        if hash(self) != hash(other):
            return False
        from mining.kinds.graphs.isomorphism import isomorphic

        return isomorphic(self.nodes + other.nodes, arcs_of(*self._parts), arcs_of(*other._parts))

    def __hash__(self) -> int:
        return hash(sum(self._colours()))

    def __str__(self) -> str:
        return text.walks(*self._parts)

    def __repr__(self) -> str:
        edges = [edge[:2] if edge[2] is None else edge for edge in self.edges]
        rest = ", directed=True" * self.directed
        rest += "" if self.class_label is None else f", class_label={self.class_label!r}"
        return f"Graph({[*self.nodes]!r}, {edges!r}{rest})"

    @cached_property
    def _parts(self) -> tuple[tuple[Letter, ...], tuple[Edge, ...], bool]:
        """A pattern starts as its word alone, so that a long answer is listed quickly."""
        return spelt(self.word)

    def _colours(self) -> list[int]:
        """A number for each node that any isomorphism keeps (Weisfeiler and Leman)."""
        nodes, edges, directed = self._parts
        colours = [hash((label,)) for label in nodes]
        for _ in range(_ROUNDS):
            seen = colours.copy()
            for u, v, label in edges:
                seen[u] += hash((colours[v], label, False))
                seen[v] += hash((colours[u], label, directed))
            colours = [hash((colour,)) for colour in seen]
        return colours


def unchecked_graph(
    nodes: Iterable[Letter], edges: list[Edge], directed: bool, class_label: Any
) -> Graph:
    """`Graph(...)`, for labels and numbers that are known to be sound."""
    graph = object.__new__(Graph)
    graph._parts = tuple(nodes), convert.distinct_edges(edges, directed), directed
    graph._class_label = class_label
    return graph


def graph_of_word(word: GraphWord) -> Graph:
    """The graph of a code that is known to be minimal."""
    graph = object.__new__(Graph)
    graph._word = word
    return graph


def as_graph(value: Any, node_label: str | None = LABEL, edge_label: str | None = LABEL) -> Graph:
    """A `Graph`, its text or a networkx graph, as a graph."""
    if isinstance(value, Graph):
        return value
    if isinstance(value, str):
        return Graph.parse(value)
    if hasattr(value, "is_directed"):
        return Graph.from_networkx(value, node_label=node_label, edge_label=edge_label)
    raise FiwaError(f"expected a networkx graph, a Graph or its text, not a {type(value).__name__}")
