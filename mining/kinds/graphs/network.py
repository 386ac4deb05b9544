"""Graphs as the compiled search reads them. A place is a node, and a row is an embedding."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fiwa_runtime.arrays import Int64s, Int64Table
from fiwa_runtime.intrinsics import BLOCK, lowest_bit, natural
from fiwa_runtime.jit import Kernel
from fiwa_runtime.native.declared import intrinsic
from mining.data.arrays import NONE, offsets_of
from mining.engines.words.workspace import Places, Search, Word
from mining.kinds.graphs.codes import FORWARD, Pattern, fields_of
from mining.kinds.graphs.numbering import Numbering

BACK, OUT, OUT_TWICE, USES = range(4)
"""A kind of edge at a node of the path has a slot for each use: as a backward edge to the node, as
a forward edge from it, and as a second such edge in the same row. The last makes no child."""

TO_LEAF, BRIDGE = 1, 2
"""An arc's flags: its far node has no other arc; its edge is the only way between its ends."""

_FAR_SHIFT, KIND_SHIFT = 2, 34


class Network(NamedTuple):
    """The data. Node v has the arcs `starts[v]` to `starts[v + 1]`, sorted by kind."""

    starts: Places
    arcs: Int64s
    """Each is a `way_of` its kind and its far node, with the flags that it has."""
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
    """A kind that starts at node i of the path has slots from `USES * (kind + shifts[i])` on."""
    greatest: Int64s
    """For a node of the path, its last frequent slot but for backward edges."""
    letters: Int64s
    """For each slot in use, its letter."""


def way_of(kind: int, far: int) -> int:
    """An arc with no flags. It is one number because the search waits mostly for arcs to load."""
    return kind << KIND_SHIFT | far * (1 << _FAR_SHIFT)


def unpacked(arc: int) -> tuple[int, int]:
    """The kind of an arc, and its far node."""
    return natural(arc >> KIND_SHIFT), arc >> _FAR_SHIFT & 0xFFFFFFFF


def network_of(edges: Int64Table, size: int, numbering: Numbering) -> Network:
    """The network of so many nodes, whose edges are the rows (u, v, the number of a kind)."""
    opposite, (u, v, kind) = numbering.opposite, edges[edges[:, 0] != edges[:, 1]].T
    arcs = np.concatenate([edges, np.column_stack([v, u, opposite[kind]])])
    near, far, kinds = arcs[np.argsort(arcs[:, 0] * len(opposite) + arcs[:, 2])].T
    firsts, degrees = numbering.firsts(), np.bincount(near, minlength=size)
    network = Network(
        starts=offsets_of(degrees).astype(np.uint32),
        arcs=way_of(kinds, far) | TO_LEAF * (degrees[far] == 1),
        firsts=firsts,
        spans=np.bincount(firsts)[firsts],
    )
    _mark_bridges.suited_to(len(far) + size)(network, np.zeros((5, size), np.int64))
    return network


@Kernel
def _mark_bridges(network: Network, work: Int64Table) -> None:
    """Flag the bridges, by Tarjan's depth-first search. `work` starts as 0."""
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
                _, far = unpacked(network.arcs[arc])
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
                    if unpacked(network.arcs[way])[1] == parent:
                        back, ways = int(np.int64(way)), ways + 1
                if ways == 1 and low[node] == order[node]:
                    network.arcs[entry[node]] |= BRIDGE
                    network.arcs[back] |= BRIDGE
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


_BLOCK = f"<{BLOCK} x i32>"


@intrinsic(f"""
    %from = getelementptr i32, ptr %places, i64 %at
    %block = load {_BLOCK}, ptr %from, align 4
    %narrow = trunc i64 %place to i32
    %one = insertelement {_BLOCK} poison, i32 %narrow, i32 0
    %all = shufflevector {_BLOCK} %one, {_BLOCK} poison, {_BLOCK} zeroinitializer
    %equal = icmp eq {_BLOCK} %block, %all
    %bits = bitcast <{BLOCK} x i1> %equal to i{BLOCK}
    %mask = zext i{BLOCK} %bits to i64
    ret i64 %mask
""")
def _equal_to(places: Places, at: int, place: int) -> int:  # type: ignore[empty-body]
    """The mask of the i below BLOCK for which `places[at + i] == place`."""


def number_of(pool: Places, row: int, width: int, node: int) -> int:
    """Where the row at some place of the pool has a node; its width or more if it has not."""
    passed = 0
    while True:
        equal = _equal_to(pool, row + passed, node)
        if equal or passed + BLOCK >= width:
            return passed + lowest_bit(equal)
        passed += BLOCK
