"""Rows of items, spelt as words in an automaton's order."""

from __future__ import annotations

import numpy as np

from fiwa_runtime.jit import Kernel
from mining.data.arrays import NONE, Int32s, Int64s, ItemsetArrays, keep_entries, sort_rows

SHORT_ROW = 128
"""Up to this length, counting the smaller letters of a row beats sorting it."""


def spelt(rows: ItemsetArrays, letters: Int32s) -> ItemsetArrays:
    """The rows with `letters[code]` for each code, rising, and without the letters NONE.

    The words that result name no items. No two codes may have the same letter.

    >>> from mining.data.arrays import pack
    >>> spelt(pack("abc", [[0, 1, 2], [1]], [1, 1]), np.array([5, NONE, 3])).codes.tolist()
    [3, 5]
    """
    words = rows._replace(items=(), codes=letters[rows.codes])
    if words.codes.min(initial=0) == NONE:
        words = keep_entries(words, words.codes != NONE)
    lengths = np.diff(words.offsets)
    if (steps := int(lengths @ lengths)) > SHORT_ROW * len(words.codes):
        return sort_rows(words._replace(items=(None,) * (letters.max() + 1)))._replace(items=())
    rising = np.empty_like(words.codes)
    _place.suited_to(steps)(words.offsets, words.codes, rising)
    return words._replace(codes=rising)


@Kernel
def _place(offsets: Int64s, codes: Int32s, rising: Int32s) -> None:
    for row in range(len(offsets) - 1):
        word = codes[offsets[row] : offsets[row + 1]]
        for letter in word:
            smaller = 0
            for other in range(len(word)):
                smaller += word[other] < letter
            rising[offsets[row] + smaller] = letter
