"""What the realizations of trees have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from mining.realization import Node, Realization
from mining.trees.words import TreeLetter, TreeWord
from series.words import Letter

Place = TypeVar("Place")


class Occurrences(NamedTuple, Generic[Place]):
    """The state of a pattern: the number of trees that hold it, and where it can grow in them."""

    trees: int
    places: frozenset[Place]


class TreeRealization(Realization[Occurrences[Place], int]):
    """A realization of the series whose coefficient at a tree is the number of trees that hold it.

    The nodes of all the trees are numbered in preorder, one tree after another.
    """

    alphabet = ()
    """The letters are not listed: which may follow a pattern is read off its occurrences."""

    def __init__(self, trees: list[TreeWord]) -> None:
        self.size = len(trees)
        self.forest: TreeWord = tuple(letter for word in trees for letter in word)
        self.owner = [number for number, word in enumerate(trees) for _ in word]

    @abstractmethod
    def successors(self, state: Occurrences[Place]) -> Mapping[TreeLetter, Occurrences[Place]]:
        """The state after each letter that occurs."""

    def step(self, state: Occurrences[Place], letter: Any) -> Occurrences[Place]:
        return self.successors(state).get(letter, Occurrences(0, frozenset()))

    def extensions(
        self, node: Node[Occurrences[Place], int]
    ) -> Iterable[tuple[Letter, Occurrences[Place]]]:
        return self.successors(node.state).items()

    def coefficient(self, state: Occurrences[Place]) -> int:
        return state.trees
