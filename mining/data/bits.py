"""Sets of transactions as bits, which is how the holders of many patterns are found and kept."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fiwa_runtime.arrays import Int64s, Int64Table
from series.words import Letter

BITS = 63
"""The transactions in a machine word. Its sign stays clear, so plain Python computes the same."""

Bits: TypeAlias = Int64Table
"""A set in each row. Transaction t is the bit `t % BITS` of the column `t // BITS`."""


class Prefixes(NamedTuple):
    """A prefix tree. Node 0 is the empty word, and node v + 1 is `parents[v]` and one letter more.

    That letter is `letters[codes[v]]`. Parents come before their children.
    """

    parents: Int64s
    codes: Int64s
    letters: tuple[Letter, ...]


def empty_sets(number: int, size: int) -> Bits:
    """So many sets of none of `size` transactions."""
    return np.zeros((number, -(-size // BITS)), np.int64)


def add_members(sets: Bits, rows: Any, members: Int64s) -> None:
    """Put each member in the set of its row."""
    np.bitwise_or.at(sets, (rows, members // BITS), 1 << members % BITS)


def members_of(bits: Int64s) -> Int64s:
    """The transactions in one set, rising."""
    positions = np.flatnonzero(np.unpackbits(bits.astype("<i8").view(np.uint8), bitorder="little"))
    return positions - positions // (BITS + 1)


def size_of(word: int) -> int:
    """The number of bits that are set. LLVM makes this loop one instruction."""
    size = 0
    while word:
        word &= word - 1
        size += 1
    return size


def lowest(word: int) -> int:
    """The position of the lowest bit that is set."""
    return size_of(~word & (word - 1))
