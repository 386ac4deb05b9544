"""FP-Growth: right derivatives of S_D, or the mirror automaton (Section 5 of the paper)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field

from automata.pwa import prefixial
from automata.pwa.prefixial import State
from mining.data.alphabet import Words
from mining.itemsets.realizations.base import ItemsetRealization
from mining.realization import Node
from semiring.instances.basic import COUNTING
from semiring.protocol import Semiring
from series.words import Letter, Word


@dataclass(slots=True, eq=False)
class Derivative:
    """The right derivative of S_D by a word: the subsequence polynomial of a smaller dataset."""

    constant: int
    """Its constant term, which is the word's support."""
    parent: Derivative | None = None
    letter: Letter = None
    base: list[tuple[Word, int]] | None = None
    """That dataset, FP-Growth's conditional pattern base. It is read off the parent's tree."""
    tree: State[int] | None = None
    """Its PWA, FP-Growth's conditional tree. It is built when a child first needs it."""
    header: dict[Letter, list[tuple[Word, int]]] = field(default_factory=dict)
    """For each letter a, each state ua of the tree, as the prefix u and the weight γ(ua)."""


class FPGrowth(ItemsetRealization[Derivative, int]):
    """The state after w is the right derivative by w, so words grow to the left."""

    def __init__(self, words: Words, semiring: Semiring[int] = COUNTING) -> None:
        super().__init__(words, semiring)
        self._words = words.weighted(semiring)

    def start(self) -> Derivative:
        return Derivative(self.semiring.sum(weight for _, weight in self._words), base=self._words)

    def step(self, state: Derivative, letter: Letter) -> Derivative:
        weights = (weight for word, weight in self.base(state) if letter in word)
        return Derivative(self.semiring.sum(weights), state, letter)

    def extensions(self, node: Node[Derivative, int]) -> Iterable[tuple[Letter, Derivative]]:
        """One pass over the pattern base gives every constant term; greatest letter first."""
        weights: defaultdict[Letter, list[int]] = defaultdict(list)
        for word, weight in self.base(node.state, node.siblings):
            for letter in word:
                weights[letter].append(weight)
        for letter in sorted(weights, key=self.rank.__getitem__, reverse=True):
            yield letter, Derivative(self.semiring.sum(weights[letter]), node.state, letter)

    def coefficient(self, state: Derivative) -> int:
        return state.constant

    def grow(self, word: Word, letter: Letter) -> Word:
        return (letter, *word)

    def base(
        self, state: Derivative, frequent: Container[Letter] | None = None
    ) -> list[tuple[Word, int]]:
        """A state's pattern base. The parent's tree needs only the letters `frequent` there."""
        if state.base is None and state.parent is not None:
            if state.parent.tree is None:
                self._build_tree(state.parent, self.rank if frequent is None else frequent)
            state.base = state.parent.header.get(state.letter, [])
        return state.base or []

    def _build_tree(self, state: Derivative, kept: Container[Letter]) -> None:
        words = (([a for a in word if a in kept], weight) for word, weight in self.base(state))
        state.tree = prefixial.build(words, self.semiring)
        pending: list[tuple[Word, State[int]]] = [((), state.tree)]
        while pending:
            prefix, source = pending.pop()
            for letter, target in source.successors.items():
                state.header.setdefault(letter, []).append((prefix, target.weight))
                pending.append(((*prefix, letter), target))
