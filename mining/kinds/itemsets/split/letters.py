"""What all the parts agree on before the data moves: the letters and their order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import count, repeat
from typing import NamedTuple

import numpy as np

from mining.data.alphabet import frequency_order
from mining.data.arrays import NONE, Int32s, Int64s, ItemsetArrays, item_counts, keep_entries
from mining.pwa.spelling import spelt
from series.words import Letter


class Letters(NamedTuple):
    """The frequent items. Letter 0 is the most frequent of those not in every transaction."""

    size: int
    """The number of transactions."""
    min_count: int
    items: tuple[Letter, ...]
    """Sorted, as a result numbers them."""
    perfect: list[int]
    """The numbers of the items that are in every transaction. They need no search."""
    codes: Int32s
    """For each letter, its number in `items`."""
    supports: Int64s
    """For each letter."""


def supports_in(rows: ItemsetArrays) -> Counter[Letter]:
    """The support of each item in a partition."""
    return Counter(dict(zip(rows.items, item_counts(rows).tolist(), strict=True)))


def letters_of(
    supports: Mapping[Letter, int], size: int, min_count: int, *, perfect: bool = True
) -> Letters:
    """The letters of some data, in the order that the engine would choose on one machine.

    Without `perfect`, an item that is in every transaction is a letter like the others.

    >>> letters = letters_of({"a": 2, "b": 4, "c": 3, "d": 1}, size=4, min_count=2)
    >>> letters.items, letters.perfect, letters.codes.tolist()
    (('a', 'b', 'c'), [1], [2, 0])
    """
    counts = np.fromiter(supports.values(), np.int64, len(supports))
    items, codes, given = frequency_order(tuple(supports), counts, min_count)
    searched = counts[given] < size + (not perfect)
    unsearched = codes[~searched][::-1].tolist()
    return Letters(size, min_count, items, unsearched, codes[searched], counts[given[searched]])


def words_of(rows: ItemsetArrays, letters: Letters) -> ItemsetArrays:
    """A partition's transactions as words."""
    return spelt(rows, _letter_of_each(rows.items, letters))


def in_letters(rows: ItemsetArrays, letters: Letters) -> ItemsetArrays:
    """The same with each row's letters in any order, which is all that a search needs."""
    codes = _letter_of_each(rows.items, letters).take(rows.codes)
    return keep_entries(rows._replace(items=(), codes=codes), codes != NONE)


def _letter_of_each(items: tuple[Letter, ...], letters: Letters) -> Int32s:
    known = dict(zip(map(letters.items.__getitem__, letters.codes.tolist()), count()))
    return np.fromiter(map(known.get, items, repeat(NONE)), np.int32, len(items))
