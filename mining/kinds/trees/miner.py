"""Trees, as the miner of words sees them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Set
from copy import copy
from typing import Any, Self

from mining.data.arrays import offsets_of
from mining.data.encoding import sorted_codes
from mining.engines.words.growth import Growth
from mining.kinds.trees.embedded import Embedded
from mining.kinds.trees.growth import growth_of
from mining.kinds.trees.induced import Induced
from mining.kinds.trees.patterns import TreePatterns
from mining.kinds.trees.words import TreeLetter, TreeWord, one_node_less
from mining.kinds.words.condensed import by_neighbours
from mining.kinds.words.miner import Corpus
from mining.options import Lengths
from mining.question import Question
from mining.realization import state_after
from mining.results.common import Origin
from mining.results.words import WordGraph
from series.words import Letter, Word


class Trees(Corpus[TreePatterns]):
    """Some trees, and whether their subtrees are embedded or induced."""

    def __init__(self, trees: list[TreeWord], *, embedded: bool) -> None:
        self.trees, self.embedded = trees, embedded
        self.counts = Counter(a for word in trees for a in dict.fromkeys(a for _, a in word))
        self.items, self.offsets = tuple(self.counts), offsets_of([*map(len, trees)])
        self.ranks: dict[Letter, int] = {}
        """The labels that patterns may have, in order: `without_rare` picks them."""

    def highest(self) -> int:
        return max(self.counts.values(), default=1)

    def without_rare(self, min_count: int) -> Self:
        common, labels = copy(self), tuple(a for a, n in self.counts.items() if n >= min_count)
        common.ranks = {labels[code]: rank for rank, code in enumerate(sorted_codes(labels))}
        return common

    def realization(self, question: Question) -> Embedded | Induced:
        return self._with_labels(self.ranks.keys())

    def growth(self) -> Growth:
        return growth_of(self.trees, self.ranks, embedded=self.embedded)

    def order(self, letter: TreeLetter) -> tuple[int, int]:
        return letter[0], self.ranks[letter[1]]

    def count(self, word: Any) -> int:
        realization: Any = self._with_labels({label for _, label in word})
        return len(state_after(realization, word).holders)

    def parts(self, word: Any) -> Iterable[Word]:
        return one_node_less(word, embedded=self.embedded)

    def condensed(self, frequent: WordGraph, question: Question) -> WordGraph:
        return by_neighbours(frequent, question, self.parts, "tree")

    def result(
        self, graph: WordGraph, lengths: Lengths, origin: Origin, *, whole: bool
    ) -> TreePatterns:
        return TreePatterns(*graph, lengths, origin, whole=whole)

    def _with_labels(self, labels: Set[Letter]) -> Embedded | Induced:
        return (Embedded if self.embedded else Induced)(self.trees, labels)
