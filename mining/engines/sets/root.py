"""The root of the search: the data in the engine's letters, sorted, and listed under each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fiwa_runtime.arrays import Int64Table
from fiwa_runtime.intrinsics import (
    AHEAD,
    BLOCK,
    bit_count,
    less_than,
    lowest_bit,
    natural,
    prefetch,
    reverse_bits,
)
from fiwa_runtime.jit import Kernel
from fiwa_runtime.memory import Budget
from fiwa_runtime.records import Records
from mining.data.arrays import Int32s, Int64s, offsets_of
from mining.engines.sets.derivatives.factors import deliver_products
from mining.engines.sets.derivatives.lists import copy_letters, deliver
from mining.engines.sets.instances import Instance, for_every_target
from mining.engines.sets.letters import Alphabet
from mining.engines.sets.workspace import MASK_BITS, Arc, Letters, Rows, low_bits
from semiring.compiled.operations import (
    Weights,
    has_factors,
)

MOST_WORDS, SPARSEST = 4, 8
"""Data is dense if a row fits so many masks, and has on average one letter in so many."""

_MIXERS = np.array([pow(0x9E37_79B9_7F4A_7C15, n + 1, 2**63) for n in range(MOST_WORDS)])
"""Odd numbers with no pattern, to make a hash of a row's masks."""

_DIGIT = 12


class _Parts(NamedTuple):
    """Each row's head, a mask of its letters below 64 with 0 as the highest bit; and the others.

    Sorting by head brings together the rows that begin alike.
    """

    heads: Int64s
    starts: Int64s
    tails: Letters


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


def words_if_dense(data: Rows, alphabet: Alphabet) -> int:
    """The number of masks that a row takes, or 0 if the data is not dense enough for `dense`."""
    letters, entries = len(alphabet.codes), int(alphabet.occurrences.sum())
    words = -(-letters // MASK_BITS)
    return words * (words <= MOST_WORDS and len(data.weights) * letters <= SPARSEST * entries)


def mask_rows(data: Rows, alphabet: Alphabet, words: int, budget: Budget) -> Rows:
    """The rows as `dense` holds them. If their weights are only counts, equal rows become one."""
    weights, (size, width) = data.weights, data.weights.shape
    budget.check_mining(4 * 8 * (words + width) * size)  # with the copies made here
    masks = np.zeros((size, words), np.int64)
    _set_bits(data, alphabet.letters, len(alphabet.codes), masks)
    if width == 1:
        order = _order_of(masks @ _MIXERS[:words])
        masks = masks[order]
        firsts = np.flatnonzero(np.r_[True, (masks[1:] != masks[:-1]).any(axis=1)])
        masks, weights = masks[firsts], np.add.reduceat(weights[order], firsts)
    runs = np.zeros((words, len(masks) + 1), np.int64)
    runs[:, :-1] = masks.T
    return data._replace(keys=runs.ravel(), weights=weights)


def _order_of(heads: Int64s) -> Int64s:
    """The rows by their heads. The lowest bits carry the row instead, which spares an argsort."""
    row_bits = (1 << len(heads).bit_length()) - 1
    keys = heads & ~row_bits | np.arange(len(heads))
    _sort_above(row_bits.bit_length(), keys, np.empty_like(keys), np.empty(1 << _DIGIT, np.int64))
    return keys & row_bits


@Kernel
def _sort_above(lowest: int, keys: Int64s, other: Int64s, places: Int64s) -> None:
    """Sort by all but the lowest bits, two digits a round. It is five times as quick as NumPy."""
    for shift in range(lowest, 64, 2 * _DIGIT):
        _sort_by_digit(shift, keys, other, places)
        _sort_by_digit(min(shift + _DIGIT, 63), other, keys, places)


def _sort_by_digit(shift: int, source: Int64s, target: Int64s, places: Int64s) -> None:
    mask, start = low_bits(_DIGIT), 0
    for digit in range(len(places)):
        places[digit] = 0
    for key in source:
        places[key >> shift & mask] += 1
    for digit in range(len(places)):
        places[digit], start = start, start + places[digit]
    for key in source:
        target[natural(places[key >> shift & mask])] = key
        places[key >> shift & mask] += 1


@Kernel
def _split(data: Rows, letters: Int32s, stop: int, parts: _Parts, unsorted: Letters) -> None:
    top = parts.starts[0] = 0
    for row in range(len(data.weights)):
        head = size = 0
        for code in data.entries[data.keys[row] : data.keys[row + 1]]:
            letter = unsorted[natural(size)] = letters[code]
            head |= (letter < min(64, stop)) << (letter & 63)
            size += (letter >= 64) & (letter < stop)
        for letter in unsorted[:size]:  # Its place is the number of smaller letters.
            smaller = 0
            for block in range(0, size, BLOCK):
                in_row = low_bits(min(size - block, BLOCK))
                smaller += bit_count(less_than(unsorted, block, letter) & in_row)
            parts.tails[natural(top + smaller)] = letter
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
            rows.entries[natural(top)] = lowest_bit(head)
            head &= head - np.uint64(1)
            top += 1
        size = parts.starts[row + 1] - parts.starts[row]
        copy_letters(rows.entries, top, parts.tails, parts.starts[row], size)
        rows.entries[top + size] = stop
        top += size + 1
    rows.keys[len(order)] = top


@Kernel
def _set_bits(data: Rows, letters: Int32s, stop: int, masks: Int64Table) -> None:
    for row in range(len(masks)):
        for word in range(masks.shape[1]):
            first, end, mask = word * MASK_BITS, min(stop, (word + 1) * MASK_BITS), 0
            for code in data.entries[data.keys[row] : data.keys[row + 1]]:
                mask |= ((first <= letters[code]) & (letters[code] < end)) << (letters[code] & 63)
            masks[row, word] = mask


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
