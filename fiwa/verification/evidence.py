"""What the statements are checked on: the generic dataset, and parts of the user's data.

Whatever a part knows about itself it finds by brute force, with none of the code under test.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations, islice
from typing import Any, TypeVar

from mining.data.dataset import Dataset
from semiring.instances.basic import COUNTING
from semiring.protocol import Semiring
from series.words import Letter, Word, letter_key

T = TypeVar("T")

RUNNING_EXAMPLE = Dataset.from_words("abde bce abde abce bcd abcde")
"""Table 1 of the paper."""

GENERIC_ITEMS = "abcdef"
"""The items of the generic dataset."""

COMPLETE_ITEMS = "abcd"
"""The items of the dataset that stands in for it where the code takes no symbols."""

MAX_OCCURRENCES = 50_000
MAX_WIDTH = 200
"""Linear checks read this many item occurrences, and this many items of one transaction."""

MAX_TRANSACTIONS = 2_000
MAX_ITEMS = 16
MAX_SUBSETS = 10_000
"""Checks that expand S_D read this many transactions, items, and subsets of transactions."""

MAX_FREQUENT = 100
"""The threshold of the mining checks lets about this many itemsets through, or half of them."""


@dataclass(frozen=True)
class Part:
    """Some transactions as sorted words, and how a statement that holds on them was established."""

    rows: list[Word]
    how: str
    semiring: Semiring[Any] = COUNTING
    weights: list[Any] | None = None

    def of(self, rows: Iterable[Word]) -> Part:
        """A part for some transactions that are made from these."""
        return Part(list(rows), self.how)

    def build(self, construction: Callable[..., T]) -> T:
        """One of the paper's polynomials or automata, for these transactions."""
        return construction(self.rows, semiring=self.semiring, weights=self.weights)

    @cached_property
    def supports(self) -> dict[Word, Any]:
        """sprt(w, D), for each w that occurs."""
        return self._totals(subsets)

    @cached_property
    def prefixes(self) -> dict[Word, Any]:
        """For each prefix of a transaction, how many transactions start with it."""
        return self._totals(lambda row: (row[:n] for n in range(len(row) + 1)))

    @cached_property
    def threshold(self) -> int:
        """A threshold that leaves some itemsets out, and that one of them meets exactly."""
        counts = sorted((count for word, count in self.supports.items() if word), reverse=True)
        return int(counts[min(len(counts) // 2, MAX_FREQUENT)]) if counts else 1

    def reaching(self, s: int) -> dict[Word, int]:
        """The terms of F at a threshold, its constant included."""
        return {w: count for w, count in self.supports.items() if count >= s}

    def frequent(self, s: int) -> dict[Word, int]:
        """The non-empty itemsets that reach a threshold, with their supports."""
        return {w: count for w, count in self.reaching(s).items() if w}

    def how_at(self, s: int) -> str:
        """`how`, for a check at a threshold."""
        return f"{self.how}, at s = {s:,}"

    @property
    def how_mined(self) -> str:
        """`how`, for a check at the part's own threshold."""
        return self.how_at(self.threshold)

    def splits(self) -> Iterator[tuple[list[Word], list[Word]]]:
        """Some ways to write D as X ∪ Y: with X the smaller, as large, and the larger."""
        n = len(self.rows)
        return ((self.rows[:cut], self.rows[cut:]) for cut in sorted({1, n // 2, n - 1}))

    def _totals(self, words_of: Callable[[Word], Iterable[Word]]) -> dict[Word, Any]:
        weighted = zip(self.rows, self.weights, strict=True) if self.weights else None
        totals: dict[Word, Any] = {}
        for row, weight in weighted or Counter(self.rows).items():
            for word in words_of(row):
                totals[word] = totals.get(word, 0) + weight
        return totals


class Evidence:
    """The parts that the checks draw on. Each is made when it is first needed."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset

    @cached_property
    def generic(self) -> Part:
        """Every transaction t over m items, with a symbol n_t for its multiplicity.

        Any dataset over that many items or fewer is this one with numbers put for the symbols.
        """
        from sympy import Symbol

        from semiring.symbolic.weights import SYMBOLIC

        rows = list(subsets(tuple(GENERIC_ITEMS)))
        weights = [Symbol("n_" + ("".join(map(str, row)) or "0")) for row in rows]
        how = (
            f"proved symbolically for every dataset over m ≤ {len(GENERIC_ITEMS)} items "
            f"({len(rows)} multiplicities as symbols)"
        )
        return Part(rows, how, SYMBOLIC, weights)

    @cached_property
    def complete(self) -> Part:
        """Every transaction over a few items, each a different number of times.

        It shows the faults that poor data would hide: one transaction cannot tell ∩ from ∪.
        """
        distinct = subsets(tuple(COMPLETE_ITEMS))
        rows = [row for times, row in enumerate(distinct, 1) for _ in range(times)]
        return Part(
            rows, f"computed on copies of each transaction over {len(COMPLETE_ITEMS)} items"
        )

    @cached_property
    def long(self) -> Part:
        """The data, or its beginning, for the checks whose cost is linear."""
        rows, occurrences, cut = [], 0, ""
        for transaction in self._dataset:
            if (
                occurrences := occurrences + max(1, min(len(transaction), MAX_WIDTH))
            ) > MAX_OCCURRENCES:
                break
            rows.append(tuple(sorted(transaction, key=letter_key)[:MAX_WIDTH]))
            if len(transaction) > MAX_WIDTH:
                cut = f", each cut to its first {MAX_WIDTH} items"
        return Part(rows, self._checked_on(rows) + cut)

    @cached_property
    def small(self) -> Part:
        """The data, or a corner of it, for the checks that list all its itemsets."""
        first = [sorted(row, key=letter_key) for row in islice(self._dataset, MAX_TRANSACTIONS)]
        counts = Counter(chain.from_iterable(first))
        kept: list[Letter] = [item for item, _ in counts.most_common(MAX_ITEMS)]
        rows = [tuple(item for item in row if item in kept) for row in first]
        while sum(2 ** len(row) for row in set(rows)) > MAX_SUBSETS:
            rarest = kept.pop()
            rows = [tuple(item for item in row if item != rarest) for row in rows]
        cut = f", cut to the {len(kept)} most frequent of their {len(counts):,} items"
        return Part(rows, self._checked_on(rows) + cut * (len(kept) < len(counts)))

    def thresholds(self) -> list[tuple[Part, int]]:
        """Where a miner is tried: on the whole of one series, and on the data at its threshold."""
        return [(self.complete, 1), (self.small, self.small.threshold)]

    def _checked_on(self, rows: list[Word]) -> str:
        if len(rows) < len(self._dataset):
            return f"checked on the first {len(rows):,} of {len(self._dataset):,} transactions"
        return (
            f"checked on all {len(rows):,} transactions"
            if rows[1:]
            else "checked on the transaction"
        )


def subsets(row: Word) -> Iterator[Word]:
    """The subsets of a transaction, as words."""
    return chain.from_iterable(combinations(row, n) for n in range(len(row) + 1))
