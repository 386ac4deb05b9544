"""Which of many itemsets each basket holds: the kernels of `predict` and `score`.

The itemsets form a prefix tree, with the items that fewest of them have on top. A basket enters at
its own items, and meets only the nodes that it holds and their children.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mining.data.arrays import (
    NONE,
    Int32s,
    Int64s,
    ItemsetArrays,
    in_parts,
    keep_entries,
    offsets_of,
    sort_rows,
)
from mining.rules.tree import ROOT, PrefixTree
from mining.runtime.jit import Kernel

STEPS_AT_ONCE = 2**24
"""A call of a kernel takes at most about so many steps, so that Ctrl-C is answered."""


class Walk(NamedTuple):
    """A prefix tree, and the room to walk it for one basket at a time.

    The arcs of node v are `starts[v]` to `starts[v + 1]`, each with its letter and its child.
    """

    first: Int64s
    """For each item, the node of that item alone, or NONE."""
    starts: Int64s
    letters: Int64s
    children: Int64s
    holder: Int64s
    """For each item, the last basket that held it."""
    found: Int64s
    """The nodes that the basket holds."""


class Offers(NamedTuple):
    """The items that rules recommend. Offers are numbered from the best to the worst.

    Node v makes the offers `numbers[starts[v]:starts[v + 1]]`, and offer i is of `items[i]`.
    """

    starts: Int64s
    numbers: Int64s
    items: Int64s


class Matcher:
    """Some non-empty itemsets, of which the i-th is the node `nodes[i]`."""

    def __init__(self, itemsets: ItemsetArrays) -> None:
        width = len(itemsets.items)
        self._codes = {item: code for code, item in enumerate(itemsets.items)}
        by_use = np.argsort(np.bincount(itemsets.codes, minlength=width))
        ranks, tree = np.argsort(by_use).astype(np.int32), PrefixTree(width)
        self.nodes = tree.nodes(sort_rows(itemsets._replace(codes=ranks[itemsets.codes])))
        self.size = len(tree)
        parents, last = tree.arcs()
        letters, order = by_use[last], np.argsort(parents)
        first, starts = np.full(width, NONE), offsets_of(np.bincount(parents, minlength=self.size))
        first[letters[parents == ROOT]] = np.flatnonzero(parents == ROOT) + 1
        self._tree = first, starts, letters[order], order + 1

    def counts(self, baskets: ItemsetArrays) -> Int64s:
        """For each itemset, the transactions that hold it."""
        totals = np.zeros(self.size, np.int64)
        for walk, part in self._parts(baskets, self.size):
            add = _add_counts.suited_to(len(part.counts) * self.size + len(part.codes))
            add(walk, part.offsets, part.codes, part.counts.copy(), totals)
        return totals[self.nodes]

    def best_offers(self, baskets: ItemsetArrays, offers: Offers, k: int) -> Iterator[Int64s]:
        """Tables with a row for each basket: its k best offers, padded with NONE."""
        steps = self.size + len(offers.numbers) + k
        for walk, part in self._parts(baskets, steps):
            chosen, best = np.full(len(part.counts) * k, NONE), np.full(len(self._codes), NONE)
            choose = _choose.suited_to(len(part.counts) * steps + len(part.codes))
            choose(walk, part.offsets, part.codes, offers, best, np.empty_like(best), k, chosen)
            yield chosen.reshape(-1, k)

    def _parts(self, baskets: ItemsetArrays, steps: int) -> Iterator[tuple[Walk, ItemsetArrays]]:
        """The baskets in batches, with the itemsets' codes and without items that have none."""
        codes = np.array([self._codes.get(item, NONE) for item in baskets.items], np.int32)
        known = baskets._replace(codes=codes[baskets.codes])
        found = np.empty(self.size, np.int64)
        for part in in_parts(keep_entries(known, known.codes != NONE), STEPS_AT_ONCE // steps + 1):
            yield Walk(*self._tree, np.full(len(self._codes), NONE), found), part


def _find_held(walk: Walk, offsets: Int64s, codes: Int32s, basket: int) -> int:
    """Put the nodes that a basket holds in `walk.found`, which is also the queue. How many?"""
    size = 0
    for at in range(offsets[basket], offsets[basket + 1]):
        walk.holder[codes[at]] = basket
        if walk.first[codes[at]] != NONE:
            walk.found[size] = walk.first[codes[at]]
            size += 1
    done = 0
    while done < size:
        node = walk.found[done]
        done += 1
        for arc in range(walk.starts[node], walk.starts[node + 1]):
            if walk.holder[walk.letters[arc]] == basket:
                walk.found[size] = walk.children[arc]
                size += 1
    return size


@Kernel
def _add_counts(walk: Walk, offsets: Int64s, codes: Int32s, counts: Int64s, totals: Int64s) -> None:
    for basket in range(len(counts)):
        for n in range(_find_held(walk, offsets, codes, basket)):
            totals[walk.found[n]] += counts[basket]


@Kernel
def _choose(
    walk: Walk,
    offsets: Int64s,
    codes: Int32s,
    offers: Offers,
    best: Int64s,
    offered: Int64s,
    k: int,
    chosen: Int64s,
) -> None:
    """`best` has each item's best offer, and is NONE between baskets. `offered` lists the items."""
    for basket in range(len(offsets) - 1):
        size = 0
        for n in range(_find_held(walk, offsets, codes, basket)):
            node = walk.found[n]
            for at in range(offers.starts[node], offers.starts[node + 1]):
                offer = offers.numbers[at]
                item = offers.items[offer]
                if walk.holder[item] == basket:
                    continue
                if best[item] == NONE:
                    best[item], offered[size] = offer, item
                    size += 1
                best[item] = min(best[item], offer)
        for n in range(size):
            _insert(chosen, basket * k, min(n, k), k, best[offered[n]])
            best[offered[n]] = NONE


def _insert(chosen: Int64s, start: int, size: int, k: int, offer: int) -> None:
    """Add an offer to the `size` rising ones from `start` on, of which k are kept."""
    at = size
    while at > 0 and chosen[start + at - 1] > offer:
        if at < k:
            chosen[start + at] = chosen[start + at - 1]
        at -= 1
    if at < k:
        chosen[start + at] = offer
