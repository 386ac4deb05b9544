"""Frequent sequences, as users see them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from mining.data.arrays import ItemsetArrays, as_tuples, offsets_of, unpack
from mining.data.encoding import as_itemset, is_padding
from mining.data.naming import spells_words
from mining.options import Lengths
from mining.results.common import Origin
from mining.results.words import WordGraph, WordPatterns
from mining.sequences.dataset import SequenceDataset
from mining.sequences.encoding import as_elements, as_events
from mining.sequences.letters import Joined, item_of, word_of
from semiring.errors import FiwaError
from series.words import Letter, Word


class SequencePatterns(WordPatterns[Word]):
    """Frequent sequences with their counts, held compressed: the result of `mine_sequences`.

    Iterating gives (pattern, count) in dictionary order. A pattern has the form of the data: a
    tuple of items, or a tuple of events that are sorted tuples. Its length is its number of items.

    >>> from fiwa import SequenceDataset, mine_sequences
    >>> F = mine_sequences(SequenceDataset.from_words("ppq prq"), min_count=2)
    >>> F.count(), F.support(["p", "q"]), F.top(1)
    (3, 2, [(('p',), 2)])
    """

    _noun = "sequence"

    def __init__(
        self, graph: WordGraph, lengths: Lengths, origin: Origin, *, whole: bool, has_events: bool
    ) -> None:
        super().__init__(*graph, lengths, origin, whole=whole)
        self._has_events = has_events

    @property
    def has_events(self) -> bool:
        """Whether the patterns are tuples of events, and not of items."""
        return self._has_events

    def _items_of(self, letter: Letter) -> tuple[Letter, ...]:
        return (item_of(letter),)

    def _word(self, pattern: Any) -> Word:
        """Text is a word if every item of the data is one character, and else one item."""
        if isinstance(pattern, str):
            is_word = spells_words(self._origin.items)
            spelt = is_word and pattern not in self._rank and len(pattern.split()) == 1
            pattern = next(iter(SequenceDataset.from_words(pattern))) if spelt else [pattern]
        events = [
            [item for item in as_itemset(event) if not is_padding(item)]
            for event in as_events(as_elements(pattern, "the pattern"))
        ]
        if not all(events):
            raise FiwaError(f"a pattern has no empty event, and {pattern!r} has one")
        return word_of(sorted(event, key=lambda item: self._rank.get(item, -1)) for event in events)

    def _patterns(self, words: ItemsetArrays) -> Iterable[tuple[Word, int]]:
        if not self.has_events:
            return unpack(words)
        items, opens = self._items_and_openers
        firsts = opens[words.codes]
        bounds = np.append(np.flatnonzero(firsts), len(firsts))
        events = tuple(as_tuples(ItemsetArrays(items, bounds, words.codes, bounds[1:])))
        numbers = np.arange(len(events), dtype=np.int32)
        return unpack(
            ItemsetArrays(events, offsets_of(firsts)[words.offsets], numbers, words.counts)
        )

    @cached_property
    def _items_and_openers(self) -> tuple[Word, Any]:
        """For each letter, its item and whether it starts an event."""
        letters = self._items
        opens = np.array([not isinstance(letter, Joined) for letter in letters], np.bool_)
        return tuple(map(item_of, letters)), opens

    @cached_property
    def _rank(self) -> dict[Letter, int]:
        return {item: rank for rank, item in enumerate(self._origin.items)}
