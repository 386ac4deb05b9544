"""The most frequent terms of a circuit, found without listing the rest."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from mining.data.arrays import Int64s, unpack
from mining.options import UNBOUNDED, Lengths
from mining.results.circuit import counting, listing
from mining.results.circuit.filtering import trim, with_any_letter, with_nodes, without_letters
from mining.results.circuit.structure import Circuit, Term

SPARE_LETTERS = 2**15
"""To choose among tied itemsets, this many letters may be listed beyond those that are wanted."""


def most_frequent(
    circuit: Circuit,
    lengths: Lengths,
    k: int,
    *,
    commuting: bool,
    ranks: Int64s | None = None,
    longest_sorted: int = UNBOUNDED,
) -> list[Term]:
    """The first k terms by falling count, then by length, then in dictionary order.

    There must be as many. Counting finds the count and the length of the k-th: the terms that beat
    it are all listed, and those that tie with it only in part. With `ranks`, the count c is
    compared as `ranks[c]`. Of tied itemsets longer than `longest_sorted` any are taken, since the
    first in dictionary order are slow to find.
    """
    if k == 0:
        return []
    keys = circuit.counts if ranks is None else ranks[circuit.counts]
    levels = np.unique(keys)[::-1]

    def down_to(level: int) -> Circuit:
        return with_nodes(circuit, keys >= levels[level])

    level = _least(lambda n: _size(down_to(n), lengths) >= k, len(levels) - 1)
    found = _listed(down_to(level - 1), lengths, k, commuting) if level else []
    tied = trim(with_nodes(circuit, keys == levels[level]))
    found += _shortest(tied, lengths, k - len(found), commuting, longest_sorted)
    key: Callable[[int], int] = int if ranks is None else ranks.item
    return sorted(found, key=lambda term: (-key(term[1]), len(term[0]), term[0]))


def _shortest(
    circuit: Circuit, lengths: Lengths, k: int, commuting: bool, longest_sorted: int
) -> list[Term]:
    """The first k terms by length, then in dictionary order."""
    if _size(circuit, Lengths()) <= k:
        return _listed(circuit, lengths, k, commuting)

    def up_to(more: int) -> Lengths:
        return lengths.within(Lengths(most=lengths.least + more))

    length = up_to(_least(lambda more: _size(circuit, up_to(more)) >= k)).most
    found = _listed(circuit, lengths._replace(most=length - 1), k, commuting)
    if commuting and length <= longest_sorted:
        return found + _first_itemsets(circuit, length, k - len(found))
    return found + _listed(circuit, Lengths(length, length), k - len(found), commuting)


def _first_itemsets(circuit: Circuit, length: int, k: int) -> list[Term]:
    """The first k itemsets of one length in dictionary order, which is not the circuit's order.

    Those that hold the least letter come before those that lack it. So while there are too many to
    sort, settle one letter after another.
    """
    exactly, found, letter = Lengths(length, length), list[Term](), -1
    while True:
        left = k - len(found)
        few = left + SPARE_LETTERS // length
        if len(terms := _listed(circuit, exactly, few + 1, True)) <= few:
            return found + sorted(terms)[:left]
        letter = int(circuit.letters[circuit.letters > letter].min())
        holding = with_any_letter(circuit, [letter])
        if len(terms := _listed(holding, exactly, left, True)) == left:
            circuit = holding
        else:
            found, circuit = found + terms, without_letters(circuit, [letter])


def _size(circuit: Circuit, lengths: Lengths) -> int:
    return counting.count(circuit, lengths, exact=False)


def _listed(circuit: Circuit, lengths: Lengths, most: int, commuting: bool) -> list[Term]:
    codes = tuple(range(circuit.letters.max(initial=0) + 1))
    most = min(most, _size(circuit, Lengths()))  # so that a small job is seen to be one
    batches = listing.batches(circuit, codes, lengths, most, most, commuting=commuting)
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
