"""SPADE: the series of subsequences over the powerset of the sequences."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, TypeAlias

from mining.kinds.sequences.encoding import SequenceArrays
from mining.kinds.sequences.gaps import START, Gaps
from mining.kinds.sequences.letters import Joined, item_of
from mining.kinds.sequences.realizations.base import Ends, IdList, SequenceRealization
from mining.realization import Node
from semiring.instances.basic import Powerset
from series.words import Letter

Sids: TypeAlias = frozenset[Hashable]


class Spade(SequenceRealization[Sids]):
    """The state after w is its id-list: every (sequence, event) at which w ends.

    The coefficient is the set of those sequences. This is Eclat with a join in time for ∩.
    """

    def __init__(self, arrays: SequenceArrays, gaps: Gaps) -> None:
        super().__init__(arrays, gaps)
        self.semiring = Powerset(range(len(self.sequences)))
        ids: dict[Letter, dict[int, list[int]]] = {item: {} for item in self.items}
        for number, events in enumerate(self.sequences):
            for position, event in enumerate(events):
                for item in event:
                    ids[item].setdefault(number, []).append(position)
        self.id_lists = {
            item: Ends(item, tuple((number, tuple(at)) for number, at in found.items()))
            for item, found in ids.items()
        }

    def step(self, state: Ends, letter: Letter) -> Ends:
        if not self.may_follow(state, letter):
            return Ends(item_of(letter), ())
        ids = self._join(dict(state.ids), letter, self.id_lists[item_of(letter)])
        return self.extended(state, letter, ids)

    def extensions(self, node: Node[Ends, Sids]) -> Iterable[tuple[Letter, Ends]]:
        if node.word:
            ends = dict(node.state.ids)
            found = ((a, self._join(ends, a, other)) for a, other in self._class(node))
        else:
            found = ((a, other.ids) for a, other in self.id_lists.items())
        return ((letter, self.extended(node.state, letter, ids)) for letter, ids in found)

    def coefficient(self, state: Ends) -> Sids:
        return frozenset(number for number, _ in state.ids)

    def support(self, coefficient: Sids) -> int:
        return len(coefficient)

    def describe(self, state: Ends) -> str:
        """The id-list, as sequence:events, both counted from 1."""
        pairs = (f"{n + 1}:{','.join(str(end + 1) for end in ends)}" for n, ends in state.ids)
        return " ".join(pairs) or "∅"

    def _class(self, node: Node[Ends, Sids]) -> Iterator[tuple[Letter, Ends]]:
        """The letters b worth trying after ua, each with the id-list of ub."""
        joined = isinstance(node.letter, Joined)
        if self.gaps.bounded and not joined and len(node.word) > 1:
            yield from self.id_lists.items()  # a may bridge a gap too wide for ub
        else:
            yield from (pair for pair in node.siblings.items() if not isinstance(pair[0], Joined))
        for letter, other in node.later_siblings():
            if isinstance(letter, Joined) == joined and other.item in self.joined:
                yield self.joined[other.item], other

    def _join(self, ends: dict[int, tuple[int, ...]], letter: Letter, other: Ends) -> IdList:
        """The entries of another id-list that come a gap after one of `ends`, or with one."""

        def following(number: int) -> tuple[int, ...]:
            before, places = ends[number], others[number]
            if isinstance(letter, Joined):
                return tuple(filter(set(before).__contains__, places))
            near, far, _ = self.windows[number]
            if far[before[0]] == far[START]:  # the first end reaches to the end of the sequence
                return places[bisect_left(places, near[before[0]]) :]
            lasts = ((at, bisect_right(before, at, key=near.__getitem__)) for at in places)
            return tuple(at for at, n in lasts if n and at < far[before[n - 1]])

        others = dict(other.ids)
        both: Iterable[Any] = self.semiring.times(frozenset(ends), frozenset(others))
        return tuple((number, at) for number in sorted(both) if (at := following(number)))
