"""The supports of pairs of letters, which tell what each derivative needs and how large it is."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.jit import Kernel
from mining.data.arrays import Int32s, Int64s, ItemsetArrays
from mining.kinds.itemsets.split.letters import Letters

PAIRED = 2048
"""Pairs are counted among this many of the most frequent letters. Any other may be frequent."""

PARTS_PER_THREAD = 4
"""Several, so that a thread whose parts prove light can take over others."""

PART_LETTERS = 2**26
"""Large data is split until the derivatives of a part have about this many letters."""

WHOLE_LETTERS = 2**22
"""Data of up to so many letters is quicker sent whole to every part than cut into pieces."""

EVEN_BRANCHES = 512
"""With so many letters dealt to each thread, one part for each is balanced enough."""


class Split(NamedTuple):
    """Part j has the itemsets whose last letter lies in `bounds[j]` up to `bounds[j + 1]`."""

    bounds: Int64s
    frequent: NDArray[np.bool_]
    """For each pair that was counted, whether it is frequent."""


def pair(early: int, late: int) -> int:
    """The place of a pair of letters in a table."""
    return late * (late - 1) // 2 + early


def count_pairs(words: ItemsetArrays, letters: Letters) -> Int64s:
    """The table of the supports of pairs in a partition."""
    paired = min(len(letters.codes), PAIRED)
    supports = np.zeros(pair(0, paired), np.int64)
    count = _count_pairs.suited_to(10 * len(words.codes))
    count(words.offsets, words.codes, words.counts, paired, supports)
    return supports


@Kernel
def _count_pairs(
    offsets: Int64s, codes: Int32s, counts: Int64s, paired: int, supports: Int64s
) -> None:
    for row in range(len(counts)):
        word = codes[offsets[row] : offsets[row + 1]]
        for late in range(1, len(word)):
            if word[late] >= paired:
                break
            with_late = supports[pair(0, word[late]) :]
            for early in range(late):
                with_late[np.uint32(word[early])] += counts[row]


def dealt(letters: Letters, threads: int) -> list[range]:
    """The branches of parts that get the whole data. Neighbours take about equal work."""
    size = len(letters.codes)
    parts = min(size, threads * (1 if size >= EVEN_BRANCHES * threads else PARTS_PER_THREAD))
    return [range(first, size, parts) for first in range(parts)]


def balanced_split(pairs: Int64s, letters: Letters, threads: int) -> Split:
    """Runs of letters with about equal work, taken to be the size of their derivatives."""
    frequent = pairs >= letters.min_count
    work = np.cumsum(letters.supports + _derivative_sizes(pairs * frequent, letters))
    if not len(work):
        return Split(np.zeros(1, np.int64), frequent)
    parts = min(len(work), max(PARTS_PER_THREAD * threads, int(work[-1] // PART_LETTERS)))
    middles = (work + np.r_[0, work[:-1]]) / 2
    cuts = np.searchsorted(middles, np.arange(1, parts) * work[-1] / parts)
    return Split(np.unique(np.r_[0, cuts, len(work)]), frequent)


def _derivative_sizes(pairs: Int64s, letters: Letters) -> NDArray[np.float64]:
    """For each letter, how often a frequent pair ends with it; past PAIRED, as if by chance."""
    supports = letters.supports.astype(np.float64)
    sizes = supports * (np.cumsum(supports) - supports) / letters.size
    paired = np.arange(1, min(len(supports), PAIRED))
    sizes[paired] = np.add.reduceat(pairs, pair(0, paired), dtype=np.float64)  # type: ignore[arg-type]
    return sizes
