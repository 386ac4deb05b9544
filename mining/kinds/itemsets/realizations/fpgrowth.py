"""FP-Growth: right derivatives of S_D, or the mirror automaton (Section 5 of the paper)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from typing import Any, Generic

from automata.pwa import prefixial
from automata.pwa.prefixial import State
from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from mining.realization import Node
from semiring.instances.basic import COUNTING
from semiring.protocol import K, Semiring
from series.words import Letter, Word


@dataclass(slots=True, eq=False)
class Derivative(Generic[K]):
    """The right derivative of S_D by a word: the subsequence polynomial of a smaller dataset."""

    constant: K
    """Its constant term, which is the word's support."""
    parent: Derivative[K] | None = None
    letter: Letter = None
    base: list[tuple[Word, K]] | None = None
    """That dataset, FP-Growth's conditional pattern base. It is read off the parent's tree."""
    tree: State[K] | None = None
    """Its PWA, FP-Growth's conditional tree. It is built when a child first needs it."""
    header: dict[Letter, list[tuple[Word, K]]] = field(default_factory=dict)
    """For each letter a, each state ua of the tree, as the prefix u and the weight γ(ua)."""


class FPGrowth(ItemsetRealization[Derivative[K], K]):
    """The state after w is the right derivative by w, so words grow to the left."""

    def __init__(
        self, words: Words, semiring: Semiring[Any] = COUNTING, weights: Iterable[K] | None = None
    ) -> None:
        super().__init__(words, semiring)
        self._words = words.weighted(semiring, weights)

    def start(self) -> Derivative[K]:
        return Derivative(self.semiring.sum(weight for _, weight in self._words), base=self._words)

    def step(self, state: Derivative[K], letter: Letter) -> Derivative[K]:
        weights = (weight for word, weight in self.base(state) if letter in word)
        return Derivative(self.semiring.sum(weights), state, letter)

    def extensions(self, node: Node[Derivative[K], K]) -> Iterable[tuple[Letter, Derivative[K]]]:
        """One pass over the pattern base gives every constant term; greatest letter first."""
        weights: defaultdict[Letter, list[K]] = defaultdict(list)
        for word, weight in self.base(node.state, node.siblings):
            for letter in word:
                weights[letter].append(weight)
        for letter in sorted(weights, key=self.rank.__getitem__, reverse=True):
            yield letter, Derivative(self.semiring.sum(weights[letter]), node.state, letter)

    def coefficient(self, state: Derivative[K]) -> K:
        return state.constant

    def grow(self, word: Word, letter: Letter) -> Word:
        return (letter, *word)

    def base(
        self, state: Derivative[K], frequent: Container[Letter] | None = None
    ) -> list[tuple[Word, K]]:
        """A state's pattern base. The parent's tree needs only the letters `frequent` there."""
        if state.base is None and state.parent is not None:
            if state.parent.tree is None:
                self._build_tree(state.parent, self.rank if frequent is None else frequent)
            state.base = state.parent.header.get(state.letter, [])
        return state.base or []

    def _build_tree(self, state: Derivative[K], kept: Container[Letter]) -> None:
        words = (([a for a in word if a in kept], weight) for word, weight in self.base(state))
        state.tree = prefixial.build(words, self.semiring)
        pending: list[tuple[Word, State[K]]] = [((), state.tree)]
        while pending:
            prefix, source = pending.pop()
            for letter, target in source.successors.items():
                state.header.setdefault(letter, []).append((prefix, target.weight))
                pending.append(((*prefix, letter), target))
