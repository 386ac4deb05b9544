"""The itemsets on the page. The scripts know an item by its rank, and an itemset by its place."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from fiwa.teaching.page.room import require_narrow_lattice
from mining.data.alphabet import Words
from series.words import Letter, Word


class Lattice:
    """Some itemsets and the empty one, shortest first, each spelt in the order of `words`."""

    def __init__(self, words: Words, itemsets: Iterable[Iterable[Letter]]) -> None:
        self._rank = words.rank
        distinct = {(), *map(self.spelt, itemsets)}
        require_narrow_lattice(max(Counter(map(len, distinct)).values()))
        self.itemsets = sorted(distinct, key=lambda word: (len(word), self.ranks(word)))
        self._places = {itemset: place for place, itemset in enumerate(self.itemsets)}

    def spelt(self, itemset: Iterable[Letter]) -> Word:
        """An itemset of any run, in the lattice's order."""
        return tuple(sorted(itemset, key=self._rank.__getitem__))

    def ranks(self, items: Iterable[Letter]) -> list[int]:
        """Each item's rank."""
        return [self._rank[item] for item in items]

    def place(self, itemset: Iterable[Letter]) -> int | None:
        """An itemset's place, if it has one."""
        return self._places.get(self.spelt(itemset))
