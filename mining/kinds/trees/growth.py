"""How a tree grows, compiled: a new last child for some node of its rightmost path."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from fiwa_runtime.arrays import Int64s
from fiwa_runtime.intrinsics import natural
from fiwa_runtime.jit import Kernel
from mining.data.arrays import NONE, offsets_of
from mining.engines.words.growth import Growth
from mining.engines.words.offers import accept, offer, sift
from mining.engines.words.search import explore
from mining.engines.words.workspace import Places, Search, Word
from mining.kinds.trees.forest import Forest
from mining.kinds.trees.rivals import canvass
from semiring.compiled.instance import in_any_semiring
from series.words import Letter


def growth_of(
    depths: Int64s, labels: Int64s, ranks: Mapping[Letter, int], *, embedded: bool
) -> Growth:
    """How patterns grow in some trees, given each node's depth and its label's rank, or NONE."""
    roots = np.flatnonzero(depths == 0)
    depths, labels = np.insert(depths + 1, roots, 0), np.insert(labels, roots, NONE)
    betters = np.empty(0, np.int64)
    parents, ends, turns = np.empty((3, len(depths)), np.int64)
    _link.suited_to(len(depths))(depths, parents, ends, turns)
    if embedded:  # Nodes with other labels can only be skipped, so they are left out.
        kept = (labels != NONE) | (depths == 0)
        depths, labels, ends = depths[kept], labels[kept], offsets_of(kept)[ends[kept]]
        betters = _betters(labels, ends)
    fixed = labels, parents, ends, depths, turns, betters, len(ranks), embedded
    names, owner = list(ranks), (np.cumsum(depths == 0) - 1).astype(np.uint32)
    return Growth(
        _explore_trees,
        lambda: Forest(*fixed, *np.zeros((3, len(labels)), np.int64)),
        owner,
        np.flatnonzero(depths == 0).astype(np.uint32),
        lambda letter: (letter // len(names), names[letter % len(names)]),
        lambda letter: letter[0] * len(names) + ranks[letter[1]] if letter[1] in ranks else NONE,
        [*zip(names)],
        slots=len(names),
    )


@Kernel
def _link(depths: Int64s, parents: Int64s, ends: Int64s, turns: Int64s) -> None:
    for node in range(len(depths) + 1):
        above, depth = node - 1, depths[node] if node < len(depths) else 0
        while above != NONE and depths[above] >= depth:
            ends[above], above = node, parents[above]
        if node < len(depths):
            parents[node] = above
    for node, parent in enumerate(parents):
        if parent == NONE:
            turns[node] = len(depths)
        else:
            turns[node] = 0 if ends[node] < ends[parent] else turns[parent] + 1


def _betters(labels: Int64s, ends: Int64s) -> Int64s:
    """For a leaf, the node before with its label if that has ended; else one that ends with it."""
    betters = np.full(len(labels), NONE)
    for order in np.lexsort([ends, labels]), np.argsort(labels, kind="stable"):
        earlier, later = order[:-1], order[1:]
        is_leaf = ends[later] == later + 1
        beats = (ends[earlier] == ends[later]) | (is_leaf & (ends[earlier] <= later))
        beats &= (labels[earlier] == labels[later]) & (earlier < later)
        betters[later[beats]] = np.maximum(betters[later[beats]], earlier[beats])
    return betters


@in_any_semiring
def _explore_trees(forest: Forest, search: Search) -> None:
    explore(_grow, canvass, forest, search)


def _grow(forest: Forest, search: Search, word: Word) -> None:
    if forest.embedded or not word.length:
        _grow_embedded(forest, search, word)
    else:
        _grow_induced(forest, search, word)


def _grow_embedded(forest: Forest, search: Search, word: Word) -> None:
    """A row is the stem and the images of the rightmost path. Any first node is embedded.

    A new child maps below its parent's image, and after that of the child before it. Rows that
    agree down to the parent lie together, and the one that leaves the most room stands for all.
    """
    state, width = search.pool[word.start : word.end], word.width
    for depth in range(min(word.length, 1), width):  # The root has no sibling.
        row = 0
        while row < len(state):
            first, parent = row, state[natural(row + depth)]
            start = end = forest.ends[parent]
            while row < len(state) and _agree(state, first, row, depth):
                if depth + 1 == width:
                    start = parent + 1
                else:
                    start = min(start, forest.ends[state[natural(row + depth + 1)]])
                row += width
            for node in range(natural(start), end):
                label = forest.labels[node]
                if forest.betters[node] < start if forest.embedded else label != NONE:
                    offer(search, label, search.job.owner[parent], first, node)
        _accept_all(forest, search, word, depth, depth + 1 if forest.embedded else 0)


def _grow_induced(forest: Forest, search: Search, word: Word) -> None:
    """A row is the image of the last node. Its ancestors are those of the rightmost path."""
    state, path = search.pool[word.start : word.end], forest.path
    size, deepest = len(state), word.hint
    for n, node in enumerate(state):
        path[n] = node
        _offer_siblings(forest, search, node, node + 1)
    _accept_all(forest, search, word, deepest + 1, 0)
    for depth in range(deepest, 0, -1):
        below, size = path[:size], 0
        for node in below:  # Of a parent's children, the first comes first.
            parent = forest.parents[node]
            if forest.turns[node] < depth and not forest.is_listed[parent]:
                _offer_siblings(forest, search, parent, forest.ends[node])
                forest.is_listed[parent], path[size] = True, parent
                size += 1
        for parent in path[:size]:
            forest.is_listed[parent] = False
        search.cursor[0].fuel -= len(below)
        _accept_all(forest, search, word, depth, 0)


def _offer_siblings(forest: Forest, search: Search, parent: int, node: int) -> None:
    while node < forest.ends[parent]:
        if forest.labels[node] != NONE:
            offer(search, forest.labels[node], search.job.owner[parent], 0, node)
        node = forest.ends[node]


def _accept_all(forest: Forest, search: Search, word: Word, depth: int, kept: int) -> None:
    """Make the frequent offers children. A tree's `hint` is the depth of its last node."""
    for label in search.offers.touched[: sift(search)]:
        accept(search, word, label, depth * forest.num_labels + label, label, kept, kept + 1, depth)


def _agree(state: Places, first: int, row: int, column: int) -> bool:
    """Whether two rows are equal up to a column."""
    while row != first and column >= 0:
        if state[natural(first + column)] != state[natural(row + column)]:
            return False
        column -= 1
    return True
