"""Embedded subtrees, which keep ancestors and left-to-right order: TreeMiner as a realization."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Set
from itertools import accumulate, pairwise
from typing import TypeAlias

from mining.kinds.trees.words import TreeLetter, TreeWord, end_to_end, ends
from mining.kinds.words.realization import Growing, Occurrences
from series.words import Letter

Scope: TypeAlias = tuple[int, int, int]
"""A depth in the pattern, and the nodes from `start` to `end` that a new node there may map to."""

Scopes: TypeAlias = tuple[Scope, ...]


class Embedded(Growing[Scopes]):
    """The state has, for each occurrence, the scopes along its rightmost path that are not empty.

    A new child of a node of that path must map inside the node's image, after the image of its
    last child. Occurrences that leave the same scopes have the same future, and are one.
    """

    def __init__(self, trees: list[TreeWord], labels: Set[Letter]) -> None:
        forest, owner = end_to_end(trees)
        # Nodes with other labels can only be skipped, so they are left out of the numbering.
        wanted = [label in labels for _, label in forest]
        before, last = [0, *accumulate(wanted)], ends(forest)
        kept = [node for node, is_wanted in enumerate(wanted) if is_wanted]
        self.nodes = [(forest[n][1], before[last[n]], owner[n]) for n in kept]
        self.bounds = [before[node] for node in accumulate(map(len, trees), initial=0)]

    def start(self) -> Occurrences[Scopes]:
        # The root has no sibling, which `successors` sees to.
        scopes = [((0, *span),) for span in pairwise(self.bounds)]
        return Occurrences.of(range(len(scopes)), scopes)

    def successors(self, state: Occurrences[Scopes]) -> dict[TreeLetter, Occurrences[Scopes]]:
        trees: defaultdict[TreeLetter, set[int]] = defaultdict(set)
        places: defaultdict[TreeLetter, set[Scopes]] = defaultdict(set)
        for outer, (depth, start, end) in _distinct_scopes(state.places):
            for node, label, after, tree in self._best_nodes(start, end):
                scopes = outer
                if depth and after < end:
                    scopes += ((depth, after, end),)
                if node + 1 < after:
                    scopes += ((depth + 1, node + 1, after),)
                trees[depth, label].add(tree)
                places[depth, label].add(scopes)
        return {a: Occurrences.of(trees[a], places[a] - {()}) for a in trees}

    def _best_nodes(self, start: int, end: int) -> Iterator[tuple[int, Letter, int, int]]:
        """The nodes of a scope, but for those that leave less room than an earlier one does."""
        taken: set[tuple[Letter, int]] = set()
        earliest_end: dict[Letter, int] = {}
        for node in range(start, end):
            label, after, tree = self.nodes[node]
            ended = earliest_end.get(label, end)
            if (label, after) not in taken and not ended <= node == after - 1:
                taken.add((label, after))
                earliest_end[label] = min(ended, after)
                yield node, label, after, tree


def _distinct_scopes(places: frozenset[Scopes]) -> Iterator[tuple[Scopes, Scope]]:
    """Each scope with those outside it. Of two that differ only in their start, the wider."""
    widest: dict[tuple[Scopes, int, int], int] = {}
    for scopes in places:
        for n, (depth, start, end) in enumerate(scopes):
            key = scopes[:n], depth, end
            widest[key] = min(start, widest.get(key, start))
    return ((outer, (depth, start, end)) for (outer, depth, end), start in widest.items())
