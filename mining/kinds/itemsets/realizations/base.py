"""What the realizations of S_D have in common."""

from __future__ import annotations

from collections.abc import Iterable

from mining.data.alphabet import Words
from mining.realization import Node, Realization, S
from semiring.protocol import K, Semiring
from series.words import Letter


class ItemsetRealization(Realization[S, K]):
    """A realization of S_D that computes in `semiring`, and through its operations alone."""

    def __init__(self, words: Words, semiring: Semiring[K]) -> None:
        self.alphabet = words.alphabet
        self.rank = words.rank
        self.semiring = semiring

    def letters(self, node: Node[S, K]) -> Iterable[Letter]:
        """After ua, only the letters b > a for which ub is frequent too (A-priori)."""
        return [letter for letter, _ in node.later_siblings()] if node.word else self.alphabet
