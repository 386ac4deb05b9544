"""Apriori: the determinized automaton of S_D, level by level (Section 5 of the paper)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, cast

from automata.pwa import prefixial
from automata.pwa.prefixial import State
from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from mining.kinds.itemsets.realizations.extend import extend
from mining.realization import Node
from semiring.instances.basic import COUNTING
from semiring.protocol import K, Semiring
from series.words import Letter, Word


class Subset(NamedTuple):
    """A state of the subset construction, with the transitions built so far."""

    members: frozenset[State[Any]]
    weight: Any
    transitions: dict[Letter, Subset]


class Candidate(NamedTuple):
    """A word, the state that it leads to, and the words that this search has found infrequent."""

    word: Word
    subset: Subset
    infrequent: set[Word]


class Apriori(ItemsetRealization[Candidate, K]):
    """The state after w is a state of the determinized automaton; its weight is the support.

    Words that reach the same set of PWA states share one state and its transitions.
    """

    traversal = "breadth"

    def __init__(
        self, words: Words, semiring: Semiring[Any] = COUNTING, weights: Iterable[K] | None = None
    ) -> None:
        super().__init__(words, semiring)
        self.subsets: dict[frozenset[State[Any]], Subset] = {}
        self._initial = self._subset([prefixial.build(words.weighted(semiring, weights), semiring)])

    def start(self) -> Candidate:
        return Candidate((), self._initial, set())

    def step(self, state: Candidate, letter: Letter) -> Candidate:
        self._build_transitions(state.subset, [letter])
        return Candidate((*state.word, letter), state.subset.transitions[letter], state.infrequent)

    def coefficient(self, state: Candidate) -> K:
        return cast("K", state.subset.weight)

    def letters(self, node: Node[Candidate, K]) -> Iterator[Letter]:
        """Join ua with each frequent ub, and prune uab if it has an infrequent subset.

        Every other subset of uab was itself joined a level earlier, so it is frequent unless it
        was pruned or rejected there.
        """
        word, _, infrequent = node.state
        for letter in super().letters(node):
            joined = (*word, letter)
            if any(joined[:i] + joined[i + 1 :] in infrequent for i in range(len(word) - 1)):
                infrequent.add(joined)
            else:
                yield letter

    def extensions(self, node: Node[Candidate, K]) -> Iterable[tuple[Letter, Candidate]]:
        letters = list(self.letters(node))
        self._build_transitions(node.state.subset, letters)
        return [(letter, self.step(node.state, letter)) for letter in letters]

    def reject(self, state: Candidate) -> None:
        state.infrequent.add(state.word)

    def _build_transitions(self, subset: Subset, letters: list[Letter]) -> None:
        if missing := [letter for letter in letters if letter not in subset.transitions]:
            for letter, reached in extend(subset.members, missing, self.rank).items():
                subset.transitions[letter] = self._subset(reached)

    def _subset(self, states: list[State[K]]) -> Subset:
        members = frozenset(states)
        if members not in self.subsets:
            weight = self.semiring.sum(state.weight for state in states)
            self.subsets[members] = Subset(members, weight, {})
        return self.subsets[members]
