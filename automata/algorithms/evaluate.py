"""The weight of a word."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Generic

from automata import compiled
from automata.algorithms.remove_epsilon import epsilon_closure
from automata.algorithms.trim import trim
from automata.core import lazy
from automata.core.construct import checked_letter, checked_words
from automata.core.numbered import PLAIN_WORK, Numbered, Vector
from semiring.protocol import K
from series.words import Letter, as_word


class Reader(Generic[K]):
    """Reads words one after another, following ε-transitions without removing them."""

    def __init__(self, wfa: Numbered[K]) -> None:
        self.wfa = trim(wfa)
        self._has_epsilon = self.wfa.has_epsilon()

    @cached_property
    def _paths(self) -> Callable[[Vector[K]], Vector[K]]:
        return epsilon_closure(self.wfa)

    def _closure(self, vector: Vector[K]) -> Vector[K]:
        return self._paths(vector) if vector and self._has_epsilon else vector

    @cached_property
    def _compiled(self) -> compiled.Reader[K] | None:
        with suppress(lazy.NotCompilable):
            return compiled.Reader(self.wfa)
        return None

    def after(self, word: Iterable[Letter]) -> Vector[K]:
        """The weight of the paths that end on the word's last letter, by the state they reach."""
        vector = self.wfa.initial
        for letter in as_word(word):
            checked_letter(letter)
            vector = self.wfa.step(self._closure(vector), letter) if vector else vector
        return vector

    def weight(self, word: Iterable[Letter]) -> K:
        """The sum of the weights of the paths that spell a word, in O(|w|·|E|) operations."""
        if self.wfa.is_large and not self.wfa.is_deterministic():
            return self.weights([word])[0]
        return self.wfa.output(self._closure(self.after(word)))

    def weights(self, words: Iterable[Iterable[Letter]]) -> list[K]:
        """`weight` for each of some words."""
        listed = checked_words(words)
        is_long = sum(map(len, listed)) > PLAIN_WORK
        if (is_long or self.wfa.is_large) and self._compiled:
            with suppress(lazy.NotCompilable):
                return self._compiled.weights(listed)
        return list(self._by_prefix(listed))

    def _by_prefix(self, words: Iterable[Sequence[Letter]]) -> Iterator[K]:
        """A prefix that the words share is read once, and is kept."""
        vectors, nodes = [self._closure(self.wfa.initial)], dict[tuple[int, Letter], int]()
        for word in words:
            node = 0
            for letter in word:
                parent, node = node, nodes.setdefault((node, letter), len(vectors))
                if node == len(vectors):
                    vectors.append(self._closure(self.wfa.step(vectors[parent], letter)))
            yield self.wfa.output(vectors[node])
