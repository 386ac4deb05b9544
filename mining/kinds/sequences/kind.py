"""Sequences as a kind of pattern."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, pairwise
from random import Random
from typing import Any, Self

import numpy as np

from mining.data.arrays import Int64s
from mining.data.naming import require_kind
from mining.engines.words.growth import Growth
from mining.engines.words.sieve import Automaton, Sieve
from mining.kinds.sequences.dataset import SequenceDataset, arrays_of
from mining.kinds.sequences.encoding import SequenceArrays
from mining.kinds.sequences.gaps import Gaps
from mining.kinds.sequences.growth import growth_of
from mining.kinds.sequences.letters import Joined, item_of, one_item_less
from mining.kinds.sequences.patterns import SequencePatterns, SequenceSpelling
from mining.kinds.sequences.realizations.catalogue import REALIZATIONS
from mining.kinds.sequences.realizations.prefixspan import PrefixSpan
from mining.kinds.words.kind import WordKind
from mining.question import ALGORITHMS, Question, own_realization
from mining.realization import Realization
from series.words import Letter, Word


class Sequences(WordKind):
    """Some sequences, and how far apart the events of a pattern may be found in them."""

    result_type = SequencePatterns
    algorithms = tuple(dict.fromkeys([*REALIZATIONS, *ALGORITHMS]))

    def __init__(self, data: Any, gaps: Gaps) -> None:
        require_kind(data, "sequence")
        self.arrays, self.gaps = (arrays := arrays_of(data)), gaps
        gaps.check(arrays)
        self.spelling = SequenceSpelling(arrays.items, has_events=arrays.has_events)
        self.offsets, self.ids = arrays.offsets[arrays.starts], arrays.ids
        self.ranks = {item: rank for rank, item in enumerate(arrays.items)}

    def highest(self) -> int:
        return int(np.bincount(self.arrays.codes).max(initial=1))

    def joins(self) -> Word:
        has_any = np.diff(self.arrays.offsets).max(initial=0) > 1
        return (Joined(self.arrays.items[0]),) if has_any else ()

    def without_rare(self, min_count: int) -> Self:
        return self._with(self.arrays.without_rare(min_count))

    def only(self, letters: Iterable[Letter]) -> Self:
        items = set(map(item_of, letters)) & self.ranks.keys()
        return self._with(self.arrays.only(sorted(map(self.ranks.__getitem__, items))))

    def having(self, item: Letter) -> Int64s:
        entries = np.flatnonzero(self.arrays.codes == self.ranks.get(item, -1))
        return np.searchsorted(self.offsets, entries, "right") - 1

    def excerpt(self, transaction: int, length: int, random: Random) -> list[Word]:
        arrays = self.arrays
        start, end = arrays.starts[transaction : transaction + 2].tolist()
        start = random.randint(start, max(start, end - length))
        bounds = np.minimum(arrays.offsets[start : end + 1], arrays.offsets[start] + length)
        events = (arrays.codes[first:last] for first, last in pairwise(np.unique(bounds)))
        return [tuple(map(arrays.items.__getitem__, event)) for event in events]

    def realization(self, question: Question) -> Realization[Any, Any]:
        if callable(question.algorithm):
            return own_realization(question.algorithm, SequenceDataset(self.arrays))
        return REALIZATIONS.get(question.algorithm, PrefixSpan)(self.arrays, self.gaps)

    def growth(self) -> Growth:
        return growth_of(self.arrays, self.gaps)

    def order(self, letter: Letter) -> tuple[bool, int]:
        return isinstance(letter, Joined), self.ranks[item_of(letter)]

    def parts(self, word: Any) -> Iterable[Word]:
        return one_item_less(word, unbroken=self.gaps.bounded)

    def sieve(self, frequent: Automaton) -> Sieve:
        from mining.kinds.sequences.sieve import Reading, sift_sequences

        return Sieve(sift_sequences, lambda: Reading(frequent, len(self.ranks), self.gaps.bounded))

    def of_patterns(self, patterns: list[Any]) -> Sequences:
        """Under a greatest gap, a part has no event missing between two of its own."""
        return Sequences(patterns, Gaps(most=1) if self.gaps.bounded else Gaps())

    def like(self, data: Any) -> Sequences:
        return Sequences(data, self.gaps)

    def joined(self, other: Self) -> Sequences:
        parts = [SequenceDataset(each.arrays) for each in (self, other)]
        times = [*chain.from_iterable(x.times or [()] * len(x) for x in parts)]
        has_limits = any(limit is not None for limit in self.gaps[2:])
        both = arrays_of(SequenceDataset([*chain(*parts)], times=times if has_limits else None))
        if self.ids is not None and other.ids is not None:
            both = both._replace(ids=np.concatenate([self.ids, other.ids], dtype=object))
        return self.like(both)

    def _with(self, arrays: SequenceArrays) -> Self:
        """Arrays with fewer items, whose patterns are spelt and weighed as before."""
        fewer = type(self)(arrays, self.gaps)
        fewer.spelling = self.spelling
        return fewer
