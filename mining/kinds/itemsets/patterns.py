"""The frequent polynomial F (Section 3.2 of the paper), as users see it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from mining.results.counted import Counted
from mining.results.origin import Spelling
from series.words import Word


class Patterns(Counted[Word]):
    """Frequent itemsets with their counts, held compressed: the result of `mine`.

    Iterating gives each itemset as a sorted tuple, with its count. Only iteration and the `to_`
    methods list them; everything else works on trillions.

    >>> from fiwa import Dataset, mine
    >>> F = mine(Dataset.from_words("abde bce abde abce bcd abcde"), min_count=3)
    >>> F.count(), F.support(["b", "c"]), F.top(2)
    (19, 4, [(('b',), 6), (('e',), 5)])
    """


class ItemsetSpelling(Spelling):
    """A letter is an item."""

    noun, commuting = "itemset", True

    def word(self, pattern: Any) -> Word:
        return self.named(pattern)

    def rules(self, result: Any, options: Mapping[str, Any]) -> Any:
        from mining.rules.arrays import RuleKind
        from mining.rules.find import find_rules
        from mining.rules.itemsets import split_itemsets
        from mining.rules.result import Rules

        return find_rules(result, options, RuleKind(self), split_itemsets, Rules)
