"""The transitions of a large automaton, in arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise
from operator import itemgetter
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from automata.core.arrays.arithmetic import Mask, sums
from automata.core.arrays.distinct import distinct
from automata.core.arrays.ends import Ends
from automata.core.arrays.table import Weights, joined, select
from automata.core.graph import Graph, reverse, subgraph
from automata.core.names import EPSILON, Arc
from fiwa_runtime.arrays import Int32s, Int64s
from semiring.protocol import K, Semiring
from series.words import Letter, letter_key

NO_LETTER = -1
"""The number of ε among the letters."""

_CHUNK = 4096
"""How many states are turned into Python's objects at once, when all of them are read."""


class Arcs(Sequence[list[Arc[K]]]):
    """The transitions of all the states. State p has the arcs `starts[p]` to `starts[p + 1]`.

    A letter is its place in `alphabet`, which is sorted by `letter_key` and may have letters that
    no arc uses. ε is NO_LETTER. The constructor copies nothing and checks nothing, so its arrays
    must be contiguous, of the types named, and have no parallel arcs and no weight that is 0.
    """

    def __init__(
        self,
        starts: Int64s,
        letters: Int32s,
        targets: Int32s,
        weights: Weights[K],
        alphabet: tuple[Letter, ...],
    ) -> None:
        self.starts, self.letters, self.targets = starts, letters, targets
        self.weights, self.alphabet, self.graph = weights, alphabet, Graph(starts, targets)
        self._read: dict[int, list[Arc[K]]] = {}

    @staticmethod
    def of(rows: Sequence[list[Arc[K]]]) -> Arcs[K]:
        """Any rows of arcs in this form."""
        if isinstance(rows, Arcs):
            return rows
        arcs = list(chain.from_iterable(rows))
        labels, targets, weights = (list(map(itemgetter(field), arcs)) for field in range(3))
        letters, alphabet = numbered_letters(labels)
        starts = starts_of(np.fromiter(map(len, rows), np.int64, len(rows)))
        return Arcs(starts, letters, np.array(targets, np.int32), Weights.of(weights), alphabet)

    def sources(self) -> Int32s:
        """The state that each arc leaves."""
        marks = np.bincount(self.starts[1:-1], minlength=len(self.targets) + 1)[:-1]
        return np.cumsum(marks, dtype=np.int32)

    def letters_in(self, alphabet: Sequence[Letter], missing: int = NO_LETTER) -> Int32s:
        """Each arc's letter as its place in another alphabet, or `missing` if that lacks it."""
        if alphabet == self.alphabet:
            return self.letters
        numbers = {letter: number for number, letter in enumerate(alphabet)}
        places = [*(numbers.get(letter, missing) for letter in self.alphabet), NO_LETTER]
        return np.array(places, np.int32).take(self.letters)

    def used_letters(self) -> list[Letter]:
        """The letters on the arcs, sorted."""
        used = np.bincount(self.letters + 1, minlength=1)[1:]
        return [self.alphabet[letter] for letter in np.flatnonzero(used).tolist()]

    @cached_property
    def has_epsilon(self) -> bool:
        """Whether some arc reads no letter."""
        return bool(self.letters.min(initial=0) == NO_LETTER)

    @cached_property
    def _least_step(self) -> int:
        """The least difference between the letters of an arc and of the next one of its state."""
        steps = np.ones(len(self.letters) + 1, np.int32)
        np.subtract(self.letters[1:], self.letters[:-1], out=steps[1:-1])
        steps[self.starts] = 1
        return int(steps.min())

    @cached_property
    def repeats_letters(self) -> bool:
        """Whether some state has two arcs with one label."""
        return self.sorted()._least_step == 0

    def sorted(self) -> Arcs[K]:
        """The same arcs with each state's in order of letter, ε first. Stable, in linear time."""
        if self._least_step >= 0:
            return self
        order = by_letter(self.starts, self.letters, len(self.alphabet))
        return self.taken(self.starts, order)

    def taken(self, starts: Int64s, index: NDArray[Any], targets: Int32s | None = None) -> Arcs[K]:
        """The arcs at some indexes or under a mask, in new rows, and perhaps with new targets."""
        targets = select(self.targets, index) if targets is None else targets
        letters = select(self.letters, index)
        return Arcs(starts, letters, targets, self.weights[index], self.alphabet)

    def where(self, kept: Mask) -> Arcs[K]:
        """The arcs under a mask."""
        return self if kept.all() else self.taken(starts_of(kept).take(self.starts), kept)

    def reweighted(self, weights: Weights[K], kept: Mask) -> Arcs[K]:
        """The same arcs with other weights, given which of those are not 0."""
        return Arcs(self.starts, self.letters, self.targets, weights, self.alphabet).where(kept)

    def relabelled(self, label: Callable[[Letter], Letter]) -> Arcs[K]:
        """The same arcs with each label changed. Some may become parallel."""
        numbers, alphabet = numbered_letters([*map(label, self.alphabet), label(EPSILON)])
        return Arcs(self.starts, numbers.take(self.letters), self.targets, self.weights, alphabet)

    def restricted(self, states: Int32s, numbers: Int32s) -> Arcs[K]:
        """The rows of some states. A target q becomes `numbers[q]`, and goes if that is -1."""
        graph, index = subgraph(self.graph, states, numbers)
        return self.taken(graph.starts, index, graph.targets)

    def transposed(self) -> Arcs[K]:
        """Every arc turned round."""
        back, arcs = reverse(self.graph)
        return self.taken(back.starts, arcs, back.targets)

    def beside(self, other: Arcs[K], offset: int) -> Arcs[K]:
        """These rows, and then another's with its targets moved up."""
        alphabet = self.alphabet
        if other.alphabet != alphabet:
            alphabet = numbered_letters(alphabet + other.alphabet)[1]
        return Arcs(
            np.concatenate([self.starts[:-1], other.starts + self.starts[-1]]),
            np.concatenate([self.letters_in(alphabet), other.letters_in(alphabet)]),
            np.concatenate([self.targets, other.targets + np.int32(offset)]),
            joined(self.weights, other.weights),
            alphabet,
        )

    def with_hub(self, entries: Ends[K], row: Arcs[K]) -> Arcs[K]:
        """See `combine.with_hub`. The letters of the one new row are in this alphabet."""
        places = entries.find(np.arange(len(self)))
        is_entry = places >= 0
        starts = self.starts + starts_of(is_entry)
        ends = select(starts[1:], is_entry) - 1
        is_old = np.ones(starts[-1], np.bool_)
        is_old[ends] = False

        def merged(old: Int32s, exits: Any, last: Int32s) -> Int32s:
            arcs = np.empty(len(is_old) + len(last), np.int32)
            arcs[: len(is_old)][is_old], arcs[ends], arcs[len(is_old) :] = old, exits, last
            return arcs

        parts = self.weights, entries.weights, row.weights
        tables = joined(*(Weights[K](part.table, None, part.layout) for part in parts))
        exits = entries.weights.indexes().take(select(places, is_entry)) + len(self.weights.table)
        last = row.weights.indexes() + (len(tables) - len(row.weights.table))
        return Arcs(
            np.append(starts, starts[-1] + len(last)),
            merged(self.letters, NO_LETTER, row.letters_in(self.alphabet)),
            merged(self.targets, len(self), row.targets),
            Weights(tables.table, merged(self.weights.indexes(), exits, last), tables.layout),
            self.alphabet,
        )

    def collected(self, semiring: Semiring[K]) -> Arcs[K]:
        """The arcs with parallel ones summed, and those dropped whose sum is 0."""
        if self._least_step > 0:
            return self
        groups, firsts = distinct(self.sources(), self.letters, self.targets)
        if len(firsts) == len(groups):
            return self
        merged = self.taken(np.searchsorted(firsts, self.starts), firsts)
        return merged.reweighted(*sums(semiring, self.weights, groups, len(firsts)))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @overload
    def __getitem__(self, state: int) -> list[Arc[K]]: ...
    @overload
    def __getitem__(self, state: slice) -> list[list[Arc[K]]]: ...
    def __getitem__(self, state: int | slice) -> Any:
        """A state's arcs as tuples. They are kept, since plain Python reads a row many times."""
        if isinstance(state, slice):
            return [self[number] for number in range(len(self))[state]]
        if state not in self._read:
            self._read[state] = self._tuples(self.starts[state], self.starts[state + 1])
        return self._read[state]

    def __iter__(self) -> Iterator[list[Arc[K]]]:
        for first in range(0, len(self), _CHUNK):
            starts = self.starts[first : first + _CHUNK + 1]
            arcs = self._tuples(starts[0], starts[-1])
            yield from (arcs[i:j] for i, j in pairwise((starts - starts[0]).tolist()))

    def _tuples(self, start: int, end: int) -> list[Arc[K]]:
        span, alphabet = slice(start, end), self.alphabet
        letters = [alphabet[a] if a >= 0 else EPSILON for a in self.letters[span].tolist()]
        fields = letters, self.targets[span].tolist(), self.weights[span].tolist()
        return list(zip(*fields, strict=True))


def starts_of(lengths: NDArray[Any]) -> Int64s:
    """Where each of some rows starts, given their lengths, and where the last one ends."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def numbered_letters(labels: Sequence[Letter]) -> tuple[Int32s, tuple[Letter, ...]]:
    """The number of each label, and the sorted alphabet in which that is its place."""
    alphabet = sorted((a for a in dict.fromkeys(labels) if a is not EPSILON), key=letter_key)
    numbers = {letter: number for number, letter in enumerate(alphabet)} | {EPSILON: NO_LETTER}
    return np.fromiter(map(numbers.__getitem__, labels), np.int32, len(labels)), tuple(alphabet)


def by_letter(starts: Int64s, letters: Int32s, count: int) -> Int32s:
    """The order that sorts each row by its letters, which lie below `count`: two counting sorts."""
    columns, first = reverse(Graph(starts, letters + 1), count + 1)
    return first.take(reverse(columns, len(starts) - 1)[1])


def by_source(size: int, sources: Int32s) -> tuple[Int64s, Int32s]:
    """The rows of so many states, and the stable order that puts arcs from `sources` into them."""
    rows, order = reverse(Graph(np.array([0, len(sources)], np.int64), sources), size)
    return rows.starts, order
