"""Sequences, as the miner of words sees them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np

from mining.engines.words.growth import Growth
from mining.kinds.sequences.condensed import condense
from mining.kinds.sequences.dataset import SequenceDataset
from mining.kinds.sequences.encoding import SequenceArrays
from mining.kinds.sequences.gaps import Gaps
from mining.kinds.sequences.growth import growth_of
from mining.kinds.sequences.letters import Joined, item_of, one_item_less
from mining.kinds.sequences.patterns import SequencePatterns
from mining.kinds.sequences.realizations.catalogue import REALIZATIONS
from mining.kinds.sequences.realizations.prefixspan import PrefixSpan
from mining.kinds.sequences.realizations.spade import Spade
from mining.kinds.words.miner import Corpus, mine_words
from mining.options import UNBOUNDED, Lengths
from mining.question import Question, own_realization
from mining.realization import Realization
from mining.results.common import Origin
from mining.results.words import WordGraph, graph_of
from series.words import Letter, Word


class Sequences(Corpus[SequencePatterns]):
    """Some sequences, and how far apart the events of a pattern may be found in them."""

    def __init__(self, arrays: SequenceArrays, gaps: Gaps) -> None:
        self.arrays, self.gaps = arrays, gaps
        self.items, self.offsets = arrays.items, arrays.offsets[arrays.starts]
        self.ranks = {item: rank for rank, item in enumerate(arrays.items)}

    def highest(self) -> int:
        return int(np.bincount(self.arrays.codes).max(initial=1))

    def without_rare(self, min_count: int) -> Self:
        return type(self)(self.arrays.without_rare(min_count), self.gaps)

    def realization(self, question: Question) -> Realization[Any, Any]:
        if callable(question.algorithm):
            return own_realization(question.algorithm, SequenceDataset(self.arrays))
        return REALIZATIONS.get(question.algorithm, PrefixSpan)(self.arrays, self.gaps)

    def growth(self) -> Growth:
        return growth_of(self.arrays, self.gaps)

    def order(self, letter: Letter) -> tuple[bool, int]:
        return isinstance(letter, Joined), self.ranks[item_of(letter)]

    def count(self, word: Word) -> int:
        """From the id-lists of the word's own items."""
        if not (items := set(map(item_of, word))) <= self.ranks.keys():
            return 0
        codes = sorted(map(self.ranks.__getitem__, items))
        return Spade(self.arrays.only(codes), self.gaps).count(word)

    def parts(self, word: Any) -> Iterable[Word]:
        return one_item_less(word)

    def condensed(self, frequent: WordGraph, question: Question) -> WordGraph:
        max_len = question.lengths.most if question.lengths.most < self.longest() else UNBOUNDED
        nodes = condense(frequent, question.target, self.gaps, max_len, question.budget())
        return graph_of(nodes, self.order)

    def result(
        self, graph: WordGraph, lengths: Lengths, origin: Origin, *, whole: bool
    ) -> SequencePatterns:
        has_events = self.arrays.has_events
        origin = replace(origin, all_frequent=partial(self._all_frequent, origin.min_count))
        return SequencePatterns(graph, lengths, origin, whole=whole, has_events=has_events)

    def _all_frequent(self, min_count: int, max_len: int) -> SequencePatterns:
        return mine_words(self, Question(min_count=min_count, max_len=max_len, threads=1))
