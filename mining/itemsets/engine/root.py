"""The root of the search: the data in the engine's letters, sorted, and listed under each."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mining.data.alphabet import frequency_order
from mining.data.arrays import Int32s, Int64s, offsets_of
from mining.itemsets.engine.derivatives.factors import add_row, deliver_products
from mining.itemsets.engine.derivatives.lists import copy_letters, deliver
from mining.itemsets.engine.instances import Instance, for_every_target
from mining.itemsets.engine.weights import (
    Weights,
    has_factors,
    passes,
    plus,
    selects,
)
from mining.itemsets.engine.workspace import BARREN, Arc, Letters, Rows, low_bits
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


class Part(NamedTuple):
    """A share of a search: the itemsets whose last item, in some order, is a branch."""

    order: list[int]
    """The numbers of all the data's items, most frequent first."""
    branches: Sequence[int]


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
    coefficients: Weights
    occurrences: Int64s
    """For each letter, the number of rows that it is in, whatever their weights."""
    branches: Int64s
    """The letters to search below, rising."""
    total: Int64s
    """The coefficient of the empty word, or 0 if it is not selected."""


class _Parts(NamedTuple):
    """Each row's head, a mask of its letters below 64 with 0 as the highest bit; and the others.

    Sorting by head brings together the rows that begin alike.
    """

    heads: Int64s
    starts: Int64s
    tails: Letters


def alphabet_of(
    data: Rows,
    items: Sequence[Letter],
    instance: Instance,
    min_count: int,
    part: Part | None = None,
    *,
    backwards: bool = False,
) -> Alphabet:
    """Letters by falling frequency, or in a part's own order.

    Additive weights are ordered by their bounds instead, the first number of which is whole.
    """
    sums, passing = instance.zeros(len(items) + 1), np.empty(len(items) + 1, np.bool_)
    seen, spare = np.empty(len(items) + 1, np.uint32), instance.zeros(1)
    instance.of(_weigh)(instance.K, min_count, data, sums, passing, seen, spare)
    instance.check()
    counts, total = sums[:-1, 0], sums[-1]
    keys = sums[:-1, int(instance.is_additive)] if part is None else np.argsort(part.order[::-1])
    frequent, codes, given = frequency_order(items, np.where(passing[:-1], keys, -1), 0)
    is_perfect = counts[given] == (total[0] if part is None and not instance.has_factors else -1)
    perfect, codes, given = codes[is_perfect][::-1].tolist(), codes[~is_perfect], given[~is_perfect]
    if backwards:
        perfect, codes, given = perfect[::-1], codes[::-1].copy(), given[::-1]
    letters = np.full(len(items), len(codes), np.int32)
    letters[given] = np.arange(len(codes))
    if data.weights[:, 0].max(initial=0) > 1:
        counts = np.bincount(data.entries, minlength=len(items))
    wanted = (
        np.arange(len(codes)) if part is None else np.flatnonzero(np.isin(given, part.branches))
    )
    total = total if passing[-1] and part is None else instance.zero
    return Alphabet(frequent, perfect, codes, letters, sums[given], counts[given], wanted, total)


def arcs_of(alphabet: Alphabet) -> Records[Arc]:
    """The root's arcs: one for each letter."""
    arcs = records(Arc, len(alphabet.codes))
    arcs["letter"], arcs["child"] = np.arange(len(arcs)), BARREN
    return arcs


def list_rows(
    data: Rows, alphabet: Alphabet, arcs: Records[Arc], instance: Instance, budget: Budget
) -> Rows:
    """The data's own rows, sorted; then the same listed under each of the arcs."""
    size, stop = len(data.weights), len(alphabet.codes)
    places = size + 1 + offsets_of(alphabet.occurrences)
    total = int(places[-1]) + BLOCK
    budget.check_mining(total * sum(part.nbytes for part in instance.rows(1)))
    rows, arcs["first"] = instance.rows(total), places[:-1]
    tails = rows.keys[size + 1 :].view(np.uint32)  # not needed for keys until the last step
    parts = _Parts(np.empty(size, np.int64), np.empty(size + 1, np.int64), tails)
    _split(data, alphabet.letters, stop, parts, np.empty(stop + BLOCK, np.uint32))
    order = _order_of(parts.heads)
    _spell(parts, order, stop, rows)
    np.take(data.weights, order, axis=0, out=rows.weights[:size], mode="clip")
    if instance.has_factors:
        _place_factors(data, alphabet.letters, order, rows, np.empty(stop + 1, np.int64))
    if instance.is_additive:
        alphabet.coefficients[:] = instance.zero
    spare = instance.zeros(1)
    instance.of(_list_under_letters)(instance.K, rows, size, places, alphabet.coefficients, spare)
    instance.check()
    arcs["end"] = places[:-1]
    return rows


def _order_of(heads: Int64s) -> Int64s:
    """The rows by their heads. The lowest bits carry the row instead, which spares an argsort."""
    row_bits = (1 << len(heads).bit_length()) - 1
    return np.sort(heads & ~row_bits | np.arange(len(heads))) & row_bits


@for_every_target
def _weigh(
    K: Int64s,
    min_count: int,
    data: Rows,
    sums: Weights,
    passing: NDArray[np.bool_],
    seen: Letters,
    spare: Weights,
) -> None:
    """Each item's coefficient, and whether it passes. Last, the same for the empty word."""
    last, met = len(sums) - 1, 0
    for row in range(len(data.weights)):
        start, end = data.keys[row], data.keys[row + 1]
        plus(K, sums, last, data.weights, row)
        if has_factors():
            met = add_row(K, data, row, start, end, sums, seen, met, spare)
        else:
            for code in data.entries[start:end]:
                plus(K, sums, code, data.weights, row)
    for code in range(last + 1):
        passing[code] = passes(K, min_count, sums, code)
    passing[last] = passing[last] and selects(K, sums, last)


@Kernel
def _split(data: Rows, letters: Int32s, stop: int, parts: _Parts, unsorted: Letters) -> None:
    top = parts.starts[0] = 0
    for row in range(len(data.weights)):
        head = size = 0
        for code in data.entries[data.keys[row] : data.keys[row + 1]]:
            letter = unsorted[size] = letters[code]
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
def _spell(parts: _Parts, order: Int64s, stop: int, rows: Rows) -> None:
    """Write the rows in some order, each with rising letters."""
    for place, row in enumerate(order):  # A loop this simple has many loads under way at once.
        rows.keys[place] = parts.heads[row]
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
def _place_factors(data: Rows, letters: Int32s, order: Int64s, rows: Rows, source: Int64s) -> None:
    """Give the entries that `_spell` wrote their factors."""
    for place, row in enumerate(order):
        for entry in range(data.keys[row], data.keys[row + 1]):
            source[letters[data.entries[entry]]] = entry
        for entry in range(rows.keys[place], rows.keys[place + 1] - 1):
            for word in range(data.factors.shape[1]):
                rows.factors[entry, word] = data.factors[source[rows.entries[entry]], word]


@for_every_target
def _list_under_letters(
    K: Int64s, rows: Rows, size: int, places: Int64s, bounds: Weights, spare: Weights
) -> None:
    if has_factors():
        deliver_products(K, rows, 0, size, places, bounds, spare)
    else:
        deliver(K, rows, 0, size, places, len(places) - 2, len(places) - 1)
