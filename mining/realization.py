"""The one protocol that Discover-FI knows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import dropwhile, islice
from typing import Any, Generic, TypeAlias, TypeVar

from semiring.protocol import K
from series.words import Letter, Word

S = TypeVar("S")


@dataclass(slots=True, eq=False)
class Node(Generic[S, K]):
    """A frequent word that the search has reached."""

    word: Word
    state: S
    coefficient: K
    letter: Letter = None
    """The letter that was added last; None for the empty word."""
    siblings: Mapping[Letter, S] = field(default_factory=dict)
    """The parent's frequent extensions, this one among them, in the order they were offered."""

    def later_siblings(self) -> Iterable[tuple[Letter, S]]:
        """The siblings offered after this one: by A-priori, the only letters worth trying."""
        return islice(
            dropwhile(lambda pair: pair[0] != self.letter, self.siblings.items()), 1, None
        )


AnyNode: TypeAlias = Node[Any, Any]


class Realization(ABC, Generic[S, K]):
    """A series, presented as a deterministic machine whose states are built on demand.

    A subclass sets `alphabet` and writes `start`, `step` and `coefficient`. The other methods have
    defaults that make Discover-FI the paper's Algorithm 1. A realization holds no search loop.
    """

    alphabet: Sequence[Letter]
    """The letters, from least to greatest."""

    traversal: str = "depth"
    """The order of search that suits it: "depth" or "breadth"."""

    @abstractmethod
    def start(self) -> S:
        """The state of the empty word."""

    @abstractmethod
    def step(self, state: S, letter: Letter) -> S:
        """The state after one more letter."""

    @abstractmethod
    def coefficient(self, state: S) -> K:
        """The series' coefficient at any word that leads to this state."""

    def letters(self, node: Node[S, K]) -> Iterable[Letter]:
        """The letters to try after a word: those greater than its last."""
        return self.alphabet[self.alphabet.index(node.letter) + 1 if node.word else 0 :]

    def extensions(self, node: Node[S, K]) -> Iterable[tuple[Letter, S]]:
        """Each letter to try, with its state. Override this to compute them all at once."""
        return ((letter, self.step(node.state, letter)) for letter in self.letters(node))

    def grow(self, word: Word, letter: Letter) -> Word:
        """The word with one more letter: the product of the monoid."""
        return (*word, letter)

    def reject(self, state: S) -> None:
        """Learn that an extension failed the test."""

    def support(self, coefficient: Any) -> int:
        """The number of transactions that a coefficient stands for. Only `mine` asks."""
        return int(coefficient)

    def is_perfect(self, node: Node[S, K], child: Node[S, K]) -> bool:
        """Whether the child's letter can join any extension of the node and change nothing.

        It can if every transaction that holds the node's word holds it. Only `mine` asks.
        """
        return self.support(child.coefficient) == self.support(node.coefficient)


def state_after(realization: Realization[S, Any], letters: Iterable[Letter]) -> S:
    """The state that some letters lead to, a step at a time."""
    return reduce(realization.step, letters, realization.start())
