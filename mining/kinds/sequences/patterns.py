"""Frequent sequences, as users see them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from fiwa_runtime.errors import FiwaError, within_memory
from fiwa_runtime.memory import Budget
from mining.data.arrays import ItemsetArrays, as_tuples, offsets_of, unpack
from mining.data.encoding import as_itemset, is_padding
from mining.data.naming import spells_words
from mining.kinds.sequences.dataset import SequenceDataset
from mining.kinds.sequences.encoding import as_elements, as_events
from mining.kinds.sequences.ends import with_end
from mining.kinds.sequences.letters import Joined, item_of, word_of
from mining.options import Lengths, Share, lengths
from mining.results.common import Origin
from mining.results.words import WordGraph, WordPatterns
from series.words import Letter, Word

if TYPE_CHECKING:
    from mining.kinds.sequences.rules import SequenceRules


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

    def filter(
        self,
        *,
        min_len: int | None = None,
        max_len: int | None = None,
        containing: Iterable[Letter] = (),
        excluding: Iterable[Letter] = (),
        starting_with: Any = (),
        ending_with: Any = (),
    ) -> Self:
        """The patterns of certain lengths, that hold some items and not others, anywhere.

        `starting_with` and `ending_with` take an item or a pattern. The first events, or the last,
        must include its events one by one, with none between.

        >>> from fiwa import mine_sequences
        >>> F = mine_sequences([["home", "tea", "cart"]], min_count=1)
        >>> list(F.filter(starting_with="home", ending_with=["tea", "cart"]))
        [(('home', 'tea', 'cart'), 1)]
        """
        wanted, circuit = lengths(min_len, max_len), self._circuit
        for pattern, first in ((starting_with, True), (ending_with, False)):
            is_item = isinstance(pattern, bytes) or not isinstance(pattern, Iterable)
            if word := self._asked([pattern] if is_item else pattern):
                circuit = with_end(circuit, self._items, word, first=first)
        return self._filtered(circuit, wanted, containing, excluding)

    @within_memory()
    def rules(
        self,
        *,
        min_confidence: Share = 0.8,
        min_lift: float | None = None,
        max_consequent: int | None = None,
        max_memory: int | str | None = None,
    ) -> SequenceRules:
        """The rules X → Y that cut a pattern of this result between two events: X, and then Y.

        The counts of X and Y are those of the data under the same gaps, even if the result does
        not hold X and Y.

        Args:
            min_confidence: The least count(X, then Y) / count(X), from 0 to 1, taken exactly.
            min_lift: The least lift: the confidence over the share of the sequences that hold Y.
            max_consequent: The most items in Y.
            max_memory: The budget, as for `mine`.

        >>> from fiwa import SequenceDataset, mine_sequences
        >>> F = mine_sequences(SequenceDataset.from_words("ab ab ba c"), min_count=2)
        >>> F.rules(min_confidence=0.5)
        <SequenceRules: 1 rule: ('a',) → ('b',)>
        """
        from mining.kinds.sequences.rules import find_rules
        from mining.rules.conditions import Conditions

        given = {"min_confidence": min_confidence, "min_lift": min_lift}
        wanted = Conditions.of({**given, "max_consequent": max_consequent}, ())
        return find_rules(self, wanted, Budget(max_memory), has_events=self.has_events)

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
