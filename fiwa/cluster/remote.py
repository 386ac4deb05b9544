"""The transactions on a cluster as a kind, so that the one miner can ask them any question."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from random import Random
from typing import Any, Protocol

import numpy as np

from fiwa.cluster.sources import Partition
from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int64s, offsets_of
from mining.data.dataset import Dataset, count_in
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.itemsets.patterns import ItemsetSpelling
from mining.kinds.kind import Definition
from mining.miner.soundness import is_small
from mining.question import Question
from mining.results.origin import Found
from mining.weights.effort import Excuse
from mining.weights.weighting import Weighting, traced
from series.words import Letter, Word

MOST_ROWS = 2**16
"""The driver judges the size of a search by a model of the data with about so many rows."""


class Partitioned(Protocol):
    """What the miner needs of a `Job`, which describes each member."""

    size: int
    supports: Counter[Letter]
    lengths: Counter[int]

    def found(self, question: Question) -> Found: ...

    def on_partitions(self, function: Callable[[Partition], Any]) -> list[Any]: ...


class Remote(Itemsets):
    """The transactions of a job. What needs them in one place is refused.

    The workers hold the weights, so the methods here take only the semiring from a `Weighting`.
    """

    def __init__(self, job: Partitioned) -> None:
        self._job, self.spelling = job, ItemsetSpelling(tuple(job.supports))

    @property
    def dataset(self) -> Dataset:  # type: ignore[override]
        raise FiwaError(
            "this needs the transactions in one place, and they are on the cluster: read them "
            "with fiwa.read, and pass them to transform or ask for their holders"
        )

    @cached_property
    def offsets(self) -> Int64s:  # type: ignore[override]
        """Those of rows of the data's lengths, and in its proportions if it has too many."""
        lengths = self._job.lengths
        share = min(1, MOST_ROWS / max(lengths.total(), 1))
        times = np.ceil(share * np.array([*lengths.values()])).astype(np.int64)
        return offsets_of(np.repeat(np.array([*lengths], np.int64), times))

    def __len__(self) -> int:
        return self._job.size

    def highest(self) -> int:
        return max(self._job.supports.values(), default=1)

    def counted(self, question: Question) -> Found:
        return self._job.found(question)

    def plain(self, question: Question, weighting: Weighting, reason: str = "") -> Found:
        excuse = Excuse(reason)
        found = self._job.found(replace(question, algorithm="plain"))
        excuse.give_if_due()
        return found

    def compiled(self, question: Question, weighting: Weighting) -> Found:
        traced(weighting, question)  # Most of what cannot be compiled shows before any data moves.
        if is_small(self):
            # A part prunes its letters by sums over only the rows that it was sent. The test has
            # been checked on the coefficients alone, and data this small needs no pruning.
            test = question.frequent or question.bound
            question = replace(question, frequent=test, bound=lambda _: True, ceiling=None)
        return self._job.found(replace(question, algorithm="compiled"))

    def decides(self, question: Question, weighting: Weighting, *, compiled: bool) -> bool:
        """A maximal itemset depends on the tests of other parts, so the driver picks those."""
        return question.target in ("all", "closed")

    def raises_bar(self, question: Question, weighting: Weighting, *, compiled: bool) -> bool:
        """Each compiled part keeps its own best, among which are the best of all."""
        return compiled and question.target == "all"

    def count(self, word: Word, question: Question) -> int:
        return sum(self._job.on_partitions(partial(_count, word)))

    def drawn(self, random: Random, number: int, length: int) -> list[Word]:
        each = self._job.on_partitions(partial(_drawn, random.random(), number, length))
        words = [word for some in each for word in some]
        return random.sample(words, min(number, len(words)))

    def definition(self, weighting: Weighting, question: Question) -> Definition:
        """A term here is the ⊕ of those of a partition."""

        def define(words: list[Word]) -> list[tuple[int, list[Any]]]:
            each = zip(*self._job.on_partitions(partial(_sums, words)), strict=True)
            return [(sum(n for n, _ in sums), [k for _, ks in sums for k in ks]) for sums in each]

        return define


def _count(itemset: Word, partition: Partition) -> int:
    return count_in(Dataset.from_arrays(*partition.rows), itemset)


def _drawn(seed: float, number: int, length: int, partition: Partition) -> list[Word]:
    dataset = Dataset.from_arrays(*partition.rows)
    return Itemsets(dataset).drawn(Random(seed), number, length) if len(dataset) else []


def _sums(words: list[Word], partition: Partition) -> list[tuple[int, list[Any]]]:
    """For each word, its count in a partition, and its coefficient there unless that is 0."""
    dataset, weighting = Dataset.from_arrays(*partition.rows), partition.weighting
    assert weighting is not None
    define, items = Itemsets(dataset).definition(weighting, Question()), set(dataset.items)
    sums = []
    for word in words:
        count, terms = define([word])[0] if items.issuperset(word) else (0, [])
        total = weighting.total(terms)
        sums.append((count, [] if weighting.semiring.is_zero(total) else [total]))
    return sums
