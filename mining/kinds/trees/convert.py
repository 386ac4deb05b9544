"""Tree words from the other forms of a tree that users give: nested values and networkx graphs."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Mapping, Set
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.kinds.trees.words import TreeLetter, TreeWord
from mining.kinds.words.labels import checked_label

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
