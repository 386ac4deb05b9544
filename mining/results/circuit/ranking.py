"""The most frequent terms of a circuit, found without listing the rest."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from fiwa_runtime.jit import Kernel
from mining.data.arrays import Int32s, Int64s, ItemsetArrays, offsets_of, unpack
from mining.options import UNBOUNDED, Lengths
from mining.results.circuit import counting, listing
from mining.results.circuit.filtering import Mask, trim, with_nodes, without_letters
from mining.results.circuit.structure import FREE, Circuit, Term

SPARE_LETTERS = 2
"""Tied itemsets are sorted if the unwanted ones have at most so many letters for each arc of the
circuit and each wanted letter. Listing them then costs no more than a few passes would."""

BLOCK = 62
"""The most letters that one pass settles: each takes a bit of a 64-bit integer."""


def most_frequent(
    circuit: Circuit,
    lengths: Lengths,
    k: int,
    *,
    commuting: bool,
    ranks: Int64s | None = None,
) -> list[Term]:
    """The first k terms by falling count, then by length, then in dictionary order.

    There must be as many. Counting finds the count and the length of the k-th: the terms that beat
    it are all listed, and those that tie with it only in part. With `ranks`, the count c is
    compared as `ranks[c]`.
    """
    if k == 0:
        return []
    keys = circuit.counts if ranks is None else ranks[circuit.counts]
    levels = np.unique(keys)[::-1]

    def down_to(level: int) -> Circuit:
        return with_nodes(circuit, keys >= levels[level])

    def has_enough(level: int) -> bool:
        """Counting without lengths is quicker, and rules out most levels."""
        terms = down_to(level)
        return all(_size(terms, wanted) >= k for wanted in dict.fromkeys([Lengths(), lengths]))

    level = _least(has_enough, len(levels) - 1)
    found = _listed(down_to(level - 1), lengths, k, commuting) if level else []
    tied = trim(with_nodes(circuit, keys == levels[level]))
    found += _shortest(tied, lengths, k - len(found), commuting)
    key: Callable[[int], int] = int if ranks is None else ranks.item
    return sorted(found, key=lambda term: (-key(term[1]), len(term[0]), term[0]))


def _shortest(circuit: Circuit, lengths: Lengths, k: int, commuting: bool) -> list[Term]:
    """The first k terms by length, then in dictionary order."""
    if _size(circuit, Lengths()) <= k:
        return _listed(circuit, lengths, k, commuting)
    least = max(lengths.least, int(counting.depths(circuit).shortest[-1]))

    def up_to(more: int) -> Lengths:
        return lengths.within(Lengths(least, least + more))

    more = _least(lambda more: _size(circuit, up_to(more)) >= k)
    found = _listed(circuit, up_to(more - 1), _size(circuit, up_to(more - 1)), commuting)
    length = up_to(more).most
    if commuting:
        return found + _first_itemsets(circuit, length, k - len(found))
    return found + _listed(circuit, Lengths(length, length), k - len(found), commuting)


def _first_itemsets(circuit: Circuit, length: int, k: int) -> list[Term]:
    """The first k itemsets of one length in dictionary order, which is not the circuit's order.

    Those that hold the least letter come before those that lack it. So while there are too many to
    sort, settle the letters from the least up: a block at a time, as long as enough itemsets make
    the best choice of its letters, and otherwise in smaller blocks, down to one letter.
    """
    exactly, found, settled, width = Lengths(length, length), list[Term](), -1, 1
    # Nodes that no itemset of this length passes have letters that would each cost a round.
    on_the_way = counting.row_widths(circuit, exactly) > 0
    arcs = on_the_way[circuit.owners()]
    circuit = trim(_rebuilt(with_nodes(circuit, on_the_way), arcs, np.zeros_like(arcs)))
    while True:
        left = k - len(found)
        few = left + SPARE_LETTERS * (left + len(circuit.letters) // length)
        batches = _batches(circuit, exactly, few + 1, True)
        if sum(len(batch.counts) for batch in batches) <= few:
            return found + sorted(_terms(batches))[:left]
        block = np.unique(circuit.letters[circuit.letters > settled])[:width]
        best = _best_choice(circuit, block)
        if len(terms := _listed(best, exactly, left, True)) == left:
            circuit, settled, width = best, int(block[-1]), min(2 * width, BLOCK)
        elif len(block) > 1:
            width = len(block) // 2
        else:
            found, circuit = found + terms, without_letters(circuit, block)


def _best_choice(circuit: Circuit, block: Int32s) -> Circuit:
    """The terms, of any length, whose letters from a rising block come first in dictionary order.

    A letter outweighs all the later ones together, so these are the heaviest terms.
    """
    of_letter = np.zeros(circuit.letters.max() + 1, np.int64)
    of_letter[block] = 1 << np.arange(len(block), dtype=np.int64)[::-1]
    weights, kept = of_letter[circuit.letters], np.empty(len(circuit.letters), np.bool_)
    circuit = circuit._replace(counts=circuit.counts.copy())
    _keep_heaviest.suited_to(len(kept))(circuit, weights, np.empty_like(circuit.counts), kept)
    return trim(_rebuilt(circuit, kept, (circuit.children == FREE) & (weights > 0)))


@Kernel
def _keep_heaviest(circuit: Circuit, weights: Int64s, heaviest: Int64s, kept: Mask) -> None:
    """Mark the arcs of each node's heaviest terms, and clear its count if its own term is lighter.

    The circuit is trimmed, and `weights` has an entry for each arc.
    """
    for node in range(len(circuit.counts)):
        free = most = 0
        for arc in range(circuit.starts[node], circuit.starts[node + 1]):
            if circuit.children[arc] == FREE:
                free += weights[arc]
            else:
                most = max(most, weights[arc] + heaviest[circuit.children[arc]])
        for arc in range(circuit.starts[node], circuit.starts[node + 1]):
            child = circuit.children[arc]
            kept[arc] = child == FREE or weights[arc] + heaviest[child] == most
        if most:
            circuit.counts[node] = 0
        heaviest[node] = free + most


def _rebuilt(circuit: Circuit, kept: Mask, forced: Mask) -> Circuit:
    """The circuit of the kept arcs, in which every term must take the free letters `forced`.

    Each forced letter gets a new node, in a chain that leads down to the node where it was free.
    """
    owners, earlier = circuit.owners(), offsets_of(forced)
    places = np.arange(len(circuit.starts)) + earlier[circuit.starts]
    sources = np.where(forced, owners + earlier[1:], places[owners])
    tops = np.append(places[1:] - 1, FREE)  # FREE indexes the last entry
    children = np.where(forced, sources - 1, tops[circuit.children]).astype(np.int32)
    counts = np.zeros(places[-1], np.int64)
    counts[places[:-1]] = circuit.counts
    arcs = np.flatnonzero(kept)[np.argsort(sources[kept], kind="stable")]
    starts = offsets_of(np.bincount(sources[kept], minlength=len(counts)))
    return Circuit(counts, starts, circuit.letters[arcs], children[arcs])


def _size(circuit: Circuit, lengths: Lengths) -> int:
    return counting.count(circuit, lengths, exact=False)


def _listed(circuit: Circuit, lengths: Lengths, most: int, commuting: bool) -> list[Term]:
    return _terms(_batches(circuit, lengths, most, commuting))


def _batches(circuit: Circuit, lengths: Lengths, most: int, commuting: bool) -> list[ItemsetArrays]:
    codes = tuple(range(circuit.letters.max(initial=0) + 1))
    most = min(most, _size(circuit, Lengths()))  # so that a small job is seen to be one
    return list(listing.batches(circuit, codes, lengths, most, most, commuting=commuting))


def _terms(batches: list[ItemsetArrays]) -> list[Term]:
    return [term for batch in batches for term in unpack(batch)]  # type: ignore[misc]


def _least(passes: Callable[[int], bool], last: int = UNBOUNDED) -> int:
    """The least number from 0 to `last` that passes a rising test. Small ones are tried first.

    >>> _least(lambda n: n * n >= 50)
    8
    """
    low, high = 0, 0
    while high < last and not passes(high):
        low, high = high + 1, min(2 * high + 1, last)
    return low + bisect_left(range(low, high), True, key=passes)
