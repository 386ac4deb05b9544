"""The weight of a word."""

from collections.abc import Iterable, Iterator
from typing import Generic

from automata.algorithms.remove_epsilon import epsilon_closure
from automata.algorithms.trim import trim
from automata.core.construct import checked_letter
from automata.core.numbered import Numbered, Vector
from semiring.protocol import K
from series.words import Letter, Word, as_word


class Reader(Generic[K]):
    """Reads words one after another, following ε-transitions without removing them."""

    def __init__(self, wfa: Numbered[K]) -> None:
        self.wfa = trim(wfa)
        self._closure = epsilon_closure(self.wfa) if self.wfa.has_epsilon() else dict

    def after(self, word: Iterable[Letter]) -> Vector[K]:
        """The weight of the paths that end on the word's last letter, by the state they reach."""
        vector = self.wfa.initial
        for letter in as_word(word):
            vector = self.wfa.step(self._closure(vector), checked_letter(letter))
        return vector

    def weight(self, word: Iterable[Letter]) -> K:
        """The sum of the weights of the paths that spell a word, in O(|w|·|E|) operations."""
        return self.wfa.output(self._closure(self.after(word)))

    def weights(self, words: Iterable[Word]) -> Iterator[K]:
        """`weight` for each of some words. A prefix that they share is read once, and is kept."""
        vectors, nodes = [self._closure(self.wfa.initial)], dict[tuple[int, Letter], int]()
        for word in words:
            node = 0
            for letter in word:
                parent, node = node, nodes.setdefault((node, letter), len(vectors))
                if node == len(vectors):
                    vectors.append(self._closure(self.wfa.step(vectors[parent], letter)))
            yield self.wfa.output(vectors[node])
