"""From Discover-FI to the automaton of the frequent words, in which equal states are one node."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mining.data.arrays import offsets_of
from mining.discover import search
from mining.itemsets.plain import BYTES_PER_NODE, OutOfPatience
from mining.options import UNBOUNDED
from mining.realization import Realization
from mining.results.circuit.structure import Circuit
from mining.runtime.memory import Budget
from mining.runtime.progress import progress_bar
from series.words import Letter

BYTES_PER_ENTRY = 120
"""About what an entry of a state takes as Python objects."""

MAX_REMEMBERED = 2**29
"""The bytes of states that a search keeps, in order to know them again, before it starts afresh."""

ADVICE = "raise the threshold, set max_len, or raise max_memory"
"""Unlike for itemsets, no other target helps: each is found among all the frequent words."""

Arcs: TypeAlias = dict[Letter, int]


class WordGraph(NamedTuple):
    """A deterministic acyclic automaton: a circuit with no free letters, read left to right.

    A word's count is that of the node it leads to. The circuit's letters number `letters`, and a
    node's arcs rise.
    """

    circuit: Circuit
    letters: tuple[Letter, ...]

    def nodes(self) -> list[tuple[int, Arcs]]:
        """Each node's count, and its child for each letter."""
        counts, starts, codes, children = (array.tolist() for array in self.circuit)
        arcs = list(zip(map(self.letters.__getitem__, codes), children, strict=True))
        return [(count, dict(arcs[starts[v] : starts[v + 1]])) for v, count in enumerate(counts)]


def graph_of(nodes: list[tuple[int, Arcs]], key: Callable[[Any], Any]) -> WordGraph:
    """The graph of some nodes, children first. `key` sorts the letters."""
    letters = tuple(sorted(dict.fromkeys(a for _, arcs in nodes for a in arcs), key=key))
    codes = {letter: code for code, letter in enumerate(letters)}
    rows = [sorted((codes[a], child) for a, child in arcs.items()) for _, arcs in nodes]
    flat = np.array([arc for row in rows for arc in row], np.int32).reshape(-1, 2)
    counts = np.array([count for count, _ in nodes], np.int64)
    starts = offsets_of([len(row) for row in rows])
    return WordGraph(Circuit(counts, starts, flat[:, 0].copy(), flat[:, 1].copy()), letters)


def collect(
    realization: Realization[Any, Any],
    min_count: int,
    max_len: int,
    budget: Budget,
    size: Callable[[Any], int | None],
    patience: int | None = None,
) -> list[tuple[int, Arcs]]:
    """The nodes of the frequent words up to a length, children first.

    Words that reach equal states have the same future, so the search goes below the first alone.
    Under a greatest length they must also be equally long. `size` gives the number of entries in a
    state, or None for one that cannot be compared. With `patience`, give up once the states visited
    have had more entries than that.
    """
    graph, work, branches = _Builder(budget), 0, 0

    def frequent(coefficient: Any) -> bool:
        return realization.support(coefficient) >= min_count

    with progress_bar("mining") as report:
        for node, children in search(realization, frequent, traversal="depth", max_len=max_len):
            graph.leave(depth := len(node.word))
            entries = size(node.state)
            work += 1 + (entries or 0)
            if patience is not None and work > patience:
                raise OutOfPatience
            key = node if entries is None else (node.state, depth * (max_len != UNBOUNDED))
            support = realization.support(node.coefficient)
            if not graph.enter(node.letter, key, support, support if entries is None else entries):
                children.clear()
            if depth == 1:
                report(branches := branches + 1, len(node.siblings))
    graph.leave(0)
    return graph.nodes


class _Builder:
    """The nodes that are finished, the states they stand for, and the path to the current word."""

    def __init__(self, budget: Budget) -> None:
        self.nodes: list[tuple[int, Arcs]] = []
        self._known: dict[Hashable, int] = {}
        self._path: list[tuple[Letter, Hashable, int, Arcs]] = []
        self._budget, self._held = budget, 0

    def enter(self, letter: Letter, key: Hashable, count: int, entries: int) -> bool:
        """Go down by a letter, unless the state is known: then add an arc and return False."""
        if (known := self._known.get(key)) is not None:
            self._path[-1][-1][letter] = known
            return False
        self._path.append((letter, key, count, {}))
        self._budget.check(needed := len(self.nodes) * BYTES_PER_NODE, "mining", ADVICE)
        self._held += entries * BYTES_PER_ENTRY
        if not may_remember(self._held, needed, self._budget):
            self._known, self._held = {}, 0
        return True

    def leave(self, depth: int) -> None:
        """Finish the nodes of the path from a depth down."""
        while len(self._path) > depth:
            letter, key, count, arcs = self._path.pop()
            self._known[key] = len(self.nodes)
            self.nodes.append((count, arcs))
            if self._path:
                self._path[-1][-1][letter] = self._known[key]


def may_remember(states: int, others: int, budget: Budget) -> bool:
    """Whether so many bytes of states may be kept. Forgetting them costs time, and nothing else."""
    return states <= MAX_REMEMBERED and budget.allows(2 * states + others)
