"""Frequent sequences, as users see them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import ItemsetArrays, as_tuples, offsets_of, rows_of, unpack
from mining.data.encoding import as_itemset, is_padding
from mining.data.naming import spells_words
from mining.kinds.sequences.dataset import SequenceDataset
from mining.kinds.sequences.encoding import as_elements, as_events
from mining.kinds.sequences.ends import with_end
from mining.kinds.sequences.letters import Joined, item_of, word_of
from mining.results.circuit.structure import Circuit
from mining.results.counted import Counted
from mining.results.origin import Naming, Spelling
from series.words import Letter, Word


class SequencePatterns(Counted[Word]):
    """Frequent sequences with their counts, held compressed: the result of `mine_sequences`.

    Iterating gives (pattern, count) in dictionary order. A pattern has the form of the data: a
    tuple of items, or a tuple of events that are sorted tuples. Its length is its number of items.

    >>> from fiwa import SequenceDataset, mine_sequences
    >>> F = mine_sequences(SequenceDataset.from_words("ppq prq"), min_count=2)
    >>> F.count(), F.support(["p", "q"]), F.top(1)
    (3, 2, [(('p',), 2)])
    """

    _spelling: SequenceSpelling

    @property
    def has_events(self) -> bool:
        """Whether the patterns are tuples of events, and not of items."""
        return self._spelling.has_events


class SequenceSpelling(Spelling):
    """A letter is an item that starts an event, or one that is `Joined` to the last event."""

    noun = "sequence"

    def __init__(self, items: tuple[Letter, ...], *, has_events: bool) -> None:
        super().__init__(items)
        self.has_events = has_events

    def word(self, pattern: Any) -> Word:
        """Text is a word if every item of the data is one character, and else one item."""
        if isinstance(pattern, str):
            is_word = spells_words(self.items)
            spelt = is_word and pattern not in self._rank and len(pattern.split()) == 1
            pattern = next(iter(SequenceDataset.from_words(pattern))) if spelt else [pattern]
        events = [
            [item for item in self.named(as_itemset(event)) if not is_padding(item)]
            for event in as_events(as_elements(pattern, "the pattern"))
        ]
        if not all(events):
            raise FiwaError(f"a pattern has no empty event, and {pattern!r} has one")
        return word_of(sorted(event, key=lambda item: self._rank.get(item, -1)) for event in events)

    def patterns(self, words: ItemsetArrays) -> Iterable[tuple[Word, int]]:
        if not self.has_events:
            return unpack(words)
        used, codes = np.unique(words.codes, return_inverse=True)
        letters = [words.items[code] for code in used.tolist()]
        opens = np.array([not isinstance(letter, Joined) for letter in letters], np.bool_)[codes]
        bounds = np.append(np.flatnonzero(opens), len(opens))
        events = as_tuples(rows_of(map(item_of, letters), bounds, codes))
        sequences = rows_of(events, offsets_of(opens)[words.offsets], np.arange(len(events)))
        return unpack(sequences._replace(counts=words.counts))

    def renamed(self, pattern: Word, name: Naming, edge_name: Naming) -> Word:
        events: Any = pattern if self.has_events else [pattern]
        renamed = tuple(tuple(map(name, event)) for event in events)
        return renamed if self.has_events else renamed[0]

    def items_of(self, letter: Letter) -> tuple[Letter, ...]:
        return (item_of(letter),)

    def levels(self, letter: Any) -> tuple[int, int, int] | None:
        joins = isinstance(letter, Joined)
        return None if joins and not self.has_events else (int(joins), 1, 1)

    def with_end(self, circuit: Circuit, letters: Word, end: Word, *, first: bool) -> Circuit:
        return with_end(circuit, letters, end, first=first)

    def rules(self, result: Any, options: Mapping[str, Any]) -> Any:
        from mining.kinds.sequences.rules import sequence_rules

        return sequence_rules(result, options)

    @cached_property
    def _rank(self) -> dict[Letter, int]:
        return {item: rank for rank, item in enumerate(self.items)}
