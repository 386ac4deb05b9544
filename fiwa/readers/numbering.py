"""Distinct values, numbered in order of first appearance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import Any

import numpy as np

from mining.data.arrays import Int64s


def factorize(cells: Sequence[Hashable]) -> tuple[list[Any], Int64s]:
    """The distinct values in order of first appearance, and the number of each cell's value.

    >>> factorize("abab")
    (['a', 'b'], array([0, 1, 0, 1]))
    """
    numbers: defaultdict[Hashable, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))
    return list(numbers), codes


def by_first_appearance(keys: Int64s, bound: int) -> tuple[Int64s, Int64s]:
    """What `factorize` does, for an array of numbers from 0 to below `bound`."""
    if bound > 4 * len(keys) + 2**16:
        distinct, keys = np.unique(keys, return_inverse=True)
        used, codes = by_first_appearance(keys, len(distinct))
        return distinct[used], codes
    first = np.full(bound, len(keys), np.int64)
    np.minimum.at(first, keys, np.arange(len(keys)))
    used = keys[np.sort(first[first < len(keys)])]
    first[used] = np.arange(len(used))
    return used, first[keys]
