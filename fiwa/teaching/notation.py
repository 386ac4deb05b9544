"""Words and sets as short, printable text."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from itertools import islice

from automata.core.names import letter_text
from automata.pwa.prefixial import State, walk
from fiwa.writers.spelling import printable
from semiring.text.literals import shorten
from series.words import Letter

MAX_LISTED = 12
"""The most members shown of one set, list or sum."""

MAX_NAME = 40
"""The most characters shown of one item."""


def item_text(item: Letter) -> str:
    """An item, on one line."""
    return printable(shorten(letter_text(item), MAX_NAME))


def listed(texts: Iterable[str], total: int, between: str = ", ") -> str:
    """The first few of `total` texts, and how many are left.

    >>> listed(map(str, range(100)), 100)
    '0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, … 88 more'
    """
    rest = [f"… {total - MAX_LISTED:,} more"] if total > MAX_LISTED else []
    return between.join([*islice(texts, MAX_LISTED), *rest])


def number_set(numbers: Collection[int], first: int = 0) -> str:
    """A set of states, or with `first` = 1 of transactions, which the paper counts from 1."""
    texts = (str(number + first) for number in sorted(numbers))
    return f"{{{listed(texts, len(numbers), ',')}}}" if numbers else "∅"


def in_preorder(
    initial: State[int], rank: Mapping[Letter, int]
) -> list[tuple[int, Letter, State[int]]]:
    """A PWA's states as Figure 1 numbers them, each after its parent's number and its letter."""
    return list(walk(initial, rank.__getitem__, preorder=True))
