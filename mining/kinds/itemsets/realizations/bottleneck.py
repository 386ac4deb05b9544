"""The paper's "tropical" model (Section 5), which is over (max, min)."""

from __future__ import annotations

from typing import NamedTuple

from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from semiring.instances.basic import BOTTLENECK
from semiring.protocol import Semiring
from series.words import Letter


class Path(NamedTuple):
    """The tidset that a path has reached, and the least weight along it."""

    tidset: frozenset[int]
    weight: float


class Narrowest(ItemsetRealization[Path, float]):
    """A transition weighs the size of the tidset it enters, and a path its lightest transition."""

    def __init__(self, words: Words, semiring: Semiring[float] = BOTTLENECK) -> None:
        super().__init__(words, semiring)
        self._tidsets = words.tidsets()
        self._everything = frozenset(range(len(words)))

    def start(self) -> Path:
        return self._enter(self.semiring.one, self._everything)

    def step(self, state: Path, letter: Letter) -> Path:
        return self._enter(state.weight, state.tidset & self._tidsets[letter])

    def coefficient(self, state: Path) -> float:
        return state.weight

    def _enter(self, weight: float, tidset: frozenset[int]) -> Path:
        return Path(tidset, self.semiring.times(weight, len(tidset)))
