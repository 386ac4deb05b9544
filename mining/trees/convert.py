"""Between tree words and other forms of a tree: nested values, networkx graphs and DOT."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Mapping, Set
from typing import Any

from automata.formats.dot import quoted
from mining.data.encoding import is_padding
from mining.trees.words import TreeLetter, TreeWord, parents
from semiring.errors import FiwaError
from series.words import Letter

_FORM = 'write (label, [children]), as in ("a", ["b", ("c", ["d"])])'


def from_nested(value: Any, tree_type: type) -> TreeWord:
    """The word of `(label, [children])`, in which a leaf may be its bare label.

    A tuple may also list its children after the label, and any subtree may be a `tree_type`.
    """
    word: list[TreeLetter] = []
    pending, path = [(0, value)], dict[int, None]()
    while pending:
        depth, node = pending.pop()
        if isinstance(node, tree_type):
            word += [(depth + below, label) for below, label in node.word]  # type: ignore[attr-defined]
            continue
        label, children = _label_and_children(node)
        while len(path) > depth:
            path.popitem()
        if id(node) in path:
            raise FiwaError(f"the node {label!r} is among its own descendants")
        path[id(node)] = None
        word.append((depth, checked_label(label)))
        pending += [(depth + 1, child) for child in reversed(children)]
    return tuple(word)


def _label_and_children(node: Any) -> tuple[Any, Any]:
    if isinstance(node, tuple | list) and len(node) == 2 and isinstance(node[1], list):
        return node[0], node[1]
    if isinstance(node, tuple) and node:
        return node[0], () if node[1:] == ((),) else node[1:]
    if isinstance(node, tuple | list | Mapping | Set):
        raise FiwaError(f"{reprlib.repr(node)} is not a tree: {_FORM}")
    return node, ()


def checked_label(label: Any) -> Letter:
    """The label; an error if it cannot be one."""
    try:
        hash(label)
    except TypeError:
        raise FiwaError(f"{reprlib.repr(label)} cannot be a label: use text or a number") from None
    if is_padding(label):
        raise FiwaError(f"{label!r} is a missing value, and every node needs a label")
    return label  # type: ignore[no-any-return]


def to_nested(word: TreeWord) -> tuple[Letter, list[Any]]:
    """`(label, [children])`, for leaves too."""
    nodes: list[tuple[Letter, list[Any]]] = [(label, []) for _, label in word]
    for node, parent in zip(nodes[1:], parents(word)[1:], strict=True):
        nodes[parent][1].append(node)
    return nodes[0]


def from_networkx(graph: Any, root: Hashable, label: str) -> TreeWord:
    """The word of a graph that is a tree. Children come in the order their edges were added."""
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise FiwaError(f"expected a networkx graph, not a {type(graph).__name__}")
    if not len(graph) or not nx.is_tree(graph):
        raise FiwaError("the graph is not a tree: it must be connected, and have no cycle")
    root = _root(graph, graph.graph.get("root") if root is None else root)
    labels = nx.get_node_attributes(graph, label)
    if bare := [node for node in graph if labels and node not in labels]:
        raise FiwaError(f"the node {bare[0]!r} lacks the attribute {label!r}, which others have")
    depths = nx.single_source_shortest_path_length(graph, root)
    if len(depths) < len(graph):
        raise FiwaError(f"the edges must lead away from the root {root!r}, from parent to child")
    nodes = nx.dfs_preorder_nodes(graph, root)
    return tuple((depths[node], checked_label(labels.get(node, node))) for node in nodes)


def _root(graph: Any, root: Hashable) -> Hashable:
    if root is None and graph.is_directed():
        root = next(node for node, degree in graph.in_degree if not degree)
    if root is None:
        raise FiwaError("an undirected tree needs a root: use Tree.from_networkx(graph, root=...)")
    if root not in graph:
        raise FiwaError(f"the root {root!r} is not a node of the graph")
    return root


def to_networkx(word: TreeWord) -> Any:
    """A DiGraph whose nodes are numbered in preorder, each with its `label`."""
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from((node, {"label": label}) for node, (_, label) in enumerate(word))
    graph.add_edges_from((parent, node) for node, parent in enumerate(parents(word)) if node)
    return graph


def to_dot(word: TreeWord) -> str:
    """DOT source that draws the root at the top and keeps the children in order."""
    lines = [
        "digraph tree {",
        "graph [ordering=out, nodesep=0.2, ranksep=0.3];",
        'node [shape=box, style=rounded, width=0.4, height=0.3, fontname="Helvetica"];',
        "edge [arrowhead=none];",
        *(f"{node} [label={quoted(str(label))}];" for node, (_, label) in enumerate(word)),
        *(f"{parent} -> {node};" for node, parent in enumerate(parents(word)) if node),
    ]
    return "\n  ".join(lines) + "\n}\n"
