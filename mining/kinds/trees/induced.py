"""Induced subtrees, which keep parents and the order of children: FREQT as a realization."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Set
from typing import TypeAlias

from mining.data.arrays import NONE
from mining.kinds.trees.words import TreeLetter, TreeWord, end_to_end, ends, parents
from mining.kinds.words.realization import Growing, Occurrences
from series.words import Letter

Leaf: TypeAlias = tuple[int, int]
"""The depth of a pattern's last node, and a node of the data that it can be mapped to."""

_ANYWHERE = frozenset([(-1, NONE)])


class Induced(Growing[Leaf]):
    """The state is the nodes that the last letter can be mapped to: the rest of the rightmost path
    is their ancestors.
    """

    def __init__(self, trees: list[TreeWord], labels: Set[Letter]) -> None:
        self.size, (self.forest, self.owner) = len(trees), end_to_end(trees)
        self.labels, self.ends = labels, ends(self.forest)
        # For each node, the first of itself and its ancestors that has a later sibling.
        self.turn: list[int] = []
        self.parents = parents(self.forest)
        for node, parent in enumerate(self.parents):
            if parent == NONE:
                self.turn.append(NONE)
            else:
                self.turn.append(node if self.ends[node] < self.ends[parent] else self.turn[parent])

    def start(self) -> Occurrences[Leaf]:
        return Occurrences.of(range(self.size), _ANYWHERE)

    def successors(self, state: Occurrences[Leaf]) -> dict[TreeLetter, Occurrences[Leaf]]:
        found: defaultdict[TreeLetter, list[Leaf]] = defaultdict(list)
        for leaf in self._next_leaves(state.places):
            if (label := self.forest[leaf[1]][1]) in self.labels:
                found[leaf[0], label].append(leaf)
        return {
            letter: Occurrences.of((self.owner[node] for _, node in leaves), leaves)
            for letter, leaves in found.items()
        }

    def _next_leaves(self, leaves: frozenset[Leaf]) -> Iterator[Leaf]:
        """The children of each leaf, and the later siblings of the nodes of its path, once each."""
        if leaves == _ANYWHERE:
            yield from ((0, node) for node in range(len(self.forest)))
            return
        seen: set[Leaf] = set()
        for depth, node in leaves:
            for level, sibling, end in self._rows(depth, node):
                while sibling < end and (level, sibling) not in seen:
                    seen.add((level, sibling))
                    yield level, sibling
                    sibling = self.ends[sibling]

    def _rows(self, depth: int, node: int) -> Iterator[tuple[int, int, int]]:
        """Each depth at which a node can be added, with the span of the siblings that can be it."""
        yield depth + 1, node + 1, self.ends[node]
        root_depth = self.forest[node][0] - depth
        while (node := self.turn[node]) != NONE and self.forest[node][0] > root_depth:
            parent = self.parents[node]
            yield self.forest[node][0] - root_depth, self.ends[node], self.ends[parent]
            node = parent
