"""One coefficient of a rational expression, in O(|E|·|w|) operations and without expanding it.

The expression is read as an automaton whose states are its letters (Glushkov's). Each letter of
the word moves weight into the nodes from the top down, and then out of them from the bottom up.
"""

from __future__ import annotations

from typing import Generic

from semiring.protocol import K, Semiring
from series.rational.nodes import Atom, Constant, Node, Product, Star, Wildcard, fold
from series.words import Letter, Word


def coefficient(root: Node, word: Word, semiring: Semiring[K]) -> K:
    """⟨E, w⟩."""
    places: list[_Place[K]] = []

    def place(node: Node, below: list[_Place[K]]) -> _Place[K]:
        places.append(_Place(node, below, semiring))
        return places[-1]

    top = fold(root, place, share=False)
    top.entering = semiring.one
    for letter in word:
        for parent in reversed(places):
            parent.enter_children()
        for child in places:
            child.leaving = child.leave(letter)
        top.entering = semiring.zero
    return top.leaving if word else top.constant


class _Place(Generic[K]):
    """One occurrence of a node.

    `constant` is its coefficient at ε. `entering` weighs the readings that start it with the next
    letter, and `leaving` those that have ended it, the last letter read being one of its own.
    """

    def __init__(self, node: Node, below: list[_Place[K]], semiring: Semiring[K]) -> None:
        self.node, self.below, self.semiring = node, below, semiring
        self.entering = self.leaving = semiring.zero
        constants = [child.constant for child in below]
        self.constant: K
        if isinstance(node, Constant):
            self.constant = node.weight
        elif isinstance(node, Star):
            self.constant = semiring.star(constants[0])
        else:
            combine = semiring.product if isinstance(node, Product) else semiring.sum
            self.constant = combine(constants)

    def enter_children(self) -> None:
        plus, times, weight = self.semiring.plus, self.semiring.times, self.entering
        if isinstance(self.node, Star):
            weight = times(plus(weight, self.below[0].leaving), self.constant)
        for child in self.below:
            child.entering = weight
            if isinstance(self.node, Product):
                weight = plus(times(weight, child.constant), child.leaving)

    def leave(self, letter: Letter) -> K:
        semiring, weight = self.semiring, self.semiring.zero
        if isinstance(self.node, Atom):
            return self.entering if self.node.letter == letter else weight
        if isinstance(self.node, Wildcard):
            return weight if letter in self.node.excluded else self.entering
        if isinstance(self.node, Product):
            for child in self.below:
                weight = semiring.plus(semiring.times(weight, child.constant), child.leaving)
        elif self.below:
            weight = semiring.sum([child.leaving for child in self.below])
        return semiring.times(weight, self.constant) if isinstance(self.node, Star) else weight
