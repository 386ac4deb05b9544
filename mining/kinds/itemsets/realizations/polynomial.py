"""Algorithm 1 as it stands: expand S_D, and look each coefficient up."""

from __future__ import annotations

from collections.abc import Iterable

from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from semiring.instances.basic import COUNTING
from semiring.protocol import K, Semiring
from series.words import Letter, Word


class Expanded(ItemsetRealization[Word, K]):
    """The state after a word is the word itself. Any semiring; time and space Σ 2^|t|."""

    def __init__(
        self,
        words: Words,
        semiring: Semiring[K] = COUNTING,  # type: ignore[assignment]
        weights: Iterable[K] | None = None,
    ) -> None:
        from series.itemsets import subsequence_polynomial  # no other realization needs it

        super().__init__(words, semiring)
        self.polynomial = subsequence_polynomial(words.weighted(semiring, weights), semiring)

    def start(self) -> Word:
        return ()

    def step(self, state: Word, letter: Letter) -> Word:
        return (*state, letter)

    def coefficient(self, state: Word) -> K:
        return self.polynomial.coefficient(state)
