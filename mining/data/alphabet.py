"""The total order on items, which turns an itemset into a word (Section 3.1 of the paper)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import repeat
from mining.data.arrays import Int32s, Int64s, item_counts, keep_items, sort_rows, unpack
from mining.data.dataset import Dataset, check_expandable, require_order
from mining.data.encoding import as_itemset, sorted_codes
from mining.options import one_of
from semiring.protocol import K, Semiring, require_semiring
from semiring.text.names import respelt
from series.words import Letter, Word

ORDERS = ("frequency", "sorted", "given")

Order: TypeAlias = str | Sequence[Letter]
"""One of ORDERS, or the items themselves from least to greatest."""


class FrequencyOrder(NamedTuple):
    """The frequent items, numbered twice: sorted, as a result has them, and as letters."""

    items: tuple[Letter, ...]
    """Sorted."""
    codes: Int32s
    """For each letter, its number in `items`. Letter 0 is the most frequent; ties stay sorted."""
    given: Int64s
    """For each letter, its position among the items that were given."""


def frequency_order(items: Sequence[Letter], supports: Int64s, min_count: int) -> FrequencyOrder:
    """The order in which every miner of itemsets takes the items that reach `min_count`.

    >>> order = frequency_order("dcba", np.array([1, 3, 4, 3]), 2)
    >>> order.items, order.codes.tolist(), order.given.tolist()
    (('a', 'b', 'c'), [1, 0, 2], [2, 3, 1])
    """
    frequent = np.flatnonzero(supports >= min_count)
    frequent = frequent[sorted_codes(tuple(map(items.__getitem__, frequent.tolist())))]
    codes = np.argsort(-supports[frequent], kind="stable").astype(np.int32)
    return FrequencyOrder(tuple(map(items.__getitem__, frequent.tolist())), codes, frequent[codes])


def rarest_first(supports: Mapping[Letter, int]) -> list[Letter]:
    """The opposite order, for a miner of left derivatives. Here too ties stay sorted."""
    items = tuple(supports)
    return sorted((items[code] for code in sorted_codes(items)), key=supports.__getitem__)


class Words:
    """A dataset written as words: its items in order, and each transaction spelt in that order.

    Items that occur in fewer than `min_count` transactions are left out; by the A-priori property
    no frequent itemset is lost.

    >>> words = Words(Dataset.from_words("ab cb b"), "frequency")
    >>> words.alphabet, list(words)
    (('b', 'a', 'c'), [('b', 'a'), ('b', 'c'), ('b',)])
    """

    def __init__(self, dataset: Dataset, order: Order = "sorted", min_count: int = 0) -> None:
        arrays = dataset.to_arrays()
        counts = item_counts(arrays)
        codes = [code for code in _codes(dataset, order, counts) if counts[code] >= min_count]
        self._rows = unpack(sort_rows(keep_items(arrays, codes)))
        self._size, self._dataset = len(dataset), dataset
        self.alphabet: tuple[Letter, ...] = tuple(dataset.items[code] for code in codes)
        self.rank: dict[Letter, int] = {item: n for n, item in enumerate(self.alphabet)}

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Word]:
        """The word of each transaction. A transaction's identifier is its position, from 0."""
        check_expandable(len(self))
        return (word for word, times in self._rows for _ in range(times))

    def multiplicities(self) -> Counter[Word]:
        """Each distinct word, with the number of transactions that spell it."""
        distinct: Counter[Word] = Counter()
        for word, times in self._rows:
            distinct[word] += times
        return distinct

    def weighted(
        self, semiring: Semiring[K], weights: Iterable[K] | None = None
    ) -> list[tuple[Word, K]]:
        """Each distinct word, with the ⊕ of the weights of its transactions; 1 each by default.

        Equal weights are added by doubling, so a list of 1s takes the same ⊕ as no list.
        """
        require_semiring(semiring)
        alike: Iterable[tuple[tuple[Word, K], int]]
        if weights is None:
            alike = [((word, semiring.one), n) for word, n in self.multiplicities().items()]
        else:
            require_order(self._dataset, "weights go by position")
            given = [semiring.coerce(weight) for weight in weights]
            if len(given) != len(self):
                raise FiwaError(f"there are {len(given)} weights for {len(self)} transactions")
            try:
                alike = Counter(zip(self, given, strict=True)).items()
            except TypeError:  # weights that cannot be hashed
                alike = [(pair, 1) for pair in zip(self, given, strict=True)]
        parts: dict[Word, list[K]] = {}
        for (word, weight), times in alike:
            parts.setdefault(word, []).append(repeat(semiring.plus, weight, times, semiring.zero))
        return [(word, semiring.sum(ks) if ks[1:] else ks[0]) for word, ks in parts.items()]

    def tidsets(self) -> dict[Letter, frozenset[int]]:
        """The vertical layout: for each item, the identifiers of the transactions that hold it."""
        tids: dict[Letter, list[int]] = {item: [] for item in self.alphabet}
        for tid, word in enumerate(self):
            for item in word:
                tids[item].append(tid)
        return {item: frozenset(listed) for item, listed in tids.items()}


def _codes(dataset: Dataset, order: Order, counts: Int64s) -> Sequence[int]:
    if not isinstance(order, str):
        rank = {item: n for n, item in enumerate(as_itemset(order, repeats=False))}
        if missing := [item for item in dataset.items if item not in rank]:
            raise FiwaError(f"order must list every item, and leaves out {missing[0]!r}")
        return sorted(range(len(counts)), key=lambda code: rank[dataset.items[code]])
    order = one_of(respelt(order, ORDERS), ORDERS, "order")
    if order == "given":
        return range(len(counts))
    if order == "sorted":
        return sorted_codes(dataset.items)
    return list(frequency_order(dataset.items, counts, 0).given.tolist())
