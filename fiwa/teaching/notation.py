"""Itemsets and sets as short, printable text, as textbooks or as the paper write them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice

from automata.core.names import letter_text, separator
from automata.pwa.prefixial import State, walk
from mining.display.spelling import printable
from semiring.text.literals import quote, shorten
from series.words import Letter, Word

NOTATIONS = ("textbook", "paper")

MAX_LISTED = 12
"""The most members shown of one set, list or sum."""

MAX_NAME = 40
"""The most characters shown of one item, unless it takes more to tell it from another."""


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
        self.is_paper, self._items = name == "paper", _distinct_texts(items)
        self.between = self.say(", ", separator(tuple(self._items)))
        self._ids = ids

    def say(self, textbook: str, paper: str) -> str:
        """The one of two wordings that is in this notation."""
        return paper if self.is_paper else textbook

    def item(self, item: Letter) -> str:
        """An item, on one line. It looks like no other item, and not like two."""
        return self._items.get(item) or _text(item)

    def spell(self, word: Word) -> str:
        """A word's items, with no brackets. The paper runs single letters together."""
        return self.between.join(map(self.item, word))

    def word(self, word: Word) -> str:
        """An itemset."""
        return self.say(f"{{{self.spell(word)}}}", self.spell(word) or "ε")

    def transaction(self, position: int) -> str:
        """A transaction's own id, or else its number from 1."""
        if self._ids is not None:
            return _text(self._ids[position])
        return f"{self.say('T', '')}{position + 1}"

    def transactions(self, positions: Collection[int]) -> str:
        """A set of transactions."""
        return self._set(map(self.transaction, sorted(positions)), len(positions))

    def states(self, numbers: Collection[int]) -> str:
        """A set of states."""
        return self._set(map(str, sorted(numbers)), len(numbers))

    def _set(self, texts: Iterable[str], size: int) -> str:
        return f"{{{listed(texts, size, self.say(', ', ','))}}}" if size else "∅"


def _text(item: Letter) -> str:
    """An item cut to MAX_NAME in the middle, and in quotes if it holds what separates two items.

    >>> print(_text("Salt, fine"), _text("x" * 50 + " 1L"))
    'Salt, fine' xxxxxxxxxxxxxxxxxxxxxxxxxxxxx…xxxxxxx 1L
    """
    text = letter_text(item)
    if len(text) > MAX_NAME:
        text = shorten(text, MAX_NAME - 10) + text[-10:]
    is_bare = isinstance(item, str) and letter_text(item) == item
    return printable(quote(text) if is_bare and {*text} & {*",·"} else text)


def _distinct_texts(items: Iterable[Letter]) -> dict[Letter, str]:
    """Items that would look alike, such as 1 and "1", are written whole, as Python writes them."""
    texts = {item: _text(item) for item in items}
    uses = Counter(texts.values())
    return {
        item: text if uses[text] == 1 else printable(repr(item)) for item, text in texts.items()
    }


def listed(texts: Iterable[str], total: int, between: str = ", ") -> str:
    """The first few of `total` texts, and how many are left.

    >>> listed(map(str, range(100)), 100)
    '0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, … 88 more'
    """
    rest = [f"… {total - MAX_LISTED:,} more"] if total > MAX_LISTED else []
    return between.join([*islice(texts, MAX_LISTED), *rest])


def in_preorder(
    initial: State[int], rank: Mapping[Letter, int]
) -> list[tuple[int, Letter, State[int]]]:
    """A PWA's states as Figure 1 numbers them, each after its parent's number and its letter."""
    return list(walk(initial, rank.__getitem__, preorder=True))
