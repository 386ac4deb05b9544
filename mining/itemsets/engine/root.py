"""The root of the search: the data in the engine's letters, sorted, and listed under each."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from mining.data.arrays import Int32s, Int64s, ItemsetArrays, offsets_of
from mining.data.encoding import sorted_codes
from mining.itemsets.engine.lists import copy_letters, deliver
from mining.itemsets.engine.workspace import BARREN, Arc, Letters, Rows, low_bits
from mining.runtime.arrays import Int64Table
from mining.runtime.intrinsics import (
    AHEAD,
    BLOCK,
    bit_count,
    less_than,
    lowest_bit,
    prefetch,
    reverse_bits,
)
from mining.runtime.jit import Kernel
from mining.runtime.memory import Budget
from mining.runtime.records import Records, records
from series.words import Letter

BYTES_PER_ENTRY = 20


class Part(NamedTuple):
    """A share of a search: the itemsets whose last item, in some order, is a branch."""

    order: list[int]
    """The numbers of all the data's items, most frequent first."""
    branches: Collection[int]


class Alphabet(NamedTuple):
    """The frequent items. Those in every transaction are `perfect`; the others become letters."""

    items: tuple[Letter, ...]
    """Sorted, as a result numbers them."""
    perfect: list[int]
    """Numbers in `items`, in the order of the root's arcs."""
    codes: Int32s
    """For each letter, its number in `items`."""
    letters: Int32s
    """For each item of the data, its letter, or the stop letter if it has none."""
    supports: Int64s
    occurrences: Int64s
    """For each letter, the number of rows that it is in, whatever their weights."""


class _Data(NamedTuple):
    offsets: Int64s
    codes: Int32s
    counts: Int64s


class _Parts(NamedTuple):
    """Each row's head, a mask of its letters below 64 with 0 as the highest bit; and the others.

    Sorting by head brings together the rows that begin alike.
    """

    heads: Int64s
    starts: Int64s
    tails: Letters


def alphabet_of(
    data: ItemsetArrays, min_count: int, part: Part | None, *, backwards: bool
) -> Alphabet:
    """Letters by falling frequency, ties in sorted order; or in a part's own order."""
    totals = np.zeros((len(data.items), 2), np.int64)
    _tally(_Data(*data[1:]), totals)
    supports, occurrences = totals.T
    frequent = np.flatnonzero(supports >= min_count)
    frequent = frequent[sorted_codes(tuple(map(data.items.__getitem__, frequent.tolist())))]
    places = -supports if part is None else np.argsort(part.order)
    codes = np.argsort(places[frequent], kind="stable").astype(np.int32)
    is_perfect = supports[frequent[codes]] == (data.counts.sum() if part is None else -1)
    perfect, codes = codes[is_perfect][::-1].tolist(), codes[~is_perfect]
    if backwards:
        perfect, codes = perfect[::-1], codes[::-1].copy()
    letters = np.full(len(data.items), len(codes), np.int32)
    letters[frequent[codes]] = np.arange(len(codes))
    items = tuple(map(data.items.__getitem__, frequent.tolist()))
    chosen = frequent[codes]
    return Alphabet(items, perfect, codes, letters, supports[chosen], occurrences[chosen])


def arcs_of(alphabet: Alphabet) -> Records[Arc]:
    """The root's arcs: one for each letter."""
    arcs = records(Arc, len(alphabet.codes))
    arcs["letter"], arcs["support"], arcs["child"] = np.arange(len(arcs)), alphabet.supports, BARREN
    return arcs


def rows_of(
    data: ItemsetArrays, alphabet: Alphabet, arcs: Records[Arc], budget: Budget, whole: bool
) -> Rows:
    """The data's own rows, sorted; then the same listed under each of the arcs."""
    size, stop = len(data.counts), len(alphabet.codes)
    places = size + 1 + offsets_of(alphabet.occurrences)
    total = int(places[-1]) + BLOCK
    budget.check_mining(total * BYTES_PER_ENTRY)
    rows = Rows(np.empty(total, np.int64), np.empty(total, np.int64), np.empty(total, np.uint32))
    arcs["first"] = places[:-1]
    tails = rows.keys[size + 1 :].view(np.uint32)  # not needed for keys until the last step
    parts = _Parts(np.empty(size, np.int64), np.empty(size + 1, np.int64), tails)
    _split(_Data(*data[1:]), alphabet.letters, stop, parts, np.empty(stop + BLOCK, np.uint32))
    _spell(parts, _order_of(parts.heads), data.counts, stop, rows)
    _list_under_letters(rows, size, places, whole)
    arcs["end"] = places[:-1]
    return rows


def _order_of(heads: Int64s) -> Int64s:
    """The rows by their heads. The lowest bits carry the row instead, which spares an argsort."""
    row_bits = (1 << len(heads).bit_length()) - 1
    return np.sort(heads & ~row_bits | np.arange(len(heads))) & row_bits


@Kernel
def _tally(data: _Data, totals: Int64Table) -> None:
    for row in range(len(data.counts)):
        for code in data.codes[data.offsets[row] : data.offsets[row + 1]]:
            totals[np.uint32(code), 0] += data.counts[row]
            totals[np.uint32(code), 1] += 1


@Kernel
def _split(data: _Data, letters: Int32s, stop: int, parts: _Parts, unsorted: Letters) -> None:
    top = parts.starts[0] = 0
    for row in range(len(data.counts)):
        head = size = 0
        for code in data.codes[data.offsets[row] : data.offsets[row + 1]]:
            letter = unsorted[size] = letters[np.uint32(code)]
            head |= (letter < min(64, stop)) << (letter & 63)
            size += (letter >= 64) & (letter < stop)
        for letter in unsorted[:size]:  # Its place is the number of smaller letters.
            smaller = 0
            for block in range(0, size, BLOCK):
                in_row = low_bits(min(size - block, BLOCK))
                smaller += bit_count(less_than(unsorted, block, letter) & in_row)
            parts.tails[top + smaller] = letter
        top += size
        parts.heads[row], parts.starts[row + 1] = reverse_bits(head), top


@Kernel
def _spell(parts: _Parts, order: Int64s, weights: Int64s, stop: int, rows: Rows) -> None:
    """Write the rows in some order, each with rising letters."""
    for place, row in enumerate(order):  # A loop this simple has many loads under way at once.
        rows.keys[place], rows.weights[place] = parts.heads[row], weights[row]
    top = 0
    for place, row in enumerate(order):
        prefetch(parts.starts, order[min(place + 2 * AHEAD, len(order) - 1)])
        prefetch(parts.tails, parts.starts[order[min(place + AHEAD, len(order) - 1)]])
        head, rows.keys[place] = np.uint64(reverse_bits(rows.keys[place])), top
        while head:
            rows.entries[top] = lowest_bit(head)
            head &= head - np.uint64(1)
            top += 1
        size = parts.starts[row + 1] - parts.starts[row]
        copy_letters(rows.entries, top, parts.tails, parts.starts[row], size)
        rows.entries[top + size] = stop
        top += size + 1
    rows.keys[len(order)] = top


@Kernel
def _list_under_letters(rows: Rows, size: int, places: Int64s, whole: bool) -> None:
    deliver(rows, 0, size, places, len(places) - 2, len(places) - 1, whole)
