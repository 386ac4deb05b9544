"""Between the letters of graphs and the numbers that kernels take for them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from fiwa_runtime.arrays import Int64s
from mining.data.arrays import NONE
from mining.kinds.graphs import codes
from mining.kinds.graphs.words import GraphLetter, GraphWord, Kind, opposite, order
from series.words import Letter, Word


class Numbering:
    """Some kinds of edge, each as seen from both ends, numbered in their order."""

    def __init__(self, kinds: Iterable[Kind]) -> None:
        self.kinds = sorted(kinds, key=lambda kind: order((0, 1, *kind)))
        self.numbers = {kind: number for number, kind in enumerate(self.kinds)}
        self.opposite = np.array([self.numbers[opposite(kind)] for kind in self.kinds], np.int64)

    def firsts(self) -> Int64s:
        """For each kind, the first that starts with the same label."""
        first: dict[Letter, int] = {}
        return np.array([first.setdefault(k[0], n) for n, k in enumerate(self.kinds)], np.int64)

    def letter(self, number: int) -> GraphLetter:
        """The letter that a kernel means by a number."""
        i, j, kind = codes.fields_of(number)
        return (i, j, *self.kinds[kind])

    def number(self, letter: GraphLetter) -> int:
        """The number of a letter, or NONE if no edge is of its kind."""
        kind = self.numbers.get(letter[2:])
        return NONE if kind is None else codes.letter_of(letter[0], letter[1], kind)

    def parts(self, word: GraphWord) -> Iterable[Word]:
        """The words of the connected graphs that lack one of a word's edges."""
        numbers, size = np.array([*map(self.number, word)], np.int64), len(word)
        pattern, parts = codes.room_for(size, self.opposite), np.zeros((size, size - 1), np.int64)
        found = codes.one_edge_less.suited_to(size**3)(pattern, numbers, parts)
        return (tuple(map(self.letter, part)) for part in parts[:found].tolist())
