"""Which of many itemsets each basket holds: the kernels of `predict` and `score`.

A set of baskets is the bits of a word. The itemsets form a prefix tree, and the baskets that hold
a node are those that hold both its parent and its last item: one AND for 63 baskets.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiwa_runtime.jit import Kernel
from mining.data.arrays import NONE, Int32s, Int64s, ItemsetArrays, in_parts, keep_entries
from mining.data.bits import BITS, lowest, size_of
from mining.data.prefix_tree import ROOT, PrefixTree

STEPS_AT_ONCE = 2**22
"""A call of a kernel takes about so many steps, so that Ctrl-C is answered."""


class Holders(NamedTuple):
    """The baskets of a block that hold each item, and each node of a prefix tree.

    Node v + 1 is the earlier node `parents[v]` followed by the item `letters[v]`.
    """

    parents: Int64s
    letters: Int64s
    of_item: Int64s
    of_node: Int64s


class Offers(NamedTuple):
    """From the best to the worst: offer i recommends `items[i]` to those who hold `nodes[i]`."""

    nodes: Int64s
    items: Int64s


class Matcher:
    """Some itemsets, of which the i-th is the node `nodes[i]`."""

    def __init__(self, itemsets: ItemsetArrays) -> None:
        self._codes = {item: code for code, item in enumerate(itemsets.items)}
        tree = PrefixTree(len(itemsets.items))
        self.nodes = tree.nodes(itemsets)
        self._arcs, self._size = tree.arcs(), len(tree)

    def counts(self, baskets: ItemsetArrays) -> Int64s:
        """For each itemset, the transactions that hold it."""
        totals, holders = np.zeros(self._size, np.int64), self._holders()
        for part in self._parts(baskets, self._size):
            add = _add_counts.suited_to(len(part.counts) * self._size + len(part.codes))
            add(holders, part.offsets, part.codes, part.counts.copy(), totals)
        return totals[self.nodes]

    def best_offers(self, baskets: ItemsetArrays, offers: Offers, k: int) -> Iterator[Int64s]:
        """Tables with a row for each basket: its best offers of k items, padded with NONE."""
        steps, holders = self._size + len(offers.items) + BITS * k, self._holders()
        for part in self._parts(baskets, steps):
            chosen = np.full(len(part.counts) * k, NONE)
            choose = _choose.suited_to(len(part.counts) * steps + len(part.codes))
            choose(holders, part.offsets, part.codes, offers, k, np.empty(BITS, np.int64), chosen)
            yield chosen.reshape(-1, k)

    def _holders(self) -> Holders:
        return Holders(
            *self._arcs, *(np.empty(n, np.int64) for n in (len(self._codes), self._size))
        )

    def _parts(self, baskets: ItemsetArrays, steps: int) -> Iterator[ItemsetArrays]:
        """The baskets with the itemsets' codes, and without items that have none, in batches."""
        codes = np.array([self._codes.get(item, NONE) for item in baskets.items], np.int32)
        known = baskets._replace(codes=codes[baskets.codes])
        blocks = STEPS_AT_ONCE // (steps + len(self._codes)) + 1
        return in_parts(keep_entries(known, known.codes != NONE), BITS * blocks)


def _find_holders(holders: Holders, offsets: Int64s, codes: Int32s, first: int) -> None:
    """Fill `holders` for the block of baskets that starts at `first`."""
    for item in range(len(holders.of_item)):
        holders.of_item[item] = 0
    holders.of_node[ROOT] = 0
    for bit in range(min(BITS, len(offsets) - 1 - first)):
        holders.of_node[ROOT] |= 1 << bit
        for at in range(offsets[first + bit], offsets[first + bit + 1]):
            holders.of_item[codes[at]] |= 1 << bit
    for v in range(len(holders.parents)):
        of_parent = holders.of_node[holders.parents[v]]
        holders.of_node[v + 1] = of_parent & holders.of_item[holders.letters[v]]


@Kernel
def _add_counts(
    holders: Holders, offsets: Int64s, codes: Int32s, counts: Int64s, totals: Int64s
) -> None:
    for first in range(0, len(counts), BITS):
        _find_holders(holders, offsets, codes, first)
        repeated = 0  # the baskets that stand for several transactions
        for bit in range(min(BITS, len(counts) - first)):
            if counts[first + bit] > 1:
                repeated |= 1 << bit
        for node in range(len(totals)):
            totals[node] += size_of(holders.of_node[node] & ~repeated)
            rest = holders.of_node[node] & repeated
            while rest:
                totals[node] += counts[first + lowest(rest)]
                rest &= rest - 1


@Kernel
def _choose(
    holders: Holders,
    offsets: Int64s,
    codes: Int32s,
    offers: Offers,
    k: int,
    taken: Int64s,
    chosen: Int64s,
) -> None:
    """Each basket takes the first k offers that apply to it and are of an item that it lacks."""
    for first in range(0, len(offsets) - 1, BITS):
        _find_holders(holders, offsets, codes, first)
        for bit in range(BITS):
            taken[bit] = 0
        wanting = holders.of_node[ROOT]
        for offer in range(len(offers.items)):
            item = offers.items[offer]
            takers = wanting & holders.of_node[offers.nodes[offer]] & ~holders.of_item[item]
            while takers:
                bit = lowest(takers)
                holders.of_item[item] |= 1 << bit  # so that it is not offered twice
                chosen[(first + bit) * k + taken[bit]] = offer
                taken[bit] += 1
                if taken[bit] == k:
                    wanting &= ~(1 << bit)
                takers &= takers - 1
