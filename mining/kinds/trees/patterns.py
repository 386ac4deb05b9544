"""Frequent subtrees, as users see them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from mining.data.arrays import ItemsetArrays, unpack
from mining.kinds.trees.tree import Tree, as_tree, unchecked_tree
from mining.options import UNBOUNDED
from mining.results.counted import Counted
from mining.results.origin import Naming, Spelling
from series.words import Letter, Word


class TreePatterns(Counted[Tree]):
    """Frequent subtrees with their counts, held compressed: the result of `mine_trees`.

    Iterating gives (`Tree`, count), in the dictionary order of the trees' words. A pattern's length
    is its number of nodes. `support` and `in` take any form of tree that `mine_trees` takes.
    The items that `filter` asks about are labels.

    >>> from fiwa import mine_trees
    >>> F = mine_trees(["a(b, c)", "a(c)"], min_count=2)
    >>> F.count(), F.support("a(c)"), F.top(1)
    (3, 2, [(Tree('a'), 2)])
    """


class TreeSpelling(Spelling):
    """A letter is the depth and the label of a node, in preorder."""

    noun = "tree"

    def word(self, pattern: Any) -> Word:
        return as_tree(pattern).word

    def renamed(self, pattern: Tree, name: Naming, edge_name: Naming) -> Tree:
        return unchecked_tree(tuple((depth, name(label)) for depth, label in pattern.word))

    def items_of(self, letter: Any) -> tuple[Letter, ...]:
        return (letter[1],)

    def levels(self, letter: Any) -> tuple[int, int, int] | None:
        """The level is the greatest depth that the next node may have."""
        if type(letter) is not tuple or len(letter) != 2 or type(depth := letter[0]) is not int:
            return None
        return depth, UNBOUNDED if depth else 0, depth + 1

    def patterns(self, words: ItemsetArrays) -> Iterable[tuple[Tree, int]]:
        return [(unchecked_tree(word), count) for word, count in unpack(words)]  # type: ignore[arg-type]
