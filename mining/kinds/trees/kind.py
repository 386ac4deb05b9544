"""Trees as a kind of pattern."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from copy import copy
from random import Random
from typing import Any, Self

from mining.data.arrays import offsets_of
from mining.data.encoding import sorted_codes
from mining.data.naming import require_kind
from mining.engines.words.growth import Growth
from mining.kinds.trees.embedded import Embedded
from mining.kinds.trees.growth import growth_of
from mining.kinds.trees.induced import Induced
from mining.kinds.trees.patterns import TreePatterns, TreeSpelling
from mining.kinds.trees.tree import Tree, as_trees, unchecked_tree
from mining.kinds.trees.words import TreeLetter, one_node_less
from mining.kinds.words.condensed import by_neighbours
from mining.kinds.words.kind import WordKind
from mining.question import Question
from mining.results.circuit.words import WordGraph
from series.words import Letter, Word


class Trees(WordKind):
    """Some trees, and whether their subtrees are embedded or induced."""

    result_type = TreePatterns

    def __init__(self, data: Any, *, embedded: bool) -> None:
        require_kind(data, "tree")
        self.trees, self.embedded = [tree.word for tree in as_trees(data)], embedded
        self.counts = Counter(a for word in self.trees for a in dict.fromkeys(a for _, a in word))
        self.spelling = TreeSpelling(tuple(self.counts))
        self.offsets = offsets_of([*map(len, self.trees)])
        self.ranks: dict[Letter, int] = {}
        """The labels that patterns may have, in order: `without_rare` or `only` picks them."""

    def highest(self) -> int:
        return max(self.counts.values(), default=1)

    def without_rare(self, min_count: int) -> Self:
        return self._with_labels(a for a, n in self.counts.items() if n >= min_count)

    def only(self, letters: Iterable[TreeLetter]) -> Self:
        return self._with_labels(dict.fromkeys(label for _, label in letters))

    def excerpt(self, transaction: int, length: int, random: Random) -> Tree:
        return unchecked_tree(self.trees[transaction][:length])

    def realization(self, question: Question) -> Embedded | Induced:
        return (Embedded if self.embedded else Induced)(self.trees, self.ranks.keys())

    def growth(self) -> Growth:
        return growth_of(self.trees, self.ranks, embedded=self.embedded)

    def order(self, letter: TreeLetter) -> tuple[int, int]:
        return letter[0], self.ranks[letter[1]]

    def parts(self, word: Any) -> Iterable[Word]:
        return one_node_less(word, embedded=self.embedded)

    def condensed(self, frequent: WordGraph, question: Question) -> WordGraph:
        return by_neighbours(frequent, question, self.parts, "tree")

    def like(self, data: Any) -> Trees:
        return Trees(data, embedded=self.embedded)

    def of_patterns(self, patterns: list[Tree]) -> Trees:
        return self.like(patterns)

    def joined(self, other: Self) -> Trees:
        return self.like([*map(unchecked_tree, self.trees + other.trees)])

    def _with_labels(self, labels: Iterable[Letter]) -> Self:
        fewer, kept = copy(self), tuple(labels)
        fewer.ranks = {kept[code]: rank for rank, code in enumerate(sorted_codes(kept))}
        return fewer
