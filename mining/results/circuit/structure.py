"""What a circuit is, and how one is put together in plain Python."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from mining.data.arrays import Int32s, Int64s, offsets_of

if TYPE_CHECKING:
    from random import Random

FREE = -1
"""In place of a child: the arc's letter p is a factor (1 + p) of its node."""

Term: TypeAlias = tuple[Sequence[int], int]
"""Some letters of a circuit, and their count."""


class Circuit(NamedTuple):
    """A polynomial in commuting letters 0, 1, …, whose nodes mean Π(1 + p) · (count + Σ a · child).

    Node `v` has the count `counts[v]` and the arcs `starts[v]` to `starts[v + 1]`: first its free
    letters p, then its letters a with their children. A count of 0 adds no term.

    Children come before their parents, and the root is last. A letter occurs neither below its
    own arc nor below a later arc of the same node, so an itemset is spelt in one way only: take
    the first arc whose letter it holds.

    Where letters do not commute, as in sequences and trees, none is free, a letter may recur, and
    a node's letters rise. The circuit is then a deterministic acyclic automaton.
    """

    counts: Int64s
    starts: Int64s
    letters: Int32s
    children: Int32s

    @property
    def root(self) -> int:
        """The node that stands for the whole polynomial."""
        return len(self.counts) - 1

    def arcs(self, node: int) -> list[tuple[int, int]]:
        """The pairs (letter, child) of a node."""
        span = slice(self.starts[node], self.starts[node + 1])
        return list(zip(self.letters[span].tolist(), self.children[span].tolist(), strict=True))

    def owners(self) -> Int64s:
        """For each arc, the node that it leaves."""
        return np.repeat(np.arange(len(self.counts)), np.diff(self.starts))

    def coefficient(self, itemset: Iterable[int]) -> int:
        """The count of an itemset; 0 if it is not a term."""
        node, left = self.root, set(itemset)
        while left:
            for letter, child in self.arcs(node):
                if letter in left:
                    left.remove(letter)
                    if child != FREE:
                        node = child
                        break
            else:
                break
        return 0 if left else int(self.counts[node])

    def count_after(self, word: Iterable[int]) -> int:
        """The same for a word whose letters do not commute."""
        node = self.root
        for letter in word:
            start, end = self.starts[node : node + 2]
            arc = start + np.searchsorted(self.letters[start:end], letter)
            if arc == end or self.letters[arc] != letter:
                return 0
            node = self.children[arc]
        return int(self.counts[node])


def random_path(circuit: Circuit, random: Random) -> list[int]:
    """The letters along a random path from the root. A free letter ends it."""
    node, letters = circuit.root, []
    while (start := circuit.starts[node]) < (end := circuit.starts[node + 1]):
        arc = random.randrange(start, end)
        letters.append(int(circuit.letters[arc]))
        if (node := circuit.children[arc]) == FREE:
            break
    return letters


class CircuitBuilder:
    """A circuit under construction, parents before children. The first node added is the root."""

    def __init__(self) -> None:
        self.counts: list[int] = []
        self.arcs: list[dict[int, int]] = []

    def add(self, count: int, free: Iterable[int] = ()) -> int:
        """A new node."""
        self.counts.append(count)
        self.arcs.append(dict.fromkeys(free, FREE))
        return len(self.counts) - 1

    def build(self) -> Circuit:
        """The circuit, with its nodes in the opposite order."""
        arcs = self.arcs[::-1]
        children = np.array([child for node in arcs for child in node.values()], np.int32)
        children[children != FREE] = len(arcs) - 1 - children[children != FREE]
        return Circuit(
            np.array(self.counts[::-1], np.int64),
            offsets_of([len(node) for node in arcs]),
            np.array([letter for node in arcs for letter in node], np.int32),
            children,
        )


def trie(terms: Iterable[Term]) -> Circuit:
    """The circuit with one path for each (letters, count), and arcs in order of first appearance.

    The paths must come as a search finds them, or sorted with rising letters.

    >>> circuit = trie([((0,), 5), ((0, 2), 3), ((1, 2), 4)])
    >>> [circuit.coefficient(itemset) for itemset in ([2, 0], [1, 2], [1])]
    [3, 4, 0]
    """
    builder = CircuitBuilder()
    root = builder.add(0)
    for letters, count in terms:
        node = root
        for letter in letters:
            arcs = builder.arcs[node]
            if letter not in arcs:
                arcs[letter] = builder.add(0)
            node = arcs[letter]
        builder.counts[node] = count
    return builder.build()
