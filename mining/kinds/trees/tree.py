"""A rooted, ordered, labelled tree."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from numbers import Integral
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.kinds.trees import convert, notations, text
from mining.kinds.trees.words import TreeWord, edges, raised
from mining.kinds.words.drawing import Drawn
from mining.kinds.words.labels import checked_label
from series.words import Letter


class Tree(Drawn):
    """An immutable tree. A child is a `Tree`, a pair `(label, [children])`, or a leaf's label.

    Trees are equal if their labels, shape and order are. `len` is the number of nodes.

    >>> tree = Tree("a", ["b", ("c", ["d"])])
    >>> print(tree)
    a(b, c(d))
    >>> tree.word
    ((0, 'a'), (1, 'b'), (1, 'c'), (2, 'd'))
    """

    __slots__ = ("_word",)

    def __init__(self, label: Letter, children: Iterable[Any] = ()) -> None:
        if isinstance(children, str | Mapping | set) or not isinstance(children, Iterable):
            raise FiwaError(f"children must be a list, not {reprlib.repr(children)}")
        if isinstance(label, tuple) and len(label) == 2 and isinstance(label[1], list):
            raise FiwaError("Tree takes a label and its children: for a pair, write Tree(*pair)")
        self._word = convert.from_nested((label, list(children)), Tree)

    @staticmethod
    def parse(source: str) -> Tree:
        """Read what `str` writes, a treebank's brackets or Newick.

        A whole number is an int unless it is quoted.

        >>> Tree.parse("order(green tea, 2, '2')")
        Tree('order', ['green tea', 2, '2'])
        >>> print(Tree.parse("(S (A x) y)"), Tree.parse("(a:1,b:2)c;"))
        S(A(x), y) c(a, b)
        """
        if not isinstance(source, str):
            raise FiwaError(f'parse takes text such as "a(b, c)", not {type(source).__name__}')
        parse = notations.parse_one if notations.is_foreign(source) else text.parse
        return unchecked_tree(parse(source))

    @staticmethod
    def from_word(word: Iterable[tuple[int, Letter]]) -> Tree:
        """The tree whose nodes, in preorder, have these (depth, label)."""
        try:
            letters = [(depth, label) for depth, label in word]
        except (TypeError, ValueError):
            raise FiwaError(f"expected (depth, label) pairs, not {reprlib.repr(word)}") from None
        if not letters:
            raise FiwaError("a tree has at least one node")
        for node, (depth, _) in enumerate(letters):
            least, most = (1, letters[node - 1][0] + 1) if node else (0, 0)
            if not isinstance(depth, Integral) or not least <= depth <= most:
                raise FiwaError(
                    f"node {node} must have a depth from {least} to {most}, not {depth}"
                )
        return unchecked_tree(tuple((int(d), checked_label(label)) for d, label in letters))

    @staticmethod
    def from_networkx(graph: Any, *, root: Hashable = None, label: str = "label") -> Tree:
        """A graph that is a tree, with children in the order their edges were added.

        A node's label is its attribute `label` or, if no node has that, the node itself. An
        undirected graph needs a `root`, here or as its attribute of that name.
        """
        return unchecked_tree(convert.from_networkx(graph, root, label))

    @property
    def label(self) -> Letter:
        """The label of the root."""
        return self._word[0][1]

    @property
    def children(self) -> tuple[Tree, ...]:
        """The subtrees below the root, from left to right."""
        starts = [node for node, (depth, _) in enumerate(self._word) if depth == 1]
        spans = pairwise([*starts, len(self)])
        return tuple(unchecked_tree(raised(self._word[start:end])) for start, end in spans)

    @property
    def word(self) -> TreeWord:
        """The (depth, label) of each node, in preorder."""
        return self._word

    def outline(self) -> str:
        """The tree as text, with a line for each node.

        >>> print(Tree.parse("a(b(c), d)").outline())
        a
        ├─ b
        │  └─ c
        └─ d
        """
        return "\n".join(text.outline(self._word))

    def to_nested(self) -> tuple[Letter, list[Any]]:
        """`(label, [children])`, all the way down."""
        nodes: list[tuple[Letter, list[Any]]] = [(label, []) for _, label in self._word]
        for parent, node in edges(self._word):
            nodes[parent][1].append(nodes[node])
        return nodes[0]

    def to_networkx(self) -> Any:
        """A DiGraph whose nodes are numbered in preorder from 0, each with its `label`."""
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from((node, {"label": label}) for node, (_, label) in enumerate(self._word))
        graph.add_edges_from(edges(self._word))
        return graph

    def to_dot(self) -> str:
        """A drawing in Graphviz's DOT language, with the root at the top and children in order."""
        labels = (label for _, label in self._word)
        arrows = (f"{parent} -> {node}" for parent, node in edges(self._word))
        return self._dot("ordering=out, nodesep=0.2, ranksep=0.3", labels, "arrowhead=none", arrows)

    def __len__(self) -> int:
        return len(self._word)

    def __eq__(self, other: object) -> bool:
        return self._word == other._word if isinstance(other, Tree) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._word)

    def __str__(self) -> str:
        return text.bracketed(self._word, lambda a, inner: text.label_text(a) + "(" * inner, ")")

    def __repr__(self) -> str:
        def node_text(label: Letter, inner: bool) -> str:
            if inner:
                return f"({label!r}, ["
            return f"({label!r}, [])" if isinstance(label, tuple | frozenset) else repr(label)

        if len(self) == 1:
            return f"Tree({self.label!r})"
        return "Tree" + text.bracketed(self._word, node_text, "])")


def unchecked_tree(word: TreeWord) -> Tree:
    """`Tree.from_word`, for a word that is known to spell a tree."""
    tree = object.__new__(Tree)
    tree._word = word
    return tree


def as_tree(value: Any) -> Tree:
    """A `Tree`, a nested value, a networkx tree or text in brackets, as a tree."""
    if isinstance(value, Tree):
        return value
    if isinstance(value, str) and "(" in value:
        return Tree.parse(value)
    if hasattr(value, "is_directed"):
        return Tree.from_networkx(value)
    return unchecked_tree(convert.from_nested(value, Tree))


def as_trees(values: Any) -> list[Tree]:
    """Each of some values as a tree; an error that says which one is not."""
    one_tree = isinstance(values, Tree) or hasattr(values, "is_directed")
    if one_tree or isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise FiwaError(f"expected a list of trees, not a {type(values).__name__}")
    trees: list[Tree] = []
    for value in values:
        try:
            trees.append(as_tree(value))
        except FiwaError as error:
            raise type(error)(f"the tree at index {len(trees)}: {error}") from None
    return trees
