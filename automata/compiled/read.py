"""The weights of many words: `algorithms.evaluate`, compiled."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from itertools import chain, repeat
from typing import Generic

import numpy as np

from automata.compiled.closure import Paths, close, enlist, epsilon_paths
from automata.compiled.explore import (
    MOST_FUEL,
    first_from,
)
from automata.compiled.operand import Operand, operand
from automata.core.arrays.arcs import starts_of
from automata.core.arrays.arithmetic import weighted_kernel
from automata.core.graph import Graph
from automata.core.numbered import Numbered
from fiwa_runtime.arrays import Int32s, Int64s
from fiwa_runtime.progress import progress_bar
from semiring.compiled import operations as op
from semiring.compiled.operations import FAULT, Factors
from semiring.protocol import K
from series.words import Letter


class Reader(Generic[K]):
    """Reads words on one automaton. It keeps its arrays, so a word costs only what it reaches."""

    def __init__(self, wfa: Numbered[K]) -> None:
        arcs = wfa.packed.arcs.sorted()
        self._linked, a = operand(Numbered(wfa.semiring, wfa.initial, arcs, wfa.final))
        held = np.empty(len(wfa), np.int32), np.empty((len(wfa), self._linked.width), np.int64)
        self._arrays = a, epsilon_paths(self._linked, wfa, a), *held
        self._numbers = {letter: number for number, letter in enumerate(arcs.alphabet)}
        self._lock = threading.Lock()

    def weights(self, words: Sequence[Sequence[Letter]]) -> list[K]:
        """The weight of each word."""
        starts = starts_of(np.fromiter(map(len, words), np.int64, len(words)))
        numbers = map(self._numbers.get, chain.from_iterable(words), repeat(len(self._numbers)))
        spelt = Graph(starts, np.fromiter(numbers, np.int32, starts[-1]))
        linked, done = self._linked, 0
        weights = linked.zeros(len(words))
        with self._lock, progress_bar("reading words") as report:
            linked.K[FAULT] = 0
            while done < len(words):
                done = linked.run(_read, *self._arrays, spelt, weights, done, MOST_FUEL)
                report(done, len(words))
        return linked.weights(weights).tolist()


@weighted_kernel(False)
def _read(
    K: Int64s,
    a: Operand,
    g: Paths,
    states: Int32s,
    vector: Factors,
    words: Graph,
    weights: Factors,
    word: int,
    fuel: int,
) -> int:
    """Weigh the words from one on, and give the next. `vector` has the weights of `states`."""
    while word < len(weights) and fuel > 0:
        count, place = 0, words.starts[word]
        for i in range(len(a.roots)):
            op.copy_factor(g.sums, a.roots[i], a.initial, i)
            count = enlist(g, a.roots[i], count)
        while True:
            size = close(K, g, count)
            for i in range(size):
                states[i] = g.listed[i]
                op.copy_factor(vector, i, g.sums, states[i])
                op.copy_factor(g.sums, states[i], a.zero, 0)
            fuel -= 1 + size
            if place == words.starts[word + 1] or not size:
                break
            letter, count, place = words.targets[place], 0, place + 1
            for i in range(size):
                end = a.starts[states[i] + 1]
                arc = first_from(a.letters, a.starts[states[i]], end, letter)
                while arc < end and a.letters[arc] == letter:
                    op.plus_product(K, g.sums, a.targets[arc], vector, i, a.weights, arc)
                    count, arc = enlist(g, a.targets[arc], count), arc + 1
        for i in range(size):
            op.plus_product(K, weights, word, vector, i, a.finals, states[i])
        word += 1
    return word
