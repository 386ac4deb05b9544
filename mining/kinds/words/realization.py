"""What the plain realizations of sequences, trees and graphs have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from mining.realization import Node, Realization, S
from semiring.protocol import K
from series.words import Letter

Place = TypeVar("Place")


class WordRealization(Realization[S, K]):
    """A realization whose states are hashable, and tell which transactions hold the word."""

    @abstractmethod
    def holders(self, state: S) -> Collection[int]:
        """The numbers of those transactions, rising."""

    def entries(self, state: S) -> int:
        """The size of a state, for the memory budget."""
        return len(self.holders(state))


class Occurrences(NamedTuple, Generic[Place]):
    """The state of a pattern: the transactions that hold it, and where it can grow in them."""

    holders: tuple[int, ...]
    places: frozenset[Place]

    @classmethod
    def of(cls, holders: Iterable[int], places: Iterable[Place]) -> Occurrences[Place]:
        """The state with some holders and places, in any order and with repeats."""
        return cls(tuple(sorted(set(holders))), frozenset(places))


class Growing(WordRealization[Occurrences[Place], int]):
    """Pattern growth: one pass over a word's occurrences gives those of all its extensions."""

    alphabet = ()
    """The letters are not listed: which may follow a pattern is read off its occurrences."""

    @abstractmethod
    def successors(self, state: Occurrences[Place]) -> Mapping[Any, Occurrences[Place]]:
        """The state after each letter that occurs."""

    def step(self, state: Occurrences[Place], letter: Letter) -> Occurrences[Place]:
        return self.successors(state).get(letter, Occurrences((), frozenset()))

    def extensions(
        self, node: Node[Occurrences[Place], int]
    ) -> Iterable[tuple[Letter, Occurrences[Place]]]:
        return self.successors(node.state).items()

    def coefficient(self, state: Occurrences[Place]) -> int:
        return len(state.holders)

    def holders(self, state: Occurrences[Place]) -> Collection[int]:
        return state.holders

    def entries(self, state: Occurrences[Place]) -> int:
        return max(len(state.holders), len(state.places))
