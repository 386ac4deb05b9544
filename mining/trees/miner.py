"""From trees and options to TreePatterns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Set
from typing import Any

from mining.collect import collect
from mining.data.encoding import sorted_codes
from mining.options import Lengths
from mining.query import Query
from mining.realization import state_after
from mining.results.circuit.structure import trie
from mining.results.common import Origin
from mining.results.words import WordGraph, graph_of
from mining.run import ADVICE, BYTES_PER_NODE
from mining.trees.base import TreeRealization
from mining.trees.embedded import Embedded
from mining.trees.induced import Induced
from mining.trees.patterns import TreePatterns
from mining.trees.words import TreeWord, one_node_less
from series.words import Letter, Word


class TreeMiner:
    """The trees of a run, and what is asked of them."""

    def __init__(self, trees: list[TreeWord], query: Query, *, embedded: bool) -> None:
        self.trees, self.query, self.budget, self.embedded = trees, query, query.budget(), embedded
        self.supports = Counter(a for word in trees for a in dict.fromkeys(a for _, a in word))

    def mine(self) -> TreePatterns:
        """The answer to the query."""
        return self.query.answer(
            self._mine_at, len(self.trees), lambda: max(self.supports.values(), default=1)
        )

    def _mine_at(self, min_count: int) -> TreePatterns:
        labels = tuple(label for label, count in self.supports.items() if count >= min_count)
        rank = {labels[code]: n for n, code in enumerate(sorted_codes(labels))}
        max_len = self.query.reach(max(map(len, self.trees), default=0))
        realization = self._realization(rank.keys())
        nodes = collect(realization, min_count, max_len, self.budget, lambda at: len(at.places))
        graph = graph_of(nodes, lambda letter: (letter[0], rank[letter[1]]))
        origin = Origin(len(self.trees), min_count, tuple(self.supports), self._count)
        if not (whole := self.query.target == "all"):
            graph = self._condensed(TreePatterns(*graph, Lengths(), origin), graph.letters)
        return TreePatterns(*graph, self.query.lengths, origin, whole=whole)

    def _realization(self, labels: Set[Letter]) -> TreeRealization[Any]:
        return (Embedded if self.embedded else Induced)(self.trees, labels)

    def _count(self, word: Any) -> int:
        return state_after(self._realization({label for _, label in word}), word).trees

    def _condensed(self, frequent: TreePatterns, letters: Word) -> WordGraph:
        """The target's patterns. A subtree is reached a node at a time, so neighbours decide."""
        target = self.query.target
        self.budget.check(
            frequent.count() * BYTES_PER_NODE,
            f"listing the frequent trees, among which the {target} ones are found,",
            ADVICE,
        )
        counts: dict[Word, int] = {tree.word: count for tree, count in frequent}
        kept = dict(counts)
        for tree, count in frequent:
            for smaller in one_node_less(tree.word, embedded=self.embedded):
                if target == "maximal" or counts.get(smaller, len(self.trees)) == count:
                    kept.pop(tree.word if target == "generators" else smaller, None)
        codes = {letter: code for code, letter in enumerate(letters)}
        paths = (([codes[a] for a in word], count) for word, count in kept.items())
        return WordGraph(trie(paths), letters)
