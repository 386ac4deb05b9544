"""Between the letters of graphs and the numbers that kernels take for them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from mining.graphs import codes
from mining.graphs.words import GraphLetter, GraphWord, Kind, opposite, order
from mining.results.circuit.counting import depths
from mining.results.words import WordGraph


class Numbering:
    """Some kinds of edge, each as seen from both ends, numbered in their order."""

    def __init__(self, kinds: Iterable[Kind]) -> None:
        self.kinds = sorted(kinds, key=lambda kind: order((0, 1, *kind)))
        self.numbers = {kind: number for number, kind in enumerate(self.kinds)}
        self.opposite = np.array([self.numbers[opposite(kind)] for kind in self.kinds], np.int64)

    def letter(self, number: int) -> GraphLetter:
        """The letter that a kernel means by a number."""
        i, j, kind = codes.fields_of(number)
        return (i, j, *self.kinds[kind])

    def number(self, letter: GraphLetter) -> int:
        """The number of a letter."""
        return codes.letter_of(letter[0], letter[1], self.numbers[letter[2:]])

    def smaller(self, frequent: WordGraph) -> Callable[[GraphWord], list[GraphWord]]:
        """The function that gives, for any of some words, those of its parts that lack one edge."""
        most = max(0, int(depths(frequent.circuit).longest[-1]))
        pattern, parts = codes.room_for(most, self.opposite), np.zeros((most, most), np.int64)
        kernel = codes.one_edge_less.suited_to(len(frequent.circuit.counts) * most**2)
        letter, number = cache(self.letter), cache(self.number)

        def smaller(word: GraphWord) -> list[GraphWord]:
            found = kernel(pattern, np.array([*map(number, word)], np.int64), parts)
            return [tuple(map(letter, part)) for part in parts[:found, : len(word) - 1].tolist()]

        return smaller
