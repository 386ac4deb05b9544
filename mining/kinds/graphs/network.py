"""Graphs as the compiled search reads them. A place is a node, and a row is an embedding."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fiwa_runtime.arrays import Int64s, Int64Table
from fiwa_runtime.intrinsics import natural
from fiwa_runtime.jit import Kernel
from mining.data.arrays import NONE, offsets_of
from mining.engines.words.workspace import Places, Search, Word
from mining.kinds.graphs.codes import FORWARD, Pattern, fields_of
from mining.kinds.graphs.numbering import Numbering


class Network(NamedTuple):
    """The data. Node v has the arcs `starts[v]` to `starts[v + 1]`, sorted by kind."""

    starts: Places
    far: Places
    kinds: Places
    lesser: Places
    """For each arc, the lesser of its kind and the opposite."""
    is_bridge: Places
    """For each arc, whether its edge is the only way between its ends."""
    firsts: Int64s
    spans: Int64s
    """For each kind, the first of those that start with the same label, and how many they are."""


class Scratch(NamedTuple):
    """What one thread knows of the word that it grows."""

    network: Network
    pattern: Pattern
    code: Int64s
    path: Int64s
    """The rightmost path, from the last node up."""
    least: Int64s
    """For a node of that path, the kind of the edge by which it goes on, or 0. Off it, NONE."""
    shifts: Int64s
    """A kind that starts at node i of the path has slots 2n and 2n + 1, for n = kind + `shifts[i]`.

    The first is for a backward edge to i, and the second for a forward edge from it.
    """
    numbers: Int64s
    zero: Int64s
    """For each node of the data, its number in the latest row that had it, plus that row's zero."""
    letters: Int64s
    """For each slot in use, its letter."""


def network_of(edges: Int64Table, size: int, numbering: Numbering) -> Network:
    """The network of so many nodes, whose edges are the rows (u, v, the number of a kind)."""
    opposite, (u, v, kind) = numbering.opposite, edges[edges[:, 0] != edges[:, 1]].T
    arcs = np.concatenate([edges, np.column_stack([v, u, opposite[kind]])])
    near, far, kinds = arcs[np.argsort(arcs[:, 0] * len(opposite) + arcs[:, 2])].T
    firsts = numbering.firsts()
    network = Network(
        starts=offsets_of(np.bincount(near, minlength=size)).astype(np.uint32),
        far=far.astype(np.uint32),
        kinds=kinds.astype(np.uint32),
        lesser=np.minimum(kinds, opposite[kinds]).astype(np.uint32),
        is_bridge=np.zeros(len(far), np.uint32),
        firsts=firsts,
        spans=np.bincount(firsts)[firsts],
    )
    _mark_bridges.suited_to(len(far) + size)(network, np.zeros((5, size), np.int64))
    return network


@Kernel
def _mark_bridges(network: Network, work: Int64Table) -> None:
    """Fill in `is_bridge` by Tarjan's depth-first search. `work` starts as 0."""
    order, low, passed, entry, parents = work[0], work[1], work[2], work[3], work[4]
    reached = 0
    for root in range(len(order)):
        node = root if not order[root] else NONE
        if node != NONE:
            parents[root] = NONE
        while node != NONE:
            if not order[node]:
                reached += 1
                order[node] = low[node] = reached
            arc, parent = network.starts[node] + passed[node], parents[node]
            if arc < network.starts[node + 1]:
                far = int(np.int64(network.far[arc]))
                passed[node] += 1
                if not order[far]:
                    entry[far], parents[far], node = arc, node, far
                elif far != parent:
                    low[node] = min(low[node], order[far])
                continue
            if parent != NONE:
                low[parent] = min(low[parent], low[node])
                back, ways = 0, 0
                for way in range(network.starts[node], network.starts[node + 1]):
                    if network.far[way] == parent:
                        back, ways = int(np.int64(way)), ways + 1
                if ways == 1 and low[node] == order[node]:
                    network.is_bridge[entry[node]] = network.is_bridge[back] = 1
            node = parent


def find_path(scratch: Scratch, search: Search, word: Word) -> int:
    """Fill in `code`, `path` and `least`. Returns the number of nodes on the path."""
    above = word
    for n in range(word.length - 1, -1, -1):
        scratch.code[n], above = above.letter, search.words[natural(above.parent)]
    path, least, size = scratch.path, scratch.least, 1
    for node in range(word.width):
        least[node] = NONE
    path[0], least[word.width - 1] = word.width - 1, 0
    for n in range(word.length - 1, -1, -1):
        i, j, kind = fields_of(scratch.code[n])
        if i < j and j == path[size - 1]:
            path[size], least[i] = i, kind
            size += 1
    return size


def first_kind_of(scratch: Scratch, word: Word) -> int:
    """No edge of a word's extensions is of a lesser kind than this, from either end."""
    return fields_of(scratch.code[0])[2] if word.length and scratch.code[0] >= FORWARD else 0


def number_row(scratch: Scratch, row: Places) -> None:
    """Number the nodes of a row. Those of older rows need no clearing: they fall below 0."""
    zero = scratch.zero[0] = scratch.zero[0] + len(scratch.code)
    for i in range(len(row)):
        scratch.numbers[row[i]] = zero + i


def number_of(scratch: Scratch, node: int) -> int:
    """Where the latest row has a node; negative if it has not."""
    return int(scratch.numbers[node] - scratch.zero[0])
