"""What PrefixSpan and SPADE have in common: the letters, and where a pattern ends."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from mining.realization import Node, state_after
from mining.sequences.encoding import SequenceArrays
from mining.sequences.gaps import START, Gaps
from mining.sequences.letters import Joined, item_of
from mining.words.realization import WordRealization
from semiring.protocol import K, Semiring
from series.words import Letter, Word

IdList: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]
"""Pairs of a sequence's number and some of its positions, both from 0 and rising."""


class Ends(NamedTuple):
    """The state of a pattern: its last item, and the events at which its occurrences end."""

    item: Letter
    ids: IdList


class SequenceRealization(WordRealization[Ends, K]):
    """A realization of the series whose coefficient at a pattern is the sequences that hold it."""

    semiring: Semiring[K]

    def __init__(self, arrays: SequenceArrays, gaps: Gaps) -> None:
        self.sequences = arrays.sequences()
        self.gaps = gaps
        self.items = arrays.items
        joining = {item for events in self.sequences for event in events for item in event[1:]}
        self.joined = {item: Joined(item) for item in self.items if item in joining}
        self.alphabet = (*self.items, *self.joined.values())
        self.rank = {letter: n for n, letter in enumerate(self.alphabet)}

    def start(self) -> Ends:
        return Ends(None, tuple((number, (START,)) for number in range(len(self.sequences))))

    def letters(self, node: Node[Ends, K]) -> Iterable[Letter]:
        """Any item may start an event; only one greater than the last may join it."""
        return [letter for letter in self.alphabet if self.may_follow(node.state, letter)]

    def may_follow(self, state: Ends, letter: Letter) -> bool:
        """Whether the letter is known, and keeps the items of an event rising."""
        if not isinstance(letter, Joined) or letter not in self.rank:
            return letter in self.rank
        return self.rank[item_of(letter)] > self.rank.get(state.item, len(self.items))

    def count(self, word: Word) -> int:
        """The number of sequences that hold the pattern that a word spells."""
        return len(state_after(self, word).ids)

    def holders(self, state: Ends) -> list[int]:
        return [number for number, _ in state.ids]

    @abstractmethod
    def describe(self, state: Ends) -> str:
        """A state as text."""
