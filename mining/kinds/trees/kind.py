"""Trees as a kind of pattern."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from itertools import chain, repeat
from random import Random
from typing import Any, Self

import numpy as np

from mining.data.arrays import NONE, Int64s, drop_repeats, item_counts, offsets_of, rows_of
from mining.data.encoding import sorted_codes
from mining.data.naming import require_kind
from mining.engines.words.growth import Growth
from mining.engines.words.sieve import Automaton, Sieve
from mining.kinds.trees.embedded import Embedded
from mining.kinds.trees.growth import growth_of
from mining.kinds.trees.induced import Induced
from mining.kinds.trees.patterns import TreePatterns, TreeSpelling
from mining.kinds.trees.tree import Tree, as_trees, unchecked_tree
from mining.kinds.trees.words import TreeLetter, one_node_less
from mining.kinds.words.kind import WordKind, numbered_as_met
from mining.question import Question
from series.words import Letter, Word


class Trees(WordKind):
    """Some trees, and whether their subtrees are embedded or induced."""

    result_type = TreePatterns

    def __init__(self, data: Any, *, embedded: bool) -> None:
        require_kind(data, "tree")
        self.trees, self.embedded = [tree.word for tree in as_trees(data)], embedded
        self.has_rivals = not embedded
        self.offsets = offsets_of([*map(len, self.trees)])
        fields = list(chain.from_iterable(chain.from_iterable(self.trees)))
        self.depths = np.fromiter(fields[::2], np.int64, self.offsets[-1])
        codes, self.codes = numbered_as_met(fields[1::2])
        """For each node, its label's place among the spelling's items."""
        self.spelling = TreeSpelling(tuple(codes))
        held = item_counts(drop_repeats(rows_of(self.spelling.items, self.offsets, self.codes)))
        self.counts = dict(zip(codes, held.tolist(), strict=True))
        self.ranks: dict[Letter, int] = {}
        """The labels that patterns may have, in order: `without_rare` or `only` picks them."""

    def highest(self) -> int:
        return max(self.counts.values(), default=1)

    def without_rare(self, min_count: int) -> Self:
        return self._with_labels(a for a, n in self.counts.items() if n >= min_count)

    def only(self, letters: Iterable[TreeLetter]) -> Self:
        return self._with_labels(dict.fromkeys(label for _, label in letters))

    def having(self, item: Letter) -> Int64s:
        is_item = np.array([label == item for label in self.spelling.items], np.bool_)
        return np.searchsorted(self.offsets, np.flatnonzero(is_item[self.codes]), "right") - 1

    def excerpt(self, transaction: int, length: int, random: Random) -> Tree:
        return unchecked_tree(self.trees[transaction][:length])

    def realization(self, question: Question) -> Embedded | Induced:
        return (Embedded if self.embedded else Induced)(self.trees, self.ranks.keys())

    def growth(self) -> Growth:
        ranks = np.fromiter(map(self.ranks.get, self.counts, repeat(NONE)), np.int64)
        return growth_of(self.depths, ranks[self.codes], self.ranks, embedded=self.embedded)

    def order(self, letter: TreeLetter) -> tuple[int, int]:
        return letter[0], self.ranks[letter[1]]

    def parts(self, word: Any) -> Iterable[Word]:
        return one_node_less(word, embedded=self.embedded)

    def sieve(self, frequent: Automaton) -> Sieve:
        from mining.kinds.trees.sieve import Reading, sift_trees

        return Sieve(sift_trees, lambda: Reading(frequent, len(self.ranks), self.embedded))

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
