"""The best patterns in turn, less those whose holders are too like those of one already taken.

Patterns are taken from the circuit in bands of falling rank, so the lower ranks are often never
looked at. Where a band is too large to list, only the first of the patterns that share a node and
their holders is kept: the others could never be taken, since they overlap with it completely.
"""

from __future__ import annotations

from collections.abc import Iterator
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from mining.data.arrays import (
    Int64s,
    ItemsetArrays,
    concatenate,
    dictionary_order,
    in_parts,
    offsets_of,
    pack,
    take_rows,
)
from mining.data.bits import Bits, add_members, empty_sets
from mining.options import Lengths
from mining.results.circuit import counting, listing
from mining.results.circuit.filtering import trim, with_nodes
from mining.results.circuit.structure import FREE, Circuit
from mining.results.origin import Origin
from series.words import Word

FIRST_BAND, GROWTH = 256, 4
"""The nodes in the first band, and how many times as many each later one has."""

BATCH = 4096
"""The holders of so many patterns are compared at a time."""

LISTED_PER_ARC = 4
"""A band with more patterns than this for each arc of its circuit is not listed."""

BYTES_PER_STATE = 200


class Ranked(NamedTuple):
    """The terms of a circuit that have some lengths. The count c ranks as `ranks[c]`."""

    circuit: Circuit
    letters: Word
    lengths: Lengths
    ranks: Int64s


def diverse(terms: Ranked, origin: Origin, k: int, max_overlap: float) -> ItemsetArrays:
    """Up to k words, no two of which have holders with a Jaccard index above `max_overlap`."""
    source, size_of = origin.transactions(), _Sizes(origin.transactions().repeats())
    found, taken = [pack(terms.letters, [], [])], list[Bits]()

    def unlike(holders: Bits, rows: Int64s, sizes: Int64s, other: Bits) -> Int64s:
        shared = size_of(holders[rows] & other)
        return rows[shared / (sizes[rows] + size_of(other) - shared) <= max_overlap]

    for words in _by_rank(terms, origin):
        done = 0
        for holders in source.holder_bits(words, origin.means):
            rows, sizes = np.arange(len(holders)), size_of(holders)
            for other in taken:
                rows = unlike(holders, rows, sizes, other)
            while len(rows):
                found.append(take_rows(words, done + rows[:1]))
                taken.append(holders[rows[:1]])
                if len(taken) == k:
                    return concatenate(found)
                rows = unlike(holders, rows[1:], sizes, taken[-1])
            done += len(holders)
    return concatenate(found)


def rank_order(words: ItemsetArrays, ranks: Int64s, order: Int64s) -> Int64s:
    """The numbers of some words by falling rank, then by length, and then as in `order`."""
    return order[np.lexsort([np.diff(words.offsets)[order], -ranks[words.counts[order]]])]


class _Sizes:
    """The number of transactions in sets of rows, where a row may stand for several."""

    def __init__(self, repeats: Int64s) -> None:
        """Set d has the rows whose number of transactions has the binary digit d."""
        self._digits = empty_sets(int(repeats.max(initial=1)).bit_length(), len(repeats))
        for digit in range(len(self._digits)):
            add_members(self._digits, digit, np.flatnonzero(repeats >> digit & 1))

    def __call__(self, sets: Bits) -> Int64s:
        parts = [sets] if len(self._digits) == 1 else (sets & rows for rows in self._digits)
        counts = (np.bitwise_count(part).sum(axis=1, dtype=np.int64) for part in parts)
        return sum(count << digit for digit, count in enumerate(counts))  # type: ignore[return-value]


def _by_rank(terms: Ranked, origin: Origin) -> Iterator[ItemsetArrays]:
    """Every word that could be taken, and some others, in rank order, a batch at a time."""
    circuit, letters, lengths, ranks = terms
    keys = ranks[circuit.counts]
    waiting, size = np.sort(keys[circuit.counts > 0]), FIRST_BAND
    while len(waiting):
        least = waiting[-size:][0]
        band = trim(with_nodes(circuit, (least <= keys) & (keys <= waiting[-1])))
        waiting, size = waiting[waiting < least], size * GROWTH
        total = counting.count(band, lengths)
        if total <= LISTED_PER_ARC * len(band.letters):
            commuting = origin.spelling.commuting
            parts = listing.batches(band, letters, lengths, total, total, commuting=commuting)
        else:
            parts = _distinct(terms._replace(circuit=band), origin)
        words = concatenate([pack(letters, [], []), *parts])
        yield from in_parts(
            take_rows(words, rank_order(words, ranks, dictionary_order(words))), BATCH
        )


def _distinct(terms: Ranked, origin: Origin) -> Iterator[ItemsetArrays]:
    """The terms of each length, less most of those that have the holders of an earlier one.

    Two paths that reach one node with the same holders go on alike: for itemsets since a letter
    intersects the holders, and for words since a search gives one node only to equal states. So
    the later path is dropped, unless it may still take some free letter that the earlier may not.
    """
    circuit, letters, lengths, _ = terms
    source, budget, below = origin.transactions(), origin.means.budget(), counting.depths(circuit)
    paths, nodes = np.empty((1, 0), np.int32), np.array([circuit.root])
    first_arcs = circuit.starts[nodes]
    seen: dict[tuple[int, bytes], int] = {}  # The first arc that is left at a node, by holders.
    while len(nodes):
        length, degrees = paths.shape[1] + 1, circuit.starts[nodes + 1] - first_arcs
        needed = int(degrees.sum()) * (BYTES_PER_STATE + 16 * length) + len(seen) * BYTES_PER_STATE
        budget.check(needed, "comparing the holders of patterns", "raise max_overlap, or lower k")
        parents = np.repeat(np.arange(len(nodes)), degrees)
        arcs = np.arange(len(parents)) + (first_arcs - offsets_of(degrees)[:-1])[parents]
        is_free = circuit.children[arcs] == FREE
        nodes = np.where(is_free, nodes[parents], circuit.children[arcs])
        first_arcs = np.where(is_free, arcs + 1, circuit.starts[nodes])
        paths = np.column_stack([paths[parents], circuit.letters[arcs]])
        if origin.spelling.commuting:
            paths.sort(axis=1)
        offsets = np.arange(len(nodes) + 1) * length
        words = ItemsetArrays(letters, offsets, paths.ravel(), circuit.counts[nodes])
        fits = length + below.shortest[nodes] <= lengths.most
        fits &= length + below.longest[nodes] >= lengths.least
        order = dictionary_order(words)
        order, kept = order[fits[order]], []
        holders = (
            row
            for bits in source.holder_bits(take_rows(words, order), origin.means)
            for row in bits
        )
        states = zip(order.tolist(), nodes[order].tolist(), first_arcs[order].tolist(), strict=True)
        for (number, node, arc), row in zip(states, holders, strict=True):
            key = node, blake2b(row.data, digest_size=16).digest()
            if arc < seen.get(key, arc + 1):
                seen[key] = arc
                kept.append(number)
        paths, nodes, first_arcs = paths[kept], nodes[kept], first_arcs[kept]
        if length < lengths.least:
            seen = {}  # A path that is too short to be a pattern cannot stand for a longer one.
        else:
            yield take_rows(words, np.array(kept, np.int64)[circuit.counts[nodes] > 0])
