"""PrefixSpan: the left derivative of the series of subsequences."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import repeat

from mining.kinds.sequences.gaps import START
from mining.kinds.sequences.letters import events_text, item_of
from mining.kinds.sequences.realizations.base import Ends, SequenceRealization
from mining.realization import Node
from semiring.instances.basic import COUNTING
from series.words import Letter


class PrefixSpan(SequenceRealization[int]):
    """The state after w is the left derivative by w, and the coefficient its constant term.

    The derivative of a sequence's subsequences is the subsequences of what is left of it after w.
    Together these suffixes are PrefixSpan's projected database.
    """

    semiring = COUNTING

    def step(self, state: Ends, letter: Letter) -> Ends:
        return self._derivatives(state).get(letter, Ends(item_of(letter), ()))

    def extensions(self, node: Node[Ends, int]) -> Iterable[tuple[Letter, Ends]]:
        return self._derivatives(node.state).items()

    def coefficient(self, state: Ends) -> int:
        return self.semiring.sum(repeat(self.semiring.one, len(state.ids)))

    def describe(self, state: Ends) -> str:
        """The suffix of each sequence. `_` stands for the part of an event that has been read."""
        suffixes = []
        for number, ends in state.ids:
            events = self.sequences[number]
            for end in ends[:1] if self.gaps.earliest_wins else ends:
                rest = () if end == START else events[end][events[end].index(state.item) + 1 :]
                opened = f"(_ {events_text(zip(rest))}) " if rest else ""
                suffixes.append(f"⟨{(opened + events_text(events[end + 1 :])).strip()}⟩")
        return " ".join(suffixes) or "0"

    def _derivatives(self, state: Ends) -> dict[Letter, Ends]:
        """One scan of the suffixes gives the derivative by every letter that they hold."""
        # The earliest end leaves the longest suffix. Only a limit or a join can need a later one.
        kept = 1 if self.gaps.earliest_wins and not self.joined else None
        ids: defaultdict[Letter, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        for number, ends in state.ids:
            events = self.sequences[number]
            found: defaultdict[Letter, list[int]] = defaultdict(list)
            for position in self.after(number, ends):
                for item in events[position]:
                    found[item].append(position)
            for end in ends if self.joined and ends[0] != START else ():
                for item in events[end][events[end].index(state.item) + 1 :]:
                    found[self.joined[item]].append(end)
            for letter, positions in found.items():
                ids[letter].append((number, tuple(positions[:kept])))
        letters = sorted(ids, key=self.rank.__getitem__)
        return {letter: self.extended(state, letter, tuple(ids[letter])) for letter in letters}
