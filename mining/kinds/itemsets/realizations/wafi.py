"""The paper's own miner (Algorithms 2 and 3): sets of states of the PWA."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple

from automata.pwa import prefixial
from automata.pwa.prefixial import State
from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from mining.kinds.itemsets.realizations.extend import extend
from mining.realization import Node
from semiring.instances.basic import COUNTING
from semiring.protocol import K, Semiring
from series.words import Letter


class Reached(NamedTuple, Generic[K]):
    """The set Q_wa, held as Q_w and the letter a until it is needed, and its weight γ(Q_wa).

    Only the sets along the current word are ever kept. They are disjoint, hence O(|Q|) space.
    """

    before: list[State[K]] | None
    letter: Letter
    weight: K


class Wafi(ItemsetRealization[Reached[K], K]):
    """The state after w is the set Q_w of PWA states; its coefficient is γ(Q_w). Any semiring."""

    def __init__(
        self,
        words: Words,
        semiring: Semiring[K] = COUNTING,  # type: ignore[assignment]
        weights: Iterable[K] | None = None,
    ) -> None:
        super().__init__(words, semiring)
        self.initial = prefixial.build(words.weighted(semiring, weights), semiring)

    def states(self, state: Reached[K]) -> list[State[K]]:
        """The set of PWA states itself."""
        if state.before is None:
            return [self.initial]
        return extend(state.before, [state.letter], self.rank)[state.letter]

    def start(self) -> Reached[K]:
        return Reached(None, None, self.initial.weight)

    def step(self, state: Reached[K], letter: Letter) -> Reached[K]:
        return next(self._steps(state, [letter]))[1]

    def extensions(self, node: Node[Reached[K], K]) -> Iterable[tuple[Letter, Reached[K]]]:
        letters = list(self.letters(node))
        return self._steps(node.state, letters) if letters else ()

    def coefficient(self, state: Reached[K]) -> K:
        return state.weight

    def _steps(
        self, state: Reached[K], letters: list[Letter]
    ) -> Iterator[tuple[Letter, Reached[K]]]:
        before = self.states(state)
        for letter, reached in extend(before, letters, self.rank).items():
            yield letter, Reached(before, letter, self.semiring.sum(q.weight for q in reached))
