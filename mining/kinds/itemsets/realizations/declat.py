"""dEclat: over (min, +), where a transition weighs the drop in support that it causes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from mining.realization import Node
from semiring.instances.basic import TROPICAL
from semiring.protocol import Semiring
from series.words import Letter


class Drop(NamedTuple):
    """The transactions that the last letter lost, the weight of the path, and the step before."""

    diffset: frozenset[int]
    weight: float
    before: Drop | None


class Declat(ItemsetRealization[Drop, float]):
    """The state after ua is the diffset t(u) − t(ua); its coefficient is n − support."""

    def __init__(self, words: Words, semiring: Semiring[float] = TROPICAL) -> None:
        super().__init__(words, semiring)
        self._tidsets = words.tidsets()
        self._everything = frozenset(range(len(words)))

    def start(self) -> Drop:
        return Drop(frozenset(), self.semiring.one, None)

    def step(self, state: Drop, letter: Letter) -> Drop:
        """Lose the transactions without the letter, but for those that are lost already."""
        lost = self._everything - self._tidsets[letter]
        earlier: Drop | None = state
        while earlier is not None:
            lost, earlier = lost - earlier.diffset, earlier.before
        return self._drop(state, lost)

    def extensions(self, node: Node[Drop, float]) -> Iterable[tuple[Letter, Drop]]:
        """d(uab) = d(ub) − d(ua), with no tidset at all below the first level."""
        if not node.word:
            return super().extensions(node)
        return (
            (letter, self._drop(node.state, sibling.diffset - node.state.diffset))
            for letter, sibling in node.later_siblings()
        )

    def coefficient(self, state: Drop) -> float:
        return state.weight

    def support(self, coefficient: float) -> int:
        return len(self._everything) - int(coefficient)

    def _drop(self, state: Drop, diffset: frozenset[int]) -> Drop:
        return Drop(diffset, self.semiring.times(state.weight, len(diffset)), state)
