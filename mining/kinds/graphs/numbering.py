"""Between the letters of graphs and the numbers that kernels take for them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import cast

import numpy as np

from fiwa_runtime.arrays import Int64s
from fiwa_runtime.jit import LONG_STEPS
from mining.data.arrays import NONE
from mining.kinds.graphs import codes
from mining.kinds.graphs.words import GraphLetter, GraphWord, Kind, opposite, order
from mining.kinds.words.condensed import by_neighbours
from mining.question import Question
from mining.results.circuit.counting import depths
from mining.results.circuit.words import WordGraph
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
        smaller = self._smaller(len(word), 1)
        return (tuple(map(self.letter, part)) for part in smaller([*map(self.number, word)]))

    def condensed(self, frequent: WordGraph, question: Question) -> WordGraph:
        """The target's patterns. Words are compared as numbers, as the kernel has them."""
        most = max(0, int(depths(frequent.circuit).longest[-1]))
        smaller = self._smaller(most, len(frequent.circuit.counts))
        numbers = tuple(map(self.number, cast(GraphWord, frequent.letters)))
        kept = by_neighbours(frequent._replace(letters=numbers), question, smaller, "graph")
        return kept._replace(letters=frequent.letters)

    def _smaller(
        self, most: int, calls: int
    ) -> Callable[[Sequence[int]], Iterable[tuple[int, ...]]]:
        """`parts` on numbers, for so many words of at most so many edges."""
        pattern, parts = codes.room_for(most, self.opposite), np.zeros((most, most), np.int64)
        # All the calls together decide whether to compile. No one of them is a long job.
        kernel = codes.one_edge_less.suited_to(min(calls * most**2, LONG_STEPS))

        def smaller(word: Sequence[int]) -> Iterable[tuple[int, ...]]:
            found = kernel(pattern, np.array(word, np.int64), parts)
            return map(tuple, parts[:found, : len(word) - 1].tolist())

        return smaller
