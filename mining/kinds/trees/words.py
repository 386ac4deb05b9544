"""A tree as a word: the (depth, label) of each node in preorder, the root at depth 0.

Adding a letter adds a last child to a node of the rightmost path, so every prefix is a tree.
Nothing here recurses, so a tree may be as deep as memory allows.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from mining.data.arrays import NONE
from series.words import Letter

TreeLetter: TypeAlias = tuple[int, Letter]
TreeWord: TypeAlias = tuple[TreeLetter, ...]


def end_to_end(trees: list[TreeWord]) -> tuple[TreeWord, list[int]]:
    """The nodes of some trees, one tree after another, and the number of each one's tree."""
    owner = [number for number, word in enumerate(trees) for _ in word]
    return tuple(letter for word in trees for letter in word), owner


def parents(word: TreeWord) -> list[int]:
    """For each node, its parent.

    >>> parents(((0, "a"), (1, "b"), (2, "c"), (1, "d")))
    [-1, 0, 1, 0]
    """
    path, found = [NONE], []
    for node, (depth, _) in enumerate(word):
        found.append(path[depth])
        path[depth + 1 :] = [node]
    return found


def edges(word: TreeWord) -> list[tuple[int, int]]:
    """Each node but the root, after its parent."""
    return [(parent, node) for node, parent in enumerate(parents(word)) if node]


def ends(word: TreeWord) -> list[int]:
    """For each node, the first node after its descendants.

    >>> ends(((0, "a"), (1, "b"), (2, "c"), (1, "d")))
    [4, 3, 3, 4]
    """
    path: list[int] = []
    found = [len(word)] * len(word)
    for node, (depth, _) in enumerate(word):
        for closed in path[depth:]:
            found[closed] = node
        path[depth:] = [node]
    return found


def raised(word: TreeWord) -> TreeWord:
    """The same nodes, one level up."""
    return tuple((depth - 1, label) for depth, label in word)


def one_node_less(word: TreeWord, *, embedded: bool) -> Iterator[TreeWord]:
    """The subtrees that lack one node: a leaf, a root with one child, or if embedded any inner one.

    The children of an inner node take its place. Of equal nodes in a row, only one is tried.
    """
    last = ends(word)
    for node, end in enumerate(last):
        if node and word[node - 1] == word[node] and end == node + 1:
            continue  # a leaf that repeats the one before it
        if end == node + 1:
            yield word[:node] + word[end:]
        elif node == 0 or embedded:
            only_child = last[node + 1] == end
            repeats_child = embedded and only_child and word[node + 1][1] == word[node][1]
            if (node or only_child) and not repeats_child:
                yield word[:node] + raised(word[node + 1 : end]) + word[end:]
