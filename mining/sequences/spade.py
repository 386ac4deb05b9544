"""SPADE: the series of subsequences over the powerset of the sequences."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, TypeAlias

from mining.realization import Node
from mining.sequences.base import Ends, SequenceRealization
from mining.sequences.encoding import SequenceArrays
from mining.sequences.gaps import START, Gaps
from mining.sequences.letters import Joined, item_of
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
        return self._join(dict(state.ids), letter, self.id_lists[item_of(letter)])

    def extensions(self, node: Node[Ends, Sids]) -> Iterable[tuple[Letter, Ends]]:
        if not node.word:
            return self.id_lists.items()
        ends = dict(node.state.ids)
        return ((letter, self._join(ends, letter, other)) for letter, other in self._class(node))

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

    def _join(self, ends: dict[int, tuple[int, ...]], letter: Letter, other: Ends) -> Ends:
        """The entries of another id-list that come a gap after one of `ends`, or with one."""
        least, most = (0, 0) if isinstance(letter, Joined) else self.gaps

        def follows(position: int, before: tuple[int, ...]) -> bool:
            latest = bisect_right(before, position - least) - 1
            return before[0] == START or (latest >= 0 and position - before[latest] <= most)

        others = dict(other.ids)
        both: Iterable[Any] = self.semiring.times(frozenset(ends), frozenset(others))
        ids = ((n, tuple(at for at in others[n] if follows(at, ends[n]))) for n in sorted(both))
        return Ends(other.item, tuple(pair for pair in ids if pair[1]))
