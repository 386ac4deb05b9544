"""Eclat: S_D over the powerset of the transactions (Section 5 of the paper)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeAlias

from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from mining.realization import Node
from semiring.instances.basic import Powerset
from semiring.protocol import Semiring
from series.words import Letter

Tidset: TypeAlias = frozenset[Hashable]


class Eclat(ItemsetRealization[Tidset, Tidset]):
    """The state after w is the set of the transactions that hold w, and is its own coefficient."""

    def __init__(self, words: Words, semiring: Semiring[Tidset] | None = None) -> None:
        self.tidsets = words.tidsets()
        super().__init__(words, semiring or Powerset(range(len(words))))

    def start(self) -> Tidset:
        return self.semiring.one

    def step(self, state: Tidset, letter: Letter) -> Tidset:
        return self.semiring.times(state, self.tidsets[letter])

    def extensions(self, node: Node[Tidset, Tidset]) -> Iterable[tuple[Letter, Tidset]]:
        """t(uab) = t(ua) ∩ t(ub), within the class of words that share the prefix u."""
        others = node.later_siblings() if node.word else self.tidsets.items()
        return ((letter, self.semiring.times(node.state, tids)) for letter, tids in others)

    def coefficient(self, state: Tidset) -> Tidset:
        return state

    def support(self, coefficient: Tidset) -> int:
        return len(coefficient)
