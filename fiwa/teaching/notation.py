"""Itemsets and sets as short, printable text, as textbooks or as the paper write them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice

from automata.core.names import letter_text, separator
from automata.pwa.prefixial import State, walk
from mining.display.spelling import printable
from semiring.text.literals import shorten
from series.words import Letter, Word

NOTATIONS = ("textbook", "paper")

MAX_LISTED = 12
"""The most members shown of one set, list or sum."""

MAX_NAME = 40
"""The most characters shown of one item."""


class Notation:
    """One of NOTATIONS, for some items and the `ids` of their transactions, if they have any.

    >>> [Notation(name, "ab").word(("a", "b")) for name in NOTATIONS]
    ['{a, b}', 'ab']
    >>> [Notation(name, "ab").transactions({0, 2}) for name in NOTATIONS]
    ['{T1, T3}', '{1,3}']
    >>> Notation("textbook", "ab", ids=["T100", "T200"]).transactions({1})
    '{T200}'
    """

    def __init__(
        self, name: str, items: Iterable[Letter], ids: Sequence[Letter] | None = None
    ) -> None:
        self.is_paper = name == "paper"
        self.between = self.say(", ", separator(tuple(items)))
        self._ids = ids

    def say(self, textbook: str, paper: str) -> str:
        """The one of two wordings that is in this notation."""
        return paper if self.is_paper else textbook

    def spell(self, word: Word) -> str:
        """A word's items, with no brackets. The paper runs single letters together."""
        return self.between.join(map(item_text, word))

    def word(self, word: Word) -> str:
        """An itemset."""
        return self.say(f"{{{self.spell(word)}}}", self.spell(word) or "ε")

    def transaction(self, position: int) -> str:
        """A transaction's own id, or else its number from 1."""
        if self._ids is not None:
            return item_text(self._ids[position])
        return f"{self.say('T', '')}{position + 1}"

    def transactions(self, positions: Collection[int]) -> str:
        """A set of transactions."""
        return self._set(map(self.transaction, sorted(positions)), len(positions))

    def states(self, numbers: Collection[int]) -> str:
        """A set of states."""
        return self._set(map(str, sorted(numbers)), len(numbers))

    def _set(self, texts: Iterable[str], size: int) -> str:
        return f"{{{listed(texts, size, self.say(', ', ','))}}}" if size else "∅"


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


def added(terms: Sequence[int], total: int) -> str:
    """A sum with its working, if it has any.

    >>> added([1, 2], 3), added([3], 3)
    ('1 + 2 = 3', '3')
    """
    return f"{listed(map(str, terms), len(terms), ' + ')} = {total}" if terms[1:] else str(total)


def in_preorder(
    initial: State[int], rank: Mapping[Letter, int]
) -> list[tuple[int, Letter, State[int]]]:
    """A PWA's states as Figure 1 numbers them, each after its parent's number and its letter."""
    return list(walk(initial, rank.__getitem__, preorder=True))
