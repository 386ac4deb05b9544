"""What PrefixSpan and SPADE have in common: the letters, and where a pattern ends."""

from __future__ import annotations

from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from mining.data.arrays import Int64s
from mining.kinds.sequences.encoding import SequenceArrays
from mining.kinds.sequences.gaps import START, Gaps, Windows
from mining.kinds.sequences.letters import Joined, item_of
from mining.kinds.words.realization import WordRealization
from mining.realization import Node, state_after
from semiring.protocol import K, Semiring
from series.words import Letter, Word

IdList: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]
"""Pairs of a sequence's number and some of its positions, both from 0 and rising."""


class Ends(NamedTuple):
    """The state of a pattern: its last item, and the events at which its occurrences end."""

    item: Letter
    ids: IdList
    stops: tuple[tuple[int, ...], ...] = ()
    """Under max_span, for each of those ends, the first event too late for its latest start."""


class SequenceRealization(WordRealization[Ends, K]):
    """A realization of the series whose coefficient at a pattern is the sequences that hold it."""

    semiring: Semiring[K]

    def __init__(self, arrays: SequenceArrays, gaps: Gaps) -> None:
        self.sequences = arrays.sequences()
        self.gaps, self.windows = gaps, _BySequence(gaps.windows(arrays), arrays.starts)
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

    def after(self, number: int, ends: Iterable[int]) -> Iterator[int]:
        """Each position of a sequence that is a gap after one of some rising positions, once."""
        (near, far, _), done = self.windows[number], 0
        for end in ends:
            yield from range(max(near[end], done), done := far[end])

    def extended(self, state: Ends, letter: Letter, ids: IdList) -> Ends:
        """The state after a letter, given where the gaps let it end: some may exceed the span."""
        if not self.gaps.max_span:
            return Ends(item_of(letter), ids)
        kept, stops = [], []
        for number, positions in ids:
            row = bisect_right(state.ids, number, key=lambda pair: pair[0]) - 1
            ends, (near, _, first_stop) = state.ids[row][1], self.windows[number]
            if ends[0] == START:
                limits = [first_stop[at] for at in positions]
            elif isinstance(letter, Joined):
                limits = [state.stops[row][ends.index(at)] for at in positions]
            else:
                lasts = (bisect_right(ends, at, key=near.__getitem__) - 1 for at in positions)
                limits = [state.stops[row][last] for last in lasts]
            if within := {
                at: stop for at, stop in zip(positions, limits, strict=True) if at < stop
            }:
                kept.append((number, tuple(within)))
                stops.append(tuple(within.values()))
        return Ends(item_of(letter), tuple(kept), tuple(stops))

    def count(self, word: Word) -> int:
        """The number of sequences that hold the pattern that a word spells."""
        return len(state_after(self, word).ids)

    def holders(self, state: Ends) -> list[int]:
        return [number for number, _ in state.ids]

    @abstractmethod
    def describe(self, state: Ends) -> str:
        """A state as text."""


class _BySequence(dict[int, tuple[list[int], list[int], list[int]]]):
    """The `Windows` as positions in each sequence, made when needed. START indexes a last entry."""

    def __init__(self, windows: Windows, starts: Int64s) -> None:
        self._table = np.array(windows) - np.repeat(starts[:-1], np.diff(starts))
        self._starts = starts

    def __missing__(self, number: int) -> tuple[list[int], list[int], list[int]]:
        near, far, stop = self._table[:, self._starts[number] : self._starts[number + 1]].tolist()
        self[number] = [*near, 0], [*far, len(far)], stop
        return self[number]
