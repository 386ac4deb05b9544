"""Distinct values, numbered in order of first appearance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import Any

import numpy as np

from fiwa_runtime.jit import Kernel, worth_compiling
from mining.data.arrays import Int64s, number_items


def factorize(cells: Sequence[Hashable]) -> tuple[list[Any], Int64s]:
    """The distinct values in order of first appearance, and the number of each cell's value.

    >>> factorize("abab")
    (['a', 'b'], array([0, 1, 0, 1]))
    """
    is_long = type(cells) is list and worth_compiling(len(cells))
    if is_long and (found := number_items([cells], repeats=True)):
        return list(found.items), found.codes.astype(np.int64)
    numbers: defaultdict[Hashable, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))
    return list(numbers), codes


def by_first_appearance(keys: Int64s, bound: int) -> tuple[Int64s, Int64s]:
    """What `factorize` does, for an array of numbers from 0 to below `bound`."""
    if bound > 4 * len(keys) + 2**16:
        distinct, keys = np.unique(keys, return_inverse=True)
        used, codes = by_first_appearance(keys, len(distinct))
        return distinct[used], codes
    used, codes = np.empty(min(bound, len(keys)), np.int64), np.empty(len(keys), np.int64)
    keys, seen = np.ascontiguousarray(keys, np.int64), np.zeros(bound, np.int64)
    return used[: _number.suited_to(len(keys))(keys, seen, used, codes)], codes


@Kernel
def _number(keys: Int64s, seen: Int64s, used: Int64s, codes: Int64s) -> int:
    """`seen` gets one more than each key's number. Returns the count of distinct keys."""
    count = 0
    for at, key in enumerate(keys):
        if not seen[key]:
            used[count] = key
            seen[key] = count = count + 1
        codes[at] = seen[key] - 1
    return count
