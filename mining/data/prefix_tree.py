"""Words as the nodes of a prefix tree, so that those which start alike share their work."""

from __future__ import annotations

import numpy as np

from mining.data.arrays import Int32s, Int64s, ItemsetArrays, offsets_of
from mining.data.numbering import Numbering

ROOT = 0
"""The node of the empty word."""


class PrefixTree:
    """The words met so far over the codes below a bound. A node is added when it is asked for."""

    def __init__(self, num_codes: int) -> None:
        self._bits = num_codes.bit_length()
        self._arcs = Numbering()
        self._arcs.append(np.array([num_codes]))  # no item has this code, so no arc is ROOT's

    def __len__(self) -> int:
        return self._arcs.size

    def child(self, nodes: Int64s, codes: Int32s | Int64s) -> Int64s:
        """Each word with one more item."""
        return self._arcs.number((nodes << self._bits) | codes)

    def known_child(self, nodes: Int64s, codes: Int32s) -> Int64s:
        """Like `child`, but negative where the tree has no such node."""
        return self._arcs.find((nodes << self._bits) | codes)

    def follow(self, nodes: Int64s, codes: Int32s, starts: Int64s, ends: Int64s) -> Int64s:
        """Each word `nodes[i]` followed by `codes[starts[i]:ends[i]]`."""
        reached = nodes.copy()
        live = np.flatnonzero(starts < ends)
        nodes, starts, ends = nodes[live], starts[live], ends[live]
        while len(live):
            reached[live] = nodes = self.child(nodes, codes[starts])
            starts += 1
            more = np.flatnonzero(starts < ends)
            live, nodes, starts, ends = live[more], nodes[more], starts[more], ends[more]
        return reached

    def nodes(self, itemsets: ItemsetArrays) -> Int64s:
        """The node of each word. The codes of an itemset must rise."""
        starts, ends = itemsets.offsets[:-1], itemsets.offsets[1:]
        return self.follow(np.full(len(starts), ROOT), itemsets.codes, starts, ends)

    def one_item_less(self, itemsets: ItemsetArrays) -> tuple[Int64s, Int64s]:
        """The non-empty subsets that lack one item of an itemset: their rows, and their nodes."""
        starts, ends = itemsets.offsets[:-1], itemsets.offsets[1:]
        rows = np.flatnonzero(ends - starts > 1)
        at, ends, before = starts[rows], ends[rows], np.full(len(rows), ROOT)
        found = [(rows[:0], before[:0])]
        while len(rows):
            found.append((rows, self.follow(before, itemsets.codes, at + 1, ends)))
            more = np.flatnonzero(at + 1 < ends)
            before = self.child(before[more], itemsets.codes[at[more]])
            rows, at, ends = rows[more], at[more] + 1, ends[more]
        rows, nodes = map(np.concatenate, zip(*found, strict=True))
        return rows, nodes

    def arcs(self) -> tuple[Int64s, Int64s]:
        """The parent and the last code of the nodes 1, 2, …"""
        keys = self._arcs.keys[1 : len(self)]
        return keys >> self._bits, keys & ((1 << self._bits) - 1)

    def spell(self, nodes: Int64s) -> ItemsetArrays:
        """The codes of some nodes' itemsets, with no items for them to number, and counts of 1."""
        lengths, live = np.zeros(len(nodes), np.int64), np.arange(len(nodes))
        steps = []
        while len(live := live[nodes != ROOT]):
            keys = self._arcs.keys[nodes[nodes != ROOT]]
            steps.append((live, keys & ((1 << self._bits) - 1)))
            lengths[live] += 1
            nodes = keys >> self._bits
        offsets = offsets_of(lengths)
        codes = np.empty(offsets[-1], np.int32)
        for back, (live, last) in enumerate(steps, 1):
            codes[offsets[live + 1] - back] = last
        return ItemsetArrays((), offsets, codes, np.ones(len(lengths), np.int64))

    def distinct(self, *columns: Int64s) -> tuple[Int64s, list[Int64s]]:
        """The nodes that occur in some arrays, and each array as positions among them."""
        seen = np.zeros(len(self), np.bool_)
        for column in columns:
            seen[column] = True
        nodes, positions = np.flatnonzero(seen), np.empty(len(self), np.int64)
        positions[nodes] = np.arange(len(nodes))
        return nodes, [positions[column] for column in columns]
